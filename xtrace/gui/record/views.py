"""The prompt, and a take's waveform under its words."""

import numpy as np
from PyQt6.QtCore import QLineF, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from xtrace import clock
from xtrace.audio.analysis import envelope
from xtrace.gui import theme
from xtrace.gui.record.checks import Take
from xtrace.gui.record.prompts import Sentence
from xtrace.gui.timeaxis.lane import CENTRE
from xtrace.marks.tiers import Tier

_LEAST_SECONDS = 4.0
_ELIDE = Qt.TextElideMode.ElideRight


class Prompt(QWidget):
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
        colours, font = theme.current(), self.font()
        box = QRectF(self.rect()).adjusted(20, 0, -20, 0)
        with QPainter(self) as painter:
            font.setPointSizeF(1.3 * font.pointSizeF())
            painter.setFont(font)
            painter.setPen(QColor(getattr(colours, self._tone)))
            below = box.adjusted(0, 0.62 * box.height(), 0, 0)
            painter.drawText(below, CENTRE | Qt.TextFlag.TextWordWrap, self.advice)
            self._paint_words(painter, box.adjusted(0, 0, 0, -0.3 * box.height()))

    def _paint_words(self, painter: QPainter, box: QRectF) -> None:
        colours, font, small = theme.current(), self.font(), self.fontMetrics()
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
    """The top and bottom edges of the waveform's box are full scale."""

    def __init__(self) -> None:
        super().__init__()
        self.take: Take | None = None
        self._caption = ""
        self.playhead: float | None = None

    def set(self, take: Take | None, caption: str = "") -> None:
        self.take, self._caption = take, caption
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colours, row = theme.current(), 1.8 * self.fontMetrics().height()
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

    def _paint_wave(self, painter: QPainter, take: Take, box: QRectF, scale: float) -> None:
        colours = theme.current()
        painter.setPen(QColor(colours.line))
        painter.drawRect(box.adjusted(-1, 0, 1, 0))
        columns = int(clock.samples_to_seconds(len(take.samples)) * scale)
        if not columns:
            return
        edges = np.linspace(0, len(take.samples), columns + 1).astype(np.int64)
        middle, half = box.center().y(), box.height() / 2
        lines: dict[str, list[QLineF]] = {colours.text: [], colours.bad: []}
        for x, (low, high) in enumerate(envelope(take.samples, edges).clip(-1, 1).T.tolist()):
            colour = colours.bad if max(-low, high) >= 0.99 else colours.text
            lines[colour].append(QLineF(x, middle - high * half, x, middle - low * half + 1))
        for colour, each in lines.items():
            if each:
                painter.setPen(QColor(colour))
                painter.drawLines(each)

    def _paint_tier(self, painter: QPainter, tier: Tier, row: QRectF, scale: float) -> None:
        colours = theme.current()
        for mark in tier.labelled:
            box = QRectF(
                mark.start * scale, row.top(), (mark.end - mark.start) * scale, row.height()
            )
            painter.fillRect(box.adjusted(1, 2, 0, -1), theme.tint(colours.accent, 0.28))
            painter.setPen(QColor(colours.text))
            text = painter.fontMetrics().elidedText(mark.text, _ELIDE, int(box.width()))
            painter.drawText(box, CENTRE, text if len(text) > 1 or text == mark.text else "")
