"""What is read from a trial: activations, choice probabilities, and one number from either."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import softmax

from xtrace import clock
from xtrace.errors import InputError
from xtrace.experiments.activations import Activations
from xtrace.experiments.curves import LEEWAY_SLICES, ActivationCurves, phoneme_curves, word_curves
from xtrace.experiments.design import ExperimentItem, Measure
from xtrace.experiments.linking import looks
from xtrace.experiments.made_up import InputPart
from xtrace.experiments.watching import NodeAlignment, WatchedNode
from xtrace.lexicon.entries import Lexicon

USUAL_WORDS = 5
EARLY_SLICES = 8
"""A word may start so much before an onset that a researcher gives, and still be the item's."""
SLICE_MS = 1000 / clock.SLICES_PER_SECOND
_HEARD = 0.3
_BEST = NodeAlignment()


class Measurement(NamedTuple):
    """One measure of one watched node in one trial."""

    watched: WatchedNode
    slice: int | None
    """Where the node starts, if that is one place."""
    first_cycle: int
    """Counted from the item's onset."""
    values: NDArray[np.floating]
    """One for each cycle, or only one. NaN is a threshold that was never reached."""
    ms_at_zero: float | None = None
    """The sound heard since the onset, in cycle 0. The 1986 network hears no sound."""


def onset_seconds(
    item: ExperimentItem, parts: Sequence[InputPart], count: int, rate: float
) -> float:
    if not item.onset:
        return 0.0
    first = item.onset.slices(parts, count, rate).start
    return item.onset.first / rate if item.onset.kind == "s" else clock.slices_to_seconds(first)


def frequency_weight(frequency: NDArray[np.floating]) -> NDArray[np.floating]:
    """What a word's strength is multiplied by in the choice rule. It is 1 for no frequency."""
    return 1 + np.log10(1 + frequency)


def choice_probabilities(
    activations: NDArray[np.floating], k: float, weights: NDArray[np.floating]
) -> NDArray[np.floating]:
    """Luce's rule, for (cycles, choices): each is chosen in proportion to weight * exp(k * a)."""
    return softmax(k * activations + np.log(weights), axis=1)


def take_from(curve: NDArray[np.floating], measure: Measure, onset: int) -> NDArray[np.floating]:
    """The curve itself, or the one number that the measure takes from it."""
    match measure.take:
        case "peak":
            return curve.max(keepdims=True)
        case "total":
            return curve.clip(0).sum(keepdims=True)
        case "last":
            return curve[-1:]
        case "recognition":
            reached = np.flatnonzero(curve >= measure.threshold) - onset
            return np.array([reached[0] if len(reached) else np.nan])
    return curve


def strongest_words(trials: Iterable[Mapping[str, float]]) -> tuple[WatchedNode, ...]:
    """From the `word_totals` of some trials."""
    totals: Counter[str] = Counter()
    for each in trials:
        totals.update(each)
    return tuple(WatchedNode("", "word", word) for word, _ in totals.most_common(USUAL_WORDS))


