"""The base of every view that has time as its horizontal axis."""

from PyQt6.QtCore import QEvent, QLineF, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QWheelEvent
from PyQt6.QtWidgets import QWidget

from xtrace.gui import theme
from xtrace.gui.timeaxis.span import TimeSpan

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter


class Lane(QWidget):
    """A plot between two margins, so that lanes stacked on one span line up.

    A subclass paints in `paint_plot` and `paint_margins`. The wheel zooms about the mouse; with
    Shift, or sideways, it pans, as does a drag with the middle or right button. The left button is
    the subclass's.
    """

    readout = pyqtSignal(str)
    """What `describe` says of the point under the mouse."""
    navigated = pyqtSignal()
    """The user has panned the view."""

    left_margin = 7.0
    right_margin = 3.0
    """In lines of text, so that they grow with the type."""

    def __init__(self, span: TimeSpan) -> None:
        super().__init__()
        self.span = span
        self._grabbed: float | None = None
        self._margins: object = None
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
        return self.fontMetrics().height()

    @property
    def plot(self) -> QRectF:
        line = self.line_height
        left, right = round(self.left_margin * line), round(self.right_margin * line)
        return QRectF(left, 0, max(1, self.width() - left - right), self.height())

    def x_of(self, seconds: float) -> float:
        plot = self.plot
        return plot.left() + (seconds - self.span.start) * plot.width() / self.span.width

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
        colours = theme.current()
        if self.span.selection:
            selected = self.stretch(*self.span.selection) & self.plot
            painter.fillRect(selected, theme.tint(colours.accent, 0.22))
        if self.span.playhead is not None:
            x = self.x_of(self.span.playhead)
            painter.setPen(QPen(QColor(colours.playhead), 2))
            painter.drawLine(QLineF(x, 0, x, self.height()))

    def margins_state(self) -> object:
        """All that `paint_margins` depends on, if the lane can say: they are then painted only
        when it changes."""
        return None

    def redraw(self) -> None:
        before, self._margins = self._margins, self.margins_state()
        unchanged = before is not None and before == self._margins
        self.update(self.plot.toRect() if unchanged else self.rect())

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colours, plot = theme.current(), self.plot.toRect()
        with QPainter(self) as painter:
            painter.fillRect(plot, QColor(colours.canvas))
            painter.setPen(QColor(colours.text))
            for paint in (self.paint_plot, self.paint_cursors):
                painter.save()
                painter.setClipRect(plot)
                paint(painter)
                painter.restore()
            if event is None or not plot.contains(event.rect()):
                for left, width in (
                    (0, plot.left()),
                    (plot.right() + 1, self.width() - plot.right()),
                ):
                    painter.fillRect(left, 0, width, self.height(), QColor(colours.window))
                self.paint_margins(painter)

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event is None:
            return
        across, down = event.angleDelta().x() / 120, event.angleDelta().y() / 120
        if abs(across) > abs(down) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.span.pan(-(across or down) * self.span.width / 8)
            self.navigated.emit()
        else:
            self.span.zoom(1.25**down, self.time_at(event.position().x()))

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
