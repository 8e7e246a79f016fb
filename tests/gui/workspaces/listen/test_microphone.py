"""Speech played through a virtual microphone into the real window."""

import threading

import numpy as np
import pytest
import soundfile
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest

from xtrace.audio import devices
from xtrace.audio.files import read_audio
from xtrace.gui.models.settings import Settings
from xtrace.gui.widgets.level_meter import MeterState
from xtrace.runs import recovery
from xtrace.runs.engine import Engine
from xtrace.runs.files import open_run


@pytest.fixture
def live(virtual_microphone, empty, user, until):
    user.press("M")
    until(lambda: empty.session.recorded.cycles > 10)
    yield empty
    empty.session.close()


def test_speech_is_heard_and_its_own_playback_is_not(
    live, virtual_microphone, example, user, until, slide
):
    session, run = live.session, live.session.recorded
    assert live.lexicon.isVisible()
    speech = virtual_microphone.play(example, wait=False)
    until(lambda: live.toolbar.meter.level > 0.05)
    until(lambda: speech.poll() is not None and len(run.winners) >= 3)
    assert len({"channel", "fifteen", "frequency", "fifty"} & set(live.lanes.transcript.words)) >= 2

    before = run.cycles
    slide(live, "feedback", 0.3)
    until(lambda: run.changes[-1].parameters == session.tuning.parameters)
    assert run.changes[1].cycle >= before
    timeline = live.lanes.timeline
    assert "feedback" in timeline.describe(run.changes[-1].cycle / 50, 0)

    until(lambda: run.cycles > before + 60)
    heard, last = len(run.winners), run.winners[-1].cycle
    session.transport.step(round(50 * run.winners[0].start) - session.transport.cycle)
    user.press("Space")
    until(lambda: session.transport.player.audible)
    until(lambda: session.transport.cycle > last)
    assert len(run.winners) == heard
    user.press("End")
    assert session.transport.live
    user.press("M")
    until(lambda: run.finished)
    assert live.keeper.unsaved.listed()[0].name == "microphone"


def test_the_last_utterance_stays_and_a_pinned_setup_listens_on(
    live, virtual_microphone, example, user, until
):
    session, run, span = live.session, live.session.recorded, live.scene.span
    virtual_microphone.play(example, wait=False)
    until(lambda: session.resting and span.playhead > span.stop)
    first = live.lanes.transcript.words
    assert [rows[0].word for rows in live.lanes.contests.rows()] == first != []
    user.press("P")
    until(lambda: session.pinned)
    session.tuning.set("winner_threshold", 1)
    until(lambda: live.scene.differences and not live.lanes.transcript.words)
    virtual_microphone.play(example, wait=False)
    until(lambda: len(session.pinned.winners) > len(first))
    assert session.transport.live and session.shown is run and len(run.winners) == len(first)
    user.press("Home")
    live.tick()
    assert live.parameters.rows["winner_threshold"].box.value() < 1
    user.press("M")
    until(lambda: session.pinned.finished)


def test_hold_to_talk_hears_only_while_held(live, virtual_microphone, example, user, until):
    run = live.session.recorded
    user.press("Shift+T")
    speech = virtual_microphone.play(example, wait=False)
    until(lambda: speech.poll() is not None)
    assert run.winners == []
    assert live.toolbar.meter.state is MeterState.MUTED
    QTest.keyPress(live.lanes, Qt.Key.Key_T)
    virtual_microphone.play(example, wait=False)
    until(lambda: run.winners)
    QTest.keyRelease(live.lanes, Qt.Key.Key_T)
    until(lambda: not live.session.listening.open)


