"""Hidden lanes that draw an animation's frames, so that the window stays free meanwhile."""

import numpy as np
from PyQt6.QtGui import QImage
from PyQt6.QtWidgets import QWidget

from xtrace.gui.models.scene import Scene
from xtrace.gui.models.settings import Settings
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets.lanes.network_lanes import NetworkLanes
from xtrace.runs.run import Run


class AnimationLanes(QWidget):
    """A copy of the lanes as they look now, with a session and a playhead of its own."""

    def __init__(
        self, lanes: NetworkLanes, scene: Scene, source: RunSession, settings: Settings
    ) -> None:
        super().__init__(lanes.parentWidget())
        self.hide()
        self.setFont(lanes.font())
        parameters, lexicon = source.setup
        self._session = session = RunSession(source.model, lexicon, parameters, settings)
        session.begin(source.shown, source.marks)
        session.recorded_model, session.pinned = source.recorded_model, source.pinned
        session.span.reset(source.span.duration, source.span.width)
        session.span.pan(source.span.start)
        self._scene = Scene(session, session.transport)
        self._scene.filters, self._scene.compare = scene.filters, scene.compare
        self._lanes = NetworkLanes(self._scene, session)
        for part in (self._lanes, self._lanes.timeline):
            part.setParent(self)
        session.changed.emit()
        self._lanes.look_like(lanes)

    def picture(self, run: Run, cycle: int, moving: bool) -> np.ndarray:
        """uint8 (height, width, RGB), of an even size."""
        session = self._session
        if run is not session.recorded:
            session.recorded = run
            session.take_other_hearing()
            session.transport.load(run, listening=False)
        session.transport.drive_to(cycle, moving)
        session.tick()
        self._scene.refresh()
        width, height = (length // 2 * 2 for length in (self._lanes.width(), self._lanes.height()))
        image = QImage(width, height, QImage.Format.Format_RGB32)
        self._lanes.render(image)
        bits = image.constBits()
        content = bits.asstring(image.sizeInBytes()) if bits else b""
        pixels = np.frombuffer(content, np.uint32).reshape(height, width, 1)
        return (pixels >> np.array([16, 8, 0], np.uint32)).astype(np.uint8)
