"""A query's hits, kept for each recording until its marks change."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from weakref import WeakKeyDictionary

from xtrace.errors import InputError
from xtrace.gui.workspaces.mark.model.scope import MarkScope
from xtrace.marks.recordings import Recording
from xtrace.marks.tiers import Marks
from xtrace.phonetics.search import MarkIndex, Query, SearchHit, finder, index_of
from xtrace.phonetics.segments import Segment


class SavedIndexes:
    """Of the recordings' saved marks. Each is made again when its files have changed."""

    def __init__(self) -> None:
        self._made: WeakKeyDictionary[Recording, tuple[object, MarkIndex]] = WeakKeyDictionary()

    def of(self, recording: Recording) -> MarkIndex:
        stamp, made = recording.stamp(), self._made.get(recording)
        if made is None or made[0] != stamp:
            made = self._made[recording] = stamp, index_of(recording.marks() or Marks())
        return made[1]


@dataclass
class SearchResults:
    """What one query has found. `problems` are of the recordings that could not be read."""

    query: Query = field(default_factory=Query)
    found: dict[Path, tuple[Marks | None, list[Segment]]] = field(default_factory=dict)
    """By audio: the editor's marks if those were searched, and the hits."""
    problems: list[str] = field(default_factory=list)

    def missing(self, scope: MarkScope) -> list[Recording]:
        return [
            each
            for each in scope.recordings
            if each.audio not in self.found or self.found[each.audio][0] is not scope.edited(each)
        ]

    def search(
        self, scope: MarkScope, indexes: SavedIndexes, progress: Callable[[float], object]
    ) -> None:
        find = finder(self.query)
        for done, recording in enumerate(scope.recordings):
            progress(done / len(scope.recordings))
            try:
                edited = scope.edited(recording)
                hits = find(index_of(edited) if edited else indexes.of(recording))
            except InputError as error:
                hits = []
                self.problems.append(str(error))
            self.found[recording.audio] = scope.edited(recording), hits

    def count(self, scope: MarkScope) -> int:
        return sum(len(self.found[each.audio][1]) for each in scope.recordings)

    def hits(self, scope: MarkScope) -> list[SearchHit]:
        return [SearchHit(r, each) for r in scope.recordings for each in self.found[r.audio][1]]

    def neighbour(
        self, scope: MarkScope, place: tuple[float, int], step: int
    ) -> tuple[int, SearchHit] | None:
        """The next (1) or previous (-1) hit from a time and tier, round the ends, and its index."""
        lists = [self.found[each.audio][1] for each in scope.recordings]
        index = 0 if step > 0 else -1
        for n, recording in enumerate(scope.recordings):
            if recording.audio == scope.open_audio:
                seek = bisect_right if step > 0 else bisect_left
                index += sum(map(len, lists[:n]))
                index += seek(lists[n], place, key=lambda each: (each.mark.start, each.tier))
        index = rest = index % (self.count(scope) or 1)
        for recording, own in zip(scope.recordings, lists, strict=True):
            if rest < len(own):
                return index, SearchHit(recording, own[rest])
            rest -= len(own)
        return None
