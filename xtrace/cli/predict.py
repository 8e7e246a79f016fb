"""`xtrace predict`: entropy, surprisal and summed activation for each cycle, as CSV."""

import argparse
import csv
import math
import sys
from pathlib import Path

from xtrace.audio.files import find_audio, stream_audio
from xtrace.cli import options, report
from xtrace.cli.progress import showing_progress
from xtrace.errors import InputError
from xtrace.evaluation.workers import ThreadWorkers
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.sessions import Sessions
from xtrace.lexicon.english import ENGLISH
from xtrace.lexicon.files import lexicon_brought_by
from xtrace.runs.predictors import Predictors, predict
from xtrace.text import spreadsheet_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("audio", metavar="FOLDER", type=Path, help="recordings, or one audio file")
    options.add_network_options(parser)
    parser.add_argument(
        "--jobs",
        type=options.count,
        metavar="N",
        help="how many processor cores to use (default: all)",
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.hearing == "whole":
        arguments.usage_error("predictors are in time, so they are always heard live")
    if not (paths := find_audio([arguments.audio])):
        raise InputError("has no audio files in it", arguments.audio)
    model = options.chosen_model(arguments).for_hearing("live")
    usual = lexicon_brought_by(arguments.audio) or ENGLISH
    lexicon = options.chosen_lexicon(arguments, model.phonemes, usual)
    parameters, sessions, status = options.chosen_parameters(arguments), Sessions(model), 0

    def hear(_: None, file: tuple[Path, Model]) -> Predictors | InputError:
        try:
            return predict(stream_audio(file[0], report), file[1], lexicon, parameters)
        except InputError as error:
            return error

    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(["file", *Predictors._fields])
    files = ((path, sessions.model_for(path)) for path in paths)
    results = ThreadWorkers(arguments.jobs).map(hear, None, files)
    unique = len({path.stem for path in paths}) == len(paths)
    with showing_progress("listening") as progress:
        for done, (path, found) in enumerate(zip(paths, results, strict=True), 1):
            if isinstance(found, InputError):
                report(found)
                status = 1
                continue
            name = spreadsheet_text(
                path.stem if unique else path.relative_to(arguments.audio).as_posix()
            )
            for ms, *values in zip(*(column.tolist() for column in found), strict=True):
                cells = ("" if math.isnan(value) else f"{value:.4f}" for value in values)
                table.writerow([name, f"{ms:.1f}".removesuffix(".0"), *cells])
            progress(done / len(paths))
    return status
