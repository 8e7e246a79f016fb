"""The prompt, a take's waveform under its words, and the list of takes."""

import numpy as np
from PyQt6.QtCore import QLineF, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent
from PyQt6.QtWidgets import QListWidget, QProgressBar, QWidget

from xtrace import clock
from xtrace.audio.analysis import envelope
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.layouts import column, note
from xtrace.gui.widgets.timeaxis.lane import CENTRE
from xtrace.gui.widgets.timeaxis.painting import paint_waveform
from xtrace.gui.workspaces.record.database import TakeDatabase
from xtrace.marks.tiers import Tier
from xtrace.training.prompts import Sentence
from xtrace.training.takes import RecordedTake

_LEAST_SECONDS = 4.0
_ELIDE = Qt.TextElideMode.ElideRight
ENOUGH_SECONDS = 180


class PromptView(QWidget):
    """The sentence, as large as fits, over a line that says what to do."""

    def __init__(self) -> None:
        super().__init__()
        self.sentence: Sentence = ()
        self.advice, self._tone = "", "faint"
        self.spoken: dict[str, str] = {}
        """Phonemes to show under a word, for the likes of AVIM."""

    def sizeHint(self) -> QSize:
        return QSize(400, 8 * self.fontMetrics().height())

    def set(self, sentence: Sentence, advice: str, tone: str) -> None:
        """`tone` names one of the theme's colours."""
        if (sentence, advice, tone) != (self.sentence, self.advice, self._tone):
            self.sentence, self.advice, self._tone = sentence, advice, tone
            self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colours, font = palette.current(), self.font()
        box = QRectF(self.rect()).adjusted(20, 0, -20, 0)
        with QPainter(self) as painter:
            font.setPointSizeF(1.3 * font.pointSizeF())
            painter.setFont(font)
            painter.setPen(QColor(getattr(colours, self._tone)))
            below = box.adjusted(0, 0.62 * box.height(), 0, 0)
            painter.drawText(below, CENTRE | Qt.TextFlag.TextWordWrap, self.advice)
            self._paint_words(painter, box.adjusted(0, 0, 0, -0.3 * box.height()))

    def _paint_words(self, painter: QPainter, box: QRectF) -> None:
        colours, font, small = palette.current(), self.font(), self.fontMetrics()
        texts = [f"  {word.replace('_', ' ')}  " for word in self.sentence]
        font.setPixelSize(100)
        fitting = 100 * box.width() / max(QFontMetrics(font).horizontalAdvance("".join(texts)), 1)
        font.setPixelSize(max(int(min(fitting, 0.35 * box.height())), 8))
        widths = [QFontMetrics(font).horizontalAdvance(text) for text in texts]
        left = box.center().x() - sum(widths) / 2
        for word, text, width in zip(self.sentence, texts, widths, strict=True):
            cell = QRectF(left, box.top(), width, box.height())
            painter.setFont(font)
            painter.setPen(QColor(colours.text))
            painter.drawText(cell, CENTRE, text)
            painter.setFont(self.font())
            painter.setPen(QColor(colours.faint))
            spoken = small.elidedText(self.spoken.get(word, ""), _ELIDE, width)
            painter.drawText(cell.translated(0, font.pixelSize()), CENTRE, spoken)
            left += width


class TakeView(QWidget):
    """Draws a take's waveform over its marks. The box's edges are full scale."""

    def __init__(self) -> None:
        super().__init__()
        self.take: RecordedTake | None = None
        self._caption = ""
        self.playhead: float | None = None

    def set(self, take: RecordedTake | None, caption: str = "") -> None:
        self.take, self._caption = take, caption
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colours, row = palette.current(), 1.8 * self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.canvas))
            painter.setPen(QColor(colours.faint))
            if self.take is None:
                painter.drawText(self.rect(), CENTRE, "Each take is shown here, with its words.")
                return
            painter.drawText(QRectF(0, 0, self.width(), row), CENTRE, self._caption)
            seconds = max(clock.samples_to_seconds(len(self.take.samples)), _LEAST_SECONDS)
            scale, top = self.width() / seconds, self.height() - 2 * row
            self._paint_wave(painter, self.take, QRectF(0, row, self.width(), top - row), scale)
            for at, tier in enumerate(self.take.marks.tiers[:2] if self.take.marks else ()):
                self._paint_tier(painter, tier, QRectF(0, top + at * row, 0, row), scale)
            if self.playhead is not None:
                painter.setPen(QColor(colours.playhead))
                x = self.playhead * scale
                painter.drawLine(QLineF(x, row, x, self.height()))

    def _paint_wave(self, painter: QPainter, take: RecordedTake, box: QRectF, scale: float) -> None:
        colours = palette.current()
        painter.setPen(QColor(colours.line))
        painter.drawRect(box.adjusted(-1, 0, 1, 0))
        ratio = self.devicePixelRatioF()
        columns = int(clock.samples_to_seconds(len(take.samples)) * scale * ratio)
        if not columns:
            return
        edges = np.linspace(0, len(take.samples), columns + 1).astype(np.int64)
        lows, highs = envelope(take.samples, edges)
        box.setWidth(columns / ratio)
        paint_waveform(painter, box, lows, highs, colours.text, colours.bad)

    def _paint_tier(self, painter: QPainter, tier: Tier, row: QRectF, scale: float) -> None:
        colours = palette.current()
        for mark in tier.labelled:
            box = QRectF(
                mark.start * scale, row.top(), (mark.end - mark.start) * scale, row.height()
            )
            painter.fillRect(box.adjusted(1, 2, 0, -1), palette.tint(colours.accent, 0.28))
            painter.setPen(QColor(colours.text))
            text = painter.fontMetrics().elidedText(mark.text, _ELIDE, int(box.width()))
            painter.drawText(box, CENTRE, text if len(text) > 1 or text == mark.text else "")


class _Takes(QListWidget):
    def paintEvent(self, event: QPaintEvent | None) -> None:
        super().paintEvent(event)
        if not self.count() and (viewport := self.viewport()):
            with QPainter(viewport) as painter:
                painter.setPen(QColor(palette.current().faint))
                style = CENTRE | Qt.TextFlag.TextWordWrap
                painter.drawText(viewport.rect(), style, "No takes yet.")


class TakeList(QWidget):
    """The list of the takes that are kept, with their total length."""

    def __init__(self) -> None:
        super().__init__()
        self.folder, self.total = note(), note()
        self.list, self._bar = _Takes(), QProgressBar()
        self.list.setAlternatingRowColors(True)
        self.folder.setToolTip("Where the takes are kept")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._bar.setRange(0, ENOUGH_SECONDS)
        self._bar.setTextVisible(False)
        self._bar.setFixedHeight(8)
        self.column = column(self, self.folder, self.list, self.total, self._bar)

    def show_database(self, database: TakeDatabase, selected: str | None = None) -> None:
        self.folder.setText(str(database.folder).replace("/", "/\N{ZERO WIDTH SPACE}"))
        names, seconds = list(database.sentences), sum(database.seconds.values())
        self.list.clear()
        self.list.addItems(f"{name[4:]}   {' '.join(database.sentences[name])}" for name in names)
        if selected in names:
            self.list.setCurrentRow(names.index(selected))
        length = f"{seconds // 60:.0f}:{int(seconds % 60):02}"
        aim = "Aim for three minutes." if seconds < ENOUGH_SECONDS else "That is enough to train."
        self.total.setText(f"Takes: {len(names)}, lasting {length}. {aim}")
        self._bar.setValue(min(round(seconds), ENOUGH_SECONDS))
