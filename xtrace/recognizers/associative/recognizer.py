"""The associative recognizer: a free decode, the memories, then the verb-object pairs."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.stream import FrontEnd
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.network.network import TAIL_SLICES, Winner, name_winners
from xtrace.network.state import WINNER
from xtrace.network.unknown import find_unknown, is_speech
from xtrace.recognizers.associative.bigram import bigram_of
from xtrace.recognizers.associative.decoding import TriphoneDecoder, floored
from xtrace.recognizers.associative.memories import store
from xtrace.recognizers.associative.pairs import VerbObjectMatcher, pairs_for
from xtrace.recognizers.associative.reading import inputs_of, read
from xtrace.recognizers.associative.showing import AssociativeViews
from xtrace.recognizers.associative.stretches import PauseSplitter, SpeechStretch
from xtrace.recognizers.insides import View
from xtrace.recognizers.own_model import OwnModel

SENTENCE_PAUSE_SECONDS = 2.0
"""After so long a verb no longer waits for its object."""


@lru_cache(maxsize=4)
def _decoder(phonemes: tuple[str, ...], own: OwnModel | None) -> TriphoneDecoder:
    return TriphoneDecoder(bigram_of(phonemes, own))


class AssociativeRecognizer:
    """Recognizes words by retrieving them from binary memories of triphones.

    A word's `activation` is how well it and the triphones match, from 0 to 1.
    """

    def __init__(self, model: Model, lexicon: Lexicon, own: OwnModel | None = None) -> None:
        self.winners: list[Winner] = []
        self.memories = store(lexicon, model.phonemes)
        pairs, self.notes = pairs_for(lexicon)
        self._sentence = VerbObjectMatcher(pairs)
        self._decoder = _decoder(model.phonemes, own)
        self._front_end = FrontEnd(model)
        self._stretches = PauseSplitter()
        self._display: AssociativeViews | None = None
        self._unknown: list[tuple[float, float]] = []
        self._samples, self._finished = 0, False

    def learn(self, entry: Entry) -> None:
        """Store one more word in the live memories. Any one thread may call it."""
        self.memories = self.memories.storing([entry])

    def watch(self) -> None:
        self._display = self._display or AssociativeViews()

    def insides(self) -> list[View]:
        return (self._display or AssociativeViews()).views()

    def push(self, samples: NDArray[np.floating]) -> list[Winner]:
        self._samples += len(samples)
        return self._hear(self._stretches.push(self._front_end.push(samples)))

    def finish(self) -> list[Winner]:
        if self._finished:
            return []
        self._finished = True
        ended = self._stretches.push(self._front_end.finish(TAIL_SLICES))
        return self._hear(ended + self._stretches.finish())

    def unknown(self) -> list[tuple[float, float]]:
        return list(self._unknown)

    def _hear(self, stretches: list[SpeechStretch]) -> list[Winner]:
        before = len(self.winners)
        for stretch in stretches:
            winners = self._words(stretch)
            self._unknown += find_unknown(
                is_speech(stretch.estimates), winners, stretch.first_slice
            )
            self.winners += winners
        return self.winners[before:]

    def _words(self, stretch: SpeechStretch) -> list[Winner]:
        memories, first = self.memories, stretch.first_slice
        heard = self._decoder.decode(stretch.estimates).heard
        fits = floored(stretch.estimates, self._decoder.costs)
        inputs = inputs_of(memories, heard, fits)
        readings = read(memories, inputs, fits)
        last_end = self.winners[-1].end if self.winners else 0.0
        if clock.slices_to_seconds(first) - last_end > SENTENCE_PAUSE_SECONDS:
            self._sentence.forget()
        settled = self._sentence.settle([[c.word for c in each.choices] for each in readings])
        words = list(zip(readings, settled, strict=True))
        if self._display:
            self._display.add(memories, first, inputs, words)
        records = []
        for reading, (which, _) in words:
            start, end = first + heard[reading.first].start, first + heard[reading.stop - 1].end
            choice = reading.choices[which]
            records.append((choice.pattern, start, end, stretch.last_cycle, choice.match))
        look_ahead = self._front_end.look_ahead
        return name_winners(np.array(records, WINNER), memories.words, look_ahead, self._samples)
