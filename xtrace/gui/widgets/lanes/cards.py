"""Drawing one contest's card: each word's name over a strip of its activation, cycle by cycle."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from xtrace.gui.models.contest_rows import Rows, is_asked
from xtrace.gui.models.scene import NodeQuestion
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.lanes.base import (
    ACTIVATION,
    DIFFERENCE,
    DIFFERENCE_RANGE,
    SceneLane,
    difference_levels,
)
from xtrace.gui.widgets.timeaxis.painting import laid_out, to_image
from xtrace.runs.contests import VISIBLE, Contest
from xtrace.runs.sentence_layout import HEADING, CardStyle

_USUAL_CYCLES = 45
"""An open contest's strip has room for at least so many."""
_BRIGHT = 77
"""The level, of 255, from which on a rival's name is bright."""
FRAME = 4
"""Pixels by which the frame of the word being decided lies outside its card."""


@lru_cache(maxsize=32)
def type_of(family: str, pixels: int, bold: bool) -> tuple[QFont, QFontMetricsF]:
    font = QFont(family)
    font.setPixelSize(max(pixels, 1))
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)  # widths then scale
    return font, QFontMetricsF(font)


@lru_cache(maxsize=4096)
def text_width(family: str, word: str, bold: bool) -> float:
    """In the size of its type."""
    return type_of(family, 100, bold)[1].horizontalAdvance(word) / 100


class ContestRow(NamedTuple):
    """One word's row, as it is drawn at the playhead."""

    contest: Contest
    number: int
    """Among the contest's words."""
    place: int
    name: QRectF
    heat: QRectF

    @property
    def word(self) -> str:
        return self.contest.words[self.number]


class ShownCard(NamedTuple):
    """All that a card's picture depends on, so an equal one need not be drawn again."""

    contest: Contest
    numbers: Rows
    box: QRectF
    style: CardStyle
    cycle: int
    """The playhead's, or the nearest that is any different for this contest."""
    ahead: bool
    """What is still to come is drawn too, faintly."""
    deciding: bool
    colour: str
    """That ties it to its stretch of sound."""
    question: NodeQuestion | None

    @property
    def cycles(self) -> int:
        """That a strip has room for."""
        return max(self.contest.levels.shape[2], _USUAL_CYCLES * self.contest.is_open)

    def x_of(self, cycle: float) -> float:
        return self.box.left() + self.box.width() * (cycle - self.contest.first) / self.cycles

    def rows(self, ahead: bool = False) -> Iterator[ContestRow]:
        """Of the words that have risen by the playhead, or with `ahead` at any time."""
        contest, style, box = self.contest, self.style, self.box
        heard = contest.levels[:, :, : None if ahead else max(self.cycle + 1 - contest.first, 0)]
        peaks = heard.max(axis=(0, 2), initial=0).tolist()
        for place, number in enumerate(self.numbers):
            if number is not None and heard.size and (peaks[number] >= VISIBLE or not place):
                top, foot = (round(box.top() + style.row_top(at)) for at in (place, place + 1))
                strip = round(style.strip * (1 if place else 2))
                name = QRectF(box.left(), top, box.width(), foot - strip - top)
                heat = QRectF(box.left(), foot - strip, box.width(), strip)
                yield ContestRow(contest, number, place, name, heat)

    def paint(self, painter: QPainter, lane: SceneLane) -> None:
        colours, contest = palette.current(), self.contest
        if self.ahead:
            painter.setOpacity(palette.AHEAD_OPACITY)
            self._paint_rows(painter, lane, contest.stop - 1, list(self.rows(ahead=True)), False)
            painter.setOpacity(1)
        self._paint_rows(painter, lane, self.cycle, list(self.rows()), True)
        if self.deciding:
            painter.setPen(QPen(QColor(colours.playhead), 2))
            painter.drawRect(self.box.adjusted(1 - FRAME, 1 - FRAME, FRAME - 1, FRAME - 1))

    def _paint_rows(
        self, painter: QPainter, lane: SceneLane, cycle: int, rows: list[ContestRow], now: bool
    ) -> None:
        contest, colours = self.contest, palette.current()
        if not rows:
            return
        levels = contest.levels[:, [row.number for row in rows], : cycle + 1 - contest.first]
        latest = levels[:, :, -1].max(axis=0).tolist()
        heat, scale = levels, ACTIVATION
        if lane.scene.comparison == "difference":
            heat, scale = (
                difference_levels(levels[-1], levels[0], DIFFERENCE_RANGE)[None],
                DIFFERENCE,
            )
        image = lane.for_export(to_image(heat.transpose(1, 0, 2).reshape(-1, heat.shape[2]), scale))
        share, right = image.height() // len(rows), self.x_of(contest.first + heat.shape[2])
        over = cycle >= contest.stop - 1 and not contest.is_open
        for at, row in enumerate(rows):
            if not (now and self.ahead):
                painter.fillRect(row.heat, palette.tint(colours.line, 0.6))
            heard = QRectF(row.heat.topLeft(), QPointF(right, row.heat.bottom()))
            painter.drawImage(heard, image.copy(0, at * share, image.width(), share))
            won = [each.get(row.word, math.inf) for each in contest.announced]
            for side, announced in enumerate(won):
                if announced <= cycle:
                    height = row.heat.height() / len(won)
                    x, y = self.x_of(announced + 0.5), row.heat.top() + side * height
                    painter.fillRect(QRectF(x - 3, y, 6, height), QColor(colours.rest))
                    painter.fillRect(QRectF(x - 2, y, 4, height), QColor(colours.good))
            decided = any(when <= cycle for each in contest.announced for when in each.values())
            pen = colours.text if latest[at] >= _BRIGHT and not over else colours.faint
            if min(won) <= cycle:
                pen = self.colour if won[-1] <= cycle else colours.warning
            elif not (decided or over) and latest[at] == max(latest) >= _BRIGHT:
                pen = colours.playhead
            self._paint_name(painter, lane.font().family(), row, pen, now)

    def _paint_name(
        self, painter: QPainter, family: str, row: ContestRow, pen: str, now: bool
    ) -> None:
        heading = not row.place
        pixels = self.style.em * (HEADING if heading else 1)
        if (width := pixels * text_width(family, row.word, heading)) > row.name.width():
            pixels *= max(row.name.width() / width, 0.6 if heading else 0.8)
        font, metrics = type_of(family, int(pixels), heading)
        text = row.word
        if width > row.name.width():
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, row.name.width() + 2)
        painter.setFont(font)
        painter.setPen(QColor(pen))
        corner = QPointF(row.name.left(), row.name.bottom() - metrics.height())
        painter.drawStaticText(corner, laid_out(text, font.key()))
        if row.word in row.contest.primed:
            side = 0.55 * self.style.em
            left = min(
                corner.x() + metrics.horizontalAdvance(text) + 2, row.name.right() - side / 2
            )
            foot = row.name.bottom() - metrics.descent() - metrics.xHeight() + side / 2
            points = (left, foot), (left + side, foot), (left + side / 2, foot - side)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(palette.current().accent))
            painter.drawPolygon(*(QPointF(*point) for point in points))
            painter.setBrush(Qt.BrushStyle.NoBrush)
        if now and is_asked(row.contest, row.number, self.question):
            painter.setPen(QPen(QColor(palette.current().text), 1, Qt.PenStyle.DashLine))
            painter.drawRect((row.name | row.heat).adjusted(-2, 0, 1, 1))
