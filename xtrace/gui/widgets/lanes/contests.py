"""Words over cycles: a block for each contest, with a named row for its winner and each rival."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from PyQt6.QtCore import QPointF, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPixmap, QPolygonF

from xtrace import clock
from xtrace.gui.models.contest_layout import ContestBlock, ContestLayout, is_at
from xtrace.gui.models.frames import WordNode
from xtrace.gui.models.lexicon_editor import LARGE
from xtrace.gui.models.scene import Scene
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.lanes.base import (
    ACTIVATION,
    DIFFERENCE,
    DIFFERENCE_RANGE,
    SceneLane,
    difference_levels,
)
from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.widgets.timeaxis.painting import laid_out, to_image
from xtrace.runs.contests import VISIBLE, ContestFinder

_CONTEST_CYCLES = 32
"""How long a usual contest lasts, and the next two how often one begins: in running speech, and
in the words of a task."""
_RUNNING_CYCLES, _TASK_CYCLES = 13, 18
_USUAL_NAME, _LONGEST_NAME = 4.0, 9.0
"""In lines of text, as are the next three."""
_LOWEST_ROW, _HIGHEST_ROW = 0.95, 2.0
_BAND_GAP = 0.35
_MOST_RUNNING_ROWS, _MOST_TASK_ROWS = 4, 5
_BRIGHT = 77
"""The level, of 255, from which on a rival's name is bright."""
_AHEAD_CYCLES = 50
"""A block that begins this far beyond the view may have its names in it."""


class BlockGrid(NamedTuple):
    """How the lane's height is shared out. Heights are in pixels."""

    bands: int
    rows: int
    row_height: float
    gap: float

    def top(self, band: int) -> float:
        return self.gap + band * (self.rows * self.row_height + self.gap)


class ContestRow(NamedTuple):
    """One word's row, as it is drawn at the playhead."""

    block: ContestBlock
    number: int
    """Among the contest's words."""
    name: QRectF
    heat: QRectF

    @property
    def word(self) -> str:
        return self.block.contest.words[self.number]


