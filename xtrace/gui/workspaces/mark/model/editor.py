"""What the marking canvas shows and does, with no Qt: the document, the place in it, the edits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from xtrace.audio.analysis import nearest_zero_crossing
from xtrace.audio.recording import AudioFile
from xtrace.gui.models.events import Event
from xtrace.gui.models.span import TimeSpan
from xtrace.gui.workspaces.mark.model.dendrograms import DendrogramCache
from xtrace.gui.workspaces.mark.model.document import MarkDocument
from xtrace.gui.workspaces.mark.model.history import EditPlace
from xtrace.gui.workspaces.mark.model.inventory import is_in_ipa
from xtrace.marks import edits
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.phonetics.relabelling import with_word

DOUBTFUL = 0.5
"""A proposal with less confidence than this is doubtful."""

FIRST_VIEW_SECONDS = 8.0
_NARROWEST_SHARE = 1 / 35
_MAGNIFIED_SECONDS = 1.2


@dataclass
class TierOnsets:
    """A tier's onsets as arrays, for questions about all of its marks at once."""

    tier: Tier

    @cached_property
    def all(self) -> np.ndarray:
        return np.array([mark.start for mark in self.tier.marks])

    @cached_property
    def proposed(self) -> list[Mark]:
        """Without a pause that opens the tier, which has nothing to check."""
        marks = self.tier.marks
        return [m for m in marks if m.confidence is not None and (m.text or m.start > 0)]

    @cached_property
    def doubtful(self) -> list[Mark]:
        return [mark for mark in self.proposed if (mark.confidence or 0) < DOUBTFUL]

    @cached_property
    def doubtful_starts(self) -> np.ndarray:
        return np.array([mark.start for mark in self.doubtful])

    @cached_property
    def in_ipa(self) -> bool:
        return is_in_ipa(self.tier)


