"""The language model's offer, the topic, and a model that falls behind."""

import shutil
from pathlib import Path

import pytest

from xtrace.gui.models.examples import sentences
from xtrace.language import models


@pytest.fixture
def offered(made_up_model, empty, load, until, tmp_path):
    empty.session.lexicon_editor.own = "english"
    models._opened["distilgpt2"] = models._opened[made_up_model()]
    listen = load(Path(shutil.copy(sentences()[0], tmp_path)))
    until(lambda: "language model" in listen.banner.notices)
    return listen


def test_it_is_offered_once_and_holds_for_the_next_recording(offered, user, load, until):
    notice = offered.banner.notices["language model"]
    assert "354 MB" in notice.text and offered.settings.get("language_model", "") == "off"
    user.click(notice.buttons["Use it"])
    until(
        lambda: offered.session.settled and offered.session.shown.changes[0].lexicon.priming.model
    )
    assert offered.settings.get("language_model", "") == "on"
    assert load(sentences()[1]).session.recorded.changes[0].lexicon.priming.model == "distilgpt2"
    assert "language model" not in offered.banner.notices
    user.press("G")
    until(lambda: not offered.priming.is_on)


def test_a_topic_marks_its_words_and_names_the_new_ones(load, user, until):
    listen = load(sentences()[0])
    word = listen.session.recorded.winners[-1].word
    user.press("Shift+G")
    listen.priming.topic.insertPlainText(f"{word} of zorblats")
    until(lambda: listen.session.settled and listen.session.shown.changes[0].lexicon.priming.topic)
    listen.session.transport.go_to_end()
    until(lambda: any(word in card.contest.primed for card in listen.lanes.contests.cards()))
    assert "zorblats" in listen.priming.note.text()
