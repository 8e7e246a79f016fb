"""Word error: each recording's words aligned with its transcript, and the totals."""

import math
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import jiwer

from xtrace import clock
from xtrace.evaluation.references import Reference
from xtrace.evaluation.spelling import Spelling, Words
from xtrace.network.network import Winner

Kind = Literal["correct", "substitution", "deletion", "insertion"]
_Z_95 = 1.96


class WordPair(NamedTuple):
    """A word that was said and the word heard in its place. One of them may be missing."""

    said: str | None
    heard: str | None

    @property
    def kind(self) -> Kind:
        if self.said is None:
            return "insertion"
        if self.heard is None:
            return "deletion"
        return "correct" if self.said == self.heard else "substitution"


@dataclass(frozen=True)
class UtteranceScore:
    """The words said and heard in one recording, aligned."""

    id: str
    pairs: tuple[WordPair, ...]
    winners: tuple[Winner, ...]
    outside: tuple[bool, ...] = ()
    """For each word said that the lexicon lacks, or once where none is: was a word heard?"""

    @property
    def said(self) -> Words:
        return tuple(pair.said for pair in self.pairs if pair.said is not None)

    @property
    def heard(self) -> Words:
        return tuple(pair.heard for pair in self.pairs if pair.heard is not None)

    @property
    def errors(self) -> int:
        return sum(pair.said != pair.heard for pair in self.pairs)


def align_words(said: Words, heard: Words) -> tuple[WordPair, ...]:
    """With the fewest substitutions, deletions and insertions."""
    if said == heard:
        return tuple(map(WordPair, said, heard))
    if not said or not heard:
        return (*(WordPair(word, None) for word in said), *(WordPair(None, word) for word in heard))
    pairs: list[WordPair] = []
    for chunk in jiwer.process_words(" ".join(said), " ".join(heard)).alignments[0]:
        left = said[chunk.ref_start_idx : chunk.ref_end_idx]
        right = heard[chunk.hyp_start_idx : chunk.hyp_end_idx]
        pairs += map(WordPair, left or [None] * len(right), right or [None] * len(left))
    return tuple(pairs)


def score_winners(
    id: str, transcript: str, winners: Sequence[Winner], spelling: Spelling
) -> UtteranceScore:
    heard = spelling.words(" ".join(winner.word for winner in winners))
    said = Reference(transcript, spelling).nearest(heard)
    pairs = tuple(
        WordPair(a, a) if a and b and spelling.are_equal(a, b) else WordPair(a, b)
        for a, b in align_words(said, heard)
    )
    outside = [b is not None for a, b in pairs if a and spelling.known and a not in spelling.known]
    return UtteranceScore(id, pairs, tuple(winners), tuple(outside if said else [bool(heard)]))


@dataclass(frozen=True)
class Score:
    """The word error and confusions over many recordings."""

    results: tuple[UtteranceScore, ...]

    @cached_property
    def counts(self) -> Counter[Kind]:
        return Counter(pair.kind for result in self.results for pair in result.pairs)

    @property
    def words(self) -> int:
        """How many were said."""
        return self.counts.total() - self.counts["insertion"]

    @property
    def errors(self) -> int:
        return self.counts.total() - self.counts["correct"]

    @property
    def word_error(self) -> float:
        """Errors for each word said. Where none was said, the number of words heard."""
        return self.errors / max(self.words, 1)

    @property
    def interval(self) -> tuple[float, float]:
        """95% for `word_error`: a Poisson score interval, widened as errors cluster in files."""
        errors, rate, files = self.errors, self.word_error, len(self.results)
        spread = sum((result.errors - rate * len(result.said)) ** 2 for result in self.results)
        dispersion = max(1.0, spread * files / max(files - 1, 1) / max(errors, 1))
        shift = _Z_95**2 * dispersion / 2
        half = math.sqrt(2 * shift * errors + shift**2)
        words = max(self.words, 1)
        return max(0.0, errors + shift - half) / words, (errors + shift + half) / words

    @property
    def confusions(self) -> list[tuple[WordPair, int]]:
        """Every kind of error with its count, the commonest first."""
        wrong = Counter(p for result in self.results for p in result.pairs if p.said != p.heard)
        return sorted(wrong.items(), key=lambda item: (-item[1], *(w or "" for w in item[0])))

    @cached_property
    def outside(self) -> list[bool]:
        """For each piece of speech from outside the lexicon, whether it was taken for a word."""
        return [taken for result in self.results for taken in result.outside]

    @property
    def outside_summary(self) -> str:
        taken, count = sum(self.outside), len(self.outside)
        return f"{taken} of {count} taken for a word ({taken / count:.0%})"

    @property
    def brightness(self) -> float:
        """The winners' median activation."""
        return _median([w.activation for result in self.results for w in result.winners])

    @property
    def delay(self) -> float:
        """Median seconds from a winner's end to its announcement."""
        return _median([w.decided - w.end for result in self.results for w in result.winners])

    @property
    def wait(self) -> float:
        """The network's own part of `delay`, which is the same in either hearing."""
        winners = (winner for result in self.results for winner in result.winners)
        return _median([clock.slices_to_seconds(w.cycle + 1) - w.end for w in winners])

    def __str__(self) -> str:
        if not self.words:
            return f"none can be given: no word was said, and {self.errors} were heard"
        low, high = self.interval
        return (
            f"{self.word_error:.1%} ({self.errors} of {self.words} words; "
            f"95% interval {low:.1%} to {high:.1%})"
        )


def _median(values: list[float]) -> float:
    return statistics.median(values) if values else 0.0
