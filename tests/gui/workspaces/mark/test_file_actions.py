import errno
import subprocess
import sys
from pathlib import Path

import numpy as np
import parselmouth
import pytest
import soundfile

from xtrace.cli import main
from xtrace.errors import InputError
from xtrace.gui.workspaces.mark.model import document
from xtrace.gui.workspaces.mark.model.autosave import abandoned_autosaves, autosave_folder
from xtrace.marks.files import read_marks
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.saving import StrictFile


def texts(path):
    return [mark.text for mark in read_marks(path).tiers[0].labelled]


def test_praat_opens_what_is_saved_with_a_new_tier(marked, user):
    user.answers = ["notes"]
    marked.press("Ctrl+T", "Down", "Return")
    user.type('say "a"')
    marked.press("Ctrl+S")
    grid = parselmouth.read(str(marked.editor.document.storage.paths[0]))
    assert parselmouth.praat.call(grid, "Get label of interval", 2, 2) == 'say "a"'
    assert "not saved" not in marked.window.windowTitle()
    assert not list(autosave_folder().iterdir())


@pytest.mark.parametrize("suffix", [".lab", ".phn", ".esps", ".txt", ".csv"])
def test_saving_keeps_the_format_and_every_other_line(desk, make_take, suffix):
    path = make_take(marks=[suffix]).with_suffix(suffix)
    before = path.read_text()
    names = [tier.name for tier in desk.open(path).editor.marks.tiers]
    desk.click(0.85, tier=names.index("phones") if names[1:] else 0)
    desk.user.type("uw")
    desk.press("Ctrl+S")
    assert path.read_text() == before.replace("ow", "uw")
    assert not path.with_suffix(".TextGrid").exists()


def test_timits_two_files_are_both_saved_and_rounding_is_asked_once(desk, make_take, user):
    audio = make_take(marks=[".phn", ".wrd"])
    desk.open(audio).drag(1.0, 1.1, tier=0)
    user.answers = ["Save anyway"]
    desk.press("Ctrl+S", "Ctrl+Right", "Ctrl+S")
    assert "rounded" in user.told[0]
    assert read_marks(audio.with_suffix(".wrd")).tiers[0].marks[1].start == pytest.approx(1.1, 0.01)
    assert read_marks(audio.with_suffix(".phn")).tiers[0].marks[2].start == pytest.approx(1.1, 0.01)


def test_neither_of_timits_files_is_saved_if_one_cannot_be(desk, make_take, user):
    audio = make_take(marks=[".phn", ".wrd"])
    desk.open(audio).relabel()
    first, second = desk.editor.document.storage.paths
    before = first.read_bytes()
    second.unlink()
    second.mkdir()
    user.answers = ["Replace", None]
    desk.press("Ctrl+S")
    assert "cannot be saved" in user.told[-1]
    assert first.read_bytes() == before


def test_what_a_format_cannot_hold_is_said_before_saving(desk, make_take, user):
    path = make_take(marks=[".phn"]).with_suffix(".phn")
    before, grid = path.read_bytes(), path.with_suffix(".TextGrid")
    user.answers = ["notes", None, "Save under another name…", grid]
    desk.open(path).press("Ctrl+T", "Ctrl+S")
    assert "not 'notes'" in user.told[-1]
    desk.press("Ctrl+S")
    assert path.read_bytes() == before
    assert [tier.name for tier in read_marks(grid).tiers] == ["phones", "notes"]
    assert not desk.editor.document.dirty


def test_a_lossy_copy_leaves_the_marks_unsaved(marked, user, tmp_path):
    marked.relabel()
    user.answers = [tmp_path / "copy.wrd", "Save anyway"]
    marked.press("Ctrl+Shift+S")
    assert texts(tmp_path / "copy.wrd") == ["no", "on"]
    assert marked.editor.document.dirty


def test_an_unreadable_file_is_never_replaced(desk, make_take, user):
    grid = make_take().with_suffix(".TextGrid")
    grid.write_bytes(broken := grid.read_bytes()[:500])
    desk.open(grid.with_suffix(".wav")).relabel()
    assert "left as it is" in desk.notices
    user.answers = [grid, grid.with_stem("other")]
    desk.press("Ctrl+S", "Ctrl+S")
    assert grid.read_bytes() == broken
    assert texts(grid.with_stem("other")) == ["no"]


@pytest.mark.parametrize("suffix", [".phn", ".wrd", ".lab", ".TextGrid"])
def test_saving_under_too_long_a_name_says_so_and_keeps_the_work(marked, user, tmp_path, suffix):
    marked.relabel()
    user.answers = [tmp_path / ("z" * 300 + suffix), "Save anyway"]
    marked.press("Ctrl+Shift+S")
    assert "too long" in user.told[-1]
    assert marked.editor.document.dirty


def test_a_bad_recording_leaves_the_open_one(marked, user, tmp_path):
    marked.relabel()
    (tmp_path / "bad.wav").write_text("not sound")
    user.answers = ["Don't save"]
    marked.open(tmp_path / "bad.wav")
    assert "bad.wav" in user.told[-1]
    assert marked.labels(0)[0][2] == "no"


def test_marks_of_another_name_ask_for_their_recording(desk, make_take, user):
    audio = make_take()
    other = audio.with_suffix(".TextGrid").rename(audio.with_name("second opinion.TextGrid"))
    user.answers = [audio]
    desk.open(other).relabel()
    desk.press("Ctrl+S")
    assert texts(other) == ["no", "on"]


@pytest.mark.parametrize(
    ("answer", "closes", "first"),
    [(None, False, "go"), ("Save", True, "no"), ("Don't save", True, "go")],
)
def test_closing_asks_even_for_a_label_half_typed(marked, user, answer, closes, first):
    marked.click(0.6, tier=0)
    user.type("no")
    user.answers = [answer]
    assert marked.window.close() == closes
    assert texts(marked.editor.document.storage.paths[0])[0] == first
    assert bool(list(autosave_folder().iterdir())) != closes


