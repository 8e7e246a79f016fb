"""`xtrace train`: a model from marked speech."""

import argparse
import importlib.util
from pathlib import Path
from typing import TYPE_CHECKING

from xtrace.cli import report
from xtrace.cli.progress import showing_progress
from xtrace.errors import InputError
from xtrace.lexicon.inventory import PHONEMES

if TYPE_CHECKING:
    from xtrace.training.trainer import Progress

_PROBLEMS_SHOWN = 10
_STEPS_A_LINE = 50


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("corpus", metavar="CORPUS", nargs="+", type=Path, help="marked speech")
    parser.add_argument("--out", metavar="MODEL", required=True, type=Path)
    parser.add_argument("--frontend", choices=["standard"], default="standard")
    parser.add_argument(
        "--steps", type=int, metavar="N", help="each hears 128 s (default: by the corpus's size)"
    )
    parser.epilog = "If it is interrupted, the same command resumes from MODEL.checkpoint."


def run(arguments: argparse.Namespace) -> int:
    if arguments.steps is not None and arguments.steps < 1:
        arguments.usage_error("--steps must be 1 or more")
    if importlib.util.find_spec("torch") is None:
        raise InputError("training needs PyTorch: `pip install torch`, or xtrace's `train` extra")
    if arguments.out.is_dir() or not arguments.out.parent.is_dir():
        raise InputError("cannot be saved: name a file in a folder that exists", arguments.out)
    from xtrace.training import corpora, job

    with showing_progress("reading") as show:
        material = corpora.gather(arguments.corpus, PHONEMES, show)
    for problem in material.problems[:_PROBLEMS_SHOWN]:
        report(problem)
    if material.problems:
        report(f"recordings left out: {len(material.problems)}")
    if not material.corpora:
        raise InputError("has no speech with marked phonemes", arguments.corpus[0])
    steps = arguments.steps or job.usual_steps(material)
    if job.checkpoint_path(arguments.out).exists():
        report(f"resuming from {job.checkpoint_path(arguments.out)}")
    report(f"training on {material.speech_seconds / 60:.1f} minutes of speech, {steps} steps")
    with showing_progress("training") as show:

        def tell(now: "Progress") -> None:
            show(now.step / steps)
            if now.step % _STEPS_A_LINE == 0 or now.step in (1, steps):
                report(f"step {now.step}: loss {now.loss:.2f}, {now.accuracy:.0%} of slices right")

        job.train(material, PHONEMES, arguments.out, steps, tell)
    print(arguments.out)
    return 0
