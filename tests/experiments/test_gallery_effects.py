"""Each effect against its control, on the gallery's items and on others that are drawn by rule."""

import re
import runpy
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from xtrace.experiments.activations import record
from xtrace.experiments.batch import Trial
from xtrace.experiments.files import load_experiment
from xtrace.experiments.gallery import EFFECTS, FOLDER, gallery
from xtrace.experiments.preparing import prepare

BENCHMARK = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "effects.py"))
TYPED = pytest.mark.parametrize("kind", ["typed", "further"])
EVERY = pytest.mark.parametrize("kind", ["typed", "further", "audio"])
LEAST_PEAK = {"typed": 0.5, "further": 0.5, "audio": 0.35}
"""On sound a loser has less time to rise: its beginning is heard less clearly."""


@cache
def contrasts(effect, kind):
    """Pairs of arrays, in the benchmark's order: each item's value, and its control's."""
    drawn = BENCHMARK["further"](effect, 3) if kind == "further" else None
    found = list(BENCHMARK["contrasts"](effect + "-audio" * (kind == "audio"), drawn).values())
    assert all(len(values) >= 3 for pair in found for values in pair)
    return found


def side_by_side(effect):
    """The contrasts on the 1986 network, and those on ours."""
    return [
        list(BENCHMARK["contrasts"](f"{effect}-1986", network=network).values())
        for network in ("1986", "xtrace")
    ]


def test_every_effect_is_there_typed_on_both_networks_and_on_audio_with_three_sentences():
    assert len(gallery()) == 3 * len(EFFECTS) - 2 == len(list(FOLDER.glob("*.toml")))
    for name in gallery():
        experiment = load_experiment(name)
        assert len(re.findall(r"\.”?(?: |$)", experiment.about)) == 3, name
        assert experiment.slider in experiment.about, name
    assert sum(path.stat().st_size for path in FOLDER.glob("audio/*")) < 600_000


@EVERY
def test_a_cohort_word_rises_and_an_unrelated_one_does_not(kind):
    [(cohort, unrelated)] = contrasts("cohort", kind)
    assert cohort.min() > LEAST_PEAK[kind] and unrelated.max() < 0.1


@EVERY
def test_a_rhyme_rises_later_and_lower_than_a_cohort_word(kind):
    (rhyme, unrelated), (cohort, _), (late, early) = contrasts("rhyme", kind)
    assert cohort.mean() > 2 * rhyme.mean() > 0.2 and unrelated.max() == 0
    assert late.mean() > early.mean() + 5


@TYPED
def test_the_word_making_phoneme_leads_only_with_feedback(kind):
    [(lead, control)] = contrasts("ganong", kind)
    assert lead.min() >= 3 and np.abs(control).max() < 0.01


def test_it_leads_too_when_every_slice_and_cycle_is_summed():
    batch = prepare(load_experiment("ganong"))
    for item, watch in enumerate(batch.watch):
        leads = []
        for trial in Trial(item, 0), Trial(item, 1):
            estimates = batch.hear(trial)[1].estimates
            run = record(estimates, batch.model.phonemes, *batch.setup(trial))
            word, other = (run.by_age[..., run.phonemes.index(w.name)].clip(0).sum() for w in watch)
            leads.append((word - other) / (word + other))
        assert leads[0] >= 0.03 and abs(leads[1]) < 1e-4


def test_on_audio_feedback_moves_a_blend_toward_the_word():
    (usual, control), (strong, _) = contrasts("ganong", "audio")
    assert (usual > control).all() and (strong > usual).all()


@TYPED
def test_a_phoneme_is_restored_in_noise_and_not_in_silence(kind):
    (restored, without_feedback), (in_silence, _) = contrasts("restoration", kind)
    assert (restored > without_feedback + 0.05).all() and in_silence.max() < 0.01


def test_on_audio_restoration_is_greater_in_noise():
    (noise, noise_control), (silence, silence_control) = contrasts("restoration", "audio")
    assert (noise - noise_control).mean() > (silence - silence_control).mean()
    assert noise.mean() > silence.mean() + 0.3


@TYPED
def test_inhibition_gathers_the_change_at_the_boundary(kind):
    (usual, control), (weak, _) = contrasts("categorical", kind)
    assert (weak > control + 8).all() and (usual > weak + 8).all()


