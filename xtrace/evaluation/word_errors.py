"""Single errors: where each lies, which two settings do not share, and whether that is chance."""

import csv
import io
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from xtrace.evaluation.scoring import Score, UtteranceScore
from xtrace.evaluation.spelling import Spelling
from xtrace.outputs import save_output, table_with
from xtrace.text import Place, spreadsheet_text

ERROR_TABLE = table_with("a table of errors", "id", "said", "heard")
_MISSED_SECONDS = 0.2
_MOST_FOR_AN_EXACT_TEST = 20_000


class WordError(NamedTuple):
    """One error, with its place in its recording, in seconds."""

    id: str
    said: str | None
    heard: str | None
    start: float
    end: float


def word_errors(score: Score, spelling: Spelling) -> list[WordError]:
    return [error for result in score.results for _, error in _errors_in(result, spelling)]


def _errors_in(result: UtteranceScore, spelling: Spelling) -> Iterator[tuple[object, WordError]]:
    """Each with a key, which is the same for an error on the same word in another hearing.

    A word that was missed lies between the winners on either side of it.
    """
    if not result.errors:
        return
    spans = [(w.start, w.end) for w in result.winners for _ in spelling.words(w.word)]
    spans.append((last := (spans[-1][1] if spans else 0.0) + 3 * _MISSED_SECONDS, last))
    at, seen = 0, Counter[object]()
    for said, heard in result.pairs:
        seen[what := said or (heard,)] += 1
        before, (start, end) = spans[at - 1][1] if at else 0.0, spans[min(at, len(spans) - 1)]
        if heard is None or start == end:
            start, end = min(before, max(0.0, start - _MISSED_SECONDS)), start
        if said != heard:
            yield (what, seen[what]), WordError(result.id, said, heard, start, end)
        at = min(at + (heard is not None), len(spans) - 1)


@dataclass(frozen=True)
class ScoreComparison:
    """What changes from settings A to settings B."""

    fixed: list[WordError]
    """Errors that only A makes."""
    broken: list[WordError]
    p_value: float
    """How often chance gives so large a difference, if each file may swap its A and B."""

    def __str__(self) -> str:
        counted = f"B fixed {len(self.fixed):,} and broke {len(self.broken):,}"
        if not (self.fixed or self.broken):
            return "A and B get the same words wrong"
        verdict = "hardly chance" if self.p_value < 0.05 else "this could be chance"
        chance = "< 0.001" if self.p_value < 0.001 else f"= {self.p_value:.2g}"
        return f"{counted}: {verdict} (p {chance})"


def compare_scores(a: Score, b: Score, spelling: Spelling) -> ScoreComparison:
    """Of the same recordings."""
    fixed, broken, gains = list[WordError](), list[WordError](), list[int]()
    for results in zip(a.results, b.results, strict=True):
        first, second = (dict(_errors_in(result, spelling)) for result in results)
        fixed += [error for key, error in first.items() if key not in second]
        broken += [error for key, error in second.items() if key not in first]
        gains.append(len(first) - len(second))
    return ScoreComparison(fixed, broken, paired_p_value(gains))


def paired_p_value(gains: Sequence[int]) -> float:
    """A two-sided permutation test: each gain may have had either sign."""
    sizes = [abs(gain) for gain in gains if gain]
    if sum(sizes) > _MOST_FOR_AN_EXACT_TEST:
        return 2 * NormalDist().cdf(-abs(sum(gains)) / float(np.linalg.norm(sizes)))
    chances = np.ones(1)
    for size in sizes:
        chances = (np.pad(chances, (0, size)) + np.pad(chances, (size, 0))) / 2
    totals = 2 * np.arange(len(chances)) - sum(sizes)
    return min(float(chances[abs(totals) >= abs(sum(gains))].sum()), 1.0)


def save_errors(path: Place, errors: Iterable[tuple[str, WordError]]) -> None:
    """Each has a kind, such as "fixed"."""
    table = csv.writer(text := io.StringIO(), lineterminator="\n")
    table.writerow(["kind", *WordError._fields])
    for kind, error in errors:
        words = (spreadsheet_text(each or "") for each in error[:3])
        table.writerow([kind, *words, f"{error.start:.2f}", f"{error.end:.2f}"])
    save_output(path, ERROR_TABLE, text.getvalue().encode())
