"""Sliders, re-runs, A/B and the test set."""

import csv
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDoubleSpinBox, QSlider

from xtrace.audio.files import read_audio
from xtrace.evaluation import tuning as search
from xtrace.frontend.model import load_model
from xtrace.gui.models.examples import EXAMPLES
from xtrace.gui.workspaces.listen.panels import scoring
from xtrace.lexicon.files import load_lexicon
from xtrace.network.parameters import PRESETS, SPECS, Parameters, spec_of
from xtrace.runs.engine import Engine
from xtrace.runs.files import open_run, save_run
from xtrace.runs.rerun import rerun
from xtrace.runs.run import Run


def test_a_drag_reruns_a_copy_and_is_one_step_to_undo(listen, user, until, slide):
    session, recorded = listen.session, listen.scene.frame
    slide(listen, "word_decay", 0.9)
    dragged = session.tuning.parameters
    assert dragged.word_decay > 0.6
    until(lambda: session.settled)
    assert session.shown.winners == rerun(session.recorded, dragged).winners
    assert listen.scene.frame.nodes != recorded.nodes
    assert session.recorded.changes[0].parameters == Parameters()

    user.press("Ctrl+Z")
    assert session.tuning.parameters == Parameters()
    assert session.shown is session.recorded
    user.press("Ctrl+Y")
    assert session.tuning.parameters == dragged
    until(lambda: listen.toolbar.buttons["revert"].isVisible())
    user.click(listen.toolbar.buttons["revert"])
    assert listen.scene.frame.nodes == recorded.nodes
    assert listen.parameters.rows["word_decay"].box.value() == Parameters().word_decay


def test_keys_wheel_box_and_reset(listen, user):
    row, tuning = listen.parameters.rows["feedback"], listen.session.tuning
    cycle = listen.session.transport.cycle
    row.slider.setFocus()
    user.press("PgDown", "PgDown", "PgDown")
    assert tuning.parameters.feedback == 0
    user.press("Right")
    assert tuning.parameters.feedback == 0.01
    assert listen.session.transport.cycle == cycle
    user.turn_wheel(row.slider, (5, 5), 2, Qt.KeyboardModifier.ControlModifier)
    assert tuning.parameters.feedback == 0.03
    row.box.setFocus()
    row.box.selectAll()
    user.type("0,25")
    user.press("Return")
    assert tuning.parameters.feedback == 0.25
    user.click(row.reset)
    assert tuning.parameters == Parameters()


def test_a_value_beyond_a_slider_is_kept_and_leaves_the_handle_at_its_end(empty):
    empty.session.tuning.set("bonus", 0.5)
    box, slider = (
        next(each for each in empty.findChildren(kind) if each.accessibleName() == "bonus")
        for kind in (QDoubleSpinBox, QSlider)
    )
    assert (box.value(), slider.value(), empty.session.tuning.parameters.bonus) == (0.5, 0, 0.5)


def test_every_slider_reaches_both_ends(empty, user, slide):
    for spec in SPECS:
        low, high = spec.slider_range
        for share, end in (1.1, high), (-0.1, low):
            slide(empty, spec.name, share)
            assert getattr(empty.session.tuning.parameters, spec.name) == end
    user.press("Ctrl+0")
    assert empty.session.tuning.parameters == Parameters()


def test_presets_and_parameter_files(empty, user, tmp_path):
    tuning, path = empty.session.tuning, tmp_path / "mine.toml"
    user.choose(empty.table["presets"], "No feedback")
    assert tuning.parameters == PRESETS["No feedback"]
    user.answers += [path, path, path]
    user.press("Ctrl+Shift+S", "Ctrl+0", "Ctrl+Shift+O")
    assert tuning.parameters == PRESETS["No feedback"]
    path.write_text("feedback = 7")
    user.press("Ctrl+Shift+O")
    assert "line 1: feedback must be" in user.told[-1]


def test_a_long_run_is_rerun_in_view_first(load, long_recording, until):
    listen = load(long_recording)
    session, copies = listen.session, []
    session.changed.connect(lambda: copies.append((session.rerun, listen.scene.frame)))
    session.tuning.set("word_decay", 0.1)
    until(lambda: session.settled)
    (part, early), (whole, late) = copies[0], copies[-1]
    assert part.first_cycle > 500
    assert whole.first_cycle == 0
    assert [w[:3] for w in early.winners] == [w[:3] for w in late.winners] != []


