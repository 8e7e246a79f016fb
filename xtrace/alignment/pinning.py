"""Aligning around confirmed marks. They cut a stretch into parts, and each is aligned alone."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf

from xtrace.alignment.graph import Edge
from xtrace.alignment.placing import AlignedUnit, SearchSpan
from xtrace.alignment.pronouncer import Unit
from xtrace.marks.edits import GAP
from xtrace.marks.tiers import Mark, Tier, is_pause

_CANDIDATES = 3
"""Tokens of a label, on either side in time, that a confirmed mark might be."""
_NEIGHBOURS = 3
_MOST_DELETED = 30
"""Under one label. Under an empty interval, which may be only unmarked, it is `_NEIGHBOURS`."""
_SLACK_SECONDS = 0.03


@dataclass(frozen=True)
class Pin:
    """A confirmed mark. Its end is fixed too, unless a proposed mark starts there."""

    mark: Mark
    closed: bool
    after_speech: bool
    before: tuple[str, ...] = ()
    after: tuple[str, ...] = ()
    """The labels on either side, nearest first, and then "" at the tier's end.

    They are given only where the tier was aligned before, so that what it lacks was deleted.
    """

    @property
    def is_speech(self) -> bool:
        return not is_pause(self.mark.text)


def pins_of(tier: Tier | None, start: float, end: float, aligned_before: bool = False) -> list[Pin]:
    """A tier's confirmed marks between two times, cut off at them."""
    if tier is None or tier.points:
        return []
    marks = [mark for mark in tier.filled(start, end).marks if mark.end > mark.start]
    spoken = [n for n, mark in enumerate(marks) if not is_pause(mark.text)]
    pins: list[Pin] = []
    for n, mark in enumerate(marks):
        following = marks[n + 1] if n + 1 < len(marks) else None
        first = max(mark.start, start)
        last = min(mark.end, end, following.start if following else end)
        # An opening pause counts only where it may have taken over a deleted first word.
        leads = mark.extra != GAP and mark in tier.marks[:3] and aligned_before
        leads = leads and following is not None and following.confidence is not None
        if mark.confidence is None and last > first and (mark.text or first > start or leads):
            closed = following is None or following.confidence is None or last == end
            after_speech = n > 0 and not is_pause(marks[n - 1].text)
            pin = Pin(replace(mark, start=first, end=last), closed, after_speech)
            # Among confirmed marks, an empty interval may be only what nobody has marked yet.
            proposed = any(each.confidence is not None for each in marks[max(n - 1, 0) : n + 2])
            if aligned_before and (pin.is_speech or proposed):
                low, high = bisect_left(spoken, n), bisect_left(spoken, n + 1)
                sides = (
                    spoken[max(low - _NEIGHBOURS, 0) : low][::-1],
                    spoken[high : high + _NEIGHBOURS],
                )
                before, after = ((*(marks[at].text for at in side), "") for side in sides)
                pin = replace(pin, before=before[:_NEIGHBOURS], after=after[:_NEIGHBOURS])
            pins.append(pin)
    return pins


def label_key(text: str) -> str:
    """The same for "Seven," and "seven", and for "AH0" and "ah"."""
    text = text.casefold().strip(' \t\n.,;:!?"()').replace("’", "'")
    return text[:-1] if text[:-1].isalpha() and text[-1] in "012" else text


