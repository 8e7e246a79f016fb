"""A slider that carries its name, and a box for its number."""

from collections.abc import Sequence

from PyQt6.QtCore import QEvent, QLocale, QPointF, QRectF, QSize, Qt
from PyQt6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QValidator,
    QWheelEvent,
)
from PyQt6.QtWidgets import QDoubleSpinBox, QSlider

from xtrace.gui.widgets import palette
from xtrace.gui.widgets.scrolling import ScrollReader
from xtrace.gui.widgets.tasks import Signal

_EDGE = 3
_NUDGES: dict[int, int] = {
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Down: -1,
    Qt.Key.Key_Right: 1,
    Qt.Key.Key_Up: 1,
    Qt.Key.Key_PageDown: -10,
    Qt.Key.Key_PageUp: 10,
}


class NamedSlider(QSlider):
    """A bar with its name in it. It jumps to where it is pressed, and keeps the arrow keys."""

    nudged = Signal(int)
    """By so many of the number box's steps, with a key or the wheel."""

    def __init__(self, name: str) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.name, self.remark, self.pointed_at = name, "", False
        self.curve: Sequence[tuple[float, float]] = ()
        """Points to draw behind the name, with both coordinates from 0 to 1."""
        self.best: tuple[float, float] | None = None
        """The point of the curve that is better than the present value."""
        self._scrolls = ScrollReader()

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance(self.name) + 12, metrics.height() + 8)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def _point(self, share: float, height: float) -> QPointF:
        x, y = share * (self.width() - 2 * _EDGE), (1 - height) * (self.height() - 2 * _EDGE)
        return QPointF(_EDGE + x, _EDGE + y)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colours, box = palette.current(), QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
        x = self._point(self.value() / self.maximum(), 0).x()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(colours.accent if self.hasFocus() else colours.line))
            painter.setBrush(QColor(colours.canvas))
            painter.drawRoundedRect(box, 3, 3)
            painter.fillRect(
                QRectF(1, 1, x - 1, box.height() - 1), palette.tint(colours.accent, 0.2)
            )
            painter.fillRect(QRectF(x - 1.5, 1, 3, box.height() - 1), QColor(colours.accent))
            if self.curve:
                painter.setPen(QPen(palette.tint(colours.warning, 0.8), 1.5))
                painter.drawPolyline(*(self._point(*point) for point in self.curve))
            if self.best:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(colours.good))
                painter.drawEllipse(self._point(*self.best), 3, 3)
            font, box = self.font(), box.adjusted(6, 0, -6, 0)
            font.setBold(self.pointed_at)
            painter.setFont(font)
            painter.setPen(QColor(colours.text if self.isEnabled() else colours.faint))
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, "▸ " * self.pointed_at + self.name)
            painter.setPen(QColor(colours.faint))
            right = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight
            painter.drawText(box, right, self.remark)

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QKeyEvent) and event.key() in _NUDGES:
            if event.type() == QEvent.Type.KeyPress:
                self.nudged.emit(_NUDGES[event.key()])
            event.accept()
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event and (steps := self._scrolls.steps(event)):
            self.nudged.emit(steps)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event and event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(True)
            if abs(self._value_at(event) - self.value()) * self.width() > 8 * self.maximum():
                self.setValue(self._value_at(event))

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event and self.isSliderDown():
            self.setValue(self._value_at(event))

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        self.setSliderDown(False)

    def _value_at(self, event: QMouseEvent) -> int:
        share = (event.position().x() - _EDGE) / (self.width() - 2 * _EDGE)
        return round(min(max(share, 0), 1) * self.maximum())


class NumberBox(QDoubleSpinBox):
    """A box for a number, which takes a decimal point or a comma, whatever the locale."""

    def __init__(self) -> None:
        super().__init__()
        self.setLocale(QLocale.c())
        self.setKeyboardTracking(False)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
        self.setCorrectionMode(QDoubleSpinBox.CorrectionMode.CorrectToNearestValue)

    def sizeHint(self) -> QSize:
        """Room for the digits alone: the rest goes to the slider."""
        width = self.fontMetrics().horizontalAdvance(self.textFromValue(self.maximum()))
        return QSize(width + 12, super().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def validate(self, text: str | None, position: int) -> tuple[QValidator.State, str, int]:
        return super().validate((text or "").replace(",", "."), position)
