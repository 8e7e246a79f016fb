"""The words heard up to the playhead, in large type."""

from bisect import bisect_right
from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from PyQt6.QtCore import QEvent, QLineF, QPointF, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetricsF, QMouseEvent, QPainter, QPaintEvent
from PyQt6.QtWidgets import QSizePolicy, QWidget

from xtrace import clock
from xtrace.gui.models.scene import Scene
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.lanes.base import SceneLane
from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.widgets.timeaxis.lane import CENTRE, RIGHT
from xtrace.network.network import Winner
from xtrace.runs.differences import is_changed, words_between
from xtrace.runs.run import Run

PAUSE_SECONDS = 1.0
"""A pause this long ends an utterance."""
_MOST_WORDS = 50
_UNKNOWN_SLICES = 1000
"""How far back unknown stretches are shown among the words."""
_UNKNOWN_EVERY = 5
"""Cycles between two looks for them, while no word is announced."""
_UNKNOWN = "? is speech that fits no word"
_SIZES = 1.75, 1.45, 1.2
"""Of the large line's type. A long utterance gets a smaller one, so that all of it shows."""


class TranscriptWord(NamedTuple):
    """A word of the transcript, or the sign for a stretch of unknown speech."""

    start: float
    end: float
    text: str
    kind: str
    """One of word, changed, unknown and forming."""
    winner: Winner | None = None


class _Line(NamedTuple):
    name: str
    items: list[TranscriptWord]
    font: QFont
    box: QRectF


