"""Saved runs, recent runs, recovery and exports."""

import csv
from xml.etree import ElementTree

import av
import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QImage, QPainter
from PyQt6.QtSvg import QSvgRenderer
from PyQt6.QtWidgets import QScrollArea

from xtrace.audio.files import read_audio
from xtrace.cli import main
from xtrace.gui.models.settings import Settings
from xtrace.gui.shell import application
from xtrace.runs import recovery
from xtrace.runs.files import open_run, save_run
from xtrace.runs.run import Run


@pytest.fixture
def export(listen, user, until, tmp_path):
    def export(keys, name):
        listen.tick()
        user.answers.append(tmp_path / name)
        user.press(keys)
        until(lambda: not listen.exports.busy)
        return tmp_path / name

    return export


def test_a_saved_rerun_opens_with_its_parameters(listen, export, load, user):
    listen.session.tuning.set("word_decay", 0.4)
    path = export("Ctrl+S", "take.xtrace")
    user.press("Ctrl+0")
    load(path)
    assert listen.parameters.rows["word_decay"].box.value() == 0.4
    assert not listen.session.rerun_wanted
    assert listen.lanes.transcript.words == [winner.word for winner in open_run(path).winners]
    assert listen.settings.texts("recent_files") == [str(path)]


def test_half_a_run_never_replaces_a_file(
    listen, long_recording, user, until, tmp_path, monkeypatch
):
    def unending(path, warn):
        while True:
            yield np.zeros(1600, np.float32)

    monkeypatch.setattr("xtrace.gui.playback.feed.stream_audio", unending)
    listen.open_path(long_recording)
    until(lambda: listen.session.recorded.name == long_recording.stem)
    until(lambda: listen.session.recorded.cycles)
    (old := tmp_path / "old.xtrace").write_bytes(b"")
    user.answers.append(old)
    listen.tick()
    user.press("Ctrl+S")
    listen.session.feed.abandon()
    until(lambda: not listen.exports.busy)
    assert "not saved" in user.told.pop() and old.read_bytes() == b""


def test_a_failed_save_says_why(listen, export, user):
    export("Ctrl+S", "missing/take.xtrace")
    assert "cannot be saved" in user.told[-1]


