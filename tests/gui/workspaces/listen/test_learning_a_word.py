"""Saying "this is" and a new word into the virtual microphone. The speech is flite's."""

from dataclasses import replace
from pathlib import Path

import pytest

from xtrace.gui.models.lexicon_editor import read_entry
from xtrace.gui.models.settings import Settings
from xtrace.lexicon.files import load_lexicon, parse_lexicon
from xtrace.recognizers.associative.learning import NewWord

HERE = Path(__file__).parent


@pytest.mark.parametrize("workspace", ["listen", "compare"])
def test_a_word_is_learned_named_heard_and_saved(
    workspace, virtual_microphone, open_window, example, user, until, tmp_path
):
    Settings().set("lexicon", "army")
    w = open_window(workspace).current
    session = w.session
    user.press("M")
    until(lambda: session.listening and session.recorded.cycles > 10)
    run = session.recorded
    virtual_microphone.play(HERE / "synthesized-this-is-pineapple.flac", wait=False)
    until(w.naming.isVisible)
    user.type("my fruit 2")  # M, Space, F, R, T and 2 are shortcuts
    user.press("Return")
    assert not w.naming.isVisible()
    assert session.listening
    assert not session.listening.hold_to_talk
    assert session.transport.live

    virtual_microphone.play(HERE / "synthesized-pineapple.flac", wait=False)
    until(lambda: "my_fruit_2" in [winner.word for winner in run.winners])
    if workspace == "compare":
        for name in ("associative", "hmm"):
            heard = session.recognizers[name].winners
            until(lambda heard=heard: "my_fruit_2" in [winner.word for winner in heard])
    user.press("M")
    until(lambda: run.finished)

    user.answers += ["Save…", tmp_path / "mine.txt", "Discard"]
    assert w.window().close()
    assert load_lexicon(tmp_path / "mine.txt").entries == session.lexicon_editor.lexicon.entries


def test_words_wait_their_turn_and_a_known_name_keeps_what_it_had(empty, user):
    lexicon_editor = empty.session.lexicon_editor
    lexicon_editor.use(parse_lexicon("two\nten"))
    lexicon_editor.add(ten := replace(lexicon_editor.lexicon.entries[1], frequency=30, prime=2))
    for way in (("t", "uw"), ("z", "ih", "p"), ("t", "ih", "n")):
        empty.naming.offer(NewWord(0, 1, (way,)))
    assert "/z ih p/" in empty.naming.question.text()
    user.press("Return")
    assert "needs a name" in empty.naming.question.text()
    user.press("Esc")
    user.type("TEN")
    user.press("Return")
    assert not empty.naming.isVisible()
    ways = (*ten.pronunciations, ("t", "ih", "n"))
    assert lexicon_editor.lexicon.entries[0] == replace(ten, pronunciations=ways)
    assert lexicon_editor.lexicon.words == ("ten", "two")
    lexicon_editor.add(read_entry("ten", "t ae n", empty.session.model.phonemes))
    assert lexicon_editor.lexicon.entries[0] == replace(ten, pronunciations=(("t", "ae", "n"),))
