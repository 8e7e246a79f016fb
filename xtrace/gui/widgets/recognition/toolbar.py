"""The bar above the lanes: sources, the level meter, the transport and the cycle."""

from PyQt6.QtCore import QEvent, QSignalBlocker, Qt
from PyQt6.QtGui import QAction, QResizeEvent
from PyQt6.QtWidgets import QComboBox, QLabel, QSpinBox, QToolBar, QToolButton

from xtrace.gui.playback.session import RunSession
from xtrace.gui.playback.transport import SPEEDS
from xtrace.gui.widgets.actions import ActionTable
from xtrace.gui.widgets.layouts import toolbar
from xtrace.gui.widgets.level_meter import LevelMeter, MeterState
from xtrace.gui.widgets.tasks import Signal

_FULL_LINES, _REVERT_LINES = 72, 12
"""The width that the whole bar needs, and what a re-run adds to it, in lines of text."""


class RecognitionToolbar(QToolBar):
    """The buttons for sources and playing, the level meter, and the cycle's box."""

    held = Signal(bool)
    """The button to talk has been pressed, or let go."""

    def __init__(self, session: RunSession, table: ActionTable) -> None:
        super().__init__()
        self._session, self._transport = session, session.transport
        self._table = table
        self._named: dict[str, str] = {}
        self._revert: QAction | None = None
        offered = {action.name for action in table}
        self.buttons = {
            name: table.button(name, label)
            for name, label in {
                "open": "Open", "examples": "Examples", "microphone": "Microphone", "start": "",
                "back": "", "play": "", "forward": "", "end": "", "loop": "",
                "revert": "Back to recorded", "models": "Model",
            }.items() if name in offered
        }  # fmt: skip
        self.buttons["lexicons"] = table.button("lexicons", "Lexicon")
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
        self.cycle.setToolTip("The cycle that is shown. One cycle is a 20 ms step of the network.")
        self.cycle.valueChanged.connect(lambda to: self._transport.step(to - self._transport.cycle))
        self.state = QLabel()
        self.state.setContentsMargins(8, 0, 8, 0)
        self._lay_out()

    def _lay_out(self) -> None:
        button = self.buttons
        toolbar(
            [button["open"], button["examples"], button["models"]],
            [button["microphone"], button["lexicons"], self.hold, self.meter],
            [*(button[name] for name in ("start", "back", "play", "forward", "end", "loop"))],
            [self.speed, self.cycle, self.state],
            bar=self,
        )
        if revert := button.get("revert"):
            self._revert = self.addWidget(revert)
            revert.setAutoRaise(False)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._fit()

    def changeEvent(self, event: QEvent | None) -> None:
        super().changeEvent(event)
        if event and event.type() == QEvent.Type.FontChange and self.actions():
            self._fit()

    def _fit(self) -> None:
        """A narrow bar leaves out what the keys and the ruler also give."""
        lines = _FULL_LINES + _REVERT_LINES * bool(self._revert and self._revert.isVisible())
        narrow = self.width() < lines * self.fontMetrics().height()
        styles = Qt.ToolButtonStyle
        for name in ("open", "examples"):
            self.buttons[name].setToolButtonStyle(
                styles.ToolButtonIconOnly if narrow else styles.ToolButtonTextBesideIcon
            )
        spare = self.buttons["start"], self.buttons["end"], self.buttons["loop"], self.cycle
        for action in self.actions():
            if self.widgetForAction(action) in spare:
                action.setVisible(not narrow)

    def _name(self, action: str, title: str, name: str) -> None:
        if self._named.get(action) == name:
            return
        self._named[action], metrics = name, self.fontMetrics()
        name = metrics.elidedText(name, Qt.TextElideMode.ElideRight, 7 * metrics.height())
        self._table[action].setIconText(f"{title}: {name.replace('&', '&&')}")

    def refresh(self) -> None:
        session, transport = self._session, self._transport
        feed = session.listening
        if feed is None:
            self.meter.set(0, MeterState.OFF)
        elif feed.lost:
            self.meter.set(0, MeterState.WAITING)
        elif feed.microphone.clipped:
            self.meter.set(1, MeterState.CLIPPING)
        else:
            state = MeterState.LIVE if feed.open and not feed.deaf else MeterState.MUTED
            self.meter.set(feed.microphone.level, state)
        self._name("models", "Model", session.model_name)
        self._name("lexicons", "Lexicon", session.lexicon_name)
        self.speed.setCurrentIndex(SPEEDS.index(transport.speed))
        if self.cycle.value() != max(0, transport.cycle) and not self.cycle.hasFocus():
            with QSignalBlocker(self.cycle):
                self.cycle.setValue(transport.cycle)
        self.state.setText(self._describe())
        revertible = session.rerun_wanted and not transport.live
        if self._revert and self._revert.isVisible() != revertible:
            self._revert.setVisible(revertible)
            self._fit()

    def _describe(self) -> str:
        session, transport = self._session, self._transport
        if session.rerun_wanted and not transport.live:
            return "Re-run"
        if session.listening:
            return "Live" if transport.live else "End: live"
        if transport.playing and transport.player.problem:
            return "Silent: no loudspeaker"
        return ""