def test_a_cut_off_run_opens_with_a_notice(load, long_recording, user, until, tmp_path):
    listen = load(long_recording)
    save_run(tmp_path / "whole.xtrace", listen.session.recorded)
    content = (tmp_path / "whole.xtrace").read_bytes()
    (tmp_path / "cut.xtrace").write_bytes(content[: len(content) // 2])
    load(tmp_path / "cut.xtrace")
    assert "end of this run is missing" in listen.banner.notices["source"].text


def test_a_run_that_a_crash_left_is_offered_back(listen, open_window, user, until):
    recovery.unsaved_folder().mkdir()
    path = recovery.unsaved_folder() / "2020-01-01_00-00-00_abcdef.xtrace"
    save_run(path, listen.session.recorded)
    again = open_window().current
    until(lambda: "recovery" in again.banner.notices)
    user.click(again.banner.notices["recovery"].buttons["Open it"])
    until(lambda: again.session.recorded.winners == listen.session.recorded.winners)


def test_an_opened_recording_is_not_copied_and_recent_runs_lists_what_was_saved(
    listen, export, user, tmp_path
):
    assert not list((tmp_path / "home").rglob("*.xtrace"))
    export("Ctrl+S", "mine.xtrace")
    assert user.choose(listen.table["recent runs"], "mine.xtrace")[0] == "mine.xtrace"


def test_a_runs_parameters_end_with_the_run(listen, export, load, example, open_window, user):
    tuning = listen.session.tuning
    tuning.set("feedback", 0.4)
    theirs = export("Ctrl+S", "theirs.xtrace")
    user.press("Ctrl+0")
    tuning.set("word_decay", 0.11)
    own = tuning.parameters
    load(theirs)
    assert tuning.parameters.feedback == 0.4
    tuning.set("phoneme_decay", 0.3)
    load(example)
    assert listen.session.recorded.changes[0].parameters == own
    load(theirs)
    tuning.set("phoneme_decay", 0.3)
    listen.window().close()
    assert Settings().problem is None and open_window().current.session.tuning.parameters == own


def test_scrolling_the_parameters_changes_none(listen, user):
    before, row = listen.session.tuning.parameters, listen.parameters.rows["word_decay"]
    area = next(each for each in listen.findChildren(QScrollArea) if each.isAncestorOf(row.slider))
    for widget in row.slider, row.box:
        user.turn_wheel(widget, (5, 5), -1)
    assert listen.session.tuning.parameters == before and area.verticalScrollBar().value() > 0


def test_no_export_replaces_a_recording(listen, export, example, user, tmp_path):
    for keys, name in ("Ctrl+S", "a.xtrace"), ("Ctrl+E", "a.png"), ("Ctrl+Shift+E", "a.csv"):
        (tmp_path / name).write_bytes(example.read_bytes())
        assert export(keys, name).read_bytes() == example.read_bytes()
        assert "is not replaced" in user.told[-1]


def test_one_key_switches_the_hearing_and_a_saved_run_has_both(listen, export, load, user, until):
    session = listen.session
    assert session.heard.hearing == "whole"
    user.press("H")
    until(lambda: session.heard.hearing == "live" and session.settled)
    load(export("Ctrl+S", "both.xtrace"))
    assert session.heard.hearing == "live"
    session.tuning.set("word_decay", 0.4)
    until(lambda: session.settled and session.shown.changes[0].parameters.word_decay == 0.4)
    user.press("H")
    until(lambda: session.settled and session.shown.hearing == "whole")
    assert session.shown.changes[0].parameters.word_decay == 0.4


def test_pictures(listen, export):
    assert QImage(str(export("Ctrl+E", "view.png"))).size() == 2 * listen.lanes.size()
    drawing = ElementTree.parse(export("Ctrl+E", "view.svg"))
    texts = {element.text for element in drawing.iterfind(".//{*}text")}
    assert texts >= {*listen.lanes.transcript.words, "vowels", "seconds"}


def grey(image):
    small = image.scaled(100, 60, transformMode=Qt.TransformationMode.SmoothTransformation)
    return np.array([[small.pixelColor(x, y).lightness() for x in range(100)] for y in range(60)])


def test_a_drawing_looks_as_the_screen_does(listen, export):
    path, screen = export("Ctrl+E", "view.svg"), listen.lanes.grab().toImage()
    drawn = QImage(screen.size(), QImage.Format.Format_RGB32)
    with QPainter(drawn) as painter:
        QSvgRenderer(str(path)).render(painter)
    assert (np.abs(grey(drawn) - grey(screen)) > 40).mean() < 0.01


def test_a_film_has_its_sound_and_outlasts_its_run(listen, example, user, until, tmp_path):
    listen.scene.span.select(0.4, 0.9)
    user.answers.append(tmp_path / "film.mp4")
    user.press("Ctrl+Shift+A")
    listen.session.begin(Run())
    until(lambda: not listen.exports.busy)
    sound, said = read_audio(tmp_path / "film.mp4"), read_audio(example)[6400:14400]
    assert np.corrcoef(sound[: len(said)], said)[0, 1] > 0.9


def test_tables_hold_the_selections_activations(listen, export):
    run = listen.session.recorded
    listen.scene.span.select(1.0, 1.2)
    picture = run.picture(55, 0, 56)
    with export("Ctrl+Shift+E", "nodes.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert {int(row["cycle"]) for row in rows} == set(range(50, 60))
    table = np.zeros_like(picture.phonemes)
    for row in rows:
        if (row["cycle"], row["layer"]) == ("55", "phoneme"):
            level = round(255 * float(row["activation"]))
            table[int(row["slice"]), run.phonemes.index(row["node"])] = level
    np.testing.assert_array_equal(table, picture.phonemes)
    assert run.winners[0].word in {row["node"] for row in rows if row["layer"] == "word"}

    with np.load(export("Ctrl+Shift+E", "nodes.npz")) as arrays:
        np.testing.assert_array_equal(arrays["phoneme_activation"][5, 55::-1], picture.phonemes)
        levels = arrays["node_activation"][arrays["node_cycle"] == 55]
    np.testing.assert_array_equal(levels, picture.nodes["activation"])


@pytest.mark.parametrize("name", ["replay.gif", "replay.mp4"])
def test_an_animation_has_a_frame_for_every_other_cycle(listen, export, name):
    listen.scene.span.select(1.0, 1.16)
    with av.open(str(export("Ctrl+Shift+A", name))) as container:
        frames = [frame.to_ndarray(format="gray") for frame in container.decode(video=0)]
    assert len(frames) == 5
    assert np.abs(frames[0].astype(int) - frames[-1]).max() > 100


def test_options_rerun_a_saved_run_and_leave_its_other_parameters(
    listen, export, until, monkeypatch
):
    listen.session.tuning.set("word_decay", 0.4)
    path = export("Ctrl+S", "take.xtrace")
    monkeypatch.setattr(
        application, "run_window", lambda _, start, **__: start(listen.window()) or 0
    )
    before = listen.session.recorded
    assert main([str(path), "--set", "feedback=0", "--lexicon", "digits"]) == 0
    until(lambda: listen.session.recorded is not before and listen.session.settled)
    shown = listen.session.shown.changes[0]
    assert (shown.parameters.word_decay, shown.parameters.feedback) == (0.4, 0)
    assert shown.lexicon.name == "digits"
    assert listen.session.recorded.changes[0].lexicon.name == "army"


def test_an_export_starts_on_the_sentence_in_view_and_knows_its_size(
    load, long_recording, user, until, tmp_path
):
    listen, told = load(long_recording), []
    user.answers += [
        lambda dialog: told.extend([dialog.choice, dialog.size_note.text()]),
        tmp_path / "a.csv",
    ]
    user.press("Ctrl+Shift+E")
    until(lambda: not listen.exports.busy)
    cycles, run = told[0].cycles, listen.session.shown
    assert run.cycles / 3 < cycles.start and run.winners[-1].cycle in cycles
    assert float(told[1].split()[1]) == pytest.approx(
        (tmp_path / "a.csv").stat().st_size / 1e6, rel=0.3
    )


def test_a_page_is_exported_from_the_selection(listen, export):
    listen.scene.span.select(1.0, 2.0)
    assert '"first":50,"stop":100' in export("Ctrl+Shift+H", "talk.html").read_text("utf-8")


def test_closing_saves_every_run_that_a_crash_left(listen, open_window, user, until, tmp_path):
    recovery.unsaved_folder().mkdir()
    for day in 1, 2:
        path = recovery.unsaved_folder() / f"2020-01-0{day}_00-00-00_abcdef.xtrace"
        save_run(path, listen.session.recorded)
    again = open_window().current
    until(lambda: "recovery" in again.banner.notices)
    user.answers += ["Save…", tmp_path]
    assert not again.may_close() and "2 runs" in user.told[-2]
    until(lambda: not again.window().isVisible())
    saved = [open_run(path).winners for path in tmp_path.glob("*.xtrace")]
    assert saved == [listen.session.recorded.winners] * 2
