"""The tuner, and `xtrace tune`."""

import json
from dataclasses import asdict, replace
from itertools import pairwise

from xtrace.evaluation.scoring import Score, UtteranceScore, WordPair
from xtrace.evaluation.tuning import KEPT_ON, LEAST_BRIGHTNESS, hold_out, is_real_gain, tune
from xtrace.evaluation.workers import ThreadWorkers
from xtrace.network.parameter_files import load_parameters
from xtrace.network.parameters import Parameters

DEAF = Parameters(winner_threshold=1, feedback=0, word_inhibition=0, word_decay=0.9)


def test_whole_speakers_are_held_out(estimated):
    utterances = [replace(u, speaker=name) for name in "abcd" for u in estimated.utterances]
    parts = hold_out(replace(estimated, utterances=tuple(utterances)))
    assert [len({u.speaker for u in part.utterances}) for part in parts] == [3, 1]
    assert [len(part.utterances) for part in parts] == [18, 6]


def test_one_speakers_recordings_are_shared_out(estimated):
    tuned_on, held_out = hold_out(estimated)
    assert 0 < len(held_out.utterances) < len(tuned_on.utterances)
    single = replace(estimated, utterances=estimated.utterances[:1])
    assert next(tune(single, Parameters())).held_out is None


def test_a_bad_start_is_mended_and_the_network_stays_alive(estimated):
    steps = list(tune(estimated, DEAF, most_trials=50))
    first, last = steps[0], steps[-1]
    assert (first.parameters, first.score.word_error) == (DEAF, 1)
    assert last.score.word_error < 0.5
    assert last.held_out.errors < first.held_out.errors
    assert last.score.brightness >= LEAST_BRIGHTNESS - 0.01
    assert all(getattr(last.parameters, name) > 0 for name in KEPT_ON)
    assert (last.trials, last.done) == (50, 1)
    assert all(b.changed == (a.parameters != b.parameters) for a, b in pairwise(steps))


def test_neither_the_held_out_part_nor_the_workers_steer_the_search(estimated):
    held = hold_out(estimated)[1].utterances
    spoilt = [
        replace(u, estimates=u.estimates[::-1]) if u in held else u for u in estimated.utterances
    ]
    other = replace(estimated, utterances=tuple(spoilt))
    ours = [step.parameters for step in tune(estimated, DEAF, most_trials=12)]
    assert ours == [
        s.parameters for s in tune(other, DEAF, most_trials=12, workers=ThreadWorkers(2))
    ]


def test_the_command_saves_what_it_reports(corpus, tmp_path, xtrace):
    out = tmp_path / "best.toml"
    options = "--set", "winner_threshold=1", "--set", "feedback=0", "--keep", "feedback"
    status, text, _ = xtrace("tune", corpus, "--out", out, "--trials", 6, *options)
    assert status == 0 and "held out" in text and "winner_threshold" in text
    _, text, _ = xtrace("tune", corpus, "--out", out, "--trials", 6, *options, "--format", "json")
    result = json.loads(text)
    assert asdict(load_parameters(out)) == result["parameters"]
    assert result["parameters"]["feedback"] == 0
    assert result["held_out"]["after"]["errors"] < result["held_out"]["before"]["errors"]


def test_another_file_is_never_overwritten(corpus, xtrace):
    before = (corpus / "transcripts.txt").read_bytes()
    status, _, err = xtrace("tune", corpus, "--out", corpus / "transcripts.txt")
    assert status == 1 and "is not replaced" in err
    assert (corpus / "transcripts.txt").read_bytes() == before


def test_a_gain_that_chance_could_give_is_not_taken():
    def score(*errors):
        return Score(
            tuple(UtteranceScore("", (WordPair("a", "b"),) * count, ()) for count in errors)
        )

    assert is_real_gain(score(0, 1), score(1, 1))
    assert is_real_gain(score(0, 0, 0, 50), score(1, 1, 1, 50))
    assert not is_real_gain(score(0, 0, 1, 50), score(1, 1, 0, 50))
    assert not is_real_gain(score(0, 0), score(0, 0))


def test_a_search_that_the_held_out_part_does_not_confirm_saves_the_start(
    corpus, tmp_path, xtrace, monkeypatch
):
    def misled(estimated, start, *_, **__):
        first = next(tune(estimated, start))
        yield first
        yield replace(
            first, parameters=DEAF, held_out=estimated.score(DEAF), changed=True, done=1.0
        )

    monkeypatch.setattr("xtrace.cli.tune.tune", misled)
    assert xtrace("tune", corpus, "--out", tmp_path / "best.toml")[0] == 0
    assert load_parameters(tmp_path / "best.toml") == Parameters()
