import csv
import re
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
from PyQt6.QtGui import QFontMetrics

from xtrace import run_experiment
from xtrace.experiments.gallery import FOLDER, gallery
from xtrace.gui.workspaces.experiment.document import ExperimentDocument
from xtrace.network.parameters import PRESETS, Parameters

OWN = '# my note\n[[item]]\ninput = "cat"  # why\nwatch = ["cat"]\n'


def enter(user, box, text):
    box.setFocus()
    box.selectAll()
    user.type(text)
    user.press("Return")


def ends(chart):
    return [series.y[-1] for series in chart.series]


def test_it_opens_on_the_gallery_and_the_plot_follows_a_slider(w, user, settle):
    assert settle(w).colours == ["target", "cohort", "unrelated"]
    assert w.network.lanes.transcript.words == ["beaker"]
    assert not w.table["undo"].isEnabled()
    w.type_input()
    user.click(w.gallery.viewport(), (20, w.gallery.rowViewportPosition(2) + 5))
    word, other, *_ = ends(settle(w))
    assert word > other + 0.1 and "blend" in w.about.text()
    user.press("P")
    slider = w.parameters.rows["feedback"].slider
    user.drag(slider, (slider.width() / 2, 8), (0, 8))
    assert np.ptp(ends(settle(w))) == 0 and ends(w.session.pinned)[0] == word
    user.press("Esc", "Ctrl+Z")
    assert ends(settle(w))[0] == word
    assert w.parameters.rows["feedback"].box.value() == Parameters().feedback
    assert w.may_close() and not user.told


def test_bars_can_be_pinned(w, user, settle):
    user.click(w.gallery.viewport(), (20, w.gallery.rowViewportPosition(2) + 5))
    settle(w)
    user.press("M", "M")
    assert settle(w).kind == "bars"
    user.press("P")
    assert settle(w).kind == w.session.pinned.kind == "bars"


def test_typing_watching_and_stepping(w, user, settle):
    enter(user, w.item_bar.input, "walrus")
    assert "walrus" not in settle(w).colours
    user.click(w.banner.notices["input"].buttons["Add it"])
    assert settle(w).colours[0] == "walrus" and not w.banner.notices
    assert not w.session.shown.run.picture(999, 0, 999).unknown
    enter(user, w.item_bar.watch, "walrus wall /l/")
    assert settle(w).colours == ["walrus", "wall", "/l/"]
    user.click(w.plot.canvas.viewport())
    middle = w.network.transport.cycle
    user.press("Right", "Shift+Right")
    settle(w)
    assert (
        20 < middle < 40
        and w.plot.canvas.playhead.value() / 20 - 1 == w.network.scene.cycle == middle + 11
    )
    lane = w.network.lanes.phonemes
    user.click(lane, (lane.x_of(0.05), 1.5 * lane.row_height))
    settle(w)
    user.press("W")
    assert settle(w).colours[-1] == "/p/ at slice 2"
    enter(user, w.item_bar.input, "w qq l")
    assert not settle(w) and "'qq' is not a phoneme" in w.plot.message.text()


def test_a_continuum_with_a_choice_measure(w, user, settle):
    user.press("Ctrl+N")
    enter(user, w.item_bar.steps, "5")
    assert "needs a blend" in user.told.pop() and w.item_bar.steps.value() == 1
    enter(user, w.item_bar.input, "b|p aa")
    enter(user, w.item_bar.steps, "5")
    assert settle(w).graded and w.network.trials.count() == 5
    w.measure.choosers["of"].activated.emit(1)
    w.measure.choosers["take"].activated.emit(3)
    b, p = settle(w).series
    assert b.y[0] > 0.9 > 0.1 > b.y[-1] and b.y + p.y == pytest.approx(1)


def test_frequency_and_primes_are_edited_in_the_lexicon(w, user, settle):
    words, before = w.lexicon.words, settle(w).series[1].y[2]
    row = [entry.word for entry in words.entries].index("beetle")
    words.setData(words.index(row, 2), "1000")
    assert settle(w).series[1].y[2] > before
    words.setData(words.index(row, 1), "1,000")
    assert "two ways" in user.told.pop()
    words.setData(words.index(row, 1), "1000")
    settle(w)
    assert not w.banner.notices
    w.lexicon.rows["frequency_evidence"].box.setValue(0)
    settle(w)
    assert "do nothing yet" in w.banner.notices["lexicon"].text
    w.lexicon.view.selectRow(row)
    w.table["remove words"].trigger()
    settle(w)
    user.press("A")
    assert not settle(w).series[1].y.any()


