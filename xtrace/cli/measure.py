"""`xtrace measure`: a table of every marked phone, with its duration, pitch and formants."""

import argparse
import io
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from xtrace.audio.files import Warn
from xtrace.cli import report
from xtrace.cli.corpus_job import add_channel_option, open_recordings
from xtrace.cli.progress import showing_progress
from xtrace.errors import InputError
from xtrace.marks.files import read_marks
from xtrace.marks.recordings import Recording
from xtrace.marks.tiers import Marks
from xtrace.outputs import check_output
from xtrace.phonetics.ceilings import SpeakerCeilings
from xtrace.phonetics.measurements import (
    CEILING_LIMITS_HZ,
    MEASUREMENTS,
    as_csv,
    measure_phones,
    save_table,
    speaker_by_folder,
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "corpus", type=Path, metavar="FOLDER", help="a folder of marked audio, or one audio file"
    )
    parser.add_argument(
        "--ceiling",
        type=_ceiling,
        metavar="HZ",
        help="one formant ceiling for all, as in Praat (default: chosen for each speaker)",
    )
    parser.add_argument(
        "--marks", type=Path, metavar="FOLDER", help="where `xtrace align --out` put the TextGrids"
    )
    parser.add_argument("--tier", metavar="NAME", help="a tier to measure in place of the phones")
    parser.add_argument(
        "--at",
        type=_shares,
        nargs="+",
        default=[],
        metavar="PERCENT",
        help="more points of each duration at which to measure formants, such as 20,50,80",
    )
    add_channel_option(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", help="save the CSV, and print nothing")


def _ceiling(text: str) -> float:
    low, high = CEILING_LIMITS_HZ
    if not text.replace(".", "", 1).isdecimal() or not low <= float(text) <= high:
        raise argparse.ArgumentTypeError(f"give hertz from {low} to {high}, not {text!r}")
    return float(text)


def _shares(text: str) -> list[float]:
    parts = text.replace("%", "").split(",")
    if not all(part.replace(".", "", 1).isdecimal() and float(part) <= 100 for part in parts):
        raise argparse.ArgumentTypeError(f"give percentages such as 20,50,80, not {text!r}")
    return [float(part) for part in parts]


def run(arguments: argparse.Namespace) -> int:
    corpus, channels = arguments.corpus, dict(arguments.channel)
    recordings: Sequence[Recording] = open_recordings(corpus)[0]
    if arguments.out:
        check_output(arguments.out, MEASUREMENTS, (each.audio for each in recordings))
    elif isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")  # Windows would pipe in a code page without IPA
    parts: list[str] = []
    given = sorted({number for own in arguments.at for number in own})
    shares = [number / (100 if given[-1] > 1 else 1) for number in given]
    marks_of = partial(_marks, corpus=corpus, folder=arguments.marks)
    ceiling = arguments.ceiling or SpeakerCeilings(recordings, marks_of, corpus)
    with showing_progress("measuring") as show:
        for done, recording in enumerate(recordings):

            def progress(share: float, done: int = done) -> None:
                show((done + share) / len(recordings))

            try:
                marks, audio = marks_of(recording, warn=report), recording.audio
                speaker = speaker_by_folder(audio, corpus)
                rows = measure_phones(
                    audio,
                    marks,
                    ceiling,
                    speaker,
                    channels,
                    report,
                    progress,
                    (),
                    arguments.tier,
                    shares,
                )
            except InputError as error:
                report(error)
                continue
            text = as_csv(rows, not parts, shares)
            parts.append(text if arguments.out else "")
            print(end="" if arguments.out else text)
    if arguments.out and parts:
        save_table(arguments.out, "".join(parts))
    if len(parts) < len(recordings):
        report(f"measured {len(parts)} of {len(recordings)}")
    return int(len(parts) < len(recordings))


def _marks(
    recording: Recording, corpus: Path, folder: Path | None, warn: Warn = lambda _: None
) -> Marks:
    if folder is None:
        path, marks = recording.marks_with_path() or (None, Marks())
    else:
        within = recording.audio.parent.relative_to(corpus) if corpus.is_dir() else Path()
        path = folder / within / f"{recording.id.rpartition('/')[2]}.TextGrid"
        flat = folder / f"{recording.id}.TextGrid"
        marks = read_marks(flat if flat.exists() and not path.exists() else path)
    for warning in marks.source.warnings if marks.source else ():
        warn(InputError(warning, path or recording.audio))
    return marks