def test_a_b_shows_both_their_difference_and_the_changed_words(listen, user, until):
    session, scene = listen.session, listen.scene
    count = len(session.recorded.winners)
    user.press("P")
    session.tuning.set("winner_threshold", 1)
    until(lambda: session.settled)
    assert listen.compare_bar.summary.text().startswith(f"{count} words changed with winner")
    assert (len(scene.pinned_frame.winners), len(scene.frame.winners)) == (count, 0)
    assert [item.kind for item, _ in listen.lanes.transcript.boxes()].count("changed") == count
    pictures = []
    user.press("S")
    for key in "1234":
        user.press(key)
        pictures += [lane.grab().toImage() for lane in (listen.lanes.words, listen.lanes.contests)]
    assert all(pictures.count(picture) == 1 for picture in pictures)
    listen.tick()
    user.press("Home", "N")
    assert session.transport.cycle >= session.recorded.winners[0].cycle
    user.press("Shift+P")
    assert not listen.compare_bar.isVisible()


@pytest.fixture
def scored(listen, user, until, tmp_path):
    """A test set is pinned, in which one transcript has a word that was not said."""
    folder = shutil.copytree(EXAMPLES, tmp_path / "set")
    transcripts = folder / "transcripts.txt"
    transcripts.write_text(transcripts.read_text().replace("tango", "zulu"))
    user.answers.append(folder)
    user.press("Ctrl+T")
    until(lambda: listen.scoring.score)
    return listen


def test_the_test_set_follows_the_sliders_and_opens_its_errors(scored, user, until):
    panel, session = scored.scoring, scored.session
    (item,) = panel.lists.tree.findItems("zulu", Qt.MatchFlag.MatchExactly)
    panel.lists.tree.scrollToItem(item)
    at = panel.lists.tree.visualItemRect(item).center()
    user.click(panel.lists.tree.viewport(), (at.x(), at.y()))
    until(lambda: scored.why.story)
    assert session.audio_path.name == "call-sign.flac"
    assert scored.why.story.name == "zulu"
    start, end = scored.scene.span.selection
    assert 0.5 < start < end < session.seconds

    session.tuning.set("winner_threshold", 1)
    until(lambda: panel.headline.text() == "100.0% word error")


def test_auto_tune_moves_the_sliders_and_can_be_stopped_and_undone(scored, user, until):
    tuning, panel = scored.session.tuning, scored.scoring
    tuning.set("winner_threshold", 1)
    bad = tuning.parameters
    user.click(panel.tune_button)
    until(lambda: scored.parameters.rows["winner_threshold"].box.value() < 1)
    scored.tick()
    if panel.tuning:
        user.click(panel.tune_button)
    assert not panel.tuning
    assert "winner threshold 1 →" in panel.tuner.note.text()
    until(lambda: panel.headline.isEnabled() and panel.score.word_error < 0.8)
    user.press("Ctrl+Z")
    assert tuning.parameters == bad and panel.tuner.isVisible()
    user.click(panel.tuner.dismiss)
    assert not panel.tuner.isVisible()


def test_auto_tune_keeps_nothing_that_the_held_out_part_does_not_confirm(
    scored, user, until, monkeypatch
):
    score, before = scored.scoring.score, scored.session.tuning.parameters
    first = search.TuningStep(before, score, score, False, 0, 0)
    fitted = replace(first, parameters=replace(before, bonus=4), changed=True)
    monkeypatch.setattr(search, "tune", lambda *_, **__: [first, fitted])
    user.click(scored.scoring.tune_button)
    until(lambda: not scored.scoring.tuning)
    assert scored.session.tuning.parameters == before
    assert "Undone" in (text := scored.scoring.tuner.note.text()) and "bonus" in text


def test_closing_the_test_set_takes_its_lexicon_and_its_notice_away(listen, until, tmp_path):
    editor, folder = listen.session.lexicon_editor, shutil.copytree(EXAMPLES, tmp_path / "set")
    army = editor.lexicon
    (folder / "words.txt").write_text("five\nsix\n")
    listen.scoring.pin(folder)
    until(lambda: listen.scoring.pinned)
    assert editor.lexicon.words == ("five", "six") and "test set" in listen.banner.notices
    listen.tick()
    listen.table["unpin set"].trigger()
    assert editor.lexicon is army and "test set" not in listen.banner.notices


def test_a_folder_without_transcripts_is_refused(empty, user, until, example, tmp_path):
    shutil.copy(example, tmp_path)
    user.answers.append(tmp_path)
    user.press("Ctrl+T")
    until(lambda: "no transcripts" in user.told[-1])
    assert empty.scoring.pinned is None


def test_sliders_follow_a_replayed_runs_changes(load, example, tmp_path, user):
    run, sound, early = Run("tuned"), read_audio(example), Parameters(word_decay=0.3)
    engine = Engine(load_model(), load_lexicon(), early, run)
    engine.push(sound[:16000])
    engine.change(late := Parameters(word_decay=0.1))
    engine.push(sound[16000:])
    engine.finish()
    save_run(tmp_path / "tuned.xtrace", run)
    listen = load(tmp_path / "tuned.xtrace")
    rows, session = listen.parameters.rows, listen.session
    assert rows["word_decay"].box.value() == 0.1
    user.press("Home")
    listen.tick()
    assert rows["word_decay"].box.value() == 0.3
    assert (session.rerun_wanted, session.tuning.parameters) == (False, late)
    rows["feedback"].box.setValue(0)
    assert session.rerun_wanted
    assert session.tuning.parameters == Parameters(word_decay=0.3, feedback=0)


