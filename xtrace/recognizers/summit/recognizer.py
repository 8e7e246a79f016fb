"""SUMMIT on a stream: gain control, the speech detector, and a search at each pause."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.audio.detector import SpeechDetector
from xtrace.audio.gain import GainControl
from xtrace.frontend.model_protocol import Model
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.network.network import Winner
from xtrace.recognizers.insides import View
from xtrace.recognizers.own_model import OwnModel
from xtrace.recognizers.summit.auditory import FRAME_SECONDS, HOP, mean_rates
from xtrace.recognizers.summit.lattice import make_lattice
from xtrace.recognizers.summit.model import SummitModel, summit_model
from xtrace.recognizers.summit.pronunciations import PAUSE, network_of
from xtrace.recognizers.summit.search import WORD_COSTS, SummitCosts, search, spell_out, weigh
from xtrace.recognizers.summit.views import SummitViews

_BLOCK = 1600
"""Samples are heard so many at a time, however they come."""
_LOUDEST = 1e3
_WORDS_NAMED = 8
# In frames:
_MARGIN = 40
"""Searched on either side of what the detector takes for speech."""
_LONGEST = 1600
"""Speech that goes on for longer is searched without waiting for a pause."""
_UNSURE = 200
"""Words that end so near the end of such a search are left to the next."""


class SummitRecognizer:
    """Recognizes words by searching a dendrogram of classified segments.

    It has no use for the front end. A word's `activation` is its segments' mean probability.
    """

    def __init__(
        self,
        model: Model,
        lexicon: Lexicon,
        own: OwnModel | None = None,
        costs: SummitCosts = WORD_COSTS,
    ) -> None:
        self.winners: list[Winner] = []
        self._costs = costs
        self._model, self._lexicon, self._network = summit_model(own), lexicon, network_of(lexicon)
        self.notes = _notes(self._model, lexicon)
        self._detector, self._gain = SpeechDetector(), GainControl()
        self._watcher: SummitViews | None = None
        self._waiting = self._sound = np.zeros(0, np.float32)
        self._samples = 0
        self._kept_from = 0
        """The frame at which `_sound` starts. All before it is done with."""
        self._due: tuple[int, int] | None = None
        """The frames that have speech in them and are yet to be searched."""

    def watch(self) -> None:
        self._watcher = SummitViews(self._model)

    def insides(self) -> list[View]:
        return (self._watcher or SummitViews(self._model)).views()

    def unknown(self) -> list[tuple[float, float]]:
        return []

    def push(self, samples: NDArray[np.floating]) -> list[Winner]:
        sound = np.nan_to_num(np.clip(samples, -_LOUDEST, _LOUDEST)).astype(np.float32)
        waiting, known = np.concatenate([self._waiting, sound]), len(self.winners)
        blocks, self._waiting = np.split(waiting, [len(waiting) // _BLOCK * _BLOCK])
        for block in blocks.reshape(-1, _BLOCK):
            self._level(block)
            self._advance(last=False)
        return self.winners[known:]

    def finish(self) -> list[Winner]:
        known = len(self.winners)
        self._level(self._waiting)
        self._detector.finish()
        self._waiting = self._waiting[:0]
        self._sound = np.concatenate([self._sound, self._gain.finish()])
        self._advance(last=True)
        return self.winners[known:]

    def _level(self, block: NDArray[np.float32]) -> None:
        self._samples += len(block)
        levelled = self._gain.push(block, self._detector.push(block))
        self._sound = np.concatenate([self._sound, levelled])

    def _advance(self, last: bool) -> None:
        for stretch in self._detector.take_stretches():
            start, end = (round(seconds / FRAME_SECONDS) for seconds in stretch)
            if self._due and start > self._due[1] + _MARGIN:
                self._search(*self._due)
            self._due = self._due[0] if self._due else start - _MARGIN, end + _MARGIN
        settled = round(self._detector.settled_seconds / FRAME_SECONDS)
        heard = self._kept_from + len(self._sound) // HOP
        if self._due and (last or min(settled, heard) >= self._due[1]):
            self._search(*self._due)
        elif self._due and min(heard, self._due[1]) - self._due[0] > _LONGEST:
            self._search(*self._due, whole=False)
        self._forget(self._due[0] if self._due else min(settled - _MARGIN, heard))

    def _forget(self, before: int) -> None:
        if before > self._kept_from:
            self._sound, self._kept_from = self._sound[(before - self._kept_from) * HOP :], before

    def _search(self, start: int, end: int, whole: bool = True) -> None:
        self._forget(start)
        start, self._due = self._kept_from, None
        sound = self._sound[: max(end - start, 0) * HOP]
        if len(sound) < HOP:
            return
        lattice = make_lattice(mean_rates(sound), self._model)
        scores, frames = (
            weigh(lattice, self._costs, self._model.shares),
            lattice.segments.boundaries,
        )
        found = search(lattice, scores, self._network, self._costs.word)
        if not whole:
            sure = frames[-1] - _UNSURE
            found = [
                f for f in found if frames[f.last if f.place != PAUSE else f.first] < sure
            ] or found
        decided = clock.samples_to_seconds(self._samples)
        for each in found:
            path = spell_out(lattice, scores, self._network, each)
            phonemes = self._network.phoneme[path.places]
            winner = None
            if each.place != PAUSE:
                times = (
                    ((start + frames[[each.first, each.last]]) * FRAME_SECONDS).round(3).tolist()
                )
                word = self._lexicon.entries[self._network.word[each.place]].word
                fit = float(np.exp(lattice.phonemes[path.regions, phonemes]).mean())
                winner = Winner(
                    word, times[0], times[1], decided, fit, clock.seconds_to_slices(decided)
                )
                self.winners.append(winner)
            if self._watcher:
                self._watcher.choose(path.regions, phonemes, winner)
        if self._watcher:
            self._watcher.searched(lattice, start, found[-1].last)
        self._forget(start + int(frames[found[-1].last]))
        if not whole:
            self._due = self._kept_from, end


@lru_cache(maxsize=4)
def _notes(model: SummitModel, lexicon: Lexicon) -> tuple[str, ...]:
    unheard = {name for name, share in zip(PHONEMES, model.shares, strict=True) if not share}
    lacking = [e for e in lexicon.entries if all(unheard.intersection(w) for w in e.pronunciations)]
    if not lacking:
        return ()
    needed = unheard.intersection(p for e in lacking for way in e.pronunciations for p in way)
    words = " ".join(entry.word for entry in lacking[:_WORDS_NAMED])
    more = f" and {len(lacking) - _WORDS_NAMED} more" if len(lacking) > _WORDS_NAMED else ""
    return (f"summit has had no example of {' '.join(sorted(needed))}, so may miss: {words}{more}",)
