"""One model, heard live and whole."""

import json
import time

import numpy as np
import pytest

import xtrace as api
from xtrace import clock
from xtrace.audio.files import read_audio
from xtrace.evaluation.scoring import align_words
from xtrace.frontend.model import load_model
from xtrace.frontend.whole import LONGEST_SLICES, open_front_end
from xtrace.lexicon.files import load_lexicon
from xtrace.network.parameters import Parameters
from xtrace.paths import RESOURCES
from xtrace.recognizers.protocol import hear
from xtrace.runs import second_hearing
from xtrace.runs.corrected import in_hearing
from xtrace.runs.engine import Engine
from xtrace.runs.files import open_run, save_run
from xtrace.runs.run import Run

EXAMPLE = RESOURCES / "examples" / "authenticate.flac"
SAID = ["authenticate", "bravo", "seven", "niner"]


def words(winners):
    return [winner.word for winner in winners]


def engine(hearing, run=None, **more):
    return Engine(load_model().for_hearing(hearing), load_lexicon(), Parameters(), run, **more)


@pytest.mark.parametrize("hearing", ["live", "whole"])
def test_how_the_sound_arrives_changes_no_estimate(hearing, speech):
    def estimates(block):
        front_end = open_front_end(load_model().for_hearing(hearing))
        parts = [front_end.push(sound[at : at + block]) for at in range(0, len(sound), block)]
        return np.concatenate([*parts, front_end.finish()])

    sound = np.resize(speech, clock.slices_to_samples(LONGEST_SLICES + 40))
    assert np.array_equal(estimates(777), estimates(len(sound)))


def test_live_estimates_come_one_for_each_slice(speech):
    front_end = open_front_end(load_model())
    counts = [len(front_end.push(block)) for block in speech[:32_000].reshape(-1, 320)]
    assert set(counts[15:]) == {1}


@pytest.mark.parametrize("hearing", ["live", "whole"])
def test_speech_without_a_pause_loses_and_doubles_no_word(hearing):
    """It outlasts a whole stretch several times, and the encoder's positions once."""
    sound = read_audio(EXAMPLE)
    first, *_, last = hear(engine("whole"), [sound])
    spoken = sound[round(first.start * 16000) : round(last.end * 16000)]
    times = 40 * 16000 // len(spoken)
    heard = tuple(words(hear(engine(hearing), [spoken] * times)))
    assert [p for p in align_words(tuple(SAID) * times, heard) if p.said != p.heard] == []


def test_a_file_is_heard_whole_and_decided_says_so(xtrace):
    seconds = len(read_audio(EXAMPLE)) / 16000
    whole, live = (api.recognize(EXAMPLE, **more) for more in ({}, {"hearing": "live"}))
    assert words(whole) == words(live) == SAID
    assert whole[0].decided >= seconds - 0.02 and live[0].decided < seconds - 0.5
    printed = json.loads(xtrace("recognize", EXAMPLE, "--format", "json")[1])
    assert printed["words"][0]["decided"] == pytest.approx(whole[0].decided, abs=0.01)


def until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_sentence_is_heard_again_at_its_pause_and_saved_with_both_hearings(tmp_path):
    listening = engine("live", run := Run(), twice=True)
    listening.push(np.pad(read_audio(EXAMPLE), (0, 16000)))
    until(lambda: words(run.other.winners) == SAID)
    corrected = in_hearing(run, "whole")
    assert corrected.winners == run.other.winners != run.winners
    assert all(winner.decided > run.winners[-1].end for winner in corrected.winners)
    listening.finish()
    save_run(tmp_path / "a.xtrace", run)
    opened = open_run(tmp_path / "a.xtrace")
    for saved, heard in (opened, run), (opened.other, run.other):
        assert (saved.hearing, saved.winners) == (heard.hearing, heard.winners)
        assert np.array_equal(saved.picture(60, 0, 60).phonemes, heard.picture(60, 0, 60).phonemes)


def test_a_computer_that_is_too_slow_keeps_the_first_hearing(monkeypatch):
    monkeypatch.setattr(second_hearing, "SLOW_SECONDS", -1)
    listening = engine("live", run := Run(), twice=True)
    hear(listening, [np.pad(read_audio(EXAMPLE), (0, 16000))] * 4)
    assert listening.second_hearing.too_slow and len(run.other.winners) < len(run.winners)
    assert words(in_hearing(run, "whole").winners) == SAID * 4


def test_a_model_with_one_hearing_hears_a_file_live():
    assert api.recognize(EXAMPLE, model="small") == api.recognize(
        EXAMPLE, model="small", hearing="live"
    )
