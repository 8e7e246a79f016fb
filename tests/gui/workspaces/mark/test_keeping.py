"""Going through recordings: typed transcripts, saving in the background, the place in view."""

import shutil
import sys
import threading
from pathlib import Path

import pytest
from PyQt6.QtCore import QTimer

from xtrace.errors import InputError
from xtrace.gui.workspaces.mark import file_actions
from xtrace.gui.workspaces.mark.model import document, drafts
from xtrace.gui.workspaces.mark.model.autosave import Autosave, abandoned_autosaves
from xtrace.gui.workspaces.mark.model.history import EditPlace
from xtrace.gui.workspaces.mark.model.storage import MarkStorage
from xtrace.marks import edits
from xtrace.marks.database import open_recording
from xtrace.marks.files import read_marks


def type_transcript(desk, text):
    desk.press("Ctrl+E", "Ctrl+A")
    desk.user.type(text)
    desk.press("Esc")


def first_word(desk):
    return read_marks(desk.editor.document.storage.paths[0]).tiers[0].labelled[0].text


def test_a_typed_transcript_outlasts_leaving_and_saving(desk, make_take):
    one, other = make_take("one", marks=()), make_take("other", marks=())
    type_transcript(desk.open(one), "go on then")
    assert desk.open(other).page.transcript.text() == ""
    assert desk.open(one).page.transcript.text() == "go on then"
    desk.relabel("go")
    desk.press("Ctrl+S")
    assert desk.open(other).open(one).page.transcript.text() == "go on then"


def test_a_typed_transcript_outlasts_words_that_were_written_before_it(make_take):
    recording = open_recording(make_take(marks=()))
    for reloading in (False, True):
        recording.audio.with_suffix(".TextGrid").unlink(missing_ok=True)
        opened = document.MarkDocument(recording)
        make_take()
        if reloading:
            opened.reload(EditPlace())
        else:
            opened.close()
            opened = document.MarkDocument(recording)
        opened.type_transcript(f"go on {reloading}")
        opened.close()
        assert drafts.read_draft(open_recording(recording.audio)) == f"go on {reloading}"


def test_a_transcript_that_cannot_be_kept_is_tried_again(marked):
    folder = drafts._path(recording := marked.editor.document.recording).parent
    folder.parent.mkdir(exist_ok=True)
    folder.write_text("in the way")
    type_transcript(marked, "go on then")
    marked.space.files.keep_transcript()
    assert "cannot be kept" in marked.notices
    folder.unlink()
    marked.space.files.keep_transcript()
    assert drafts.read_draft(recording) == "go on then" and not marked.notices


def test_a_stored_transcript_opens_until_the_recordings_own_changes(make_take):
    audio = make_take(marks=())
    drafts.keep_draft(open_recording(audio), "anything")
    shutil.copy(
        Path(__file__).parents[3] / "samples" / "typed-transcript-1.json",
        drafts._path(open_recording(audio)),
    )
    assert drafts.read_draft(open_recording(audio)) == "go on"
    audio.with_suffix(".txt").write_text("newer words")
    assert drafts.read_draft(open_recording(audio)) is None


@pytest.fixture
def held_write(monkeypatch):
    """Every save is in the background, and waits until this is set."""
    release, write = threading.Event(), MarkStorage.write
    monkeypatch.setattr(file_actions, "MANY_MARKS", 0)
    monkeypatch.setattr(
        MarkStorage, "write", lambda *a, **named: release.wait(60) and write(*a, **named)
    )
    yield release
    release.set()


def test_edits_made_during_a_save_stay_unsaved_and_autosaved(marked, held_write):
    marked.relabel("no")
    marked.press("Ctrl+S")
    marked.relabel("so")
    assert first_word(marked) == "go"
    held_write.set()
    marked.settle()
    marked.space.files.look_at_disk()
    assert first_word(marked) == "no"
    assert marked.editor.document.dirty and not marked.notices
    marked.editor.document.close()
    assert next(abandoned_autosaves()).marks().tiers[0].labelled[0].text == "so"


def test_an_undo_during_a_save_is_autosaved_at_every_moment(marked, held_write, monkeypatch):
    marked.relabel("no")
    marked.press("Ctrl+S", "Ctrl+Z")
    assert marked.editor.document.dirty
    discard, left = Autosave.discard, []

    def counting(autosave):
        discard(autosave)
        left.append(len(list(document.autosave_folder().glob("*.jsonl"))))

    monkeypatch.setattr(Autosave, "discard", counting)
    held_write.set()
    marked.settle()
    assert first_word(marked) == "no" and left == [1]
    marked.editor.document.close()
    assert next(abandoned_autosaves()).marks().tiers[0].labelled[0].text == "go"


