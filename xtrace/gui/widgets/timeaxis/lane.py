"""The base of every view that has time as its horizontal axis, and the ruler under them."""

import math

from PyQt6.QtCore import QEvent, QLineF, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QWheelEvent
from PyQt6.QtWidgets import QSizePolicy, QWidget

from xtrace.gui.models.span import TimeSpan
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.scrolling import ScrollReader, is_pinch
from xtrace.gui.widgets.tasks import Signal

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
_STEPS = (
    *(digit * 10.0**power for power in range(-4, 1) for digit in (1, 2, 5)),
    *(10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 36000),
)


class Lane(QWidget):
    """A plot between two margins, so that lanes stacked on one span line up.

    A subclass paints in `paint_plot` and `paint_margins`. The wheel or a pinch zooms about the
    mouse. With Shift, or sideways, the wheel pans, as does a drag with the middle or right button.
    The left button is the subclass's.
    """

    readout = Signal(str)
    """What `describe` says of the point under the mouse."""
    navigated = Signal()
    """The user has panned the view."""

    left_margin = 7.0
    right_margin = 3.0
    """In lines of text, so that they grow with the type."""

    def __init__(self, span: TimeSpan) -> None:
        super().__init__()
        self.span = span
        self._grabbed: float | None = None
        self._margins: object = None
        self._line_height = 0
        self.scrolls = ScrollReader()
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        span.moved.connect(self.redraw)
        span.marked.connect(self.redraw)

    def retire(self) -> None:
        """Delete a lane whose span lives on."""
        self.span.moved.disconnect(self.redraw)
        self.span.marked.disconnect(self.redraw)
        self.hide()
        self.deleteLater()

    @property
    def line_height(self) -> int:
        self._line_height = self._line_height or self.fontMetrics().height()
        return self._line_height

    def changeEvent(self, event: QEvent | None) -> None:
        self._line_height = 0
        super().changeEvent(event)

    @property
    def plot(self) -> QRectF:
        left, width = self._across()
        return QRectF(left, 0, width, self.height())

    def _across(self) -> tuple[int, int]:
        line = self._line_height or self.line_height
        left = round(self.left_margin * line)
        return left, max(1, self.width() - left - round(self.right_margin * line))

    @property
    def right(self) -> QRectF:
        """The right margin."""
        return QRectF(self.plot.right(), 0, self.width() - self.plot.right(), self.height())

    def dots(self, length: float) -> int:
        """How many of the screen's own pixels a length takes: twice as many at double scale."""
        return max(1, round(length * self.devicePixelRatioF()))

    def blank_picture(self) -> QPixmap:
        """Of the lane's size, for what stays the same from frame to frame."""
        picture = QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(QColor(palette.current().canvas))
        return picture

    def x_of(self, seconds: float) -> float:
        left, width = self._across()
        return left + (seconds - self.span.start) * width / self.span.width

    def time_at(self, x: float) -> float:
        plot = self.plot
        return self.span.start + (x - plot.left()) * self.span.width / plot.width()

    def stretch(self, start: float, stop: float) -> QRectF:
        """The lane's full height between two times."""
        left = self.x_of(start)
        return QRectF(left, 0, self.x_of(stop) - left, self.height())

    def paint_plot(self, painter: QPainter) -> None:
        """Paint the content. The painter is clipped to `plot`."""

    def paint_margins(self, painter: QPainter) -> None:
        """Paint names, scales and colour bars."""

    def describe(self, seconds: float, y: float) -> str:
        return f"{seconds:.3f} s"

    def paint_cursors(self, painter: QPainter) -> None:
        colours = palette.current()
        if self.span.selection:
            selected = self.stretch(*self.span.selection) & self.plot
            painter.fillRect(selected, palette.tint(colours.accent, 0.22))
        if (
            self.span.playhead is not None
            and self.span.start <= self.span.playhead <= self.span.stop
        ):
            x = self.x_of(self.span.playhead)
            painter.setPen(QPen(QColor(colours.playhead), 2))
            painter.drawLine(QLineF(x, 0, x, self.height()))

    def margins_state(self) -> object:
        """All that `paint_margins` depends on, if the lane can say: they are then painted only
        when it changes."""
        return None

    def redraw(self) -> None:
        if not self.isVisible():
            self._margins = None
            return
        before, self._margins = self._margins, self.margins_state()
        unchanged = before is not None and before == self._margins
        stale = self.stale_part()
        if not unchanged:
            self.update()
        elif stale is not None:
            self.update(stale.toAlignedRect())

    def stale_part(self) -> QRectF | None:
        """Of the plot, what has changed since this was last asked."""
        return self.plot

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            self.paint(painter, event is None or not self.plot.toRect().contains(event.rect()))

    def paint(self, painter: QPainter, margins: bool = True) -> None:
        """On the screen, or into a drawing."""
        colours, plot = palette.current(), self.plot.toRect()
        painter.fillRect(plot, QColor(colours.canvas))
        painter.setPen(QColor(colours.text))
        for paint in (self.paint_plot, self.paint_cursors):
            painter.save()
            painter.setClipRect(plot, Qt.ClipOperation.IntersectClip)
            paint(painter)
            painter.restore()
        if margins:
            for left, width in ((0, plot.left()), (plot.right() + 1, self.width() - plot.right())):
                painter.fillRect(left, 0, width, self.height(), QColor(colours.window))
            self.paint_margins(painter)

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event is None:
            return
        scroll = self.scrolls.read(event)
        if scroll.sideways or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            views = scroll.pixels / self.plot.width() if scroll.pixels else scroll.notches / 8
            self.span.pan(-views * self.span.width)
            self.navigated.emit()
        elif not scroll.coasting:
            self.zoom_about(event.position().x(), 1.25**scroll.notches)

    def event(self, event: QEvent | None) -> bool:
        if is_pinch(event):
            self.zoom_about(event.position().x(), max(1 + event.value(), 0.1))
            return True
        return super().event(event)

    def zoom_about(self, x: float, factor: float) -> None:
        self.span.zoom(factor, self.time_at(x))

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event and event.button() != Qt.MouseButton.LeftButton:
            self.grab_time(event.position().x())

    def grab_time(self, x: float) -> None:
        """Start panning: the time under `x` follows the mouse until the button is let go."""
        self._grabbed = self.time_at(x)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event is None:
            return
        at = event.position()
        if self._grabbed is not None and event.buttons():
            self.span.pan(self._grabbed - self.time_at(at.x()))
            self.navigated.emit()
        elif self.plot.contains(at):
            self.readout.emit(self.describe(self.time_at(at.x()), at.y()))

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        self._grabbed = None

    def leaveEvent(self, event: QEvent | None) -> None:
        self.readout.emit("")