class TranscriptView(QWidget):
    """Shows the words heard up to the playhead. A click on one goes to it."""

    chosen = Signal(object)
    """The winner that was clicked."""
    readout = Signal(str)

    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self._scene = scene
        self._heard: list[list[TranscriptWord]] = []
        """For each run, A first."""
        self._caption = ""
        self._unknown: tuple[object, list[tuple[float, float]]] = None, []
        self.two_lines = False
        """A small line above holds earlier utterances, and the lexicon and the model."""
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMouseTracking(True)
        scene.changed.connect(self._take)
        self._take()

    @property
    def words(self) -> list[str]:
        return [item.text for item in self._heard[-1] if item.winner]

    @property
    def caption(self) -> str:
        unknown = any(item.kind == "unknown" for item in self._heard[-1][-12:])
        return "  ·  ".join(filter(None, [_UNKNOWN * unknown, self._caption]))

    def set_two_lines(self, on: bool) -> None:
        self.two_lines = on
        self._take()
        self.updateGeometry()

    def _take(self) -> None:
        scene = self._scene
        a, b = scene.runs.pinned, scene.runs.shown
        heard = (
            [self._items(a, b), self._items(b, a)]
            if a
            else [self._items(b, None if scene.runs.excerpt else scene.runs.other_shown)]
        )
        caption = ""
        if self.two_lines and b.changes:
            lexicon = b.change_at(scene.cycle).lexicon
            caption = f"lexicon {lexicon.name}  ·  model {scene.runs.recorded_model}"
            by = lexicon.priming.model, "the topic" * bool(lexicon.priming.topic)
            caption += f"  ·  ▲ primed by {' and '.join(filter(None, by))}" * any(by)
            if b.hearing == "whole" or scene.runs.other_heard:
                twice = b.hearing == "whole" and scene.runs.recorded.hearing == "live"
                caption += f"  ·  heard {'twice' if twice else b.hearing}"
        if len(heard) != len(self._heard):
            self.updateGeometry()
        if (heard, caption) != (self._heard, self._caption):
            self._heard, self._caption = heard, caption
            self.update()

    def _items(self, run: Run, other: Run | None) -> list[TranscriptWord]:
        scene = self._scene
        if scene.cycle > run.cycles:
            return []
        last = bisect_right(run.winners, scene.cycle, key=attrgetter("cycle"))
        items = [
            TranscriptWord(
                w.start, w.end, w.word, "changed" if other and is_changed(w, other) else "word", w
            )
            for w in run.winners[max(0, last - _MOST_WORDS) : last]
        ]
        if run is not scene.run or not run.changes:
            return items
        ended = run.finished and scene.cycle >= run.cycles - 1
        if (state := (run, last, ended, scene.cycle // _UNKNOWN_EVERY)) != self._unknown[0]:
            since = max(0, scene.cycle - _UNKNOWN_SLICES)
            self._unknown = state, run.picture(scene.cycle, since, scene.cycle + 1).unknown
        items += [TranscriptWord(*stretch, "?", "unknown") for stretch in self._unknown[1]]
        items.sort(key=attrgetter("start"))
        heard_to = clock.seconds_to_slices(run.winners[last - 1].end) if last else 0
        deadline = run.change_at(scene.cycle).parameters.deadline_cycles
        for node in [] if ended else scene.frame.nodes[::-1]:
            recent = node.end > scene.cycle - deadline and node.start >= heard_to - 2
            if recent and node.activation > 0.3:
                start = clock.slices_to_seconds(node.start)
                return [*items, TranscriptWord(start, start, f"{node.word}…", "forming")]
        return items

    def _font(self, scale: float) -> QFont:
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        return font

    def sizeHint(self) -> QSize:
        line = self.fontMetrics().height()
        lines = 2.8 if self.two_lines or len(self._heard) > 1 else 1.9
        return QSize(200, round(lines * line))

    def _lines(self) -> list[_Line]:
        line, height = self.fontMetrics().height(), self.height()
        left = SceneLane.left_margin * line
        box = QRectF(left, 0, self.width() - left, height)
        if len(self._heard) > 1:
            font, half = self._font(_SIZES[-1]), box.adjusted(0, 0, 0, -height / 2)
            return [
                _Line("A (pinned)", self._heard[0], font, half),
                _Line("B (now)", self._heard[1], font, half.translated(0, height / 2)),
            ]
        items, beside = (
            self._heard[0],
            self.fontMetrics().horizontalAdvance(self.caption) + 2 * line,
        )
        if not self.two_lines:
            return [_Line("heard", items, self._font(_SIZES[0]), box.adjusted(0, 0, -beside, 0))]
        first = max((at for at in range(1, len(items)) if _pause_before(items, at)), default=0)
        for size in _SIZES:
            font = self._font(size)
            if not (hidden := _hidden(items[first:], font, box.width())):
                break
        small = QRectF(left, 0, box.width() - beside, line)
        return [
            _Line("", items[: first + hidden], self.font(), small),
            _Line("heard", items[first + hidden :], font, box.adjusted(0, line, 0, 0)),
        ]

    def boxes(self) -> Iterator[tuple[TranscriptWord, QRectF]]:
        """The newest words that fit, on each line."""
        return ((item, box) for line in self._lines() for item, box, _ in _placed(line))

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            self.paint(painter)

    def paint(self, painter: QPainter) -> None:
        colours, height = palette.current(), self.fontMetrics().height()
        painter.setPen(QColor(colours.faint))
        if len(self._heard) == 1:
            painter.drawText(QRectF(0, 0, self.width() - 6, height), RIGHT, self.caption)
        for line in self._lines():
            painter.setFont(self.font())
            painter.setPen(QColor(colours.faint))
            margin = QRectF(0, line.box.top(), line.box.left() - 10, line.box.height())
            painter.drawText(margin, RIGHT, line.name)
            painter.setFont(line.font)
            pens = {
                "word": colours.text if line.name else colours.faint,
                "changed": colours.warning,
            }
            for item, box, after_pause in _placed(line):
                if item.kind == "changed":
                    painter.fillRect(
                        box.adjusted(2, 1, -2, -1), palette.tint(colours.warning, 0.16)
                    )
                elif item.kind == "unknown":
                    painter.fillRect(box.adjusted(1, 2, -1, -2), QColor(colours.line))
                if after_pause:
                    x = box.left() - QFontMetricsF(line.font).height() / 2
                    painter.setPen(QColor(colours.faint))
                    painter.drawLine(QLineF(x, box.top() + 2, x, box.bottom() - 2))
                painter.setPen(QColor(pens.get(item.kind, colours.faint)))
                painter.drawText(box, CENTRE | Qt.TextFlag.TextDontClip, item.text)

    def _item_at(self, at: QPointF) -> TranscriptWord | None:
        return next((item for item, box in self.boxes() if box.contains(at)), None)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event and (item := self._item_at(event.position())) and item.winner:
            self.chosen.emit(item.winner)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        item, text = self._item_at(event.position()) if event else None, ""
        if item and item.kind == "changed" and (other := self._other_hearing()):
            said = " ".join(words_between(other.winners, item.start, item.end))
            was = f"“{said}”" if said else "no word"
            text = f"Heard {other.hearing}, this was {was}. Press H to see that."
        elif item and item.winner:
            text = "Click a word to go to it and see why it won."
        elif item and item.kind == "unknown":
            text = (
                f"No word of the lexicon fits the speech from {item.start:.2f} to {item.end:.2f} s."
            )
        elif item:
            text = "This word leads, but has not been announced."
        self.setToolTip(text)
        self.readout.emit(text)

    def _other_hearing(self) -> Run | None:
        return None if self._scene.runs.pinned else self._scene.runs.other_shown

    def leaveEvent(self, event: QEvent | None) -> None:
        self.readout.emit("")


def _pause_before(items: list[TranscriptWord], at: int) -> bool:
    return at > 0 and items[at].start - items[at - 1].end >= PAUSE_SECONDS


def _hidden(items: list[TranscriptWord], font: QFont, room: float) -> int:
    """How many of the oldest do not fit."""
    metrics = QFontMetricsF(font)
    for at in reversed(range(len(items))):
        room -= metrics.horizontalAdvance(items[at].text) + 0.4 * metrics.height()
        if room < 0:
            return min(at + 1, len(items) - 1)
        room -= metrics.height() * _pause_before(items, at)
    return 0


def _placed(line: _Line) -> Iterator[tuple[TranscriptWord, QRectF, bool]]:
    """Those that fit, each with its box and whether a pause comes before it."""
    metrics = QFontMetricsF(line.font)
    items, gap = (
        line.items[_hidden(line.items, line.font, line.box.width()) :],
        0.4 * metrics.height(),
    )
    x = line.box.left() - gap / 2
    for at, item in enumerate(items):
        x += metrics.height() * (pause := _pause_before(items, at))
        width = metrics.horizontalAdvance(item.text) + gap
        yield item, QRectF(x, line.box.top(), width, line.box.height()), pause
        x += width