def test_closing_a_test_set_gives_back_the_lexicon_that_the_button_names(
    listen, example, load, until, tmp_path
):
    listen.setups.load_lexicon("digits")
    until(lambda: listen.session.lexicon_editor.own_name == "digits")
    load(example)
    listen.scoring.pin(example.parent)
    until(lambda: listen.scoring.score)
    load(Path(shutil.copy(example, tmp_path)))
    listen.scoring.unpin()
    until(
        lambda: listen.session.settled and listen.session.shown.changes[-1].lexicon.name == "digits"
    )
    until(lambda: listen.toolbar.buttons["lexicons"].text() == "Lexicon: digits")


def cells(tree):
    items = map(tree.topLevelItem, range(tree.topLevelItemCount()))
    return [[item.text(at) for at in range(3)] for item in items]


def click_row(user, tree, number):
    at = tree.visualItemRect(tree.topLevelItem(number)).center()
    user.click(tree.viewport(), (at.x(), at.y()))


def test_pinned_settings_hold_from_file_to_file_and_are_scored(scored, user, until, tmp_path):
    panel, session, tree = scored.scoring, scored.session, scored.scoring.lists.tree
    before = panel.score
    until(lambda: session.settled)
    user.press("P")
    session.tuning.set("winner_threshold", 1)
    until(lambda: panel.headline.text().endswith("B 100.0%"))
    assert f"broke {before.words - before.errors}: hardly chance" in panel.detail.text()
    panel.lists.view.setCurrentText("A against B")
    assert {row[2] for row in cells(tree)} == {"broken"}
    user.answers.append(tmp_path / "errors.csv")
    user.click(panel.lists.export)
    rows = list(csv.DictReader((tmp_path / "errors.csv").read_text().splitlines()))
    click_row(user, tree, 0)
    other = next(n for n, row in enumerate(rows) if row["id"] != rows[0]["id"])
    user.press(*["Down"] * other)
    until(lambda: session.pinned and session.pinned.name == rows[other]["id"])
    assert session.pinned.changes[0].parameters == Parameters()
    assert session.pinned.winners and not session.shown.winners

    panel.lists.view.setCurrentText("History")
    assert [row[2] for row in cells(tree)] == ["winner threshold 0.45 → 1", "the defaults"]
    click_row(user, tree, 1)
    assert session.tuning.parameters == Parameters()


def test_ranking_orders_the_sliders_and_names_the_idle(scored, user, until, monkeypatch):
    monkeypatch.setattr(scoring, "SPECS", [spec_of("priming"), spec_of("winner_threshold")])
    scored.session.tuning.set("winner_threshold", 1)
    scored.tick()
    user.click(scored.scoring.rank_button)
    until(lambda: not scored.scoring.ranking.busy)
    idle, strong = (scored.parameters.rows[name].slider for name in ("priming", "winner_threshold"))
    until(lambda: idle.y() < 100)
    assert strong.y() < idle.y(), strong.remark
    assert (idle.remark, idle.curve) == ("no effect", ()) and len(strong.curve) >= 5
    assert strong.width() > 170


def test_a_parameter_file_knows_its_lexicon_and_score(scored, user, until, tmp_path):
    scored.session.tuning.set("feedback", 0.1)
    until(scored.scoring.summary)
    user.answers += [path := tmp_path / "mine.toml"] * 2
    user.press("Ctrl+Shift+S", "Ctrl+Shift+O")
    assert "on set" in path.read_text() and path.read_text().count("CHANGED") == 1
    assert "tuned for" not in scored.banner.notices
    (tmp_path / "two.txt").write_text("two\ntoo\n")
    scored.setups.load_lexicon(tmp_path / "two.txt")
    until(lambda: "tuned for" in scored.banner.notices)
    notice = scored.banner.notices["homophones"]
    assert "two = too" in notice.text
    user.click(notice.buttons["Score them as equal"])
    assert scored.scoring.equal_homophones


def test_a_saved_rerun_keeps_what_was_said(load, example, user, until, tmp_path):
    audio = Path(shutil.copy(example, tmp_path))
    audio.with_suffix(".txt").write_text("what was said")
    listen = load(audio)
    listen.session.tuning.set("feedback", 0.1)
    user.answers.append(path := tmp_path / "run.xtrace")
    user.press("Ctrl+S")
    until(path.exists)
    assert open_run(path).marks == listen.session.marks
    assert load(path).scene.marks.tiers[0].marks[0].text == "what was said"