class TrialMeasurer:
    """Reads the measures from one trial's activations."""

    def __init__(
        self,
        activations: Activations,
        lexicon: Lexicon,
        parts: Sequence[InputPart],
        rate: float,
        item: ExperimentItem,
        cycles: int = 0,
        delay_samples: int = 0,
    ) -> None:
        """With `cycles`, only so many from the onset count, and a shorter run holds its end."""
        self.activations, self._lexicon, self._item = activations, lexicon, item
        self.parts, self._rate, self._cycles = parts, rate, cycles
        self._onset = self._slices(item.onset).start if item.onset else 0
        heard = clock.samples_to_seconds(clock.slices_to_samples(self._onset + 1) + delay_samples)
        self._ms_at_zero = 1000 * (heard - onset_seconds(item, parts, activations.cycles, rate))
        self._place = self._find_place()
        self._kept: dict[tuple[str, NodeAlignment], ActivationCurves] = {}

    @property
    def heard(self) -> list[str]:
        return [winner.word for winner in self.activations.winners]

    def word_totals(self) -> dict[str, float]:
        """How active each word was, over the whole run."""
        nodes, words = self.activations.nodes, self.activations.words
        sums = np.bincount(nodes["word"], nodes["activation"].clip(0) ** 2)
        return {words[number]: sums[number] for number in np.flatnonzero(sums)}

    def blend(self) -> tuple[WatchedNode, ...]:
        """The two phonemes of the input's first blend or splice, if it has one."""
        for number, part in enumerate(self.parts, 1):
            names = dict.fromkeys(re.split("[|>]", part.text.partition(":")[0]))
            if len(names) == 2 and set(names) <= set(self.activations.phonemes):
                at = NodeAlignment("part", number, number)
                return tuple(WatchedNode(f"/{name}/", "phoneme", name, at) for name in names)
        return ()

    def _slices(self, at: NodeAlignment) -> range:
        return at.slices(self.parts, self.activations.cycles, self._rate)

    def _find_place(self) -> range:
        """Where the item's words may start, so that none is read from a carrier phrase.

        That is from the onset on, and in a recording no later than the target's end.
        """
        item, activations = self._item, self.activations
        first, stop = max(self._onset - EARLY_SLICES, 0), activations.cycles
        targets = [
            w for w in item.watch if item.audio and (w.given_role, w.layer) == ("target", "word")
        ]
        nodes = activations.nodes
        own = nodes[
            np.isin(nodes["word"], [self._number(w) for w in targets]) & (nodes["start"] >= first)
        ]
        if len(own := own[own["finished"] & (own["activation"] > _HEARD)]):
            peak = own[own["activation"].argmax()]
            first, stop = first if item.onset else max(peak["start"] - EARLY_SLICES, 0), peak["end"]
        return range(first, stop)

    def _word_curves(self, at: NodeAlignment, words: NDArray[np.integer]) -> ActivationCurves:
        """A word with no node at a given time is read from one that starts near it."""
        slices = self._slices(at)
        if not at.is_given:
            return word_curves(self.activations, at, self._place, words)
        found = word_curves(self.activations, at, slices, words)
        if at.kind == "s" and (missing := found.values.max(axis=0) <= 0).any():
            near = range(slices.start - EARLY_SLICES, slices.stop + EARLY_SLICES)
            found.values[:, missing], found.slices[missing] = word_curves(
                self.activations, at, near, words[missing]
            )
        return found

    def _number(self, watched: WatchedNode) -> int:
        """-1 for a word that this condition has left out of the lexicon."""
        names = self.activations.words if watched.layer == "word" else self.activations.phonemes
        return names.index(watched.name) if watched.name in names else -1

    def _curve(self, watched: WatchedNode, at: NodeAlignment) -> ActivationCurves:
        if (key := (watched.node, at)) not in self._kept:
            number = [self._number(watched)]
            if watched.layer == "word":
                found = self._word_curves(at, np.array(number))
            else:
                values, slices = phoneme_curves(self.activations, at, self._slices(at))
                found = ActivationCurves(values[:, number], slices[number])
            self._kept[key] = found
        return self._kept[key]

    def read(self, measure: Measure, watch: Sequence[WatchedNode]) -> list[Measurement]:
        cycles = self._cycles
        counted = np.arange(self._onset + cycles if cycles else self.activations.cycles)
        placed = [(each, measure.at or each.at or self._item.at or _BEST) for each in watch]
        readings = []
        for watched, at in placed:
            values, (start,) = self._curve(watched, at)
            curve: NDArray[np.floating] = values[:, 0]
            if measure.take == "won":
                taken = np.array([self._won(watched, at)])
            else:
                if measure.of == "choice":
                    curve = self._choice(measure, watched, at, placed)
                elif measure.of == "looks":
                    shown = [pair for pair in placed if pair[0].layer == watched.layer]
                    values = np.hstack([self._curve(*pair).values for pair in shown])
                    curve = looks(values, measure.k)[:, shown.index((watched, at))]
                taken = take_from(curve.take(counted, mode="clip"), measure, self._onset)
            first = -self._onset if measure.take == "curve" else 0
            place = int(start) if start >= 0 else None
            ms = round(self._ms_at_zero + measure.lag, 3)
            readings.append(Measurement(watched, place, first, taken.astype(np.float32), ms))
        return readings

    def _won(self, watched: WatchedNode, at: NodeAlignment) -> float:
        """Whether the word was announced there, or the phoneme ended as the strongest there."""
        slices = self._slices(at)
        if watched.layer == "phoneme":
            if not at.is_given:
                raise InputError(f"say where {watched.node} should win, such as at part 1")
            final = phoneme_curves(self.activations, at, slices).values[-1]
            own = final[self._number(watched)]
            return float(own == final.max()) / np.sum(final == final.max())
        winners = [winner for winner in self.activations.winners if winner.word == watched.name]
        starts = (clock.seconds_to_slices(winner.start) for winner in winners)
        return float(any(slices.start - LEEWAY_SLICES <= start < slices.stop for start in starts))

    def _choice(
        self,
        measure: Measure,
        watched: WatchedNode,
        at: NodeAlignment,
        placed: Sequence[tuple[WatchedNode, NodeAlignment]],
    ) -> NDArray[np.floating]:
        """The rivals are of the same layer, and are all of it for a node that is watched alone.

        A word that is not in the lexicon is never chosen.
        """
        activations, own = self.activations, self._number(watched)
        if own < 0:
            return np.zeros(activations.cycles)
        weights: NDArray[np.floating] = np.ones(len(activations.phonemes))
        if watched.layer == "word":
            weights = self._word_weights(measure.frequency)
        if measure.among == "watched" and sum(w.layer == watched.layer for w, _ in placed) > 1:
            rivals = {
                (self._number(each), where): self._curve(each, where).values
                for each, where in placed
                if each.layer == watched.layer and self._number(each) >= 0
            }
            values, weights = np.hstack(list(rivals.values())), weights[[n for n, _ in rivals]]
            own = list(rivals).index((own, at))
        elif watched.layer == "phoneme":
            values = phoneme_curves(activations, at, self._slices(at)).values
        else:
            # The words that never had a node are all at 0, and so count as one heavy rival.
            words = np.union1d(activations.nodes["word"], [own])
            values = self._word_curves(at, words).values
            values = np.pad(values, ((0, 0), (0, 1)))
            idle = max(np.delete(weights, words).sum(), 1e-300)
            weights, own = np.append(weights[words], idle), int(np.searchsorted(words, own))
        return choice_probabilities(values, measure.k, weights)[:, own]

    def _word_weights(self, by_frequency: bool) -> NDArray[np.floating]:
        if not by_frequency:
            return np.ones(len(self.activations.words))
        frequency = {entry.word: entry.frequency or 0 for entry in self._lexicon.entries}
        return frequency_weight(np.array([frequency[word] for word in self.activations.words]))
