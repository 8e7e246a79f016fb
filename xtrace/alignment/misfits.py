"""Runs of words that do not fit the sound, such as a sentence that the reader skipped."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from statistics import fmean
from typing import NamedTuple

from xtrace.alignment.evidence import Evidence
from xtrace.alignment.placing import AlignedUnit, SearchSpan, place
from xtrace.alignment.pronouncer import ANY_SOUND, Choice

_POOR_WORD_FIT = -3.5
_LEAST_WORDS = 3
_SQUEEZED_SECONDS = 0.05
"""A phone's mean length in a run that had no sound of its own."""
_MARGIN_WORDS = 3
_MOST_WORDS_SKIPPED = 150


class MisfitWords(NamedTuple):
    """Words in a row that fit poorly, or that are not `spoken` at all and get no marks."""

    start: float
    end: float
    words: tuple[str, ...]
    spoken: bool = True

    def __str__(self) -> str:
        shown = self.words if len(self.words) <= 8 else (*self.words[:4], "…", *self.words[-3:])
        words = f"the {len(self.words)} words {' '.join(shown)!r}"
        if self.spoken:
            return f"{words} fit the sound poorly from {self.start:.2f} to {self.end:.2f} s"
        return f"{words} seem not to be spoken at {self.start:.2f} s, and get no marks"


def without_unspoken(
    choices: Sequence[Choice], placed: list[AlignedUnit], span: SearchSpan, evidence: Evidence
) -> tuple[list[AlignedUnit], list[MisfitWords]]:
    """Placed again without the words that were squeezed in, so that the others keep their sound."""
    optional = {
        choice
        for run in _poor_runs(placed)
        if fmean(p.end - p.start for word in run for p in word.phones) < _SQUEEZED_SECONDS
        and len(run) <= _MOST_WORDS_SKIPPED
        for choice in range(run[0].choice - _MARGIN_WORDS, run[-1].choice + _MARGIN_WORDS + 1)
    }
    tried = place(choices, span, evidence, optional=optional) if optional else None
    kept = {each.choice for each in tried or placed}
    gaps = [list(run) for has, run in groupby(range(len(choices)), kept.__contains__) if not has]
    gaps = [gap for gap in gaps if _LEAST_WORDS <= len(gap) < len(choices) - _LEAST_WORDS]
    said = sorted(set(range(len(choices))).difference(*gaps))
    again = place([choices[n] for n in said], span, evidence) if gaps else None
    ends = {said[each.choice]: each.end for each in again or () if each.unit}
    found = [
        MisfitWords(at, at, tuple(unit.text for n in gap for unit in choices[n][0]), spoken=False)
        for gap in (gaps if again else ())
        for at in [ends.get(gap[0] - 1, span.start)]
    ]
    found += [
        MisfitWords(run[0].start, run[-1].end, tuple(each.unit.text for each in run if each.unit))
        for run in _poor_runs(again or placed)
    ]
    return again or placed, sorted(found)


def _poor_runs(placed: Sequence[AlignedUnit]) -> Iterator[list[AlignedUnit]]:
    """One word that fits by chance does not end a run."""
    words = [each for each in placed if each.unit and each.phones[0].text != ANY_SOUND]
    poor = [n for n, w in enumerate(words) if fmean(p.fit for p in w.phones) < _POOR_WORD_FIT]
    runs: list[list[int]] = []
    for n in poor:
        if runs and n - runs[-1][-1] <= 2:
            runs[-1].append(n)
        else:
            runs.append([n])
    return (words[run[0] : run[-1] + 1] for run in runs if len(run) >= _LEAST_WORDS)
