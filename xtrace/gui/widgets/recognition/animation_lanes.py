"""Hidden lanes that draw an animation's frames, so that the window stays free meanwhile."""

import numpy as np
from PyQt6.QtGui import QImage
from PyQt6.QtWidgets import QWidget

from xtrace import clock
from xtrace.gui.models.scene import Scene
from xtrace.gui.models.settings import Settings
from xtrace.gui.playback.session import SHOWN_WHOLE_SECONDS, RunSession
from xtrace.gui.widgets.lanes.network_lanes import NetworkLanes
from xtrace.runs.run import Run

_TURNING = 0.85


class AnimationLanes(QWidget):
    """Lanes with a session and a playhead of their own, on what another session shows."""

    def __init__(
        self, source: RunSession, settings: Settings, parent: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        self.hide()
        self.paged = False
        """The view turns like a page. A GIF that scrolls holds every pixel of every frame."""
        parameters, lexicon = source.setup
        self._session = session = RunSession(source.model, lexicon, parameters, settings)
        session.begin(source.shown, source.marks)
        session.recorded_model, session.pinned = source.recorded_model, source.pinned
        self.scene = Scene(session, session.transport)
        self.lanes = NetworkLanes(self.scene, session)
        for part in (self.lanes, self.lanes.timeline):
            part.setParent(self)
        session.changed.emit()

    def look_like(self, lanes: NetworkLanes, scene: Scene) -> None:
        self.setFont(lanes.font())
        self.scene.span.reset(scene.span.duration, scene.span.width)
        self.scene.span.pan(scene.span.start)
        self.scene.filters, self.scene.compare = scene.filters, scene.compare
        self.lanes.look_like(lanes)

    def show_stretch(self, start: float, end: float) -> None:
        self.scene.span.reset(self._session.seconds, min(end - start, SHOWN_WHOLE_SECONDS))
        self.scene.span.pan(start)

    def picture(self, run: Run, cycle: int, moving: bool) -> np.ndarray:
        """uint8 (height, width, BGRA), of an even size."""
        session = self._session
        if run is not session.recorded:
            session.recorded = run
            session.take_other_hearing()
            session.transport.load(run, listening=False)
        session.transport.drive_to(cycle, moving)
        span, now = self.scene.span, clock.slices_to_seconds(cycle + 1)
        if self.paged and now > span.start + _TURNING * span.width:
            span.pan(now - (1 - _TURNING) * span.width - span.start)
        session.tick()
        self.scene.refresh()
        width, height = (length // 2 * 2 for length in (self.lanes.width(), self.lanes.height()))
        image = QImage(width, height, QImage.Format.Format_RGB32)
        self.lanes.render(image)
        bits = image.constBits()
        content = bits.asstring(image.sizeInBytes()) if bits else b""
        return np.frombuffer(content, np.uint8).reshape(height, width, 4)
