"""Examples for the networks of `hmm-ann`: spoken words, each aligned to every pronunciation."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import soxr
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import fft

from xtrace import clock
from xtrace.audio import Samples
from xtrace.audio.files import read_audio
from xtrace.errors import InputError
from xtrace.evaluation.spelling import plain_words
from xtrace.frontend.features import FREQUENCIES
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.stream import FrontEnd
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.lexicon.pronouncing import pronounce
from xtrace.marks.recordings import Recording
from xtrace.marks.tiers import Mark
from xtrace.network.state import LONGEST_WORD
from xtrace.recognizers.hmm_ann.cepstra import cepstra
from xtrace.recognizers.hmm_ann.networks import MOST_NETWORKS
from xtrace.recognizers.hmm_ann.states import StateChains
from xtrace.training.conditions import Augmenter, Surroundings
from xtrace.training.noises import unit_power

FEWEST_EXAMPLES = 2
_SPEEDS = (0.88, 1.14)
_NARROW_SHARE = 0.3
_JITTER_SLICES = 1


class MarkedTake(NamedTuple):
    """A recording, and the marks of its words."""

    recording: Recording
    words: list[Mark]


class WordExample(NamedTuple):
    """One spoken word's frames, and how each pronunciation fits them."""

    word: int
    """Its place in the vocabulary, or -1 for any other."""
    frames: NDArray[np.float16]
    fits: NDArray[np.float32]
    middles: NDArray[np.int16]
    """As in `Paths`, for all the vocabulary's pronunciations."""


def vocabulary_of(takes: Sequence[MarkedTake], lexicon: Lexicon | None) -> list[Entry]:
    """The commonest words that were said, of those in the lexicon if there is one."""
    counts = Counter(plain_words(word.text) for take in takes for word in take.words)
    known = {plain_words(entry.word): entry for entry in lexicon.entries} if lexicon else {}
    entries: list[Entry] = []
    for word, count in counts.most_common():
        if count < FEWEST_EXAMPLES or len(entries) == MOST_NETWORKS:
            break
        if word in known:
            entries.append(known[word])
        elif word and not lexicon:
            try:
                entries.append(pronounce("_".join(word)))
            except InputError:
                continue
    return entries


def changed(rng: Generator, sound: Samples, conditions: Augmenter) -> Samples:
    """As from another voice, room and microphone. Times stretch with the length."""
    sound = soxr.resample(sound - sound.mean(), rng.uniform(*_SPEEDS), 1, "LQ")
    sound = conditions.sound(rng, unit_power(sound), np.zeros(len(sound), np.bool_))
    size = fft.next_fast_len(len(sound), real=True)
    power = conditions.microphone(rng, _NARROW_SHARE)
    gain = np.interp(fft.rfftfreq(size, 1 / clock.SAMPLE_RATE), FREQUENCIES, np.sqrt(power))
    filtered = fft.irfft(fft.rfft(sound, size) * gain.astype(np.float32), size)
    return np.asarray(filtered[: len(sound)], np.float32)


class WordExampleMaker:
    """Cuts takes into examples."""

    def __init__(self, model: Model, vocabulary: Sequence[Entry]) -> None:
        self._model, self._chains = model, StateChains(vocabulary, model.phonemes)
        self._numbers = {plain_words(entry.word): n for n, entry in enumerate(vocabulary)}
        self._conditions = Augmenter(Surroundings(), variety=6)

    def examples(self, rng: Generator, take: MarkedTake, changes: int) -> list[WordExample]:
        """Of the take as it was recorded, and as often again as there are `changes`."""
        sound = read_audio(take.recording.audio)
        found = list(self._cut(rng, sound, take.words, 1.0))
        if not found:
            raise InputError("has no sound where its words are marked")
        for _ in range(changes):
            other = changed(rng, sound, self._conditions)
            found += self._cut(rng, other, take.words, len(other) / len(sound))
        return found

    def _cut(
        self, rng: Generator, sound: Samples, words: Sequence[Mark], stretch: float
    ) -> Iterator[WordExample]:
        front_end = FrontEnd(self._model)
        estimates = np.concatenate([front_end.push(sound), front_end.finish()])
        for word in words:
            marked = [clock.seconds_to_slices(time * stretch) for time in (word.start, word.end)]
            jitter = rng.integers(-_JITTER_SLICES, _JITTER_SLICES + 1, 2)
            start, end = (marked + jitter).clip(0, len(estimates)).tolist()
            first, stop = clock.slices_to_samples(start), clock.slices_to_samples(end)
            if 0 < end - start <= LONGEST_WORD and sound[first:stop].any():
                paths = self._chains.align(estimates[start:end])
                yield WordExample(
                    self._numbers.get(plain_words(word.text), -1),
                    cepstra(sound, first, stop).astype(np.float16),
                    paths.fits.astype(np.float32),
                    paths.middles.astype(np.int16),
                )