def test_on_audio_the_boundary_is_not_sharp_as_the_manual_says():
    (share, control), _ = contrasts("categorical", "audio")
    assert 15 < share.mean() < control.mean() + 5 < 35  # an even change would give 25


@EVERY
def test_words_are_found_without_pauses_and_a_straddling_one_loses(kind):
    [(spoken, straddling)] = contrasts("segmentation", kind)
    assert spoken.mean() > 0.9 and not straddling.any()


@EVERY
def test_embedded_words_rise(kind):
    (start, unrelated), (end, _), _ = contrasts("embedded", kind)
    assert start.min() > LEAST_PEAK[kind] and unrelated.max() < 0.1
    # The whole word is already ahead when its end begins, so it holds that word down.
    assert start.mean() > end.mean() > unrelated.mean() + 0.1


@EVERY
def test_the_whole_word_beats_those_inside_it(kind):
    *_, (whole, inside) = contrasts("embedded", kind)
    assert whole.mean() >= inside.mean() + 0.5


@EVERY
def test_what_follows_decides_an_earlier_word(kind):
    [(when_meant, when_not)] = contrasts("later-context", kind)
    assert when_meant.mean() > 0.6 and not when_not.any()


@pytest.mark.parametrize("kind", ["further", "audio"])
def test_frequency_works_in_each_place_and_so_does_a_prime(kind):
    usual, _, _, weights, rest, choice, switched_off, prime = contrasts("frequency", kind)
    for favoured, other in usual, weights, rest, choice, prime:
        assert (favoured > other + 0.02).all()
    assert np.array_equal(*switched_off)


@pytest.mark.parametrize("kind", ["further", "audio"])
def test_a_frequent_word_s_lead_builds_over_time(kind):
    _, (at_most, at_first), (greatest, first), *_ = contrasts("frequency", kind)
    assert (at_most > 2 * at_first).all() and (greatest >= first + 5).all()


def test_on_audio_feedback_lifts_the_target_in_noise():
    (peak, control), *_ = contrasts("noise", "audio")
    assert (peak > control).all()


@EVERY
def test_feedback_helps_in_noise(kind):
    peak, choice, won = (
        effect.mean() - control.mean() for effect, control in contrasts("noise", kind)
    )
    assert peak > 0 and choice > 0.02 and won >= 0


def test_the_cohort_and_the_rhyme_on_both_networks():
    theirs, ours = side_by_side("rhyme")
    for (rhyme, unrelated), (cohort, _), (late, early), _ in theirs, ours:
        # Unrelated words may stir a little. The effect is that rhymes do far more.
        assert cohort.mean() > rhyme.mean() > 0.1 and unrelated.max() < rhyme.mean() / 5
        assert late.mean() > early.mean() + 5
    assert theirs[-1][0].max() < 0.02 < ours[-1][0].min()  # with the defaults
    for [(cohort, unrelated)] in side_by_side("cohort"):
        assert cohort.mean() > 0.1 and (cohort > unrelated).all()


def test_the_ganong_effect_on_both_networks():
    for [(lead, control)] in side_by_side("ganong"):
        assert lead.mean() > 3 and np.abs(control).max() < 1


def test_only_our_network_restores_a_phoneme_as_the_manual_says():
    ((theirs, _), _), ((ours, control), _) = side_by_side("restoration")
    assert theirs.max() < 0 and (ours > control + 0.05).all()


def test_inhibition_parts_two_phonemes_in_1986_and_sharpens_our_boundary():
    (_, (lead, lead_control)), ((share, share_control), _) = side_by_side("categorical")
    assert (lead > 2 * lead_control).all() and (share > share_control + 8).all()


@pytest.mark.parametrize(
    ("effect", "least"), [("segmentation", 1), ("embedded", 1), ("later-context", 0.5)]
)
def test_the_right_words_win_on_both_networks(effect, least):
    for *_, (right, wrong) in side_by_side(effect):
        assert right.mean() >= least and not wrong.any()


def test_frequency_on_both_networks():
    for usual, (at_most, at_first), _, *mechanisms, switched_off in side_by_side("frequency"):
        assert all((frequent > rare).all() for frequent, rare in (usual, *mechanisms))
        assert (at_most > 2 * at_first).all() and np.array_equal(*switched_off)


def test_feedback_helps_in_noise_on_both_networks():
    for (peak, control), *_ in side_by_side("noise"):
        assert (peak > control).all()
