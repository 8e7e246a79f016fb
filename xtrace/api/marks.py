"""Marks, for scripts: proposing, reading, saving and measuring them."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple, get_args

import soundfile

from xtrace import clock
from xtrace.alignment.aligner import ALIGNMENT_MODEL
from xtrace.alignment.speakers import Aligner, AlignOptions
from xtrace.api import arguments
from xtrace.api.arguments import Audio, LexiconArgument
from xtrace.api.threads import one_blas_thread
from xtrace.errors import InputError
from xtrace.frontend.sessions import with_own_statistics
from xtrace.lexicon.alphabets import Alphabet
from xtrace.marks import files, tiers
from xtrace.phonetics import measurements
from xtrace.text import Place, read_text

_MOST_PRINTED = 8


class Mark(NamedTuple):
    """An interval in seconds, or a point. Only a proposed mark has a `confidence`, from 0 to 1."""

    start: float
    end: float
    label: str
    confidence: float | None


class Tier(tuple[Mark, ...]):
    """The labelled marks of one tier, in order. Pauses are the gaps between them."""

    name: str

    @property
    def marks(self) -> tuple[Mark, ...]:
        return tuple(self)


class Marks:
    """The tiers of one recording. `align` and `read_marks` return one.

    `marks["words"]` is a tier, whose marks have a `start`, an `end` and a `label`.

    >>> marks = align("resources/examples/six-sixteen-sixty.flac", "6 16 60")
    >>> list(marks), [mark.label for mark in marks["words"]]
    (['words', 'phones'], ['six', 'sixteen', 'sixty'])
    >>> list(marks.rows()[0])
    ['tier', 'start', 'end', 'label', 'confidence']
    """

    def __init__(self, marks: tiers.Marks, recording: Path | None = None) -> None:
        self._marks, self._recording = marks, recording

    def __iter__(self) -> Iterator[str]:
        return (tier.name for tier in self._marks.tiers)

    def __len__(self) -> int:
        return len(self._marks.tiers)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self._marks.tier(name) is not None

    def __getitem__(self, name: str) -> Tier:
        """`words` and `phones` also find tiers with their usual other names."""
        if not isinstance(name, str) or (tier := self._marks.tier(name)) is None:
            raise InputError(f"there is no tier {name!r:.40}, only {', '.join(map(repr, self))}")
        return _tier(tier)

    def rows(self) -> list[dict[str, Any]]:
        """Every mark as a dict, which `pandas.DataFrame` takes."""
        every = map(_tier, self._marks.tiers)
        return [{"tier": tier.name, **mark._asdict()} for tier in every for mark in tier]

    def save(self, path: Place) -> None:
        """In the format of its suffix, as `xtrace labels --to` does. What is lost is a warning."""
        path = arguments.as_path("path", path)
        own = self._marks.source and self._marks.source.path
        in_place = bool(own and os.path.exists(path) and os.path.exists(own) and path.samefile(own))
        format = files.format_for(path, self._marks)
        for note in files.save_converted(path, self._marks, format, in_place, self._recording):
            arguments.warn(InputError(note, path))

    def __repr__(self) -> str:
        lines = [f"<Marks, {self._marks.end:.2f} s"]
        for tier in map(_tier, self._marks.tiers):
            labels = " ".join(mark.label for mark in tier[:_MOST_PRINTED])[:80]
            lines.append(
                f"  {tier.name} ({len(tier)}): {labels}{' …' * (len(tier) > _MOST_PRINTED)}"
            )
        return "\n".join(lines) + ">"


def _tier(tier: tiers.Tier) -> Tier:
    made = Tier(Mark(mark.start, mark.end, mark.text, mark.confidence) for mark in tier.labelled)
    made.name = tier.name
    return made


def read_marks(path: Place) -> Marks:
    """A TextGrid, or a file of marks in any other format that xtrace reads. Times are in seconds.

    >>> align("resources/examples/with-pauses.flac", "8 3 0 5").save(folder / "take.TextGrid")
    >>> read_marks(folder / "take.TextGrid")["words"][0].label
    'eight'
    """
    marks = files.read_marks(arguments.as_path("path", path))
    assert marks.source
    if marks.source.format == "transcript":
        raise InputError("is a transcript, with no times: `align` can mark it", path)
    for warning in marks.source.warnings:
        arguments.warn(InputError(warning, path))
    return Marks(marks)


@one_blas_thread()
def align(
    audio: Audio,
    transcript: str | os.PathLike[str] | Iterable[str],
    *,
    sample_rate: float = clock.SAMPLE_RATE,
    lexicon: LexiconArgument | None = None,
    model: Place | None = None,
    phones: Alphabet | None = None,
) -> Marks:
    """Proposed `words` and `phones`, as from `xtrace align`. `audio` is as for `recognize`.

    `transcript` is text, a list of words, or a `Path`. `lexicon` gives pronunciations to prefer.
    `phones` is "arpabet", "cmu" or "ipa". Without it, a lexicon or transcript in IPA keeps its
    own symbols. A guess or a poor fit is a warning.

    >>> marks = align("resources/examples/fifteen-fifty.flac", "Channel 15, frequency 50.")
    >>> [mark.label for mark in marks["phones"][:2]]
    ['ch', 'ae']
    """
    if isinstance(transcript, os.PathLike):
        transcript = read_text(transcript)
    elif not isinstance(transcript, str):
        transcript = " ".join(arguments.as_words("transcript", transcript))
    if phones not in (None, *get_args(Alphabet)):
        raise arguments.wrong("phones", "arpabet, cmu or ipa", phones)
    loaded = with_own_statistics(arguments.as_model(ALIGNMENT_MODEL if model is None else model))
    preferred = None if lexicon is None else arguments.as_lexicon(lexicon, loaded.phonemes)
    aligner = Aligner(loaded, preferred, AlignOptions(phones))
    with _as_file(audio, sample_rate) as path:
        alignment = aligner.align_marks(path, tiers.Marks(), transcript)
    guessed = [f"guessed the pronunciation of {word!r}" for word in alignment.guessed]
    poor = [] if alignment.fits else ["the transcript fits the sound poorly"]
    for note in (*guessed, *alignment.notes, *poor):
        arguments.warn(note)
    return Marks(alignment.marks, Path(audio) if isinstance(audio, str | os.PathLike) else None)


@one_blas_thread()
def measure(
    audio: Audio,
    marks: Marks | Place,
    *,
    sample_rate: float = clock.SAMPLE_RATE,
    ceiling: float | None = None,
    tier: str | None = None,
    at: Iterable[float] = (),
) -> list[dict[str, Any]]:
    """`xtrace measure`'s rows, as dicts: one for each phone of `marks`, or of that file.

    Times are in seconds. `f0` to `f3` are in hertz, or None where they cannot be measured. Without
    a formant `ceiling` in hertz, it is chosen from the speaker's vowels. `tier` is one to measure
    in place of the phones. `at` are percentages of each duration, for columns such as `f1_25`.

    >>> audio = "resources/examples/fifteen-fifty.flac"
    >>> rows = measure(audio, align(audio, "channel fifteen frequency fifty"))
    >>> max(row["f2"] for row in rows if row["label"] == "iy") > 2000
    True
    """
    given = marks if isinstance(marks, Marks) else read_marks(arguments.as_path("marks", marks))
    low, high = measurements.CEILING_LIMITS_HZ
    if ceiling is not None and not (isinstance(ceiling, Real) and low <= ceiling <= high):
        raise arguments.wrong("ceiling", f"from {low} to {high} Hz", ceiling)
    points = list(at) if isinstance(at, Iterable) else [at]
    if not all(isinstance(each, Real) and 0 <= float(each) <= 100 for each in points):
        raise arguments.wrong("at", "percentages from 0 to 100", at)
    shares = [float(each) / 100 for each in points]
    with _as_file(audio, sample_rate) as path:
        hertz = ceiling and float(ceiling)
        rows = measurements.measure_phones(
            path, given._marks, hertz, warn=arguments.warn, tier=tier, shares=shares
        )
    return list(map(measurements.as_dict, rows))


@contextmanager
def _as_file(audio: Audio, sample_rate: float) -> Iterator[Path]:
    """Aligning and measuring read their sound a part at a time, from a file."""
    if isinstance(audio, str | os.PathLike):
        yield Path(audio)
        return
    frames, rate = arguments.as_frames(audio), round(arguments.as_rate(sample_rate))
    with tempfile.TemporaryDirectory() as folder:
        soundfile.write(path := Path(folder, "samples.wav"), frames, rate, "FLOAT")
        try:
            yield path
        except InputError as error:
            raise InputError(error.cause) from None