def test_a_condition_s_frequency_is_shown_and_edited_where_it_is_given(w, settle):
    w.files.open(gallery()["frequency"])
    w.session.look_at_item(0, alone=True)
    settle(w)
    cell = w.lexicon.words.index(0, 1)
    assert w.lexicon.words.data(cell) == "1000"
    w.lexicon.words.setData(cell, "2,5")
    assert w.session.experiment.conditions[0].lexicon.frequency["target"] == 2.5


def test_a_recording_is_changed_by_mouse_saved_and_run_again(window, w, user, settle, tmp_path):
    for name in "fish", "kiss":
        shutil.copy(FOLDER / "audio" / f"{name}.flac", tmp_path)
    window.open_path(tmp_path / "fish.flac")
    settle(w)
    assert window.current is w and w.network.lanes.transcript.words == ["fish"]
    user.press("S")
    assert "Drag across" in user.told.pop()
    lane = w.network.lanes.sound
    user.drag(lane, (lane.x_of(0.3), 10), (lane.x_of(0.7), 10))
    user.press("S")
    settle(w)
    assert not w.session.shown.run.audio(5200, 10800).any()
    assert "fish" not in w.network.lanes.transcript.words
    user.press("O")
    settle(w)
    user.drag(lane, (lane.x_of(0.1), 10), (lane.x_of(0.3), 10))
    user.answers += [tmp_path / "kiss.flac", "0,1", tmp_path / "mine.toml"]
    user.press("X", "Ctrl+S")
    settle(w)
    assert 'splice = "kiss.flac"' in (tmp_path / "mine.toml").read_text()
    assert run_experiment(tmp_path / "mine.toml").rows() == w.session.current.results.rows() != []


def test_a_file_keeps_its_comments_and_is_not_lost(window, w, user, settle, tmp_path):
    (path := tmp_path / "own.toml").write_text(OWN)
    window.show_workspace("listen")
    window.open_path(path)
    assert window.current is w and settle(w).colours == ["cat"]
    user.choose(w.table["presets"], "Classic")
    user.answers += [None, "Save"]
    assert not w.may_close() and w.files.open(gallery()["embedded"])
    assert path.read_text().replace('preset = "Classic"\n', "") == OWN
    user.press("Ctrl+Z")
    assert w.tuning.parameters == PRESETS["Classic"]
    path.write_text(OWN + "# from elsewhere\n")
    user.answers.append(None)
    user.press("Ctrl+S")
    assert path.read_text().endswith("elsewhere\n")


def test_every_comment_outlives_the_controls(window, w, user, settle, tmp_path):
    (path := tmp_path / "own.toml").write_text(
        '# top\nlexicon = [\n  "cat",  # a word\n  "cap",\n]\n\n[parameters]  # mine\n'
        'feedback = 0.1  # strong\n\n# the item\n[[item]]\ninput = "cat"  # why\n'
        'rate = 1.5  # fast\nwatch = [\n  "cat",  # target\n  "cap",  # rival\n]\n# end\n'
    )
    comments = sorted(re.findall("#.*", path.read_text()))
    window.open_path(path)
    settle(w)
    enter(user, w.parameters.rows["feedback"].box, "0.2")
    enter(user, w.item_bar.rate, "1")
    settle(w)
    enter(user, w.item_bar.watch, "cat can")
    assert settle(w).colours == ["cat", "can"]
    user.press("Ctrl+S")
    assert "feedback = 0.2  # strong" in path.read_text() and "rate" not in path.read_text()
    user.choose(w.table["presets"], "Classic")
    user.press("Ctrl+S")
    assert "feedback" not in path.read_text()
    assert sorted(re.findall("#.*", path.read_text())) == comments


def test_a_mistake_opens_in_the_editor_to_be_mended(window, w, user, settle, tmp_path):
    (path := tmp_path / "own.toml").write_text(OWN + "rate = 9")
    window.open_path(path)
    assert not settle(w) and "line 5" in w.plot.message.text() and w.editor.hasFocus()
    assert w.editor.extraSelections()[0].cursor.blockNumber() == 4
    user.press("Ctrl+End", "Backspace", "2")
    assert settle(w).colours == ["cat"] and w.item_bar.rate.value() == 2


def test_a_large_batch_waits_for_run_and_can_be_stopped(window, w, user, settle, qtbot):
    w.edits.set(("repeats",), 500)
    assert not settle(w) and "3,000 trials" in w.plot.message.text()
    user.press("Ctrl+R")
    qtbot.waitUntil(window.progress.isVisible, timeout=60_000)
    user.click(window.progress.cancel)
    assert not settle(w) and "Stopped" in w.plot.message.text()
    assert not w.table["export plot"].isEnabled()


