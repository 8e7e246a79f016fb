"""Learning a word from its sound: "this is X".

    learner = Learner(model.phonemes)
    for new in learner.push(estimates):  # and learner.finish() when the sound ends
        entry = entry_for(new, "apricot", model.phonemes)

The entry then goes into a lexicon, or to `AssociativeRecognizer.learn`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.errors import InputError
from xtrace.frontend.model_protocol import Estimates
from xtrace.lexicon.dictionary import look_up
from xtrace.lexicon.entries import Entry, Lexicon, Pronunciation
from xtrace.lexicon.files import format_lexicon, load_lexicon, parse_lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.recognizers.associative.bigram import bigram_of
from xtrace.recognizers.associative.decoding import DecodeCosts, TriphoneDecoder, floored
from xtrace.recognizers.associative.sentences import is_a_phrase
from xtrace.recognizers.associative.stretches import PauseSplitter, SpeechStretch
from xtrace.recognizers.associative.triphones import EDGE, DecodedTriphone
from xtrace.recognizers.own_model import OwnModel

COMMAND = (("dh", "d"), ("ih",), ("s",), ("ih", "ah"), ("z", "s"))
"""The phonemes of "this is", each as it may be said."""
MOST_LACK = 12.0
"""How much worse the command may fit its slices than their best phonemes do, in log units."""
MOST_JOINING = 15.0
"""How much worse the rest may fit as one word than as several."""
WAIT_SLICES = 75
"""The longest pause before the word."""
LONGEST_SLICES = 175
"""Of the command and its word, without that pause."""
PHONEMES_A_WORD = range(2, 14)
SLICES_A_WORD = range(10, 76)
_GOING_ON = """not what where why very really quite just only also still never always going getting
another exactly probably almost about from because"""
"""Words that follow "this is" in a sentence, and begin few others."""
_LONG_HISS_SLICES = 6
_BIGRAM_WEIGHTS = (1.0, 0.3, 2.5)
"""Each gives a pronunciation, if not always a new one."""


@dataclass(frozen=True)
class NewWord:
    """A word that was taught by "this is X", and has no name yet."""

    start: float
    """Seconds, as is `end`. The command is not included."""
    end: float
    pronunciations: tuple[Pronunciation, ...]
    """The likeliest first."""


class WordLearner:
    """Listens for "this is" and one more word, with a pause before and after. It has no lexicon.

    `first_slice` is the number of the first slice that it will be given.
    """

    def __init__(
        self, phonemes: Sequence[str], own: OwnModel | None = None, first_slice: int = 0
    ) -> None:
        self._phonemes = names = tuple(phonemes)
        self._command = [[names.index(name) for name in one if name in names] for one in COMMAND]
        self.able = all(self._command)
        """False with a front end that lacks the command's phonemes. It then notices nothing."""
        bigram = bigram_of(names, own)
        self._decoders = [
            TriphoneDecoder(bigram, DecodeCosts(weight, word=1.0)) for weight in _BIGRAM_WEIGHTS
        ]
        self._stretches = PauseSplitter(first_slice)
        self._commanded_at: int | None = None

    def push(self, estimates: Estimates) -> list[NewWord]:
        """The words that these slices complete: each 0.4 s after its end, once that is a pause."""
        return self._hear(self._stretches.push(estimates))

    def finish(self) -> list[NewWord]:
        return self._hear(self._stretches.finish())

    def _hear(self, stretches: list[SpeechStretch]) -> list[NewWord]:
        found = [self._new_word(stretch) for stretch in stretches if self.able]
        return [word for word in found if word]

    def _new_word(self, stretch: SpeechStretch) -> NewWord | None:
        first, estimates, whole, _ = stretch
        commanded_at, self._commanded_at = self._commanded_at, None
        if not whole or len(estimates) > LONGEST_SLICES:
            return None
        ends = self._command_ends(estimates)
        entry = np.where(ends > -MOST_LACK, ends, -np.inf) if ends.max() > -MOST_LACK else None
        if entry is None and (commanded_at is None or first - commanded_at > WAIT_SLICES):
            return None
        free = self._decoders[0].decode(estimates, first, entry)
        if entry is not None and len(free.heard) < PHONEMES_A_WORD.start:
            self._commanded_at = first + int(ends.argmax())
            return None
        ones = [each.decode(estimates, first, entry, one_word=True) for each in self._decoders]
        heard = ones[0].heard
        if not _is_a_word(heard) or free.score - ones[0].score > MOST_JOINING:
            return None
        if sum(each.triphone[2] == EDGE for each in free.heard) > 2:
            return None
        ways = [self._spoken(one.heard) for one in ones if _is_a_word(one.heard)]
        if _is_a_sentence(ways[0]) or _is_a_sentence(self._spoken(free.heard)):
            return None
        if is_a_phrase(floored(estimates, DecodeCosts()), entry, ones[0].score, self._phonemes):
            return None
        if self._shares_an_s(estimates[: heard[0].start - first], ways[0]):
            ways.append(("s", *ways[0]))
        start, end = map(clock.slices_to_seconds, (heard[0].start, heard[-1].end))
        return NewWord(start, end, tuple(dict.fromkeys(ways)))

    def _shares_an_s(self, before: Estimates, way: Pronunciation) -> bool:
        """In "this is spoon" one long hiss ends the command and begins the word."""
        hiss = before[-_LONG_HISS_SLICES:, self._command[-1], :2].max((1, 2)) > -2
        return bool(len(hiss) == _LONG_HISS_SLICES and hiss.all()) and way[0] not in ("s", "z")

    def _command_ends(self, estimates: Estimates) -> NDArray[np.float32]:
        """(slices,) how well silence and then the command fit all that is before each slice."""
        fits = floored(estimates, DecodeCosts())
        states = [fits[:, 0, 0]]
        for place, own in enumerate(self._command):
            before = self._command[place - 1] if place else []
            after = self._command[place + 1] if place + 1 < len(COMMAND) else slice(None)
            for half, near in (0, [*before, EDGE]), (1, after):
                neighbour = np.maximum(fits[:, near, 2 + half].max(1), fits[:, EDGE, 2 + half])
                states.append(fits[:, own, half].max(1) + neighbour)
        best = np.append(0.0, np.full(len(states) - 1, -np.inf))
        ends = np.empty(len(fits), np.float32)
        for slice_, fit in enumerate(np.transpose(states)):
            ends[slice_] = best[-1]
            best[1:] = np.maximum(best[1:], best[:-1])
            best += fit
        return ends

    def _spoken(self, heard: list[DecodedTriphone]) -> Pronunciation:
        return tuple(self._phonemes[each.triphone[1]] for each in heard)


