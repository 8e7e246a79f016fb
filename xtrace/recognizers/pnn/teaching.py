"""Teach by example: a class made from three takes of any word or sound.

    model = teach(shipped_own_model("pnn"), "whistle", [cut_take(sound) for sound in sounds])

Each function gives a new model, which `pnn` and `crad` use at once and `write_own_model` saves.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xtrace import clock
from xtrace.audio import Samples
from xtrace.audio.detector import detect_speech
from xtrace.errors import InputError
from xtrace.marks.transcripts import name_key
from xtrace.recognizers.own_model import OwnModel
from xtrace.recognizers.pnn.cepstra import cepstra
from xtrace.recognizers.pnn.classes import (
    LONGEST_SECONDS,
    MOST_CLASSES,
    WordClass,
    as_model,
    classes_of,
)

TAKES = 3
_LONGEST_NAME = 60


def split_takes(sound: Samples) -> list[Samples]:
    """Each stretch of speech in a recording, such as one word said three times with pauses."""
    return [
        sound[clock.seconds_to_samples(start) : clock.seconds_to_samples(end)]
        for start, end in detect_speech(sound)[1]
    ]


def cut_take(sound: Samples) -> Samples:
    """The loudest stretch of speech in a recording of one take."""
    takes = split_takes(sound)
    if not takes:
        raise InputError("no word or sound stands out from the background")
    return _checked(max(takes, key=lambda take: float(take.var()) * len(take)))


def teach(model: OwnModel | None, name: str, takes: Sequence[Samples]) -> OwnModel:
    """`takes` come from `cut_take` or `split_takes`. With no `model`, the class is the only one.

    It replaces a taught class of that name, and stands beside a trained one. Spaces become `_`.
    """
    name = "_".join(name.split())
    if not name or len(name) > _LONGEST_NAME or not name.isprintable():
        raise InputError(f"give it a name of 1 to {_LONGEST_NAME} printable characters")
    if len(takes) < TAKES:
        raise InputError(f"teaching needs {TAKES} takes, not {len(takes)}")
    model = model or as_model("pnn", [], "examples")
    others = _without(model, name)
    if len(others) >= MOST_CLASSES:
        raise InputError(f"a model can have at most {MOST_CLASSES:,} classes")
    frames = [cepstra(_checked(take)) for take in takes]
    scores = [
        WordClass.of_takes(name, frames[:at] + frames[at + 1 :]).log_likelihoods(take).mean()
        for at, take in enumerate(frames)
    ]
    taught = replace(WordClass.of_takes(name, frames), usual_score=float(np.mean(scores)))
    return as_model(model.recognizer, [*others, taught], model.trained_on)


def forget(model: OwnModel, name: str) -> OwnModel:
    """Without the taught class of that name. A trained one stays."""
    return as_model(model.recognizer, _without(model, "_".join(name.split())), model.trained_on)


def taught_names(model: OwnModel) -> tuple[str, ...]:
    """The oldest first."""
    return tuple(each.name for each in classes_of(model) if each.taught)


def _without(model: OwnModel, name: str) -> list[WordClass]:
    key = name_key(name)
    return [each for each in classes_of(model) if not each.taught or name_key(each.name) != key]


def _checked(take: Samples) -> Samples:
    if not (np.isfinite(take).all() and take.any()):
        raise InputError("a take has no sound in it")
    if clock.samples_to_seconds(len(take)) > LONGEST_SECONDS:
        raise InputError(f"a take can be at most {LONGEST_SECONDS} s long, with a pause after it")
    return take
