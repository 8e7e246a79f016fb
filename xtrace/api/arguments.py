"""What scripts pass, as the program's own values. Anything else raises `InputError`."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from xtrace.audio import Samples
from xtrace.audio.mixing import to_mono
from xtrace.errors import InputError
from xtrace.frontend.model import load_model
from xtrace.frontend.model_protocol import Model
from xtrace.language.models import open_language_model
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import lexicon_from_words, load_lexicon
from xtrace.lexicon.topics import added_note, primed
from xtrace.network.parameter_files import find_parameters
from xtrace.network.parameters import Parameters
from xtrace.text import Place

Audio = Place | ArrayLike
LexiconArgument = Place | Iterable[str]
ParametersArgument = Parameters | Mapping[str, float] | Place | None

_MOST_CHANNELS, _USUAL_CHANNELS = 64, 8
_FILE_SIGNATURES = b"RIFF", b"fLaC", b"OggS", b"FORM", b"ID3", b"NIST"


def warn(problem: object) -> None:
    warnings.warn(str(problem), stacklevel=2)


def wrong(name: str, wanted: str, given: object) -> InputError:
    return InputError(f"{name} must be {wanted}, not {given!r:.40}")


def as_path(name: str, given: object) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise wrong(name, "a file's name", given)
    return Path(given)


def as_rate(given: object) -> float:
    if not isinstance(given, Real) or not 1000 <= float(given) <= 1_000_000:
        raise wrong("sample_rate", "from 1,000 to 1,000,000 Hz", given)
    return float(given)


def as_model(given: object) -> Model:
    if isinstance(given, Model):
        return given
    if given is not None and not isinstance(given, str | os.PathLike):
        raise wrong("model", "a file or a shipped model's name", given)
    return load_model(given)


def as_lexicon(given: object, phonemes: Sequence[str]) -> Lexicon:
    """Its warnings become Python's."""
    if isinstance(given, str | os.PathLike):
        lexicon = load_lexicon(given, phonemes)
    else:
        words = as_words("lexicon", given)
        lexicon = lexicon_from_words(sorted(words) if isinstance(given, set) else words)
    if not lexicon.entries:
        raise InputError("the lexicon has no words")
    for warning in lexicon.warnings:
        warn(warning)
    return lexicon


def as_primed(lexicon: Lexicon, model: object, topic: object, phonemes: Sequence[str]) -> Lexicon:
    if not isinstance(model, str | os.PathLike | None):
        raise wrong("language_model", '"auto", a folder or None', model)
    if not isinstance(topic, str | None):
        raise wrong("topic", "text", topic)
    lexicon = primed(lexicon, open_language_model(model) if model else "", topic or "", phonemes)
    if note := added_note(lexicon):
        warn(note)
    return lexicon


def as_words(name: str, given: object) -> list[str]:
    words = list(given) if isinstance(given, Iterable) and not isinstance(given, Mapping) else None
    if words is None or not all(isinstance(word, str) for word in words):
        raise wrong(name, "a list of words", given)
    return list(map(str, words))


def as_parameters(given: object) -> Parameters:
    if isinstance(given, Parameters):
        return given
    if isinstance(given, str | os.PathLike):
        return find_parameters(given, warn)
    if given is not None and not isinstance(given, Mapping):
        raise wrong("parameters", "a Parameters, a dict, a file or a preset's name", given)
    return Parameters().with_values({str(name): value for name, value in (given or {}).items()})


def as_frames(given: object, channels: int = 0) -> Samples:
    """(frames, channels) from -1 to 1. `channels` is how many the stream has had so far."""
    if isinstance(given, bytes | bytearray) or (
        isinstance(given, memoryview) and given.format == "B"
    ):
        if (data := bytes(given)).startswith(_FILE_SIGNATURES) or len(data) % 2:
            raise InputError("bytes must be whole 16-bit samples: for a file, give its name")
        given = np.frombuffer(data, "<i2")
    try:
        samples = np.asarray(given)
    except (ValueError, TypeError, RuntimeError):
        raise wrong("samples", "numbers in rows of one length", given) from None
    frames = samples[:, None] if samples.ndim == 1 else samples
    usable = frames.ndim == 2 and frames.dtype.kind in "fiu" and frames.shape[1] > 0
    if usable and max(len(frames), _USUAL_CHANNELS) < frames.shape[1] != channels:
        usable, frames = len(frames) <= 1, frames.reshape(-1, 1)  # one channel, as a row
    if not usable or frames.shape[1] > _MOST_CHANNELS:
        raise InputError(
            "samples must be numbers shaped (frames,) or (frames, channels),"
            f" not {samples.dtype} shaped {samples.shape}"
        )
    if frames.dtype.kind != "f":
        # A list of Python integers arrives as 64 bits, and is taken for 16-bit samples.
        bits = 16 if frames.itemsize == 8 else 8 * frames.itemsize
        frames = frames / 2.0 ** (bits - 1) - (frames.dtype.kind == "u")
    return frames.astype(np.float32)


def as_mono(given: object) -> Samples:
    return to_mono(as_frames(given))
