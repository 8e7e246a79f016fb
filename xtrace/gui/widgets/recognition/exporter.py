"""Everything that leaves the workspace as a file: runs, pictures, tables and animations."""

import queue
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from PyQt6.QtCore import QBuffer, QIODevice, QPoint
from PyQt6.QtGui import QColor, QImage, QPainter
from PyQt6.QtSvg import QSvgGenerator
from PyQt6.QtWidgets import QWidget

from xtrace import clock
from xtrace.audio.tempo import at_tempo
from xtrace.errors import InputError
from xtrace.gui.models import animation
from xtrace.gui.models.scene import Scene
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets import dialogs, palette
from xtrace.gui.widgets.lanes.network_lanes import NetworkLanes
from xtrace.gui.widgets.lanes.transcript import TranscriptView
from xtrace.gui.widgets.recognition.animation_lanes import AnimationLanes
from xtrace.gui.widgets.tasks import Task, TaskRunner
from xtrace.gui.widgets.timeaxis.lane import Lane
from xtrace.gui.widgets.workspace import Workspace
from xtrace.outputs import beginning_with, save_output
from xtrace.runs import activation_tables
from xtrace.runs.files import SUFFIX, save_run
from xtrace.runs.rerun import rerun, rerun_both
from xtrace.runs.run import Run

PNG_SCALE = 2
_PICTURE = beginning_with("a picture", rb"\x89PNG|<\?xml.*<svg")


