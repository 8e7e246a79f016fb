"""A transcript as the words to score against, where a part of it may be said in several ways."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from xtrace.alignment import markup
from xtrace.alignment.dates import date_readings
from xtrace.alignment.pronouncer import sign_readings
from xtrace.evaluation.spelling import Spelling, Words, plain_words

_ALTERNATIVES = re.compile(r"\{([^{}/]*+(?:/[^{}/]*+)++)\}")
"""As sclite writes them: `{ one / a }`, with `@` for nothing."""
_READ_OUT = re.compile(r"[0-9%+@=°$€£¼½¾]")

Costs = NDArray[np.int64]


class Reference:
    """Any reading of a number, a date or an alternative counts as right."""

    def __init__(self, transcript: str, spelling: Spelling) -> None:
        self._spelling = spelling
        self._parts: list[list[str]] = []
        plain: list[str] = []
        for ways in _ways(transcript):
            if len(ways := list(dict.fromkeys(ways))) == 1:
                plain += ways
            else:
                self._parts += [[" ".join(plain)], ways]
                plain = []
        self._parts.append([" ".join(plain)])

    @property
    def has_choices(self) -> bool:
        return len(self._parts) > 1

    def certain_words(self) -> Words:
        return self._spelling.words(" ".join(ways[0] for ways in self._parts if not ways[1:]))

    def nearest(self, heard: Words = ()) -> Words:
        """The reading with the fewest errors. With nothing heard, the most usual one."""
        if not (heard and self.has_choices):
            return self._spelling.words(" ".join(ways[0] for ways in self._parts))
        parts = [[self._spelling.words(way) for way in ways] for ways in self._parts]
        chosen = _cheapest(parts, heard)
        return self._spelling.words(" ".join(map(list.__getitem__, self._parts, chosen)))


def _ways(transcript: str) -> Iterator[list[str]]:
    """Each written word, read as the aligner reads it."""
    for n, text in enumerate(_ALTERNATIVES.split(transcript)):
        if n % 2:
            yield ["" if way.strip() == "@" else way for way in text.split("/")]
            continue
        tokens = list(markup.tokens(text))
        written = [token for token, _ in tokens]
        for at, (token, instead) in enumerate(tokens):
            if instead is not None:
                yield ["", " ".join(instead)]
            elif dated := date_readings(written, at):
                yield [*map(" ".join, dated), token]
            elif _READ_OUT.search(token) and (plain_words(token) or len(token) == 1):
                yield from _read_out(token)
            else:
                yield [token, ""] if markup.FRAGMENT.fullmatch(token) else [token]


def _read_out(token: str) -> Iterator[list[str]]:
    pieces = list(sign_readings(re.sub(r"(?<=[^\W\d])\([0-9]\)$", "", token)))
    if re.search(r"[^\W\d][0-9]|[0-9](?!st|nd|rd|th|s)[^\W\d]", token):  # a lexicon may have "S2"
        yield [token, " ".join(word for ways in pieces for word in ways[0])]
    elif len(pieces) == 1:
        yield [*map(" ".join, pieces[0]), token]
    else:
        yield from (list(map(" ".join, ways)) for ways in pieces)


def _cheapest(parts: Sequence[Sequence[Words]], heard: Words) -> list[int]:
    """Which way to take in each part, for the least edit distance to the words heard."""
    numbers = {word: n for n, word in enumerate(heard)}
    coded, steps = np.array([numbers[word] for word in heard]), np.arange(len(heard) + 1)

    def after(costs: Costs, words: Words, against: Costs) -> Costs:
        for word in words:
            paired = costs[:-1] + (against != numbers.get(word, -1))
            costs = np.minimum(costs + 1, np.concatenate([costs[:1] + 1, paired]))
            costs = np.minimum.accumulate(costs - steps) + steps
        return costs

    before = [steps]
    for ways in parts[:-1]:
        before.append(np.min([after(before[-1], way, coded) for way in ways], axis=0))
    chosen, rest = [], steps
    for ways, costs in zip(parts[::-1], before[::-1], strict=True):
        rests = [after(rest, way[::-1], coded[::-1]) for way in ways]
        chosen.append(int(np.argmin([(costs + each[::-1]).min() for each in rests])))
        rest = rests[chosen[-1]]
    return chosen[::-1]