def _is_a_word(heard: list[DecodedTriphone]) -> bool:
    return len(heard) in PHONEMES_A_WORD and heard[-1].end - heard[0].start in SLICES_A_WORD


def _is_a_sentence(way: Pronunciation) -> bool:
    """Words run together are often decoded as one, so how it begins must tell them apart."""
    if way[:1] == ("dh",):  # "the", "that", "their": no name of a thing begins so
        return True
    openings = _openings()
    return way not in openings and any(way[:at] in openings for at in range(2, len(way) - 1))


@cache
def _openings() -> frozenset[Pronunciation]:
    """Also the radio's longer words, as a call begins "this is bravo two"."""
    usual = (way for word in _GOING_ON.split() for way in look_up(word))
    radio = (way for entry in load_lexicon("army").entries for way in entry.pronunciations)
    return frozenset([*usual, *(way for way in radio if len(way) >= 4)])


def entry_for(word: NewWord, name: str, phonemes: Sequence[str] = PHONEMES) -> Entry:
    """The word under a typed name. A name that a lexicon file could not keep is refused."""
    entry = Entry("_".join(name.split()), word.pronunciations)
    if not entry.word:
        raise InputError("the new word needs a name")
    try:
        kept = parse_lexicon(format_lexicon(Lexicon("", (entry,))), phonemes=phonemes).entries
    except InputError:
        kept = ()
    if kept != (entry,):
        raise InputError(f"a lexicon cannot hold the name {name!r:.40}: try a short one of letters")
    return entry