def test_a_change_on_disk_is_noticed_and_reloading_can_be_undone(marked, user, qtbot):
    marked.relabel()
    grid = marked.editor.document.storage.paths[0]
    grid.write_text(grid.read_text().replace('"on"', '"off"'))
    qtbot.waitUntil(lambda: "changed on disk" in marked.notices)
    user.answers = [None]
    marked.press("Ctrl+S")
    assert texts(grid) == ["go", "off"]
    marked.push("Reload")
    assert [row[2] for row in marked.labels(0)] == ["go", "off"]
    marked.press("Ctrl+Z", "Ctrl+S")
    assert texts(grid) == ["no", "on"]


KILLED = """
import os, pathlib, sys
from xtrace.gui.workspaces.mark.model.document import MarkDocument
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.marks.database import open_recording
editor = MarkEditor()
editor.show(MarkDocument(open_recording(sys.argv[1])))
for time, text in ((0.6, "ɡo"), (1.2, "off")):
    editor.select(time)
    editor.set_label(text)
assert "PyQt6" not in sys.modules
print("edited", flush=True)
input()
"""


def test_edits_are_recovered_after_a_kill(new_desk, make_take, monkeypatch):
    first, audio = new_desk(), make_take()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", KILLED, audio], **pipes) as process:
        assert process.stdout.readline().strip() == b"edited"
        assert not first.open(audio).editor.document.dirty, "a living editor's edits are its own"
        process.kill()
    with next(abandoned_autosaves()).path.open("ab") as file:
        file.write(b'[["words", false, nu')
    desk = new_desk()
    desk.push("Recover the unsaved marks of take.wav")
    assert [row[2] for row in desk.labels(0)] == ["ɡo", "off"]
    assert "recovered" in desk.notices
    desk.press("Ctrl+Z")
    assert not desk.editor.document.dirty


def test_a_failing_autosave_is_said_and_editing_goes_on(marked):
    autosave_folder().parent.mkdir(exist_ok=True)
    autosave_folder().write_text("in the way")
    marked.relabel()
    assert "Autosave is not working" in marked.notices
    marked.press("Ctrl+S")
    assert texts(marked.editor.document.storage.paths[0]) == ["no", "on"]


WINNERS = Marks((Tier("words", (Mark(0.2, 0.6, "seven", 0.7),)),), 0, 1)


def test_a_live_runs_winners_are_saved_with_their_sound(desk, user, tmp_path):
    desk.space.open_marks(np.full(16000, 0.25, np.float32), WINNERS, "live 10:30")
    desk.settle()
    user.answers = [tmp_path / "heard.TextGrid"]
    desk.press("Ctrl+S")
    assert read_marks(tmp_path / "heard.TextGrid").tiers[0].labelled == WINNERS.tiers[0].marks
    assert soundfile.read(tmp_path / "heard.flac")[0] == pytest.approx(np.full(16000, 0.25))
    desk.window.shutdown()
    assert not list(autosave_folder().iterdir())


def test_a_live_runs_marks_stay_autosaved_if_its_sound_cannot_be_saved(
    desk, user, tmp_path, monkeypatch
):
    def refuse(path, _):
        raise InputError("cannot be saved: the disk is full", path)

    desk.space.open_marks(np.full(16000, 0.25, np.float32), WINNERS, "live")
    desk.settle()
    monkeypatch.setattr("xtrace.gui.workspaces.mark.model.document.save_bytes", refuse)
    user.answers = [tmp_path / "heard.TextGrid", None]
    desk.press("Ctrl+S")
    assert "still open, and autosaved" in user.told[-1]
    desk.window.shutdown()
    assert next(abandoned_autosaves()).marks().tiers[0].labelled == WINNERS.tiers[0].marks


@pytest.mark.filterwarnings("error")
def test_saving_temporary_audio_on_a_full_disk_prints_nothing(monkeypatch, capfd):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(StrictFile, "_write_some", full)
    with pytest.raises(InputError, match="No space left"):
        document.save_temporary_audio(np.random.default_rng(0).uniform(-1, 1, 32000), "live")
    assert not capfd.readouterr().err


def test_winners_never_replace_a_recordings_own_words(desk, make_take):
    desk.space.open_marks(make_take(), WINNERS, "take")
    desk.settle()
    assert [row[2] for row in desk.labels(0) + desk.labels(2)] == ["go", "on", "seven"]
    assert desk.editor.marks.tiers[2].marks[1] == Mark(0.6, 2, "", 0.7)


def test_the_command_names_a_missing_file(capsys):
    assert main(["mark", "nowhere.wav"]) == 1
    assert capsys.readouterr().err == "xtrace: nowhere.wav: no such file or folder\n"
    assert main(["mark", "--lexicon", "nowhere.txt"]) == 1
    assert "nowhere.txt" in capsys.readouterr().err


def test_an_autosave_of_version_1_is_recovered_and_a_newer_one_is_kept(new_desk, make_take):
    desk, audio = new_desk(), make_take()
    desk.open(audio).relabel()
    desk.window.shutdown()
    path = next(abandoned_autosaves()).path
    header = path.read_text().splitlines()[0]
    edits = (Path(__file__).parent / "autosave-1.jsonl").read_text().partition("\n")[2]
    path.write_text(header.replace('"version": 1', '"version": 2') + "\n" + edits)
    assert "newer xtrace" in new_desk().open(audio).notices
    path.write_text(header + "\n" + edits)
    assert new_desk().open(audio).labels(0) == [(0.5, 1.0, "gone"), (1.0, 1.5, "off")]
