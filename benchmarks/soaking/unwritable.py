"""What must hold where nothing can be written: a message, the old file, and the work still open.

A `fault` has a `folder`, the `causes` that a message may give, and `applied(room_bytes)`, a context
in which that folder refuses writes. Another folder, `elsewhere`, goes on working.
"""

import contextlib
import io
import os
import shutil

from soaking import material
from soaking.saves import SAVES, drafts
from soaking.sitting import Room, Sitting
from soaking.verdicts import check, essence, surviving
from xtrace.cli import main
from xtrace.errors import InputError
from xtrace.gui.workspaces.record.database import TakeDatabase
from xtrace.marks.files import read_marks, write_marks
from xtrace.runs.files import open_run

_EXPORTS = {
    "save": "a.xtrace",
    "picture": "a.png",
    "activations": "a.csv",
    "save parameters": "a.toml",
}


def check_saves(fault, elsewhere):
    for number, save in enumerate(SAVES):
        with surviving(save.name):
            old, new = save.versions(elsewhere / str(number))
            size = sum(path.stat().st_size for path in (elsewhere / str(number)).rglob("*"))
            found = [_attempt(save, fault, room, old, new) for room in fault.rooms(size)]
            outcomes = "; ".join(dict.fromkeys(text for _, text in found))
            refused = any(not text.startswith("fitted") for _, text in found)
            check(refused and all(holds for holds, _ in found), f"{save.name}: {outcomes}")


def _attempt(save, fault, room_bytes, old, new):
    (place := fault.folder / "save").mkdir()
    try:
        save.write(place, False)
        with fault.applied(room_bytes):
            try:
                save.write(place, True)
                message = ""
            except InputError as error:
                message = str(error)
        state = save.state(place, old, new)
        if state == "new" and not message:
            return True, "fitted"
        clear = _names_cause(message, fault) or save.silent
        whole = state in ("old", "between", "new") and not drafts(place)
        return clear and whole, f"{state}, “{message.rpartition(': ')[2][:80]}”"
    finally:
        shutil.rmtree(place)


def _names_cause(message, fault):
    return any(cause in message for cause in fault.causes)


def check_window(fault, elsewhere):
    """With the user's folder on the faulty disk too."""
    os.environ["XTRACE_HOME"] = str(fault.folder / "home")
    with Room(elsewhere) as room:
        sitting = Sitting()
        for scene in _listening, _marking, _recording, _training, _on_the_command_line:
            with surviving(scene.__name__[1:]):
                scene(sitting, room, fault, elsewhere)
        sitting.close()
    check(not sitting.errors, f"no exception {' '.join(map(essence, sitting.errors))}")


def _listening(sitting, room, fault, elsewhere):
    sitting.open("listen").open_path(material.SENTENCE)
    sitting.wait(lambda: sitting.window.current.session.recorded.finished)
    for action, name in _EXPORTS.items():
        sitting.do(action, fault.folder / name)
    before = {name: (fault.folder / name).read_bytes() for name in _EXPORTS.values()}
    with fault.applied(0):
        live = sitting.listen_to(room, material.SENTENCE)
        sitting.do("microphone")
        sitting.wait(lambda: live.finished)
        told = any(map(sitting.shows, fault.causes))
        check(told and material.words(live) == material.WORDS, "listening goes on, with a notice")
        for action, name in _EXPORTS.items():
            told = sitting.do(action, fault.folder / name)
            again = sitting.do(action, elsewhere / name)
            whole = (fault.folder / name).read_bytes() == before[name]
            check(
                _names_cause(told, fault) and whole and not again and (elsewhere / name).exists(),
                f"Listen, {action}: “{told.rpartition('/')[2]}”, then saved elsewhere",
            )
    check(open_run(elsewhere / "a.xtrace").winners == live.winners, "that run has all its words")


def _marking(sitting, _room, fault, elsewhere):
    audio = shutil.copy(material.SENTENCE, fault.folder / "take.flac")
    write_marks(grid := audio.with_suffix(".TextGrid"), material.marks(4))
    before, mark = grid.read_bytes(), sitting.open("mark")
    mark.open_path(audio)
    sitting.settle()
    with fault.applied(0):
        mark.editor.select(0.2, tier=0)
        mark.editor.set_label("edited")
        sitting.wait(lambda: sitting.shows("Autosave is not working"))
        told = sitting.do("save")
        sitting.do("save_as", elsewhere / "take.TextGrid")
    label = read_marks(elsewhere / "take.TextGrid").tiers[0].marks[0].text
    check(
        _names_cause(told, fault) and grid.read_bytes() == before and label == "edited",
        "Mark: told of the autosave and of the save, then saved elsewhere",
    )
    check("and autosaved" not in told, "Mark: does not claim an autosave that failed")


def _recording(sitting, room, fault, elsewhere):
    record = sitting.open("record")
    sitting.settle()
    with fault.applied(0):
        sitting.do("record")
        sitting.wait(lambda: len(record.capture.samples))
        sitting.hear(room, material.SENTENCE, lambda: len(record.capture.samples) // 320)
        sitting.do("record")
        sitting.wait(lambda: record.refused and not sitting.busy())
        sitting.do("keep")
        sitting.wait(lambda: _names_cause(record.prompt.advice, fault))
        sitting.do("folder", elsewhere / "takes")
        sitting.do("keep")
    check(
        TakeDatabase(elsewhere / "takes").sentences, "Record: told, then the take is kept elsewhere"
    )


def _on_the_command_line(_sitting, _room, fault, _elsewhere):
    command = ["recognize", "--mic", "--seconds", "1", "--save-run", str(fault.folder / "b.xtrace")]
    with fault.applied(0), contextlib.redirect_stderr(said := io.StringIO()):
        status = main(command)
    check(
        status == 1 and _names_cause(said.getvalue(), fault) and "listening" not in said.getvalue(),
        "recognize --mic --save-run: refused before anyone speaks",
    )


def _training(sitting, _room, fault, _elsewhere):
    train = sitting.open("train")
    train.open_path(material.EXAMPLES)
    with fault.applied(0):
        told = sitting.do("train")
    check(_names_cause(told, fault), f"Train: refused before the work, “{told.rpartition('/')[2]}”")
