"""What a cycle costs, how many nodes live, and whether any sound was lost."""

import time
from dataclasses import replace

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFormLayout, QLabel, QWidget

from xtrace import clock
from xtrace.gui.models.scene import Scene
from xtrace.gui.playback.feed import MicrophoneFeed
from xtrace.gui.playback.session import RunSession
from xtrace.network.state import LIVE
from xtrace.runs.engine import Timings

_EVERY_SECONDS = 0.5
_STAGES = {"front_end": "Front end", "network": "Network", "recording": "Recording"}
_NETWORK_SHARE, _WHOLE_SHARE = "These, of a core", "All of xtrace, of a core"
_OTHERS = (
    _NETWORK_SHARE,
    _WHOLE_SHARE,
    "Live word nodes",
    "Live phoneme nodes",
    "Dropped audio",
    "Window",
)


class MonitorPanel(QWidget):
    """Shows the cost of a cycle, the count of live nodes, and any dropped sound."""

    def __init__(self, scene: Scene, session: RunSession) -> None:
        super().__init__()
        self._scene, self._session = scene, session
        self.values = {name: QLabel("–") for name in (*_STAGES.values(), *_OTHERS)}
        form = QFormLayout(self)
        for name, value in self.values.items():
            value.setAlignment(Qt.AlignmentFlag.AlignRight)
            form.addRow(name, value)
        self._timings: Timings | None = None
        self._before = Timings()
        self._frames, self._since, self._cpu = 0, time.monotonic(), time.process_time()
        scene.changed.connect(self._count_frame)

    def _count_frame(self) -> None:
        self._frames += 1

    def refresh(self) -> None:
        now, scene = time.monotonic(), self._scene
        if now - self._since < _EVERY_SECONDS or not self.isVisible():
            return
        feed = self._session.feed
        picture = scene.run.picture(scene.cycle, max(0, scene.cycle + 1 - LIVE), scene.cycle + 1)
        texts = {
            "Live word nodes": f"{len(picture.nodes)}",
            "Live phoneme nodes": f"{picture.phonemes.size}",
            "Dropped audio": f"{feed.dropped} times" if isinstance(feed, MicrophoneFeed) else "–",
            _WHOLE_SHARE: f"{(time.process_time() - self._cpu) / (now - self._since):.0%}",
            "Window": f"{self._frames / (now - self._since):.0f} frames a second",
            **self._costs(feed.timings if feed else None),
        }
        for name, text in texts.items():
            self.values[name].setText(text)
        self._frames, self._since, self._cpu = 0, now, time.process_time()

    def _costs(self, timings: Timings | None) -> dict[str, str]:
        """CPU time for each of the cycles since the last look."""
        if timings is None:
            return dict.fromkeys((*_STAGES.values(), _NETWORK_SHARE), "–")
        before = self._before if timings is self._timings else Timings()
        self._timings, self._before = timings, replace(timings)
        if not (cycles := self._before.cycles - before.cycles):
            return {}
        each = {
            name: (getattr(self._before, stage) - getattr(before, stage)) / cycles
            for stage, name in _STAGES.items()
        }
        share = sum(each.values()) / clock.slices_to_seconds(1)
        costs = {name: f"{1000 * seconds:.2f} ms a cycle" for name, seconds in each.items()}
        return costs | {_NETWORK_SHARE: f"{share:.1%}"}