class MarkEditor:
    """The selection in the open document, and every edit that can be made there."""

    def __init__(self) -> None:
        self.document: MarkDocument | None = None
        self.span = TimeSpan()
        self.place = EditPlace()
        self.model: Path | None = None
        """A model file, to use in place of the shipped one."""
        self.dendrograms: DendrogramCache | None = None
        self.snap = False
        self.snap_regions = False
        self.linked = True
        self.first_tier = ""
        """The name of the tier to select in the first document."""
        self.edited = Event()
        """The document, or its marks, have changed."""
        self.changed_word: tuple[int, Mark] | None = None
        self.word_changed = Event()
        """`changed_word` has its tier, and the stretch whose phones are to be aligned again."""
        self.takes_onset: Callable[[float, bool], object] | None = None
        """While onsets are marked by the transcript: is given each, and whether a pause begins."""
        self.boundary_moved = Event()
        self.moved_to = 0.0
        self._dragged: Marks | None = None
        self._onsets: list[TierOnsets] = []

    def show(self, document: MarkDocument | None) -> None:
        """The selected tier stays selected, if the document has one of its name."""
        name = self.tier.name if self.tier else self.first_tier
        names = [tier.name for tier in document.marks.tiers] if document else []
        self.document, self._dragged = document, None
        self.place = EditPlace(names.index(name) if name in names else 0)
        self.dendrograms = DendrogramCache(document.sound) if document else None
        seconds = max(document.sound.seconds, document.marks.end) if document else 0.0
        self.span.reset(
            seconds, seconds if seconds < 2 * FIRST_VIEW_SECONDS else FIRST_VIEW_SECONDS
        )
        self.edited.emit()

    def use_sound(self, sound: AudioFile) -> None:
        """Another channel of the document's recording, or the recording as it now is."""
        if self.document:
            self.document.sound.close()
            self.document.sound, self.dendrograms = sound, DendrogramCache(sound)
            self.document.fit_to_sound()
            self.span.set_duration(self.document.marks.end)

    @property
    def marks(self) -> Marks:
        """With a boundary that is being dragged where it now is."""
        return self._dragged or (self.document.marks if self.document else Marks())

    @property
    def tier(self) -> Tier | None:
        return self.marks.tiers[self.place.tier] if self.marks.tiers else None

    @property
    def mark(self) -> Mark | None:
        """The selected tier's mark at the start of the selection."""
        return edits.mark_at(self.marks, self.place.tier, self.place.start) if self.tier else None

    def onsets(self) -> list[TierOnsets]:
        known = {id(onsets.tier): onsets for onsets in self._onsets}
        self._onsets = [known.get(id(tier)) or TierOnsets(tier) for tier in self.marks.tiers]
        return self._onsets

    # The place

    def select(self, start: float, end: float | None = None, tier: int | None = None) -> None:
        times = (start, start if end is None else end)
        start, end = sorted(min(max(time, 0.0), self.span.duration) for time in times)
        tier = self.place.tier if tier is None else tier
        self.place = EditPlace(max(0, min(tier, len(self.marks.tiers) - 1)), start, end)
        self.span.select(start, end)

    def go_to(self, start: float, end: float | None = None, tier: int | None = None) -> None:
        """Select, and bring the selection into view."""
        self.select(start, end, tier)
        span, place = self.span, self.place
        if place.end - place.start > span.width:
            span.reveal(place.start, 0.2)
        elif place.start < span.start or place.end > span.stop:
            span.pan((place.start + place.end - span.start - span.stop) / 2)

    def step_mark(self, step: int, extend: bool = False) -> None:
        """Select the next (1) or previous (-1) interval or point, as Praat does: round the ends."""
        tier, place, marks = self.tier, self.place, self.marks
        if tier is None:
            return
        if tier.points:
            find = edits.boundary_after if step > 0 else edits.boundary_before
            time = find(tier, place.start)
            if time is None and tier.marks:
                time = tier.marks[0 if step > 0 else -1].start
        elif step > 0:
            time = edits.boundary_after(tier, max(place.start, place.end - 2 * edits.SAME))
            if time is None or time >= marks.end - edits.SAME:
                time = None if extend else 0.0
        else:
            onset = self.mark.start if self.mark else 0.0
            time = onset if onset > edits.SAME else None if extend else marks.end
            time = None if time is None else edits.boundary_before(tier, time) or 0.0
        if time is not None and (mark := edits.mark_at(marks, place.tier, time)):
            start = max(mark.start, time)
            if extend:
                self.go_to(min(place.start, start), max(place.end, mark.end))
            else:
                self.go_to(start, mark.end)

    def step_tier(self, step: int) -> None:
        if not self.marks.tiers:
            return
        place = self.place
        self.select(place.start, place.end, (place.tier + step) % len(self.marks.tiers))
        if place.end > place.start and (mark := self.mark):
            self.go_to(mark.start, mark.end)

    def _go_to_next(self, candidates: Sequence[Sequence[Mark]], step: int) -> Mark | None:
        """Among marks given tier by tier, in the order of time, round the ends."""
        here = (self.place.start, self.place.tier)
        if self.place.start == self.place.end and step > 0:
            here = (self.place.start, self.place.tier if self.tier and self.tier.points else -1)
        found = [(m.start, tier, m.end) for tier, marks in enumerate(candidates) for m in marks]
        ahead = [each for each in found if (each[:2] > here if step > 0 else each[:2] < here)]
        if not found:
            return None
        start, tier, end = (min if step > 0 else max)(ahead or found)
        self.go_to(start, end, tier)
        return self.mark

    def magnify(self) -> None:
        """Zoom in on the selection, if it is too narrow to judge."""
        place, span = self.place, self.span
        width = max((place.end - place.start) / _NARROWEST_SHARE, _MAGNIFIED_SECONDS)
        if place.end > place.start and span.width > 1.3 * width:
            middle = (place.start + place.end) / 2
            span.show(middle - width / 2, middle + width / 2)

    def next_doubtful(self, step: int = 1) -> Mark | None:
        return self._go_to_next([onsets.doubtful for onsets in self.onsets()], step)

    def next_proposed(self) -> Mark | None:
        return self._go_to_next([onsets.proposed for onsets in self.onsets()], 1)

    def least_sure(self) -> Mark | None:
        tiers = [onsets.proposed for onsets in self.onsets()]
        least = min((mark.confidence or 0 for marks in tiers for mark in marks), default=0)
        return self._go_to_next([[m for m in marks if m.confidence == least] for marks in tiers], 1)

    # Edits

    def apply(self, name: str, marks: Marks) -> None:
        """Make one step that can be undone, if anything has changed."""
        self._dragged = None
        if self.document and marks.tiers != self.document.marks.tiers:
            self.document.edit(name, marks, self.place)
        self.select(self.place.start, self.place.end)
        self.edited.emit()

    def undo(self, again: bool = False) -> None:
        self._dragged = None
        if self.document:
            place = (self.document.redo() if again else self.document.undo()).place
            self.go_to(place.start, place.end, place.tier)
            self.edited.emit()

    def zero_crossing(self, time: float) -> float:
        sound = self.document and self.document.sound
        return nearest_zero_crossing(sound.read, sound.rate, time) if sound else time

    def snapped(self, time: float, regions: bool = True) -> float:
        if regions and self.snap_regions and self.dendrograms:
            time = self.dendrograms.snapped(time)
        return self.zero_crossing(time) if self.snap else time

    def add_boundary(self, tiers: Sequence[int] | None = None, time: float | None = None) -> None:
        """At `time`, or at the cursor, or at both ends of the selection."""
        marks, place = self.marks, self.place
        times = [place.start, place.end] if time is None else [time]
        every = range(len(marks.tiers))
        # A time that is already a boundary on some tier is meant exactly, to be shared.
        times = [
            t if any(edits.boundary_at(tier, t) == t for tier in marks.tiers) else self.snapped(t)
            for t in times
        ]
        for tier in [place.tier] if tiers is None else tiers:
            for each in times if tier in every else ():
                marks = edits.add_boundary(marks, tier, each)
        self.select(times[0], times[-1])
        self.apply("adding a boundary", marks)

    def mark_stretch(self, start: float, end: float) -> None:
        """Make a stretch one mark of the selected tier, and select it."""
        if self.snap:
            start, end = (
                self.zero_crossing(t) if edits.is_inside(self.marks, t) else t for t in (start, end)
            )
        self.select(start, end)
        if self.tier:
            marks = with_mark(self.marks, self.place.tier, start, end, self.linked)
            self.apply("marking a region", marks)

    def remove_boundary(self, time: float | None = None) -> None:
        """The one at `time`, or at the cursor, or at the start of the selection."""
        time = self.place.start if time is None else time
        marks = edits.remove_boundary(self.marks, self.place.tier, time)
        self.apply("removing a boundary", marks)

    def remove_boundaries(self) -> None:
        """All of the selected tier's that lie inside the selection."""
        place, marks, time = self.place, self.marks, self.place.start
        while (after := edits.boundary_after(marks.tiers[place.tier], time)) is not None:
            if after >= place.end - edits.SAME:
                break
            marks, time = edits.remove_boundary(marks, place.tier, after), after
        self.apply("removing boundaries", marks)

    def drag(self, time: float, target: float, alone: bool = False) -> None:
        """Show the selected tier's boundary at `time` moved. `drop` makes it an edit."""
        if self.document:
            marks, tier = self.document.marks, self.place.tier
            tiers = [tier] if alone or not self.linked else edits.sharing(marks, tier, time)
            target = edits.reachable(marks, tiers, time, target)
            self._dragged = edits.move_boundary(marks, tiers, time, target)
            self.select(target)
            self.moved_to = target

    def drop(self, keep: bool = True) -> None:
        if self._dragged and self.document:
            self.apply("moving a boundary", self._dragged if keep else self.document.marks)
            if keep:
                self.boundary_moved.emit()

    def beside_cursor(self, step: int, most: float) -> tuple[float, float]:
        """The stretch before (-1) or after (1) the selection's start, up to the next boundary."""
        time, find = self.place.start, edits.boundary_after if step > 0 else edits.boundary_before
        other = find(self.tier, time) if self.tier else None
        reach = min(abs(other - time) if other is not None else most, most)
        return (
            (time, min(time + reach, self.span.duration))
            if step > 0
            else (max(time - reach, 0), time)
        )

    def move_nearest(self, target: float) -> None:
        time = edits.nearest_boundary(self.marks, self.place.tier, target)
        if time is not None:
            self.drag(time, self.snapped(target))
            self.drop()

    def nudge(self, seconds: float) -> None:
        """Move the boundary nearest the selection's start. Snapping takes the next crossing."""
        place = self.place
        time = edits.nearest_boundary(self.marks, place.tier, place.start)
        if time is None:
            return
        tries = (self.snapped(time + seconds * count, False) for count in range(1, 12))
        self.drag(time, next((t for t in tries if (t - time) / seconds > 0.01), time + seconds))
        if place.end > place.start:
            moved = self.place.start
            self.select(*((place.start, moved) if time >= place.end else (moved, place.end)))
        self.drop()
        self.span.reveal(self.place.start)

    def set_label(self, text: str) -> None:
        marks, place = self.marks, self.place
        if self.tier and self.mark is None:
            marks = edits.add_boundary(marks, place.tier, place.start)
        marks, stretch = with_word(marks, place.tier, place.start, text)
        self.apply("labelling", marks)
        if stretch:
            self.changed_word = place.tier, stretch
            self.word_changed.emit()

    def confirm(self) -> None:
        """The selected mark, and all of its speaker's that lie within it or the selection."""
        start, end, mark = self.place.start, self.place.end, self.mark
        if mark:
            start, end = min(start, mark.start), max(end, mark.end)
        tiers = edits.speakers_tiers(self.marks, self.place.tier)
        self.apply("confirming", edits.confirm(self.marks, start, end, tiers))

    def confirm_all(self) -> None:
        self.apply("confirming", edits.confirm(self.marks, -np.inf, np.inf))

    def take_in(self, other: Marks) -> None:
        """Add tiers. Each takes an empty namesake's place, and never that of one with labels."""
        tiers = list(self.marks.tiers)
        for tier in (edits.with_proposed_pauses(each, self.marks.end) for each in other.tiers):
            inside = (m for m in tier.marks if m.start < self.marks.end)
            marks = tuple(replace(m, end=min(m.end, self.marks.end)) for m in inside)
            namesake = self.marks.tier(tier.name)
            if namesake and len(namesake.marks) < 2 and not namesake.labelled:
                tiers[tiers.index(namesake)] = replace(namesake, marks=marks, points=tier.points)
            else:
                name = f"{tier.name} (recognized)" if namesake else tier.name
                tiers.append(Tier(name, marks, tier.points))
        self.apply("taking in marks", replace(self.marks, tiers=tuple(tiers)))

    def add_tier(self, name: str, points: bool) -> None:
        index = self.place.tier + 1 if self.marks.tiers else 0
        self.place = replace(self.place, tier=index)
        self.apply("adding a tier", edits.add_tier(self.marks, name, points, index))

    def move_tier(self, step: int) -> None:
        tier = self.place.tier
        if 0 <= tier + step < len(self.marks.tiers):
            self.place = replace(self.place, tier=tier + step)
            self.apply("moving a tier", edits.move_tier(self.marks, tier, tier + step))


