"""Each kind of save: how to make an old and a new version in a folder, and how to read it back."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from multiprocessing import RawValue

import numpy as np
import soundfile

from soaking import material
from xtrace import clock
from xtrace.errors import InputError
from xtrace.evaluation.sweep_plot import save_plot
from xtrace.evaluation.sweep_table import SweepRow, SweepTable
from xtrace.frontend.model import load_model, write_model
from xtrace.gui.models.animation import write_animation
from xtrace.gui.models.settings import Settings
from xtrace.gui.workspaces.mark.model.document import MarkDocument
from xtrace.gui.workspaces.mark.model.history import EditPlace
from xtrace.gui.workspaces.record.database import TakeDatabase
from xtrace.lexicon.files import load_lexicon, save_lexicon
from xtrace.marks.files import read_marks, write_marks
from xtrace.marks.recordings import Recording
from xtrace.network.parameter_files import save_parameters
from xtrace.network.parameters import Parameters
from xtrace.recognizers.own_model import OwnModel, write_own_model
from xtrace.runs.activation_tables import export_activations
from xtrace.runs.chunks import CHUNK
from xtrace.runs.files import open_run, save_run
from xtrace.runs.recovery import UnsavedRuns
from xtrace.training.checkpoints import Checkpoint, write_checkpoint
from xtrace.training.takes import RecordedTake

_SECOND = clock.seconds_to_samples(1)
_cycles_heard = RawValue("q", 0)
"""Shared with a child that is killed while it listens."""


@dataclass(frozen=True)
class Save:
    """`write(folder, new)` saves the old version or the new, and `read(folder)` gives its content.

    `between(found, old, new)` allows states that are neither, of a save that has several steps.
    """

    name: str
    write: Callable
    read: Callable
    between: Callable = lambda found, old, new: False
    silent: bool = False
    """A failure is not worth a message."""
    threaded: bool = False
    """It leaves threads behind, so a process that has made it cannot fork."""

    def versions(self, folder, write=None):
        """What the old version reads as, and the new one saved over it."""
        write = write or self.write
        folder.mkdir()
        write(folder, False)
        old = self.read(folder)
        write(folder, True)
        new = self.read(folder)
        assert old != new
        return old, new

    def state(self, folder, old, new):
        """`old`, `new`, `between`, or else what is wrong."""
        try:
            found = self.read(folder)
        except InputError as error:
            return f"unreadable ({error.cause})"
        if found in (old, new):
            return "old" if found == old else "new"
        return "between" if self.between(found, old, new) else "neither old nor new"


def drafts(folder):
    return list(folder.rglob(".*.tmp"))


def _file(name, file, write, read=lambda path: path.read_bytes(), **more):
    return Save(name, lambda at, new: write(at / file, new), lambda at: read(at / file), **more)


def _at_home(folder):
    os.environ["XTRACE_HOME"] = str(folder)


def _noise(new):
    return {"weights": np.random.default_rng(int(new)).normal(size=50_000)}


def _model(new):
    return replace(load_model("1992"), trained_on="new" if new else "old")


def _run(new):
    return material.recorded(None if new else 2 * _SECOND)


def _listen(folder, new):
    _at_home(folder)
    _cycles_heard.value = 0
    unsaved = UnsavedRuns()
    engine = material.engine(run := unsaved.new_run("new" if new else "old"))
    for start in range(0, (9 if new else 1) * _SECOND, _SECOND):
        engine.push(material.speech()[start : start + _SECOND])
        _cycles_heard.value = run.cycles * (new and not run.problem)
    engine.finish()
    unsaved.close(delete=False)
    if run.problem:
        raise InputError(run.problem)


def _unsaved_runs(folder):
    _at_home(folder)
    unsaved = UnsavedRuns()
    runs = {each.name: open_run(each.path) for each in unsaved.take_over()}
    unsaved.close(delete=False)
    if (runs["new"].cycles if "new" in runs else 0) < _cycles_heard.value - CHUNK:
        raise InputError("more than a chunk of what was heard is lost")
    return {name: material.words(run) for name, run in runs.items()}


def _is_beginning(found, old, new):
    heard = found.get("new", [])
    return found.get("old") == old["old"] and heard == new["new"][: len(heard)]


def _document(folder):
    _at_home(folder)
    document = MarkDocument(Recording("take", folder / "take.wav"))
    document.recover()
    return document


def _edit(folder, new):
    """Two edits: the first of a sitting is written whole, and the next is appended."""
    if not new:
        soundfile.write(folder / "take.wav", material.speech()[: 2 * _SECOND], clock.SAMPLE_RATE)
    document = _document(folder)
    for count in (200, 400) if new else (10, 20):
        document.edit("marking", material.marks(count), EditPlace())
    document.close()
    if document.autosave_problem:
        raise document.autosave_problem


def _recovered(folder):
    (document := _document(folder)).close()
    return document.marks.tiers


def _keep_take(folder, new, name=None):
    take = RecordedTake(
        ("bravo",), material.speech()[: (2 + new) * _SECOND], material.marks(4 + new, confidence=1)
    )
    TakeDatabase(folder).keep(take, load_lexicon("army"), name if new else None)


def _takes(folder):
    database = TakeDatabase(folder)
    takes = map(database.take, database.sentences)
    return [(take.sentence, take.samples.tobytes(), take.marks) for take in takes]


def _only_lacks_marks(found, old, new):
    """A take with no marks is aligned when it is trained on. One with another's marks is wrong."""
    return any(found == [*takes[:-1], (*takes[-1][:2], None)] for takes in (old, new) if takes)


