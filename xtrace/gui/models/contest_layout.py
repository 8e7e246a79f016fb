"""Where each contest's block goes: its band and its rows. Widths are in cycles."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from xtrace.gui.models.frames import DisplayFilters
from xtrace.gui.models.scene import URGENT, NodeQuestion, RowAssignment
from xtrace.runs.contests import SAME_START, TAIL_CYCLES, Contest

_MOST_ROWS_ALONE = 9
_RECENT_CYCLES = 4


@dataclass(eq=False)
class ContestBlock:
    """A contest as it is drawn: names from `left`, and then activations until `stop`."""

    contest: Contest
    rows: list[int | None]
    """Numbers of the contest's words, from the top. None is a row that is still empty."""
    left: float
    stop: float
    band: int = -1

    def overlap(self, others: Sequence["ContestBlock"]) -> float:
        return sum(max(0, min(self.stop, o.stop) - max(self.left, o.left)) for o in others)


class ContestLayout:
    """Blocks take turns between bands, so that none overlaps another. While a contest is open,
    its block and its rows keep their places."""

    def __init__(self) -> None:
        self._shape = (0, 0)
        self._bands: dict[int, int] = {}
        """By the contest's start, as is `_open_rows`."""
        self._open_rows: dict[int, RowAssignment[str]] = {}
        self._asked: tuple[object, ...] = ()
        self._closed_rows: dict[tuple[Contest, int], list[int | None]] = {}

    def clear(self) -> None:
        self._bands, self._open_rows = {}, {}

    def arrange(
        self,
        contests: Sequence[Contest],
        bands: int,
        rows: int,
        name_width: Callable[[str], float],
        filters: DisplayFilters,
        question: NodeQuestion | None = None,
    ) -> list[ContestBlock]:
        """In order of time, with `rows` to a band. A block that stands alone gets more."""
        if (bands, rows) != self._shape:
            self._shape = bands, rows
            self.clear()

        known = self._closed_rows if (filters, question) == self._asked else {}
        self._asked, self._closed_rows = (filters, question), {}

        def block_of(contest: Contest, count: int) -> ContestBlock:
            chosen = known.get((contest, count)) or self._rows(contest, count, filters, question)
            if not contest.is_open:
                self._closed_rows[contest, count] = chosen
            widths = (name_width(contest.words[row]) for row in chosen if row is not None)
            return ContestBlock(
                contest, chosen, contest.first - max(widths, default=0), contest.stop
            )

        settling = bool(self._open_rows) and not any(contest.is_open for contest in contests)
        self._open_rows = {
            c.start: self._open_rows.get(c.start, RowAssignment()) for c in contests if c.is_open
        }
        blocks = [block_of(contest, rows) for contest in contests]
        blocks = self._place([b for b in blocks if b.rows.count(None) < len(b.rows)], bands)
        if settling and any(block.stop < block.contest.stop - TAIL_CYCLES for block in blocks):
            self.clear()  # now that their lengths are known, they can be fitted better
            return self.arrange(contests, bands, rows, name_width, filters, question)
        self._bands = {block.contest.start: block.band for block in blocks}
        for at, block in enumerate(blocks):
            neighbours = blocks[max(at - bands, 0) : at] + blocks[at + 1 : at + 1 + bands]
            room = min((bands - block.band) * rows, _MOST_ROWS_ALONE)
            if room > rows and not (
                block.contest.is_open or filters.top or block.overlap(neighbours)
            ):
                taller = block_of(block.contest, room)
                if not taller.overlap(neighbours):
                    block.rows, block.left = taller.rows, taller.left
        return blocks

    def _rows(
        self, contest: Contest, count: int, filters: DisplayFilters, question: NodeQuestion | None
    ) -> list[int | None]:
        peaks = (contest.levels.max(axis=(0, 2)) / 255).tolist()
        asked = question and question.layer == "word" and question.name
        wanted = [
            row
            for row, word in enumerate(contest.words)
            if word in filters.pinned
            or (question and word == asked and is_at(contest, row, question))
        ]
        shown = [
            row
            for row, word in enumerate(contest.words)
            if row in wanted
            or (peaks[row] >= filters.threshold and (not filters.search or filters.finds(word)))
        ]
        if not contest.is_open:
            rivals = [row for row in shown[1:] if row not in wanted]
            kept = list(dict.fromkeys([*shown[:1], *wanted, *rivals]))[:count]
            return [*sorted(kept)]
        recent = (contest.levels[:, :, -_RECENT_CYCLES:].max(axis=(0, 2)) / 255).tolist()
        claims = {
            contest.words[row]: (peaks[row] + 2 * recent[row]) / 3 + URGENT * (row in wanted)
            for row in shown
        }
        held = self._open_rows[contest.start]
        held.update(claims, count, contest.stop, running=False)
        return [
            contest.words.index(word) if word and word in claims else None for word in held.keys
        ]

    def _place(self, blocks: list[ContestBlock], count: int) -> list[ContestBlock]:
        """Open contests stay where they were, and so do others where there is still room. A
        contest that nobody won comes last, and is left out if no band is free."""
        bands: list[list[ContestBlock]] = [[] for _ in range(count)]
        before = {block: self._band_before(block.contest.start) for block in blocks}
        for block in sorted(blocks, key=lambda block: not block.contest.is_open):
            contest, band = block.contest, before[block]
            if band is not None and (
                contest.is_open or (contest.is_won and block.overlap(bands[band]) <= TAIL_CYCLES)
            ):
                block.band = band
                bands[band].append(block)
        for lost in (False, True):
            previous: ContestBlock | None = None
            for block in blocks:
                contest = block.contest
                if block.band < 0 and lost != (contest.is_open or contest.is_won):
                    follows = previous.band + 1 if previous and block.overlap([previous]) else 0
                    first = follows if (band := before[block]) is None else band
                    turns = [(first + turn) % count for turn in range(count)]
                    overlaps = [block.overlap(bands[band]) for band in turns]
                    if not (lost and min(overlaps)):
                        block.band = turns[overlaps.index(min(overlaps))]
                        bands[block.band].append(block)
                previous = block if block.band >= 0 else previous
        for members in bands:
            members.sort(key=lambda block: block.contest.first)
            for earlier, later in pairwise(members):
                earlier.stop = min(earlier.stop, later.left)
        return [block for block in blocks if block.band >= 0 and block.stop > block.contest.first]

    def _band_before(self, start: int) -> int | None:
        """Each is given once: a winner may start a little beside its open contest."""
        for shift in sorted(range(-SAME_START, SAME_START + 1), key=abs):
            if start + shift in self._bands:
                return self._bands.pop(start + shift)
        return None


def is_at(contest: Contest, row: int, question: NodeQuestion) -> bool:
    """Whether a word of a contest lies where a question was asked."""
    start, end = contest.spans[row]
    return start < question.end and question.start < end
