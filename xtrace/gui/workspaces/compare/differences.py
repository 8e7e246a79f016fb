"""Where a recognizer's words differ from TRACE's, or from what was said. No Qt."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Literal, NamedTuple, TypeVar

from xtrace.evaluation.references import Reference
from xtrace.evaluation.scoring import align_words
from xtrace.evaluation.spelling import Spelling
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import Winner
from xtrace.runs.differences import is_missing

_USUAL_WORD_SECONDS = 0.3


class ComparedWord(NamedTuple):
    """A word with its times, and how it stands against the reference."""

    start: float
    end: float
    word: str
    kind: Literal["same", "different", "missing"] = "same"


Timed = TypeVar("Timed", ComparedWord, Winner)


def within(words: Sequence[Timed], start: float, stop: float) -> Sequence[Timed]:
    """Those that reach into a stretch of time."""
    first = bisect_right(words, start, key=attrgetter("end"))
    return words[first : bisect_left(words, stop, key=attrgetter("start"))]


def plain(winners: Sequence[Winner]) -> list[ComparedWord]:
    return [ComparedWord(winner.start, winner.end, winner.word) for winner in winners]


def against(
    winners: Sequence[Winner], reference: Sequence[Winner], decided_to: float
) -> list[ComparedWord]:
    """By time. Past `decided_to` either may have more to say, so nothing is marked there."""
    cells = [
        ComparedWord(w.start, w.end, w.word, "different")
        if (w.start + w.end) / 2 <= decided_to and is_missing(w, reference)
        else ComparedWord(w.start, w.end, w.word)
        for w in winners
    ]
    substituted: set[ComparedWord] = set()
    lacking = []
    for word in reference:
        middle = (word.start + word.end) / 2
        if middle <= decided_to and is_missing(word, winners):
            there = [c for c in within(cells, middle, middle + 1e-6) if c.kind == "different"]
            if there and there[0] not in substituted:
                substituted.add(there[0])
            else:
                lacking.append(ComparedWord(word.start, word.end, word.word, "missing"))
    return sorted(cells + lacking)


class ScoredWords(NamedTuple):
    """A recognizer's compared words, with the count of its errors."""

    cells: list[ComparedWord]
    errors: int


class KnownTranscript:
    """A transcript, compared word by word as `xtrace evaluate` compares it."""

    def __init__(self, transcript: str, lexicon: Lexicon) -> None:
        self._spelling = Spelling(lexicon.entries)
        self._reference = Reference(transcript, self._spelling)
        self.words = self._reference.nearest()

    def placed(self, winners: Sequence[Winner], seconds: float) -> list[ComparedWord]:
        """A transcript has no times, so each word takes those of the winner heard in its place.

        The winners also settle how its numbers were read.
        """
        self.words = self._reference.nearest(
            self._spelling.words(" ".join(w.word for w in winners))
        )
        pairs = [(said, heard) for said, heard in self._paired(winners) if said is not None]
        cells: list[ComparedWord] = []
        for unheard, group in groupby(pairs, lambda pair: pair[1] is None):
            count = len(words := list(group))
            if not unheard:
                cells += [heard._replace(word=said) for said, heard in words if heard]
                continue
            after = pairs[len(cells) + count][1] if len(cells) + count < len(pairs) else None
            start, end = cells[-1].end if cells else 0.0, after.start if after else seconds
            if cells and end - start < count * _USUAL_WORD_SECONDS / 2:
                start = (cells[-1].start + cells[-1].end) / 2
                cells[-1] = cells[-1]._replace(end=start)
            cells += _shared(start, max(start, end), [said for said, _ in words])
        return cells

    def judge(self, winners: Sequence[Winner], placed: Sequence[ComparedWord]) -> ScoredWords:
        wrong: list[float] = []
        missing: list[ComparedWord] = []
        places = iter(placed)
        for said, heard in self._paired(winners):
            place = next(places) if said is not None else None
            if heard and heard.word != said:
                wrong.append(heard.start)
            elif place and not heard:
                missing.append(place._replace(kind="missing"))
        cells = [
            cell._replace(kind="different")
            if bisect_left(wrong, cell.start) < bisect_left(wrong, cell.end)
            else cell
            for cell in plain(winners)
        ]
        return ScoredWords(sorted(cells + missing), len(wrong) + len(missing))

    def _paired(
        self, winners: Sequence[Winner]
    ) -> Iterator[tuple[str | None, ComparedWord | None]]:
        parts = [
            part for w in winners for part in _shared(w.start, w.end, self._spelling.words(w.word))
        ]
        remaining = iter(parts)
        for pair in align_words(self.words, tuple(part.word for part in parts)):
            yield pair.said, None if pair.heard is None else next(remaining)


def _shared(start: float, end: float, words: Sequence[str]) -> list[ComparedWord]:
    each = (end - start) / max(len(words), 1)
    return [
        ComparedWord(start + n * each, start + (n + 1) * each, word) for n, word in enumerate(words)
    ]