def test_a_second_save_follows_the_first(marked, held_write):
    marked.relabel("no")
    marked.press("Ctrl+S")
    marked.relabel("so")
    held_write.set()
    marked.press("Ctrl+S")
    marked.settle()
    assert first_word(marked) == "so" and not marked.editor.document.dirty


@pytest.mark.parametrize(("answer", "name", "word"), [("Save", "next", "no"), (None, "take", "go")])
def test_an_edit_made_while_the_next_opens_is_asked_about(marked, make_take, answer, name, word):
    path = marked.editor.document.storage.paths[0]
    marked.window.open_path(make_take("next"))
    marked.editor.select(0.6, tier=0)
    marked.editor.set_label("no")
    marked.user.answers = [answer]
    marked.settle()
    assert marked.editor.document.recording.id == name
    assert read_marks(path).tiers[0].labelled[0].text == word


def test_edits_that_a_new_textgrid_would_hide_are_warned_of(desk, make_take):
    desk.open(make_take(marks=[".wrd"])).relabel("no")
    make_take()
    desk.space.proposals.written.emit(desk.editor.document.recording)
    assert "take.TextGrid" in desk.notices and "in place of take.wrd" in desk.notices
    assert desk.labels(0)[0][2] == "no"


def test_leaving_waits_for_the_save_and_asks_nothing(marked, held_write):
    marked.relabel("no")
    marked.press("Ctrl+S")
    held_write.set()
    assert marked.space.may_close()
    assert first_word(marked) == "no" and not marked.user.told


def test_a_save_that_fails_in_the_background_says_so(marked, held_write, monkeypatch):
    def refuse(*_):
        raise InputError("the disk is full")

    monkeypatch.setattr(MarkStorage, "write", refuse)
    marked.relabel("no")
    marked.user.answers = [None]
    marked.press("Ctrl+S")
    marked.settle()
    assert "the disk is full" in marked.user.told[-1]
    assert marked.editor.document.dirty


def test_the_selected_tier_stays_selected_in_the_next_recording(marked, make_take):
    marked.press("Alt+Down")
    assert marked.open(make_take("next")).place == (1, 0, 0)


def test_going_to_a_doubtful_mark_makes_it_wide_enough_to_judge(desk, make_take):
    desk.open(make_take(confidences={"n": 0.2}, seconds=15)).press("F4")
    span = desk.editor.span
    assert span.start < 1.3 < 1.5 < span.stop and span.width < 7.1


def test_editing_goes_on_during_a_save_under_another_name(marked, held_write, user, tmp_path):
    user.answers = [other := tmp_path / "other.TextGrid"]
    marked.press("Ctrl+Shift+S")
    marked.relabel("so")
    assert not other.exists()
    held_write.set()
    marked.settle()
    assert marked.editor.document.storage.paths == (other,)
    assert first_word(marked) == "go" and marked.editor.document.dirty


def test_the_window_runs_on_while_it_saves_on_leaving(marked, held_write, user):
    marked.relabel("no")
    user.answers = ["Save"]
    QTimer.singleShot(30, held_write.set)
    assert marked.space.files.may_leave()
    assert held_write.is_set() and first_word(marked) == "no"


def test_a_format_that_would_drop_a_tier_gives_way_to_a_textgrid(desk, make_take):
    audio = make_take(marks=(".wrd",))
    desk.open(audio)
    before = audio.with_suffix(".wrd").read_bytes()
    desk.editor.apply("a tier", edits.add_tier(desk.editor.marks, "notes"))
    desk.editor.apply(
        "a note", edits.set_label(desk.editor.marks, -1 % len(desk.editor.marks.tiers), 1, "hm")
    )
    desk.user.answers.append("Save as a TextGrid")
    desk.press("Ctrl+S")
    desk.settle()
    assert read_marks(audio.with_suffix(".TextGrid")).tier("notes").labelled[0].text == "hm"
    assert audio.with_suffix(".wrd").read_bytes() == before


@pytest.mark.skipif(sys.platform == "win32", reason="a folder with open files cannot be renamed")
def test_edits_follow_a_folder_that_was_renamed_while_open(marked, new_desk):
    folder = marked.editor.document.recording.audio.parent
    marked.relabel("no")
    folder.rename(moved := folder.with_name("moved"))
    marked.window.shutdown()
    again = new_desk().open(moved / "take.wav")
    again.push("Recover")
    assert again.labels(0)[0][2] == "no"
