"""Speech, runs and marks for the parts to work on, made from the synthesized examples."""

from functools import cache

import numpy as np

from xtrace.audio.files import find_audio, read_audio
from xtrace.frontend.model import load_model
from xtrace.lexicon.files import load_lexicon
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.network.parameters import Parameters
from xtrace.paths import RESOURCES
from xtrace.runs.engine import Engine
from xtrace.runs.run import Run

EXAMPLES = RESOURCES / "examples"
SENTENCE = EXAMPLES / "authenticate.flac"
WORDS = ["authenticate", "bravo", "seven", "niner"]


@cache
def speech():
    return np.concatenate([read_audio(path) for path in find_audio([EXAMPLES])])


def engine(run):
    return Engine(load_model(), load_lexicon(), Parameters(), run)


@cache
def recorded(samples=None):
    """The run of the speech, or of its start."""
    hearing = engine(Run("examples"))
    hearing.push(speech()[:samples])
    hearing.finish()
    return hearing.run


def words(run):
    return [winner.word for winner in run.winners]


def marks(count, confidence=None):
    """A tier of so many words in two seconds."""
    step = 2 / count
    made = (Mark(n * step, (n + 1) * step, f"w{count}.{n}", confidence) for n in range(count))
    return Marks.spanning([Tier("words", tuple(made))])
