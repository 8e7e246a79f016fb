"""A take: its prompted sentence, its capture, and whether it is fit to train on."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from xtrace import clock
from xtrace.alignment.aligner import ALIGNMENT_MODEL, align
from xtrace.audio import Samples
from xtrace.audio.microphone import Microphone
from xtrace.errors import InputError
from xtrace.frontend.model import load_model
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.marks.tiers import Marks
from xtrace.training.inventories import lexicon_phonemes
from xtrace.training.prompts import Sentence

QUIETEST_PEAK_DB = -36
LEAST_CONTRAST_DB = 15
"""Between the loud slices and the quiet ones."""
_POOR_WORD_FIT = -3.0
"""A mean estimate that a word seldom falls to, and that another in its place seldom reaches."""
_SILENT_DB = -70
_CLIPPING, _CLIPPED_SAMPLES = 0.99, 3
_SHORTEST_SECONDS = 0.5
LONGEST_SECONDS = 20
TAIL_SECONDS = 0.3
"""Recorded after the stop, as the last word is then still on its way through the device."""


def read_lexicon(file_or_name: str | Path) -> Lexicon:
    """In whatever phonemes it uses."""
    return load_lexicon(file_or_name, lexicon_phonemes(file_or_name) or PHONEMES)


@dataclass(frozen=True, eq=False)
class RecordedTake:
    """One saying of a sentence, with its marks and whatever is wrong with it."""

    sentence: Sentence
    samples: Samples
    marks: Marks | None = None
    """None until a model knows the lexicon's phonemes."""
    fault: str | None = None

    @property
    def peak_db(self) -> float:
        return float(20 * np.log10(np.abs(self.samples).max(initial=1e-5)))


def checked(
    sentence: Sentence, samples: Samples, lexicon: Lexicon, dropped: bool = False
) -> RecordedTake:
    """The take, aligned, with the first thing that is wrong with it."""
    fault = "Some sound was lost, as the computer was busy." if dropped else None
    fault, marks = _level_fault(RecordedTake(sentence, samples)) or fault, None
    ways = (way for e in lexicon.entries if e.word in sentence for way in e.pronunciations)
    if all(name in PHONEMES for way in ways for name in way):
        try:
            alignment = align(samples, " ".join(sentence), load_model(ALIGNMENT_MODEL), lexicon)
        except InputError:
            return RecordedTake(
                sentence, samples, None, fault or "It is too short for these words."
            )
        marks = alignment.marks
        if not alignment.fits:
            fault = fault or "That did not sound like these words."
        for word, fit in alignment.word_fits:
            if fit < _POOR_WORD_FIT:
                fault = fault or f"That did not sound like “{word}”."
    return RecordedTake(sentence, samples, marks, fault)


def _level_fault(take: RecordedTake) -> str | None:
    samples = take.samples
    if len(samples) < clock.seconds_to_samples(_SHORTEST_SECONDS):
        return "It is too short for these words."
    if take.peak_db < _SILENT_DB:
        return "Nothing was heard: is the microphone muted, or another one chosen?"
    if np.count_nonzero(np.abs(samples) >= _CLIPPING) >= _CLIPPED_SAMPLES:
        return "It clipped: turn the microphone down, or move back."
    if take.peak_db < QUIETEST_PEAK_DB:
        return f"It is too quiet ({take.peak_db:.0f} dB): turn the microphone up, or move closer."
    whole = len(samples) - len(samples) % clock.SAMPLES_PER_SLICE
    levels = 10 * np.log10(samples[:whole].reshape(-1, clock.SAMPLES_PER_SLICE).var(axis=1) + 1e-12)
    quiet, loud = np.percentile(levels, [3, 97])
    if loud - quiet < LEAST_CONTRAST_DB:
        return "The speech hardly stands out from the noise."
    if max(levels[:2].min(), levels[-2:].min()) > loud - 10:
        return "A word was cut off: leave a moment of silence before and after."
    return None


class TakeCapture:
    """The microphone stays on between takes, so that its level shows and a take starts at once."""

    def __init__(self) -> None:
        self.microphone: Microphone | None = None
        self.samples: Samples = np.zeros(0, np.float32)
        self.recording = False
        self._limit = self._dropped = 0

    @property
    def dropped(self) -> bool:
        """Whether sound was lost during the take."""
        return self.microphone is not None and self.microphone.dropped > self._dropped

    def switch_on(self, microphone: Microphone) -> None:
        if self.microphone is None:
            self.microphone = microphone
            self.microphone.start()

    def switch_off(self) -> Samples | None:
        """Gives the take that was under way, as far as it had come."""
        microphone, recording = self.microphone, self.recording
        self.microphone, self.recording = None, False
        if microphone:
            microphone.stop()
        if microphone and recording:
            self.samples = np.concatenate([self.samples, microphone.read()])
        return self.samples if recording and len(self.samples) else None

    def begin(self) -> None:
        if self.microphone:
            self.microphone.read()
            self.samples, self.recording = np.zeros(0, np.float32), True
            self._limit = clock.seconds_to_samples(LONGEST_SECONDS)
            self._dropped = self.microphone.dropped

    def end(self) -> None:
        self._limit = min(self._limit, len(self.samples) + clock.seconds_to_samples(TAIL_SECONDS))

    def poll(self) -> Samples | None:
        """Call it often. Gives the take, once, when it is whole."""
        if self.microphone is None:
            return None
        heard = self.microphone.read()
        if not self.recording:
            return None
        self.samples = np.concatenate([self.samples, heard])
        self.recording = len(self.samples) < self._limit
        return None if self.recording else self.samples