def test_a_microphone_that_returns_goes_on_in_the_same_run(
    live, virtual_microphone, example, user, until
):
    run = live.session.recorded
    virtual_microphone.unplug()
    until(lambda: any("unplugged" in notice.text for notice in live.banner.notices.values()))
    until(lambda: live.toolbar.meter.state is MeterState.WAITING)
    virtual_microphone.plug_in()
    until(lambda: not live.session.listening.lost)
    virtual_microphone.play(example, wait=False)
    until(lambda: run.winners)
    assert live.session.recorded is run
    assert not live.banner.notices

    virtual_microphone.unplug()
    until(lambda: live.session.listening.lost)
    user.press("M")
    until(lambda: run.finished)
    assert open_run(live.session.kept_in).winners == run.winners


def test_the_gain_control_is_remembered_and_lifts_quiet_speech(
    live, virtual_microphone, example, tmp_path, until
):
    quiet = 0.03 * np.tile(read_audio(example), 2)
    soundfile.write(tmp_path / "quiet.wav", quiet, 16000)
    for name in ("gain control", "speech detector"):
        if not live.table[name].isChecked():
            live.table[name].trigger()
    assert live.session.listening.conditioning == (True, True)
    live.table["speech detector"].trigger()
    assert Settings().get("speech_detector", True) is False
    run = live.session.recorded
    virtual_microphone.play(tmp_path / "quiet.wav", wait=False)
    until(lambda: run.peaks(0, run.cycles).max() > 2 * quiet.max())


def test_no_microphone_gets_a_message_and_the_run_stays(listen, user, until, monkeypatch):
    monkeypatch.setattr(devices, "_devices", lambda direction: [])
    monkeypatch.setattr(devices, "_sounddevice", lambda: None)
    run = listen.session.recorded
    user.press("M")
    until(lambda: listen.banner.notices)
    assert listen.banner.notices["source"].text.startswith("No microphone was found")
    assert listen.session.recorded is run


@pytest.mark.parametrize("answers", [["Save…", "mine.xtrace"], ["Discard"]])
def test_a_sentence_is_heard_again_and_closing_offers_to_save_it(
    live, virtual_microphone, example, user, until, tmp_path, answers
):
    run, window = live.session.recorded, live.window()
    virtual_microphone.play(example)
    until(lambda: len(run.other.winners) >= 3)
    assert run.hearing == "live" and run.other.hearing == "whole" and not run.finished
    user.answers.append(None)
    assert not window.close()
    user.answers += [answers[0], *(tmp_path / name for name in answers[1:])]
    window.close()
    until(lambda: not window.isVisible())
    assert not list(recovery.unsaved_folder().iterdir())
    for name in answers[1:]:
        assert open_run(tmp_path / name).other.winners == run.other.winners


@pytest.mark.parametrize("why", ["turned off", "no room"])
def test_speech_that_is_kept_nowhere_is_not_replaced_unasked(
    why, virtual_microphone, empty, example, user, until, tmp_path
):
    session = empty.session
    if why == "turned off":
        empty.settings.set("keep_runs", False)
    else:
        recovery.unsaved_folder().parent.mkdir(exist_ok=True)
        recovery.unsaved_folder().write_text("in the way")
    user.press("M")
    until(lambda: session.recorded.cycles > 10)
    run = session.recorded
    user.press("M")
    until(lambda: run.finished)
    user.answers += [None, None, "Save…", tmp_path / "no folder" / "mine.xtrace"]
    user.press("M")
    empty.open_path(example)
    empty.open_path(example)
    until(lambda: not empty.exports.busy)
    assert session.recorded is run and not empty.sources.waiting_for and not user.answers
    user.answers += ["Save…", tmp_path / "mine.xtrace"]
    empty.open_path(example)
    until(lambda: session.audio_path == example)
    assert open_run(tmp_path / "mine.xtrace").samples == run.samples


def test_leaving_a_live_run_does_not_wait_for_its_end(live, user, until, monkeypatch):
    session, run = live.session, live.session.recorded
    release, finish = threading.Event(), Engine.finish
    monkeypatch.setattr(Engine, "finish", lambda engine: (release.wait(20), finish(engine))[1])
    user.press("M")
    assert not session.listening and not run.finished
    release.set()
    until(lambda: run.finished and not session.transport.running)
    assert session.transport.cycle == run.cycles - 1
