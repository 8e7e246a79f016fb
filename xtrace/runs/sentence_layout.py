"""A sentence's contests laid out as text: a card for each, in lines that wrap.

A card has its winner's name over a strip of that word's activation, and its rivals' under it.
Widths are in ems, which are the size of a rival's type, until a `CardStyle` makes them pixels.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from xtrace.runs.contests import Contest

HEADING = 1.5
"""The winner's type, in ems."""
GAP, NARROWEST = 0.8, 5.0
USUAL_RIVALS, MOST_RIVALS = 3, 5
_WIDEST_RIVAL, _WIDEST = 8.0, 22.0
_USUAL = 6.4
_LEADING, _THINNEST_STRIP, _THICKEST_STRIP = 1.22, 0.42, 1.1
_LARGEST = 1.9
_WANTED = (USUAL_RIVALS, 1.0), (2, 0.9), (1, 0.6)
"""Rivals, and the smallest type that is worth having them, against the window's."""
_ROOM_AHEAD = 16, 24, 36
"""While a sentence may go on, the cards are sized for so many usual words."""

TextWidth = Callable[[str, bool], float]
"""Of a word, plain or bold, in the size of its type."""


class CardStyle(NamedTuple):
    """What all of a sentence's cards share. Lengths are in pixels."""

    em: float
    rivals: int
    strip: float
    """The height of a rival's. The winner's is twice that."""
    stretch: float = 1.0
    """Of the cards' widths, to fill their lines."""

    def row_top(self, place: int) -> float:
        """From the card's top to a row's name."""
        heading = _LEADING * HEADING * self.em + 2 * self.strip
        return heading + (place - 1) * (_LEADING * self.em + self.strip) if place else 0.0

    @property
    def height(self) -> float:
        return self.row_top(self.rivals + 1)

    @property
    def pitch(self) -> float:
        """From one line of cards to the next."""
        return self.height + 0.6 * GAP * self.em


class Card(NamedTuple):
    """A contest's place, in pixels."""

    contest: Contest
    left: float
    top: float
    width: float


def card_width(contest: Contest, text_width: TextWidth) -> float:
    """In ems. It does not depend on what the user asks about."""
    if not contest.is_won:
        return _USUAL
    rivals = (text_width(word, False) for word in contest.words[1 : 1 + USUAL_RIVALS])
    heading = min(HEADING * text_width(contest.words[0], True), _WIDEST)
    return max(NARROWEST, heading + 0.1, min(max(rivals, default=0) + 0.1, _WIDEST_RIVAL))


def lay_out(
    contests: Sequence[Contest],
    text_width: TextWidth,
    size: tuple[float, float],
    usual_type: float,
    growing: bool,
    rivals: int | None = None,
) -> tuple[CardStyle, list[Card]]:
    """In an area of `size`. If the run is `growing`, room is left, so that no card has to move.

    Where even the smallest cards are too many, their lines go on below the area.
    """
    widths = tuple(card_width(contest, text_width) for contest in contests)
    if growing:
        ended = (*widths[: sum(not contest.is_open for contest in contests)], _USUAL)
        for count in _ROOM_AHEAD:
            style = _fitting((_USUAL,) * count, size, usual_type, rivals)._replace(stretch=1)
            if _height(ended, style, size[0]) <= size[1] + 1:
                break
    else:
        style = _fitting(widths, size, usual_type, rivals)
    places = _wrapped(widths, style, size[0])
    return style, [Card(contest, *place) for contest, place in zip(contests, places, strict=True)]


def _wrapped(
    widths: Sequence[float], style: CardStyle, room: float
) -> list[tuple[float, float, float]]:
    left, line, places = 0.0, 0, []
    for ems in widths:
        width = min(ems * style.em * style.stretch, room)
        if left and left + width > room:
            left, line = 0.0, line + 1
        places.append((left, line * style.pitch, width))
        left += width + GAP * style.em
    return places


def _height(widths: Sequence[float], style: CardStyle, room: float) -> float:
    return _wrapped(widths, style, room)[-1][1] + style.height if widths else style.height


@lru_cache(maxsize=16)
def _fitting(
    widths: tuple[float, ...], size: tuple[float, float], usual_type: float, rivals: int | None
) -> CardStyle:
    """The largest type that leaves room for enough rivals. What is left goes to the strips."""

    def fits(style: CardStyle) -> bool:
        widest = max(widths, default=0) * style.em * style.stretch
        return widest <= size[0] and _height(widths, style, size[0]) <= size[1]

    asked = () if rivals is None else tuple((count, 0.8) for count in range(rivals, -1, -1))
    styles = (
        CardStyle(em, count, _THINNEST_STRIP * em)
        for count, smallest in (*asked, *_WANTED)
        for em in range(round(_LARGEST * usual_type), round(smallest * usual_type) - 1, -1)
    )
    em = round(_WANTED[-1][1] * usual_type)
    style = next(filter(fits, styles), CardStyle(em, 1, _THINNEST_STRIP * em))
    most = MOST_RIVALS if rivals is None else rivals
    while style.rivals < most and fits(more := style._replace(rivals=style.rivals + 1)):
        roomy = more._replace(strip=1.5 * more.strip)
        if more.rivals > USUAL_RIVALS and rivals is None and not fits(roomy):
            break
        style = more
    thickest = _THICKEST_STRIP * style.em
    while style.strip < thickest and fits(more := style._replace(strip=style.strip + 0.5)):
        style = more
    height = _height(widths, style, size[0])
    while style.stretch < 1.8 and fits(more := style._replace(stretch=style.stretch + 0.04)):
        if _height(widths, more, size[0]) > height:
            break
        style = more
    return style