def test_what_is_watched_stays_only_while_it_suits_the_input(w, user, settle):
    enter(user, w.item_bar.input, "dolphin")
    assert settle(w).colours == ["target (beaker)", "cohort (beetle)", "unrelated (dolphin)"]
    w.files.open(gallery()["ganong"])
    enter(user, w.item_bar.input, "s|sh ih f t")
    assert settle(w).colours == ["/s/", "/sh/"]


def test_work_is_not_lost_without_a_question(window, w, user, settle):
    w.lexicon.words.setData(w.lexicon.words.index(0, 1), "50")
    user.answers += [None, "Discard"]
    assert not w.files.open(None) and w.files.open(None)
    enter(user, w.item_bar.input, "cat")
    user.answers.append(None)
    assert not w.may_close()
    window.open_path(FOLDER / "audio" / "fish.flac")
    settle(w)
    assert w.may_close() and not user.answers


def test_a_watched_word_keeps_its_sound_in_another_lexicon(w, user, settle, tmp_path):
    (tmp_path / "theirs.json").write_text('[{"phon": "Sip"}, {"phon": "pl^g"}]')
    user.press("Ctrl+N")
    w.open_path(tmp_path / "theirs.json")
    enter(user, w.item_bar.input, "Sip")
    settle(w)
    enter(user, w.item_bar.watch, "Sip pl^g")
    settle(w)
    user.choose(w.table["lexicons"], "digits")
    assert settle(w).colours == ["Sip", "pl^g"] and not w.banner.notices
    assert [part.text for part in w.session.shown.marks.tiers[0].marks] == ["sh", "iy", "p"]


def test_the_names_of_bars_do_not_overlap(w, settle):
    w.files.open(gallery()["restoration"])
    settle(w)
    canvas = w.plot.canvas
    canvas.resize(330, 300)
    axis = canvas.getPlotItem().getAxis("bottom")
    [ticks], metrics = axis._tickLevels, QFontMetrics(axis.style["tickFont"])
    widths = [metrics.horizontalAdvance(line) for _, name in ticks for line in name.split("\n")]
    assert ticks[0][1].split() == ["noise,", "with", "feedback"]
    assert len(ticks) == 4 and max(widths) < canvas.getPlotItem().vb.width() / 4


@pytest.mark.parametrize(("typed", "heard"), [("g|k ih v", "give"), ("s ih ? t er", "sister")])
def test_the_manual_s_first_inputs_are_heard_in_a_new_experiment(w, user, settle, typed, heard):
    user.press("Ctrl+N")
    enter(user, w.item_bar.input, typed)
    settle(w)
    assert w.network.lanes.transcript.words == [heard]


def test_export(w, user, settle, tmp_path):
    for keys, name in ("Ctrl+E", "a.svg"), ("Ctrl+Shift+A", "a.csv"):
        user.answers.append(tmp_path / name)
        user.press(keys)
        settle(w)
    assert ">cohort</text>" in (tmp_path / "a.svg").read_text()
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    target = [
        float(r["mean"]) for r in rows if (r["measure"], r["role"]) == ("activation", "target")
    ]
    assert target == pytest.approx(settle(w).series[0].y, abs=1e-5)


def test_an_experiment_on_a_recording_has_english_and_no_absolute_path(tmp_path):
    for folder in "audio", "designs":
        (tmp_path / folder).mkdir()
    document = ExperimentDocument()
    document.open(None, Path(shutil.copy(FOLDER / "audio" / "fish.flac", tmp_path / "audio")))
    document.save(path := tmp_path / "designs" / "a.toml")
    values = tomllib.loads(path.read_text())
    assert (values["lexicon"], values["item"][0]["audio"]) == ("english", "../audio/fish.flac")


def test_a_table_of_stimuli_opens_with_its_lexicon_and_peoples_data(w, user, settle, tmp_path):
    (tmp_path / "items.csv").write_text("input,target,cohort,set\nbeaker,beaker,beetle,1\n")
    (tmp_path / "looks.csv").write_text("ms,target\n100,0.1\n600,0.9\n")
    w.window().open_path(tmp_path / "items.csv")
    settle(w)
    assert settle(w).colours[1] == "cohort (beetle)" and "everyday" in w.lexicon_button.text()
    user.answers.append(tmp_path / "looks.csv")
    user.press("Ctrl+D")
    assert settle(w).people
    assert "RMSE" in w.plot.footnote.text() and w.session.current.results.rows()[0]["set"] == "1"
