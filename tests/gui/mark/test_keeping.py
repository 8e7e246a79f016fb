"""Going through recordings: typed transcripts, saving in the background, the place in view."""

import shutil
import threading
from pathlib import Path

import pytest

from xtrace.errors import InputError
from xtrace.gui.mark import filing
from xtrace.gui.mark.model import drafts
from xtrace.gui.mark.model.autosave import leftovers
from xtrace.gui.mark.model.storage import Storage
from xtrace.marks.database import open_recording
from xtrace.marks.files import read_marks


def type_transcript(desk, text):
    desk.press("Ctrl+E", "Ctrl+A")
    desk.user.type(text)
    desk.press("Esc")


def relabel(desk, text):
    desk.click(0.6, tier=0)
    desk.user.type(text)
    desk.press("Return")


def first_word(desk):
    return read_marks(desk.editor.document.storage.paths[0]).tiers[0].labelled[0].text


def test_a_typed_transcript_outlasts_leaving_and_saving(desk, make_take):
    one, other = make_take("one", marks=()), make_take("other", marks=())
    type_transcript(desk.open(one), "go on then")
    assert desk.open(other).page.transcript.text() == ""
    assert desk.open(one).page.transcript.text() == "go on then"
    relabel(desk, "go")
    desk.press("Ctrl+S")
    assert desk.open(other).open(one).page.transcript.text() == "go on then"


def test_a_stored_transcript_opens_until_the_recordings_own_changes(make_take):
    audio = make_take(marks=())
    drafts.keep_draft(open_recording(audio), "anything")
    shutil.copy(
        Path(__file__).parents[2] / "samples" / "typed-transcript-1.json",
        drafts._path(open_recording(audio)),
    )
    assert drafts.read_draft(open_recording(audio)) == "go on"
    audio.with_suffix(".txt").write_text("newer words")
    assert drafts.read_draft(open_recording(audio)) is None


@pytest.fixture
def held_write(monkeypatch):
    """Every save is in the background, and waits until this is set."""
    release, write = threading.Event(), Storage.write
    monkeypatch.setattr(filing, "MANY_MARKS", 0)
    monkeypatch.setattr(Storage, "write", lambda *given: release.wait(60) and write(*given))
    yield release
    release.set()


def test_edits_made_during_a_save_stay_unsaved_and_autosaved(marked, held_write):
    relabel(marked, "no")
    marked.press("Ctrl+S")
    relabel(marked, "so")
    assert first_word(marked) == "go"
    held_write.set()
    marked.settle()
    marked.space.filing.look_at_disk()
    assert first_word(marked) == "no"
    assert marked.editor.document.dirty and not marked.notices
    marked.editor.document.close()
    assert next(leftovers()).marks().tiers[0].labelled[0].text == "so"


def test_leaving_waits_for_the_save_and_asks_nothing(marked, held_write):
    relabel(marked, "no")
    marked.press("Ctrl+S")
    held_write.set()
    assert marked.space.may_close()
    assert first_word(marked) == "no" and not marked.user.told


def test_a_save_that_fails_in_the_background_says_so(marked, held_write, monkeypatch):
    def refuse(*_):
        raise InputError("the disk is full")

    monkeypatch.setattr(Storage, "write", refuse)
    relabel(marked, "no")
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
