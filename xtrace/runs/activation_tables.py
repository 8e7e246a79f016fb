"""A run's activations as CSV or NPZ: every live node that is above rest, at every cycle."""

import csv
import io
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from xtrace import clock
from xtrace.errors import InputError
from xtrace.network.state import LIVE, SHOWN, Records
from xtrace.outputs import beginning_with, writing_output
from xtrace.runs.run import ActivationSnapshot, Run
from xtrace.text import spreadsheet_text

MOST_CYCLES = 30_000 + LIVE
"""Ten minutes, and the cycles that follow a recording."""
VERSION = 1
_ACTIVATIONS = beginning_with("a table of activations", rb"cycle,layer,node|PK.{28}version\.npy")

Progress = Callable[[float], object]


def export_activations(path: Path, run: Run, cycles: range, progress: Progress) -> None:
    if len(cycles) > MOST_CYCLES:
        minutes = clock.slices_to_seconds(MOST_CYCLES) / 60
        raise InputError(f"a table holds at most {minutes:.0f} minutes: select a stretch")
    write = _write_csv if path.suffix.lower() == ".csv" else _write_npz
    with writing_output(path, _ACTIVATIONS) as file:
        write(file, run, cycles, _live_pictures(run, cycles, progress))


def _live_pictures(run: Run, cycles: range, progress: Progress) -> Iterator[ActivationSnapshot]:
    for done, cycle in enumerate(cycles):
        progress(done / len(cycles))
        yield run.picture(cycle, max(0, cycle + 1 - LIVE), cycle + 1)


def _write_csv(file: BinaryIO, run: Run, _: range, pictures: Iterator[ActivationSnapshot]) -> None:
    file.write(b"cycle,layer,node,slice,activation,slices\r\n")
    cell = cache(_cell)
    phonemes = np.array([f",phoneme,{cell(name)}," for name in run.phonemes], object)
    levels = [f",{level / 255:.3f}," for level in range(256)]
    endings = np.array([f"{level}1\r\n" for level in levels], object)
    for picture in pictures:
        rows, columns = np.nonzero(picture.phonemes)
        slices = np.array(list(map(str, range(picture.start, picture.stop))), object)
        pieces = np.full((len(rows), 4), cycle := str(picture.cycle), object)
        pieces[:, 1], pieces[:, 2] = phonemes[columns], slices[rows]
        pieces[:, 3] = endings[picture.phonemes[rows, columns]]
        words = [
            f"{cycle},word,{cell(run.words[word])},{start}{levels[level]}{end - start}\r\n"
            for word, start, end, level, *_ in picture.nodes.tolist()
            if level
        ]
        file.write("".join(pieces.ravel().tolist() + words).encode())


def _cell(name: str) -> str:
    csv.writer(text := io.StringIO()).writerow([spreadsheet_text(name)])
    return text.getvalue().removesuffix("\r\n")


def _write_npz(
    file: BinaryIO, run: Run, cycles: range, pictures: Iterator[ActivationSnapshot]
) -> None:
    phonemes = np.zeros((len(cycles), LIVE, len(run.phonemes)), np.uint8)
    nodes: list[Records] = []
    for step, picture in enumerate(pictures):
        phonemes[step, : len(picture.phonemes)] = picture.phonemes[::-1]
        nodes.append(picture.nodes)
    every = np.concatenate([np.zeros(0, SHOWN), *nodes])
    columns: dict[str, Any] = {f"node_{name}": every[name] for name in SHOWN.names or ()}
    np.savez_compressed(
        file,
        version=VERSION,
        cycles=np.array(cycles),
        phonemes=np.array(run.phonemes),
        words=np.array(run.words),
        phoneme_activation=phonemes,
        node_cycle=np.repeat(np.array(cycles), [len(each) for each in nodes]),
        **columns,
    )