def split(
    placed: Sequence[AlignedUnit],
    pins: Sequence[Pin],
    stretch: SearchSpan,
    unit_for: Callable[[Mark, Unit | None], Unit],
    deleted: list[Unit],
) -> list[tuple[SearchSpan, list[Unit]]]:
    """The parts between pins, each with its units.

    `placed` is an alignment that ignored the pins. A pin that is none of its units gets one from
    `unit_for`, which is also given the unit that lay there; it takes the place of those under it.
    Units that lie under a pin, and that its tier lacks there, go into `deleted` and into no part.
    """
    spoken = [each for each in placed if each.unit is not None]
    units = [each.unit for each in spoken if each.unit is not None]
    middles = [(each.start + each.end) / 2 for each in spoken]
    matches = _match(spoken, pins)
    limits = [len(units)] * (len(pins) + 1)  # the first unit that a later pin has claimed
    for n in reversed(range(len(pins))):
        limits[n] = matches.get(n, limits[n + 1])
    parts: list[tuple[SearchSpan, list[Unit]]] = []
    waiting: list[Unit] = []
    start, opens, taken = stretch.start, stretch.opens, 0

    def before(time: float, limit: int) -> int:
        return min(max(bisect_left(middles, time), taken), limit)

    def cut(time: float, closes: Edge) -> None:
        if time > start:
            parts.append((SearchSpan(start, time, opens, closes), waiting.copy()))
        waiting.clear()

    def lacking(places: range, labels: Sequence[str], mark: Mark) -> int:
        """How many of the units, counted outward from a pin, the tier's labels do not have."""
        most = _MOST_DELETED if mark.text else _NEIGHBOURS
        keys = [label_key(units[place].text) for place in places[: most + _NEIGHBOURS]]
        best = (-inf, 0)
        for count in range(min(len(keys), most) + 1 if labels else 0):
            agree = [a == label_key(b) for a, b in zip(keys[count:], labels, strict=False)]
            if count == 0 or agree[:1] != [False]:
                best = max(best, (2 * sum(agree) - len(agree), -count))
            inside = mark.start - _SLACK_SECONDS, mark.end + _SLACK_SECONDS
            if count == len(keys) or not inside[0] < middles[places[count]] < inside[1]:
                break
        deleted.extend(units[place] for place in places[: -best[1]])
        return -best[1]

    for n, pin in enumerate(pins):
        mark = pin.mark
        first = matches.get(n, before(mark.start, limits[n]))
        gone = lacking(range(first - 1, taken - 1, -1), pin.before, mark)
        if mark.start > start:
            waiting += units[taken : first - gone]
            taken = first
        if not pin.is_speech:
            cut(mark.start, "speech" if pin.after_speech else "either")
            start, opens = mark.start, "either" if pin.closed and not mark.text else "pause"
        else:
            if n in matches:
                unit, taken = units[first], first + 1
            else:
                last = before(mark.end, limits[n])
                under = units[first] if first < last else _unit_at(spoken, middles, mark)
                unit, taken = unit_for(mark, under), first
                while taken < last and units[taken].word == unit.word:
                    taken += 1
            cut(mark.start, "speech" if unit.joined else "either")
            waiting.append(unit)
            start, opens = mark.start, "speech"
        gone = lacking(range(taken, limits[n + 1]), pin.after, mark)
        taken += gone
        if gone or (pin.closed and mark.text):  # it keeps the time of what was deleted
            cut(mark.end, "speech")
            start, opens = mark.end, "either"
    waiting += units[taken:]
    cut(stretch.end, stretch.closes)
    return parts


def _unit_at(spoken: Sequence[AlignedUnit], middles: Sequence[float], mark: Mark) -> Unit | None:
    index = bisect_left(middles, mark.start)
    near = spoken[max(index - 1, 0) : index + 1]
    return next(
        (each.unit for each in near if each.start < mark.end and each.end > mark.start), None
    )


def _match(spoken: Sequence[AlignedUnit], pins: Sequence[Pin]) -> dict[int, int]:
    """Which unit each pin is: the most pairs of equal labels in order, the nearest in time."""
    tokens = defaultdict(list)
    for index, each in enumerate(spoken):
        tokens[label_key(each.unit.text if each.unit else "")].append((each.start, index))
    # A Fenwick tree of the best chain that ends at or before each unit: (worth, its last link).
    best = [(0.0, -1)] * (len(spoken) + 1)
    links: list[tuple[int, int, int]] = []

    def best_before(index: int) -> tuple[float, int]:
        found = (0.0, -1)
        while index:
            found, index = max(found, best[index]), index & (index - 1)
        return found

    for n, pin in enumerate(pins):
        same = tokens[label_key(pin.mark.text)] if pin.is_speech else []
        nearest = bisect_left(same, (pin.mark.start,))
        for start, index in reversed(same[max(nearest - _CANDIDATES, 0) : nearest + _CANDIDATES]):
            unit = spoken[index].unit
            reach = 5.0 if unit is None or unit.word is None else 0.3  # a word's, or a phoneme's
            if (distance := abs(start - pin.mark.start)) > reach:
                continue
            worth, previous = best_before(index)
            links.append((n, index, previous))
            chain, at = (worth + 1 - distance / reach / 2, len(links) - 1), index + 1
            while at < len(best):
                best[at], at = max(best[at], chain), at + (at & -at)
    matches, link = {}, best_before(len(spoken))[1]
    while link >= 0:
        n, matches[n], link = links[link]
    return matches


def with_pins(marks: Sequence[Mark], pins: Sequence[Pin]) -> tuple[Mark, ...]:
    """Marks that touch one another, with every pin among them just as it was confirmed."""
    onsets = {mark.start: mark for mark in marks}
    starts = list(onsets)
    for pin in pins:
        mark = pin.mark
        first, last = bisect_left(starts, mark.start), bisect_left(starts, mark.end)
        if pin.closed and mark.text:
            for start in starts[first:last]:
                onsets.pop(start, None)
            if mark.end < marks[-1].end:
                onsets.setdefault(mark.end, replace(marks[last - 1], start=mark.end))
        # An empty interval may be only what nobody has marked yet: a proposal can fill it.
        if mark.text or not (mark.start in onsets and onsets[mark.start].text):
            onsets[mark.start] = mark
    kept: list[Mark] = []
    for start in sorted(onsets):
        mark = onsets[start]
        if mark.text or mark.confidence is None or not kept or kept[-1].text:
            kept.append(mark)
    ends = [*(mark.start for mark in kept[1:]), marks[-1].end]
    return tuple(replace(mark, end=end) for mark, end in zip(kept, ends, strict=True))