class ContestLane(SceneLane):
    """The word heatmap whose columns are cycles, so that a whole contest stays in view."""

    chosen = Signal(object)
    """The node that was clicked."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._finder, self._layout = ContestFinder(), ContestLayout()
        self._recording: object = None
        self._arranged: tuple[object, ...] = ()
        self._blocks: list[ContestBlock] = []
        self._grid = BlockGrid(1, 1, 1, 0)
        self._plain = self._bold = self.font()
        self._keys, self._text_height = ("", ""), 0.0
        self._names: dict[str, tuple[str, float, float]] = {}
        """Each word's text, with its plain and its bold width."""
        self._stills: dict[tuple[object, ...], QPixmap] = {}
        """Blocks that are over and wholly in view, which only move from frame to frame."""

    def minimumSizeHint(self) -> QSize:
        return QSize(300, 3 * self.line_height)

    def margins_state(self) -> object:
        return None

    @property
    def _scale(self) -> float:
        """Pixels to a cycle."""
        return self.plot.width() / self.span.width / clock.SLICES_PER_SECOND

    def _fit_grid(self) -> BlockGrid:
        """As many bands as contests overlap at this zoom, each with as many rows as fit."""
        scene, line = self.scene, self.line_height
        running = len(scene.runs.lexicon_editor.lexicon.entries) >= LARGE
        height, gap = self.height() - self.foot_height, _BAND_GAP * line
        lasting = _USUAL_NAME * line / self._scale + _CONTEST_CYCLES
        needed = lasting / (_RUNNING_CYCLES if running else _TASK_CYCLES)
        bands = max(4 if running else 3, math.ceil(needed - 0.3))
        lowest = _LOWEST_ROW * line

        def rows_in(bands: int) -> int:
            return int((height / bands - gap) / lowest)

        rows = scene.filters.top or min(
            rows_in(bands), _MOST_RUNNING_ROWS if running else _MOST_TASK_ROWS
        )
        if not scene.filters.top and rows < 3 <= rows_in(bands - 1):
            rows = 3  # a band fewer costs less than the second rival
        rows = min(max(rows, 1), max(rows_in(1), 1))
        bands = max(1, min(bands, int(height / (rows * lowest + gap))))
        return BlockGrid(bands, rows, min((height / bands - gap) / rows, _HIGHEST_ROW * line), gap)

    def _set_type(self) -> None:
        plain = self.font()
        lines = self._grid.row_height / self.line_height
        plain.setPointSizeF(plain.pointSizeF() * min(max(0.88 * lines, 1), 1.35))
        if plain != self._plain or len(self._names) > 2000 or not self._bold.bold():
            self._plain, self._bold, self._names = plain, QFont(plain), {}
            self._bold.setBold(True)
            self._keys = plain.key(), self._bold.key()
            self._text_height = QFontMetricsF(plain).height()

    def _name(self, word: str) -> tuple[str, float, float]:
        if word not in self._names:
            plain, bold = QFontMetricsF(self._plain), QFontMetricsF(self._bold)
            text = bold.elidedText(
                word, Qt.TextElideMode.ElideMiddle, _LONGEST_NAME * bold.height()
            )
            self._names[word] = text, plain.horizontalAdvance(text), bold.horizontalAdvance(text)
        return self._names[word]

    def blocks(self) -> list[ContestBlock]:
        scene, scale, padding = self.scene, self._scale, self.line_height
        if scene.recording is not self._recording:
            self._recording = scene.recording
            self._layout.clear()
        start, stop = map(clock.seconds_to_slices, (self.span.start, self.span.stop))
        contests = self._finder.find(scene.drawn_runs, start, stop + _AHEAD_CYCLES)
        grid = self._fit_grid()
        state = contests, grid, scale, padding, scene.filters, scene.question
        if state != self._arranged:
            self._arranged, self._grid = state, grid
            self._set_type()
            self._blocks = self._layout.arrange(
                contests,
                grid.bands,
                grid.rows,
                lambda word: (self._name(word)[2] + padding) / scale,
                scene.filters,
                scene.question,
            )
        return self._blocks

    def rows(self) -> Iterator[list[ContestRow]]:
        """For each block in view, the rows of those words that have risen by the playhead."""
        return filter(None, map(self._rows_of, self.blocks()))

    def _rows_of(self, block: ContestBlock) -> list[ContestRow]:
        plot, grid, scale, origin = self.plot, self._grid, self._scale, self.x_of(0)
        contest, stop = block.contest, min(block.stop, self.scene.cycle + 1)
        left, right = max(origin + contest.first * scale, plot.left()), origin + stop * scale
        if right <= left or origin + block.left * scale > plot.right():
            return []
        # The names stay in view for as long as any of the block does.
        width = (contest.first - block.left) * scale - self.line_height / 4
        names = max(left - width, self._ground_left + 2)
        left = max(left, names + width)
        peaks = contest.levels[:, :, : math.ceil(stop) - contest.first].max(axis=(0, 2))
        rows, top = [], grid.top(block.band)
        for place, number in enumerate(block.rows):
            if number is not None and peaks[number] >= VISIBLE:
                y, below = (round(top + at * grid.row_height) for at in (place, place + 1))
                heat = QRectF(left, y, max(right - left, 0), below - y)
                rows.append(ContestRow(block, number, QRectF(names, y, width, below - y), heat))
        return rows

    @property
    def _ground_left(self) -> float:
        return self.line_height + 4

    def paint(self, painter: QPainter, margins: bool = True) -> None:
        """The left margin is part of the picture: names reach into it."""
        colours, ground = palette.current(), self.plot
        ground.setLeft(self._ground_left)
        painter.fillRect(QRectF(0, 0, ground.left(), self.height()), QColor(colours.window))
        painter.save()
        painter.setClipRect(ground, Qt.ClipOperation.IntersectClip)
        painter.fillRect(ground, QColor(colours.unheard))
        self._paint_blocks(painter)
        self.paint_unknown(painter, behind_rows=False)
        self.paint_hint(painter)
        self.paint_cursors(painter)
        painter.restore()
        painter.fillRect(self.right, QColor(colours.window))
        self.paint_title(painter, "words, by cycle")
        self.paint_scale(painter)

    def _paint_blocks(self, painter: QPainter) -> None:
        scene, blocks, kept = self.scene, self.blocks(), self._stills
        stills: dict[tuple[object, ...], QPixmap] = {}
        scale, origin, ratio = self._scale, self.x_of(0), self.devicePixelRatioF()
        plot_left, ground_left = self.plot.left(), self._ground_left + 2
        look = self._grid, scale, ratio, scene.question, scene.comparison, palette.current().name
        for block in blocks:
            contest, left = block.contest, origin + block.left * scale
            whole = left >= ground_left and origin + contest.first * scale >= plot_left
            # A block's first drawing is direct, as a slider's next move would waste a still.
            key = contest, tuple(block.rows), block.band, block.stop, look
            if contest.is_open or scene.cycle < contest.stop or scene.exporting or not whole:
                self._paint_block(painter, self._rows_of(block))
            elif key not in kept:
                self._paint_block(painter, self._rows_of(block))
                stills[key] = QPixmap()
            else:
                corner = QPointF(round(left), round(self._grid.top(block.band)) - 2)
                stills[key] = self._still(block, corner) if kept[key].isNull() else kept[key]
                painter.drawPixmap(corner, stills[key])
        self._stills = stills

    def _still(self, block: ContestBlock, corner: QPointF) -> QPixmap:
        if not (rows := self._rows_of(block)):
            return QPixmap()
        size = QRectF(corner, rows[-1].heat.bottomRight() + QPointF(1, 2)).size()
        still = QPixmap((size * self.devicePixelRatioF()).toSize())
        still.setDevicePixelRatio(self.devicePixelRatioF())
        still.fill(QColor(palette.current().unheard))
        with QPainter(still) as painter:
            painter.translate(-corner)
            self._paint_block(painter, rows)
        return still

    def _paint_block(self, painter: QPainter, rows: list[ContestRow]) -> None:
        if not rows:
            return
        scene, contest, scale = self.scene, rows[0].block.contest, self._scale
        card = rows[0].name | rows[-1].name
        card.setRight(max(card.right(), rows[0].heat.right()))
        painter.fillRect(card.adjusted(0, -1, 0, 1), QColor(palette.current().rest))
        origin = self.x_of(clock.slices_to_seconds(contest.first))
        first = int((rows[0].heat.left() - origin) / scale + 1e-6)
        stop = math.ceil((rows[0].heat.right() - origin) / scale - 1e-6)
        levels, colours = contest.levels[:, [row.number for row in rows], first:stop], ACTIVATION
        if scene.comparison == "difference":
            levels, colours = (
                difference_levels(levels[-1], levels[0], DIFFERENCE_RANGE)[None],
                DIFFERENCE,
            )
        if levels.size and rows[0].heat.width():
            lines = levels.transpose(1, 0, 2).reshape(-1, levels.shape[2])
            image = self.for_export(to_image(lines, colours))
            share = image.height() // len(rows)
            for at, row in enumerate(rows):
                own = image.copy(0, at * share, image.width(), share)
                painter.drawImage(row.heat.adjusted(0, 1, 0, -1), own)
        for row in rows:
            self._paint_name(painter, row)

    def _paint_name(self, painter: QPainter, row: ContestRow) -> None:
        scene, contest, colours = self.scene, row.block.contest, palette.current()
        word, box, margin = row.word, row.name, self.line_height / 4
        text, width, bold_width = self._name(word)
        cycles = [each.get(word, math.inf) for each in contest.announced]
        won = [cycle <= scene.cycle for cycle in cycles]
        if any(won):
            width, fill = bold_width, QColor(colours.good if won[-1] else colours.warning)
            painter.fillRect(box.adjusted(box.width() - width - 2.5 * margin, 1, -2, -1), fill)
            painter.setPen(QColor(colours.rest))
        else:
            step = scene.cycle - contest.first
            bright = step < contest.stop - contest.first and (
                contest.levels[:, row.number, step].max() >= _BRIGHT
            )
            painter.setPen(QColor(colours.text if bright else colours.faint))
        painter.setFont(self._bold if any(won) else self._plain)
        corner = QPointF(
            box.right() - width - 1.5 * margin, box.center().y() - 0.52 * self._text_height
        )
        painter.drawStaticText(corner, laid_out(text, self._keys[any(won)]))
        height = row.heat.height() / len(cycles)
        for side, cycle in enumerate(cycles):
            if won[side]:
                x = self.x_of(clock.slices_to_seconds(1) * (cycle + 0.5))
                if row.heat.left() <= x <= row.heat.right():
                    x = min(x, self.plot.right() - 0.4 * height)
                    _paint_diamond(painter, x, box.top() + (side + 0.5) * height, 0.36 * height)
        asked = scene.question
        if (
            asked
            and (asked.layer, asked.name) == ("word", word)
            and is_at(contest, row.number, asked)
        ):
            painter.setPen(QPen(QColor(colours.playhead), 2))
            painter.drawRect(box | row.heat)

    def row_at(self, at: QPointF) -> ContestRow | None:
        drawn = (row for rows in self.rows() for row in rows)
        return next((row for row in drawn if (row.name | row.heat).contains(at)), None)

    def describe(self, seconds: float, y: float) -> str:
        cycle = int(seconds * clock.SLICES_PER_SECOND)
        if (row := self.row_at(QPointF(self.x_of(seconds), y))) is None:
            return f"Cycle {cycle}. The words in a block compete. A diamond marks the decision."
        contest = row.block.contest
        cycle = min(max(cycle, contest.first), contest.stop - 1)
        levels = contest.levels[:, row.number, cycle - contest.first] / 255
        texts = [f"{level:.2f}" if level else f"under {VISIBLE / 255:.2f}" for level in levels]
        values = texts[0] if len(texts) == 1 else "A {}, B {}".format(*texts)
        announced = contest.announced[-1].get(row.word, math.inf)
        fate = f", announced at cycle {announced}" if announced <= self.scene.cycle else ""
        return f"{row.word}: activation {values} at cycle {cycle}{fate}. Click to see why."

    def click(self, at: QPointF) -> None:
        row = self.row_at(at)
        self.chosen.emit(row and WordNode(row.word, *row.block.contest.spans[row.number], 0))


def _paint_diamond(painter: QPainter, x: float, y: float, radius: float) -> None:
    corners = (x - radius, y), (x, y - radius), (x + radius, y), (x, y + radius)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(QColor(palette.current().rest), 1.5))
    painter.setBrush(QColor(palette.current().good))
    painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
    painter.restore()
