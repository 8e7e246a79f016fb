"""Drawing a run's pictures and movies with no window, for `xtrace export`."""

import os
from collections.abc import Callable
from pathlib import Path

from PyQt6.QtWidgets import QApplication

from xtrace import clock
from xtrace.frontend.model import load_model
from xtrace.gui.models import animation
from xtrace.gui.models.settings import Settings
from xtrace.gui.playback.session import RunSession
from xtrace.gui.shell.theme import apply_theme
from xtrace.gui.widgets.recognition.animation_lanes import AnimationLanes
from xtrace.gui.widgets.recognition.pictures import save_picture
from xtrace.runs.exports import kind_of
from xtrace.runs.run import Run

SIZE = 1280, 720


def export_drawn(
    path: Path, run: Run, cycles: range, speed: float, progress: Callable[[float], object]
) -> None:
    """A picture shows the last of the cycles."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen" if os.name == "posix" else "windows")
    _application = QApplication.instance() or QApplication(["xtrace"])
    apply_theme((settings := Settings()).get("theme", "dark"))
    change = run.changes[-1]
    session = RunSession(load_model("small"), change.lexicon, change.parameters, settings)
    session.begin(run)
    stage = AnimationLanes(session, settings)
    stage.lanes.set_up_for_sentences()
    stage.lanes.resize(*SIZE)
    stage.paged = path.suffix.lower() == ".gif"
    stage.show_stretch(*map(clock.slices_to_seconds, (cycles.start, cycles.stop)))
    if kind_of(path) == "picture":
        stage.picture(run, cycles[-1], moving=False)
        save_picture(path, stage.lanes, stage.scene)
    else:
        animation.write_movie(path, run, cycles, speed, stage.picture, progress)