class RunExporter:
    """Saves the run and exports views of it, one file at a time, so none cancels another."""

    def __init__(
        self,
        workspace: Workspace,
        scene: Scene,
        session: RunSession,
        lanes: QWidget,
        saved: Callable[[Path], object],
    ) -> None:
        self._workspace, self._scene, self._lanes = workspace, scene, lanes
        self._session, self._note_saved = session, saved
        self._tasks = TaskRunner(workspace)
        self._stage: AnimationLanes | None = None

    @property
    def busy(self) -> bool:
        return self._tasks.busy

    def may_close(self) -> bool:
        question = "A file is still being saved. Closing now abandons it."
        return not self.busy or bool(dialogs.ask(self._workspace, question, ["Close anyway"]))

    def _ask(self, title: str, kinds: str, suffix: str) -> Path | None:
        settings = self._workspace.settings
        name = Path(self._session.recorded.name).name or "run"
        suggestion = Path(settings.get("save_folder", ""), name + suffix)
        path = dialogs.file_to_save(self._workspace, title, kinds, str(suggestion))
        if path:
            settings.set("save_folder", str(path.absolute().parent))
        return path

    def _write(
        self,
        path: Path,
        work: Callable[[Task], object],
        then: Callable[[], object] | None = None,
        **more: Any,
    ) -> None:
        def done(_: object) -> None:
            self._workspace.status.emit(f"Saved {path}")
            if then:
                then()

        self._tasks.submit(work, done, title=f"Saving {path.name}", **more)

    def _whole(self, both_hearings: bool = False) -> Callable[[Task], Run]:
        """Gives what is shown, once all of it has been computed."""
        session = self._session
        recorded, setup, feed = session.recorded, session.setup, session.feed
        both = both_hearings and recorded.other is not None
        heard = recorded if both else session.heard
        # While listening, a re-run of the last utterance is only a preview.
        changed = session.rerun_wanted and not session.transport.live
        ready = heard if not changed else session.shown if session.settled and not both else None
        awaited = feed if feed and feed.running and not session.listening else None

        def whole(task: Task) -> Run:
            while awaited and awaited.running:
                task.sleep(0.05)
            if awaited and awaited.cut_short:
                raise InputError(f"{recorded.name} was closed before its end, so it was not saved")
            return ready or (rerun_both if both else rerun)(heard, *setup, progress=task.report)

        return whole

    def _cycles(self) -> range:
        """Those of the selection, or else all."""
        cycles = clock.seconds_to_slices(self._session.seconds)
        selection = self._scene.span.selection
        return range(cycles)[slice(*map(clock.seconds_to_slices, selection or (0, cycles)))]

    def save_run(self, then: Callable[[], object] | None = None) -> None:
        if self.busy:
            raise InputError("another file is still being saved: wait for its end")
        session, run = self._session, self._session.recorded
        title = (
            "Save the re-run"
            if session.rerun_wanted and not session.transport.live
            else "Save the run"
        )
        if (path := self._ask(title, f"Runs (*{SUFFIX})", SUFFIX)) is None:
            return
        whole, so_far = self._whole(both_hearings=True), run.cycles if session.listening else None

        def saved() -> None:
            session.saved = run, so_far or run.cycles
            self._note_saved(path)
            self._workspace.opened.emit(path)
            if then and session.recorded is run:
                then()

        self._write(path, lambda task: save_run(path, whole(task), task.report), saved)

    def export_activations(self) -> None:
        if path := self._ask("Export activations", activation_tables.KINDS, ""):
            whole, cycles = self._whole(), self._cycles()
            self._write(
                path,
                lambda task: activation_tables.export_activations(
                    path, whole(task), cycles, task.report
                ),
            )

    def export_picture(self) -> None:
        path = self._ask("Export the view", "Picture (*.png);;Drawing (*.svg)", "")
        if path is None:
            return
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        if path.suffix.lower() == ".svg":
            self._draw_svg(buffer)
        elif path.suffix.lower() == ".png":
            self._picture(PNG_SCALE).save(buffer, "PNG")
        else:
            raise InputError("a picture's name must end in .png or .svg", path)
        save_output(path, _PICTURE, buffer.data().data())
        self._workspace.status.emit(f"Saved {path}")

    def _picture(self, scale: int) -> QImage:
        image = QImage(self._lanes.size() * scale, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(scale)
        self._lanes.render(image)
        return image

    def _draw_svg(self, buffer: QBuffer) -> None:
        """Qt writes clipping into SVG wrongly, so there is none. A lane's margins cover what its
        plot spills, and a lane that is partly scrolled away goes under its neighbours."""
        parts = [
            part
            for part in self._lanes.findChildren(QWidget)
            if isinstance(part, Lane | TranscriptView) and not part.visibleRegion().isEmpty()
        ]
        parts.sort(key=lambda part: part.visibleRegion().boundingRect() == part.rect())
        drawing = QSvgGenerator(QSvgGenerator.SvgVersion.SvgTiny12)
        drawing.setOutputDevice(buffer)
        drawing.setSize(self._lanes.size())
        drawing.setViewBox(self._lanes.rect())
        drawing.setResolution(self._lanes.logicalDpiY())
        drawing.setTitle(self._session.recorded.name)
        drawing.setDescription(f"TRACE at cycle {self._scene.cycle}")
        self._scene.exporting = True
        try:
            with QPainter(drawing) as painter:
                painter.fillRect(self._lanes.rect(), QColor(palette.current().window))
                for part in parts:
                    painter.save()
                    painter.translate(part.mapTo(self._lanes, QPoint()))
                    painter.setFont(part.font())
                    part.paint(painter)
                    painter.restore()
        finally:
            self._scene.exporting = False

    def export_animation(self) -> None:
        """The selection or the whole run, at the transport's speed. Nothing that is done in the
        window meanwhile changes it."""
        path = self._ask("Export an animation", animation.KINDS, "")
        if path is None:
            return
        session, cycles = self._session, self._cycles()
        if not cycles:
            raise InputError("the selection is shorter than a cycle")
        step = session.transport.speed * clock.SLICES_PER_SECOND / animation.FRAMES_PER_SECOND
        steps = [*np.arange(0, len(cycles) - 1, step).astype(int).tolist(), len(cycles) - 1]
        animation.check_name(path)
        assert isinstance(self._lanes, NetworkLanes)
        self._strike_stage()
        stage = self._stage = AnimationLanes(
            self._lanes, self._scene, session, self._workspace.settings
        )
        pictures: queue.SimpleQueue[np.ndarray] = queue.SimpleQueue()
        whole, speed = self._whole(), session.transport.speed
        offset = clock.slices_to_samples(cycles.start)

        def frames(task: Task, run: Run) -> Iterator[np.ndarray]:
            for done, at in enumerate(steps):
                task.report(done / len(steps))
                task.send((run, cycles.start + at, at < len(cycles) - 1))
                while pictures.empty():
                    task.sleep(0.002)
                yield pictures.get()

        def write(task: Task) -> None:
            run = whole(task)
            sound = at_tempo(
                lambda a, b: run.audio(offset + a, offset + b), clock.SAMPLE_RATE, speed
            )
            animation.write_animation(path, frames(task, run), sound)

        self._write(
            path, write, self._strike_stage, partial=lambda at: pictures.put(stage.picture(*at))
        )

    def _strike_stage(self) -> None:
        if self._stage:
            self._stage.deleteLater()
        self._stage = None