def _sweep(path, new):
    table = SweepTable(["feedback"], "v1-0123456789", path)
    for value in range(100, 160) if new else range(3):
        table.add((value,), SweepRow(*[value / 7] * len(SweepRow._fields)))
    table.save()


def _sweep_rows(folder):
    return SweepTable(["feedback"], "v1-0123456789", folder / "sweep.csv").rows


def _animate(path, new):
    write_animation(path, np.random.default_rng(int(new)).integers(0, 255, (3, 96, 96, 4), "u1"))


def _export(path, new):
    export_activations(path, _run(True), range(40 + 40 * new), lambda _: None)


def _npz(path):
    with np.load(path) as stored:
        return {name: array.tobytes() for name, array in stored.items()}


SAVES = [
    _file("run", "a.xtrace", lambda path, new: save_run(path, _run(new))),
    Save("unsaved run while listening", _listen, _unsaved_runs, _is_beginning),
    _file("marks and proposals", "a.TextGrid",
          lambda path, new: write_marks(path, material.marks(100 + 100 * new, 0.5)), read_marks),
    Save("autosave of marks", _edit, _recovered,
         lambda found, old, new: found == material.marks(200).tiers),
    _file("lexicon", "words.txt",
          lambda path, new: save_lexicon(path, load_lexicon("army" if new else "digits"))),
    _file("parameters", "a.toml",
          lambda path, new: save_parameters(path, Parameters(word_decay=0.1 + 0.1 * new))),
    Save("settings",
         lambda at, new: Settings(at / "settings.json").set("theme", "light" if new else "dark"),
         lambda at: (at / "settings.json").read_bytes(), silent=True),
    _file("model", "a.model",
          lambda path, new: write_model(path, _model(new))),
    _file("rival's model", "a.model",
          lambda path, new: write_own_model(path, OwnModel("pnn", {}, _noise(new)))),
    _file("checkpoint", "a.model.checkpoint",
          lambda path, new: write_checkpoint(path, Checkpoint("recipe", _noise(new)))),
    Save("first take", lambda at, new: _keep_take(at, new) if new else None,
         _takes, _only_lacks_marks),
    Save("later take", _keep_take, _takes, _only_lacks_marks),
    Save("retake", lambda at, new: _keep_take(at, new, "take001"), _takes, _only_lacks_marks),
    _file("activations as CSV", "a.csv", _export),
    _file("activations as NPZ", "a.npz", _export, _npz),
    _file("animation as GIF", "a.gif", _animate, threaded=True),
    _file("animation as MP4", "a.mp4", _animate, threaded=True),
    Save("sweep table", lambda at, new: _sweep(at / "sweep.csv", new), _sweep_rows,
         lambda found, old, new: old.items() <= found.items() <= new.items()),
    _file("sweep plot", "a.png",
          lambda path, new: save_plot(path, ["feedback"], {(0,): SweepRow(*[0.1] * 10)}, f"{new}")),
]  # fmt: skip