def clock_text(seconds: float, decimals: int = 2) -> str:
    """Such as 7.25, 1:07.25 or 1:00:07.25."""
    minutes, rest = divmod(round(seconds, decimals), 60)
    if not minutes:
        return f"{rest:.{decimals}f}"
    hours, minutes = divmod(int(minutes), 60)
    tail = f"{rest:0{decimals + 3 if decimals else 2}.{decimals}f}"
    return f"{hours}:{minutes:02}:{tail}" if hours else f"{minutes}:{tail}"


def ticks(start: float, stop: float, most: float) -> list[tuple[float, str]]:
    """Round times between two, with their labels."""
    step = next((step for step in _STEPS if step * most >= stop - start), _STEPS[-1])
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    numbers = range(math.ceil(start / step - 1e-6), math.floor(stop / step) + 1)
    return [(number * step, clock_text(number * step, decimals)) for number in numbers]


class Ruler(Lane):
    """The scale of seconds under a stack of lanes. A drag pans."""

    def __init__(self, span: TimeSpan, name: str = "seconds") -> None:
        super().__init__(span)
        self._name = name
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(200, self.line_height + 4)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event:
            self.grab_time(event.position().x())

    def paint_plot(self, painter: QPainter) -> None:
        colours, line = palette.current(), self.line_height
        painter.fillRect(self.plot, QColor(colours.window))
        painter.setPen(QColor(colours.faint))
        for time, label in ticks(self.span.start, self.span.stop, self.plot.width() / (5 * line)):
            x = round(self.x_of(time))
            painter.drawLine(QLineF(x, 0, x, line / 2))
            if x + 4 + painter.fontMetrics().horizontalAdvance(label) < self.plot.right():
                painter.drawText(QRectF(x + 4, 0, 6 * line, self.height()), LEFT, label)

    def paint_margins(self, painter: QPainter) -> None:
        painter.setPen(QColor(palette.current().faint))
        painter.drawText(QRectF(0, 0, self.plot.left() - 6, self.height()), RIGHT, self._name)