def with_mark(marks: Marks, tier: int, start: float, end: float, linked: bool) -> Marks:
    """A labelled mark that is mostly the same stretch is moved onto it, and confirmed.

    Otherwise a blank interval takes the stretch's place. A point tier gets a point at each end.
    """
    start, end = max(start, marks.start), min(end, marks.end)
    if marks.tiers[tier].points:
        return edits.add_boundary(edits.add_boundary(marks, tier, start), tier, end)
    if end - start < edits.SHORTEST:
        return marks
    mark = edits.mark_at(marks, tier, (start + end) / 2)
    if mark and (mark.start, mark.end) == (start, end) and mark.confidence is None:
        return marks
    shared = min(end, mark.end) - max(start, mark.start) if mark else 0
    if not (mark and mark.text and 2 * shared > max(end - start, mark.end - mark.start)):
        return edits.replace_stretch(
            marks, tier, start, end, [Mark(start, end, "", extra=edits.GAP)]
        )
    for time, target in (mark.start, start), (mark.end, end):
        if edits.is_inside(marks, time):
            tiers = edits.sharing(marks, tier, time) if linked else [tier]
            if edits.reachable(marks, tiers, time, target) == target:
                marks = edits.move_boundary(marks, tiers, time, target)
    moved = replace(mark, start=start, end=end, confidence=None)
    return edits.replace_stretch(marks, tier, start, end, [moved])
