"""The sentence at the playhead, set as text: each winner over its rivals, above its sound."""

import math
from collections.abc import Iterator
from functools import partial

from PyQt6.QtCore import QEvent, QPointF, QRectF, QSize
from PyQt6.QtGui import QColor, QFontInfo, QMouseEvent, QPainter, QPaintEvent, QRegion

from xtrace import clock
from xtrace.gui.models.contest_rows import ContestRows
from xtrace.gui.models.frames import WordNode
from xtrace.gui.models.scene import Scene
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.lanes.base import SceneLane
from xtrace.gui.widgets.lanes.cards import FRAME, ContestRow, ShownCard, text_width
from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.widgets.timeaxis.lane import RIGHT
from xtrace.gui.widgets.timeaxis.painting import laid_out
from xtrace.network.state import LIVE
from xtrace.runs.contests import VISIBLE, Contest
from xtrace.runs.sentence_layout import lay_out
from xtrace.runs.sentences import SentenceFinder

_MARGIN = FRAME + 2


class ContestLane(SceneLane):
    """The word heatmap whose columns are cycles. Only its foot lies on the time axis."""

    chosen = Signal(object)
    """The node that was clicked."""
    reach_slices = 3 * LIVE

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._finder, self._rows = SentenceFinder(), ContestRows()
        self._state: tuple[object, ...] = ()
        self._cards: list[ShownCard] = []
        self._painted: tuple[object, list[ShownCard]] = None, []
        self._exposed: QRegion | None = None

    def minimumSizeHint(self) -> QSize:
        return QSize(300, 6 * self.line_height)

    @property
    def foot_height(self) -> int:
        return round(1.25 * self.line_height)

    @property
    def foot(self) -> QRectF:
        return self.plot.adjusted(0, self.height() - self.foot_height, 0, 0)

    @property
    def page(self) -> QRectF:
        """Where the cards go. It reaches into the left margin."""
        corner = QPointF(self.plot.right() - _MARGIN, self.foot.top() - _MARGIN)
        return QRectF(QPointF(self.line_height + 4 + _MARGIN, _MARGIN), corner)

    def cards(self) -> list[ShownCard]:
        scene, runs = self.scene, self.scene.drawn_runs
        looks = scene.filters, scene.question, scene.looks_ahead, palette.current().name
        if (state := (runs, scene.frame, self.page, self.font(), looks)) != self._state:
            reached = scene.cycle <= runs[-1].cycles
            self._state = state
            self._cards = self._deal(self._finder.at(runs, scene.cycle) if reached else [])
        return self._cards

    def _deal(self, contests: list[Contest]) -> list[ShownCard]:
        scene, page, cycle = self.scene, self.page, self.scene.cycle
        style, places = lay_out(
            contests,
            partial(text_width, self.font().family()),
            (page.width(), page.height()),
            QFontInfo(self.font()).pixelSize(),
            not scene.sounding.finished,
            scene.filters.top - 1 if scene.filters.top else None,
        )
        deciding = next((each for each in places if each.contest.is_undecided_at(cycle)), None)
        latest = deciding or next((c for c in places[::-1] if c.contest.first <= cycle), None)
        lines = max(int((page.height() + 1 - style.height) / style.pitch) + 1, 1)
        shift = round(latest.top / style.pitch) // lines * lines * style.pitch if latest else 0
        rows = self._rows.choose(contests, style.rivals + 1, scene.filters, scene.question)
        cards, series = [], palette.current().ties
        for number, (contest, left, top, width) in enumerate(places):
            if not -1 <= top - shift < lines * style.pitch - 1:
                continue
            corner = round(page.left() + left), round(page.top() + top - shift)
            cards.append(
                ShownCard(
                    contest,
                    rows[number],
                    QRectF(*corner, round(width), round(style.height)),
                    style,
                    min(max(cycle, contest.first - 1), contest.stop - 1),
                    scene.looks_ahead and cycle < contest.stop - 1,
                    deciding is places[number],
                    series[number % len(series)],
                    scene.question,
                )
            )
        return cards

    def rows(self) -> Iterator[list[ContestRow]]:
        """For each card, the rows of those words that have risen by the playhead."""
        return filter(None, (list(card.rows()) for card in self.cards()))

    def redraw(self) -> None:
        """Only the cards that have changed, and the foot."""
        if not self.isVisible() or self.scene.is_stale:
            return
        (look, before), scene = self._painted, self.scene
        self._painted = (scene.hint, scene.comparison, self.size()), (now := self.cards())
        if look != self._painted[0] or scene.hint:
            self.update()
            return
        changed = [
            c for ours, other in ((before, now), (now, before)) for c in ours if c not in other
        ]
        for card in changed:
            self.update(card.box.toRect().adjusted(-FRAME, -FRAME, FRAME, FRAME))
        if changed:
            self.update(self.foot.toRect())
        elif (stale := self.stale_part()) is not None:
            self.update((stale & self.foot).toAlignedRect())

    def paintEvent(self, event: QPaintEvent | None) -> None:
        self._exposed = event.region() if event else None
        with QPainter(self) as painter:
            self.paint(painter)
        self._exposed = None

    def _is_exposed(self, box: QRectF) -> bool:
        return self._exposed is None or self._exposed.intersects(box.toAlignedRect())

    def paint(self, painter: QPainter, margins: bool = True) -> None:
        colours, ground = (
            palette.current(),
            self.page.adjusted(-_MARGIN, -_MARGIN, _MARGIN, _MARGIN),
        )
        painter.fillRect(self.rect(), QColor(colours.window))
        painter.fillRect(ground, QColor(colours.canvas))
        painter.save()
        for card in self.cards():
            if self._is_exposed(card.box.adjusted(-FRAME, -FRAME, FRAME, FRAME)):
                card.paint(painter, self)
        painter.setFont(self.font())
        self.paint_hint(painter)
        painter.setClipRect(self.foot)
        if self._is_exposed(self.foot):
            self._paint_foot(painter)
        painter.restore()
        if self._is_exposed(self.right):
            self.paint_title(painter, "words, by cycle")
            self.paint_scale(painter)
            painter.setPen(QColor(colours.faint))
            name = QRectF(0, self.foot.top(), self.foot.left() - 6, self.foot.height())
            painter.drawText(name, RIGHT, "spoken at")

    def _paint_foot(self, painter: QPainter) -> None:
        """Each winner over its stretch of sound, in its card's colour."""
        colours, scene, foot = palette.current(), self.scene, self.foot
        painter.fillRect(foot, QColor(colours.unheard))
        self.paint_unknown(painter, behind_rows=False)
        ties = {card.contest.start: card.colour for card in self.cards()}
        ahead = scene.ahead.winners[len(scene.frame.winners) :] if scene.ahead else []
        named = [(w, ties.get(w.start, colours.faint), 1.0) for w in scene.frame.winners]
        named += [(w, ties.get(w.start, colours.faint), palette.AHEAD_OPACITY) for w in ahead]
        for card in self.cards():
            if card.deciding and (row := next(card.rows(), None)):
                start, end = card.contest.spans[row.number]
                named.append(
                    (WordNode("", start, min(end, card.cycle + 1), 0), colours.playhead, 1)
                )
        metrics, key = painter.fontMetrics(), painter.font().key()
        for word, colour, opacity in named:
            box = (self.slices(word.start, word.end) & foot).adjusted(0, 1, -1, -1)
            painter.setOpacity(opacity)
            painter.fillRect(box, palette.tint(colour, 0.22 if word.word else 0.6))
            painter.fillRect(QRectF(box.left(), box.top(), box.width(), 3), QColor(colour))
            if word.word and (width := metrics.horizontalAdvance(word.word)) <= box.width() + 2:
                painter.setPen(QColor(colours.text))
                corner = QPointF(box.center().x() - width / 2, box.bottom() - metrics.height())
                painter.drawStaticText(corner, laid_out(word.word, key))
        painter.setOpacity(1)
        self.paint_cursors(painter)

    def row_at(self, at: QPointF) -> ContestRow | None:
        drawn = (row for card in self.cards() for row in card.rows(card.ahead))
        return next((row for row in drawn if (row.name | row.heat).contains(at)), None)

    def describe(self, seconds: float, y: float) -> str:
        at = QPointF(self.x_of(seconds), y)
        if (row := self.row_at(at)) is None:
            return "The words under each winner competed with it. A green tick marks the decision."
        contest = row.contest
        card = next(card for card in self.cards() if card.contest is contest)
        step = int((at.x() - card.box.left()) / card.box.width() * card.cycles)
        cycle = min(contest.first + max(step, 0), contest.stop - 1)
        levels = contest.levels[:, row.number, cycle - contest.first] / 255
        texts = [f"{level:.2f}" if level else f"under {VISIBLE / 255:.2f}" for level in levels]
        values = texts[0] if len(texts) == 1 else "A {}, B {}".format(*texts)
        announced = contest.announced[-1].get(row.word, math.inf)
        fate = f", announced at cycle {announced}" if announced <= self.scene.cycle else ""
        fate += ", primed" * (row.word in contest.primed)
        return f"{row.word}: activation {values} at cycle {cycle}{fate}. Click to see why."

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        super().mouseMoveEvent(event)
        if event and not event.buttons():
            row = self.row_at(at := event.position())
            self.scene.point_at(row and row.contest.spans[row.number])
            if row and not self.plot.contains(at):
                self.readout.emit(self.describe(self.time_at(at.x()), at.y()))

    def leaveEvent(self, event: QEvent | None) -> None:
        super().leaveEvent(event)
        self.scene.point_at(None)

    def click(self, at: QPointF) -> None:
        if self.foot.contains(at):
            here = clock.seconds_to_slices(self.time_at(at.x()))
            self.chosen.emit(
                next((w for w in self.scene.frame.winners if w.start <= here < w.end), None)
            )
        else:
            row = self.row_at(at)
            self.chosen.emit(row and WordNode(row.word, *row.contest.spans[row.number], 0))
