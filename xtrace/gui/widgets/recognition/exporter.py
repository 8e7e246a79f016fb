"""Everything that leaves the workspace as a file: runs, and their exports."""

import queue
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PyQt6.QtWidgets import QWidget

from xtrace import clock
from xtrace.errors import InputError
from xtrace.gui.models import animation
from xtrace.gui.models.scene import Scene
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.lanes.network_lanes import NetworkLanes
from xtrace.gui.widgets.recognition.animation_lanes import AnimationLanes
from xtrace.gui.widgets.recognition.export_dialog import TITLES, ExportDialog
from xtrace.gui.widgets.recognition.pictures import save_picture
from xtrace.gui.widgets.tasks import Task, TaskRunner
from xtrace.gui.widgets.workspace import Workspace
from xtrace.marks.tiers import Marks
from xtrace.runs import exports
from xtrace.runs.files import SUFFIX, save_run
from xtrace.runs.rerun import rerun, rerun_both
from xtrace.runs.run import Run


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

        def write(task: Task, marks: Marks | None = session.marks) -> None:
            (result := whole(task)).marks = marks
            save_run(path, result, task.report)

        self._write(path, write, saved)

    def _stretches(self) -> dict[str, range]:
        session, scene = self._session, self._scene
        cycles, selection = clock.seconds_to_slices(session.seconds), scene.span.selection
        selected = range(cycles)[slice(*map(clock.seconds_to_slices, selection or (0, 0)))]
        sentence = exports.sentence_cycles(scene.run, scene.cycle)
        named = {"Selection": selected, "This sentence": sentence, "Whole run": range(cycles)}
        return {name: stretch for name, stretch in named.items() if stretch}

    def export(self, suffix: str | None = None) -> None:
        """`suffix` is the kind that the dialog starts on. Otherwise that is the last one chosen."""
        session, settings = self._session, self._workspace.settings
        suffix = suffix or settings.get("export_kind", "")
        dialog = ExportDialog(
            self._workspace,
            session.shown,
            self._stretches(),
            suffix if suffix in TITLES else ".html",
            session.transport.speed,
        )
        accepted, (suffix, cycles, speed) = dialogs.fill_in(dialog), dialog.choice
        if not accepted or not (
            path := self._ask("Export", f"{TITLES[suffix]} (*{suffix})", suffix)
        ):
            return
        settings.set("export_kind", suffix)
        kind, whole = exports.kind_of(path), self._whole()
        if kind == "picture":
            self._save_picture(path)
        elif kind == "movie":
            self._export_movie(path, cycles, speed)
        else:
            self._write(path, lambda task: exports.export(path, whole(task), cycles, task.report))

    def export_picture(self) -> None:
        """For lanes that have no other export."""
        if path := self._ask("Export the view", "Picture (*.png);;Drawing (*.svg)", ""):
            self._save_picture(path)

    def _save_picture(self, path: Path) -> None:
        save_picture(path, self._lanes, self._scene)
        self._workspace.status.emit(f"Saved {path}")

    def _export_movie(self, path: Path, cycles: range, speed: float) -> None:
        """Nothing that is done in the window meanwhile changes it."""
        assert isinstance(self._lanes, NetworkLanes)
        self._strike_stage()
        stage = self._stage = AnimationLanes(
            self._session, self._workspace.settings, self._workspace
        )
        stage.look_like(self._lanes, self._scene)
        stage.paged = path.suffix.lower() == ".gif"
        pictures: queue.SimpleQueue[np.ndarray] = queue.SimpleQueue()
        whole = self._whole()

        def draw(task: Task, *moment: object) -> np.ndarray:
            task.send(moment)
            while pictures.empty():
                task.sleep(0.001)
            return pictures.get()

        def write(task: Task) -> None:
            animation.write_movie(
                path, whole(task), cycles, speed, partial(draw, task), task.report
            )

        self._write(
            path, write, self._strike_stage, partial=lambda at: pictures.put(stage.picture(*at))
        )

    def _strike_stage(self) -> None:
        if self._stage:
            self._stage.deleteLater()
        self._stage = None
