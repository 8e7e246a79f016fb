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


@cache
def contrasts(effect, kind):
    """Pairs of arrays, in the benchmark's order: each item's value, and its control's."""
    drawn = BENCHMARK["further"](effect, 3) if kind == "further" else None
    found = list(BENCHMARK["contrasts"](effect + "-audio" * (kind == "audio"), drawn).values())
    assert all(len(values) >= 3 for pair in found for values in pair)
    return found


def test_every_effect_is_there_typed_and_on_audio_with_three_sentences():
    assert len(gallery()) == 2 * len(EFFECTS) == len(list(FOLDER.glob("*.toml")))
    for name in gallery():
        experiment = load_experiment(name)
        assert len(re.findall(r"\.”?(?: |$)", experiment.about)) == 3, name
        assert experiment.slider in experiment.about, name
    assert sum(path.stat().st_size for path in FOLDER.glob("audio/*")) < 600_000


@EVERY
def test_a_cohort_word_rises_and_an_unrelated_one_does_not(kind):
    [(cohort, unrelated)] = contrasts("cohort", kind)
    assert cohort.min() > 0.5 and unrelated.max() < 0.1


@EVERY
def test_rhymes_rise_only_in_a_forgiving_network(kind):
    (by_default, _), (forgiving, unrelated) = contrasts("rhyme", kind)
    assert forgiving.mean() > 0.3 and unrelated.max() < 0.1
    assert by_default.mean() < (forgiving.mean() / 2 if kind == "audio" else 0.01)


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
    (usual, control), (strong, _) = contrasts("categorical", kind)
    assert (usual > control + 8).all() and (strong > usual + 8).all()


def test_on_audio_the_boundary_is_not_sharp_as_the_manual_says():
    (share, control), _ = contrasts("categorical", "audio")
    assert 15 < share.mean() < control.mean() + 5 < 35  # an even change would give 25


@EVERY
def test_words_are_found_without_pauses_and_a_straddling_one_loses(kind):
    [(spoken, straddling)] = contrasts("segmentation", kind)
    assert spoken.mean() > 0.9 and not straddling.any()


@EVERY
def test_embedded_words_rise_and_the_whole_word_wins(kind):
    (start, unrelated), (end, _), (whole, inside) = contrasts("embedded", kind)
    assert start.min() > 0.5 and end.mean() > 0.3 and unrelated.max() < 0.1
    assert whole.mean() >= inside.mean() + 0.5


@EVERY
def test_what_follows_decides_an_earlier_word(kind):
    [(when_meant, when_not)] = contrasts("later-context", kind)
    assert when_meant.mean() > 0.6 and not when_not.any()


@pytest.mark.parametrize("kind", ["further", "audio"])
def test_frequency_works_in_each_place_and_so_does_a_prime(kind):
    weights, rest, choice, switched_off, prime = contrasts("frequency", kind)
    for favoured, other in weights, rest, choice, prime:
        assert (favoured > other + 0.02).all()
    assert np.array_equal(*switched_off)


@EVERY
def test_feedback_helps_in_noise(kind):
    peak, choice, won = (
        effect.mean() - control.mean() for effect, control in contrasts("noise", kind)
    )
    assert peak > 0 and choice > 0.02 and won >= 0
