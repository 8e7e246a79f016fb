"""Making a stretch of time one mark."""

from dataclasses import replace

from xtrace.marks import edits
from xtrace.marks.tiers import Mark, Marks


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
