"""The bar above the lanes: sources, the level meter, the transport and the cycle."""

import math

from PyQt6.QtCore import QRectF, QSize, Qt, pyqtSignal
from PyQt6.QtGui import QColor, QPainter, QPaintEvent
from PyQt6.QtWidgets import QComboBox, QLabel, QSizePolicy, QSpinBox, QToolBar, QToolButton, QWidget

from xtrace.gui import theme
from xtrace.gui.actions import ActionTable
from xtrace.gui.icons import icon
from xtrace.gui.listen.session import Session
from xtrace.gui.listen.transport import SPEEDS
from xtrace.gui.timeaxis.lane import CENTRE

_FLOOR_DB = -60


class LevelMeter(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.level, self.text = 0.0, ""
        self.setToolTip("The microphone's level. If it clips, turn it down or move back.")
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        line = self.fontMetrics().height()
        return QSize(5 * line, line + 2)

    def set(self, level: float, text: str) -> None:
        if (level, text) != (self.level, self.text):
            self.level, self.text = level, text
            self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colours = theme.current()
        share = 1 - 20 * math.log10(max(self.level, 10 ** (_FLOOR_DB / 20))) / _FLOOR_DB
        colour = {"": colours.good, "clipping": colours.bad}.get(self.text, colours.line)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.canvas))
            width = self.width() * (1 if self.text == "clipping" else share)
            painter.fillRect(QRectF(0, 0, width, self.height()), QColor(colour))
            painter.setPen(QColor(colours.line))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            painter.setPen(QColor("white" if self.text == "clipping" else colours.text))
            painter.drawText(self.rect(), CENTRE, self.text)


class Toolbar(QToolBar):
    held = pyqtSignal(bool)
    """The button to talk has been pressed, or let go."""

    def __init__(self, session: Session, table: ActionTable) -> None:
        super().__init__()
        self._session, self._transport = session, session.transport
        self._models, self._play = table["models"], table["play"]
        self._showing_pause = False
        offered = {action.name for action in table}
        self.buttons = {
            name: table.button(name, label)
            for name, label in {
                "open": "Open", "examples": "Examples", "microphone": "Microphone", "start": "",
                "back": "", "play": "", "forward": "", "end": "", "loop": "",
                "revert": "Back to recorded", "models": "Model",
            }.items() if name in offered
        }  # fmt: skip
        self.hold = QToolButton()
        self.hold.setText("Hold to talk")
        self.hold.setToolTip("Listen only while this button, or the T key, is held")
        self.hold.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.hold.pressed.connect(lambda: self.held.emit(True))
        self.hold.released.connect(lambda: self.held.emit(False))
        self.meter = LevelMeter()
        self.speed = QComboBox()
        self.speed.addItems(f"{speed:g}×" for speed in SPEEDS)
        self.speed.setToolTip("Speed  ([ and ])")
        self.speed.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.speed.activated.connect(lambda at: self._transport.set_speed(SPEEDS[at]))
        self.cycle = QSpinBox()
        self.cycle.setPrefix("cycle ")
        self.cycle.setRange(0, 999_999)
        self.cycle.setKeyboardTracking(False)
        self.cycle.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.cycle.setToolTip("When in the processing: the network is shown as it stood then")
        self.cycle.valueChanged.connect(lambda to: self._transport.step(to - self._transport.cycle))
        self.state = QLabel()
        self.state.setContentsMargins(8, 0, 8, 0)
        self._lay_out()

    def _lay_out(self) -> None:
        button = self.buttons
        groups: tuple[list[QWidget], ...] = (
            [button["open"], button["examples"], button["models"]],
            [button["microphone"], self.hold, self.meter],
            [*(button[name] for name in ("start", "back", "play", "forward", "end", "loop"))],
            [self.speed, self.cycle, self.state],
        )
        for number, group in enumerate(groups):
            if number:
                self.addSeparator()
            for part in group:
                self.addWidget(part)
        self._revert = None
        if revert := button.get("revert"):
            self._revert = self.addWidget(revert)
            revert.setAutoRaise(False)

    def refresh(self) -> None:
        session, transport = self._session, self._transport
        feed = session.listening
        if feed is None:
            self.meter.set(0, "off")
        elif feed.lost:
            self.meter.set(0, "waiting")
        elif feed.microphone.clipped:
            self.meter.set(1, "clipping")
        else:
            self.meter.set(feed.microphone.level, "" if feed.open and not feed.deaf else "muted")
        name = self.fontMetrics().elidedText(session.model_name, Qt.TextElideMode.ElideRight, 110)
        self._models.setIconText(f"Model: {name.replace('&', '&&')}")
        self.speed.setCurrentIndex(SPEEDS.index(transport.speed))
        if self.cycle.value() != max(0, transport.cycle) and not self.cycle.hasFocus():
            self.cycle.blockSignals(True)
            self.cycle.setValue(transport.cycle)
            self.cycle.blockSignals(False)
        self.state.setText(self._describe())
        if self._showing_pause != transport.running:
            self._showing_pause = transport.running
            self._play.setIcon(icon("pause" if transport.running else "play"))
        if self._revert:
            self._revert.setVisible(session.overruled)

    def _describe(self) -> str:
        session, transport = self._session, self._transport
        if session.overruled:
            return "Re-run"
        if session.listening:
            return "Live" if transport.live else "Looking back (End: live)"
        if transport.playing and transport.player.problem:
            return "Silent: no loudspeaker"
        return ""
