"""The user's own lexicon and parameters, and those that an example or a run brings."""

import shutil

import pytest

from xtrace.cli import main
from xtrace.gui.models.lexicon_editor import LexiconEditor, read_entry
from xtrace.gui.models.scene import NodeQuestion
from xtrace.gui.models.settings import Settings
from xtrace.gui.shell import application
from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.network.parameters import Parameters
from xtrace.runs.files import save_run
from xtrace.training.prompts import MOST_PROMPTED, prompted_part


@pytest.fixture
def start(open_window, example, until, monkeypatch):
    """Starts as the command does, and waits for the example and the user's lexicon."""

    def start(*words):
        window = open_window()
        monkeypatch.setattr(application, "run_window", lambda _, go, **__: go(window) or 0)
        assert main([str(word) for word in words]) == 0
        session = window.current.session
        until(lambda: session.settled and not isinstance(session.lexicon_editor.own, str))
        window.current.tick()
        return window.current

    return start


def heard_with(listen):
    return listen.session.shown.changes[-1].lexicon.name


def test_the_example_brings_army_and_the_microphone_gets_english(
    virtual_microphone, start, example, user, until
):
    listen = start(example)
    session = listen.session
    assert heard_with(listen) == "army"
    assert listen.toolbar.buttons["lexicons"].text() == "Lexicon: army"
    user.press("M")
    until(lambda: session.listening and session.recorded.cycles > 10)
    until(lambda: listen.toolbar.buttons["lexicons"].text() == "Lexicon: english")
    assert [change.lexicon.name for change in session.recorded.changes] == ["english"]
    virtual_microphone.play(example, wait=False)
    until(lambda: "frequency" in listen.lanes.transcript.words)
    user.press("M")
    until(lambda: session.settled)
    won = next(winner for winner in session.recorded.winners if winner.word == "frequency")
    listen.scene.ask(NodeQuestion("word", won.word, round(50 * won.start), round(50 * won.end)))
    until(lambda: listen.why.story)
    assert listen.why.plots[1].names[-2:] == ["frequency", "context"]
    assert "Its frequency changed" in listen.why.reason.text()


def test_the_choice_is_remembered_and_a_saved_run_does_not_change_it(start, user, until, tmp_path):
    listen = start("--set", "word_decay=0.4")
    save_run(saved := tmp_path / "take.xtrace", listen.session.shown)
    user.choose(listen.table["lexicons"], "digits")
    until(lambda: heard_with(listen) == "digits")
    listen.session.tuning.apply(Parameters(context=1))
    listen.window().close()

    listen = start(saved)
    assert listen.session.tuning.parameters.word_decay == 0.4
    assert listen.session.recorded_model == "english"
    listen.window().close()

    listen = start()
    assert listen.session.lexicon_editor.own_name == "digits"
    assert listen.session.tuning.parameters == Parameters(context=1)
    assert "version = " in listen.remembered.path.read_text()
    user.click(listen.banner.notices["remembered"].buttons["Use the defaults"])
    listen.window().close()
    assert not listen.remembered.path.exists()


def test_a_lexicon_that_has_gone_and_bad_parameters_are_named(start, tmp_path):
    Settings().set("lexicon", str(gone := tmp_path / "gone.txt"))
    (kept := Settings().path.with_name("parameters.toml")).write_text("version = 99")
    listen = start()
    assert f"{gone} is no longer there" in listen.banner.notices["lexicon"].text
    assert "newer xtrace" in listen.banner.notices["parameters"].text
    assert listen.session.lexicon_editor.own_name == "english"
    listen.session.tuning.set("feedback", 0)
    listen.window().close()
    assert kept.read_text() == "version = 99"


def test_much_unknown_speech_brings_an_offer_of_english(
    listen, load, example, user, until, tmp_path
):
    assert not listen.banner.notices
    (tmp_path / "one.txt").write_text("moon\n")
    listen.open_path(tmp_path / "one.txt")
    until(lambda: heard_with(listen) == "one")
    load(shutil.copy(example, tmp_path / "mine.flac"))
    assert heard_with(listen) == "one"
    user.click(listen.banner.notices["small lexicon"].buttons["Use english"])
    until(lambda: heard_with(listen) == "english" and not listen.banner.notices)


def test_an_edit_of_english_keeps_its_counts():
    editor = LexiconEditor(english := load_lexicon("english"))
    before = next(entry for entry in english.entries if entry.word == "water")
    editor.add(read_entry("water", "w aa t er", PHONEMES))
    assert editor.lexicon.entries[0].frequency == before.frequency > 0
    assert editor.lexicon.pairs == "english"


def test_record_prompts_only_common_words():
    words = prompted_part(load_lexicon("english")).words
    assert len(words) == MOST_PROMPTED and "the" in words
    assert prompted_part(army := load_lexicon()) is army


def test_an_empty_listen_shows_the_lexicon_that_its_toolbar_names(open_window, qtbot):
    editor = open_window("mark").show_workspace("listen").session.lexicon_editor
    qtbot.waitUntil(lambda: editor.lexicon.name == editor.own_name == "english", timeout=60_000)
