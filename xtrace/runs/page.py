"""A stretch of a run as one HTML file, which draws and plays it and loads nothing.

Its data are JSON, with bytes in base 64. `rings` is, for each cycle, the change of the live phoneme
nodes, with slice `t` at `t % live`. It and `spectrogram` are deflated.
"""

import base64
import html
import json
import zlib
from collections.abc import Callable
from itertools import groupby, pairwise
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.audio.analysis import spectrogram
from xtrace.colours import colour_map
from xtrace.errors import InputError
from xtrace.lexicon.inventory import phoneme_rows
from xtrace.network.state import LIVE
from xtrace.outputs import beginning_with, save_output
from xtrace.paths import RESOURCES
from xtrace.runs.chunks import pack_audio
from xtrace.runs.contests import Contest
from xtrace.runs.run import Run
from xtrace.runs.sentence_layout import USUAL_RIVALS, card_width
from xtrace.runs.sentences import SentenceFinder
from xtrace.runs.sound import FULL_SCALE
from xtrace.runs.spectrum import TOP_HZ, spectrum_levels

MOST_SECONDS = 120
PAGE = beginning_with("a page that xtrace made", rb'.{,200}<meta name="generator" content="xtrace"')
_SPECTRUM_ROWS, _COLUMNS_A_SLICE = 64, 4
_LONGEST_VIEW_SLICES = 750


def export_page(path: Path, run: Run, cycles: range, progress: Callable[[float], object]) -> None:
    if len(cycles) > clock.seconds_to_slices(MOST_SECONDS):
        seconds = clock.slices_to_seconds(len(cycles))
        raise InputError(
            f"a page holds at most {MOST_SECONDS} s, and this is {seconds:.0f} s: select a stretch"
        )
    rows = phoneme_rows(run.phonemes, False)
    columns = np.arange(cycles.start * _COLUMNS_A_SLICE, cycles.stop * _COLUMNS_A_SLICE) + 0.5
    times = columns / _COLUMNS_A_SLICE / clock.SLICES_PER_SECOND
    decibels = spectrogram(run.audio, clock.SAMPLE_RATE, times, top_hz=TOP_HZ, rows=_SPECTRUM_ROWS)
    lexicon = run.change_at(cycles.start).lexicon.name
    data = {
        "about": f"A TRACE network with the lexicon “{lexicon}” heard this {run.hearing}.",
        "first": cycles.start,
        "stop": cycles.stop,
        "live": LIVE,
        "phonemes": [row.name for row in rows],
        "classes": [(name, len(list(own))) for name, own in groupby(row.group for row in rows)],
        "colours": {
            name: _text(colour_map(name)) for name in ("activation", "phonemes", "spectrum")
        },
        "sentences": _sentences(run, cycles),
        "rings": _deflated(_rings(run, cycles, progress)[:, :, [row.members[0] for row in rows]]),
        "spectrogram": _deflated(spectrum_levels(decibels) & np.uint8(0xFC)),
        "spectrogram_size": decibels.shape,
    }
    sound = run.audio(*map(clock.slices_to_samples, (cycles.start, cycles.stop))) * FULL_SCALE
    parts = {
        kind: (RESOURCES / "page" / f"page.{kind}").read_text("utf-8")
        for kind in ("html", "css", "js")
    }
    page = Template(parts["html"]).substitute(
        title=html.escape(f"{run.name} – xtrace"),
        style=parts["css"],
        script=parts["js"],
        sound=_text(pack_audio(sound.astype(np.int16))),
        run=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )
    save_output(path, PAGE, page.encode(errors="replace"))


def _text(content: NDArray[np.uint8] | bytes) -> str:
    return base64.b64encode(content if isinstance(content, bytes) else content.tobytes()).decode()


def _deflated(levels: NDArray[np.uint8]) -> str:
    return _text(zlib.compress(levels.tobytes()))


def _rings(run: Run, cycles: range, progress: Callable[[float], object]) -> NDArray[np.uint8]:
    rings = np.zeros((len(cycles), LIVE, len(run.phonemes)), np.uint8)
    for step, cycle in enumerate(cycles):
        progress(step / len(cycles))
        first = max(cycle + 1 - LIVE, 0)
        rings[step, np.arange(first, cycle + 1) % LIVE] = run.picture(
            cycle, first, cycle + 1
        ).phonemes
    return np.diff(rings, axis=0, prepend=np.uint8(0))


def _sentences(run: Run, cycles: range) -> list[dict[str, Any]]:
    """Each is shown from its cycle `due` on, with the slices of its `view`."""
    finder = SentenceFinder()
    dues = [
        cycles.start,
        *(each.due for each in finder.sentences(run)[1:] if each.due in cycles[1:]),
    ]
    shown = []
    for due, until in pairwise([*dues, cycles.stop]):
        for first in range(due, until, _LONGEST_VIEW_SLICES):
            stop = min(first + _LONGEST_VIEW_SLICES, until)
            contests = [each for each in finder.at([run], stop - 1) if each.start in cycles]
            start = min([first, *(contest.start for contest in contests[:1])])
            start = max(start - 5, first - _LONGEST_VIEW_SLICES, cycles.start)
            shown.append({"due": first, "view": (start, stop), "cards": list(map(_card, contests))})
    return shown


def _card(contest: Contest) -> dict[str, Any]:
    announced = contest.announced[0].get(contest.words[0])
    rows = zip(contest.words[: 1 + USUAL_RIVALS], contest.spans, contest.levels[0], strict=False)
    return {
        "first": contest.first,
        "announced": announced,
        "decided": contest.stop - 1 if announced is None else announced,
        "width": card_width(contest, lambda word, _: 0.55 * len(word)),
        "rows": [{"word": word, "span": span, "levels": _text(own)} for word, span, own in rows],
    }
