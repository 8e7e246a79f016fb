"""What a wheel or a trackpad asks for. A wheel turns by notches; a trackpad sends many pixels."""

from typing import NamedTuple, TypeGuard

from PyQt6.QtCore import QEvent, QObject, Qt
from PyQt6.QtGui import QNativeGestureEvent, QWheelEvent
from PyQt6.QtWidgets import QAbstractSpinBox, QComboBox, QScrollArea, QSlider, QWidget

NOTCH = 120
"""Of `angleDelta`."""
_PIXELS_TO_A_NOTCH = 80
_DECIDING_PIXELS = 4


class Scroll(NamedTuple):
    """One wheel event, along one axis. Positive is up, or to the left."""

    notches: float
    pixels: int | None
    """How far the fingers moved, if they did."""
    sideways: bool
    coasting: bool
    """The fingers have lifted, and the system lets the motion run out."""


class ScrollReader:
    """Reads one widget's wheel events. A swipe keeps the axis on which it began."""

    def __init__(self) -> None:
        self._sideways: bool | None = None
        self._turned = 0.0

    def read(self, event: QWheelEvent) -> Scroll:
        angle, moved, phase = event.angleDelta(), event.pixelDelta(), event.phase()
        in_swipe = phase != Qt.ScrollPhase.NoScrollPhase
        whole_notches = not (angle.isNull() or angle.x() % NOTCH or angle.y() % NOTCH)
        by_fingers = not moved.isNull() and (in_swipe or not whole_notches)
        delta = moved if by_fingers else angle
        if not in_swipe or phase == Qt.ScrollPhase.ScrollBegin:
            self._sideways = None
        sideways = abs(delta.x()) > abs(delta.y()) if self._sideways is None else self._sideways
        if delta.manhattanLength() >= _DECIDING_PIXELS:
            self._sideways = sideways
        along = delta.x() if sideways else delta.y()
        notches = along / (_PIXELS_TO_A_NOTCH if by_fingers else NOTCH)
        coasting = phase == Qt.ScrollPhase.ScrollMomentum
        return Scroll(notches, along if by_fingers else None, sideways, coasting)

    def steps(self, event: QWheelEvent) -> int:
        """Whole notches upward, for what moves in steps. Small moves add up."""
        scroll = self.read(event)
        if not (scroll.sideways or scroll.coasting):
            self._turned += scroll.notches
        steps = int(round(self._turned, 6))
        self._turned -= steps
        return steps


class WheelScrollsOnly(QObject):
    """In a list that scrolls, the wheel must not change whichever value passes under the pointer.

    With Ctrl it does.
    """

    def __init__(self, area: QScrollArea) -> None:
        super().__init__(area)
        self._area = area
        if bar := area.verticalScrollBar():
            bar.rangeChanged.connect(self._watch)

    def _watch(self) -> None:
        for child in self._area.findChildren(QWidget):
            if isinstance(child, QSlider | QAbstractSpinBox | QComboBox):
                child.installEventFilter(self)
                if child.focusPolicy() == Qt.FocusPolicy.WheelFocus:
                    child.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if not isinstance(event, QWheelEvent) or not (bar := self._area.verticalScrollBar()):
            return False
        if not bar.maximum() or event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            return False
        bar.event(event)
        event.accept()
        return True


def is_pinch(event: QEvent | None) -> TypeGuard[QNativeGestureEvent]:
    """macOS and Wayland send these. Windows sends a pinch as the wheel with Ctrl."""
    zoom = Qt.NativeGestureType.ZoomNativeGesture
    return isinstance(event, QNativeGestureEvent) and event.gestureType() == zoom
