"""On made-up estimates, whose true boundaries are known whatever the model."""

from dataclasses import replace
from itertools import pairwise
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xtrace.alignment import aligner, boundaries, search
from xtrace.alignment.boundaries import LEAD_FRAMES, refine
from xtrace.alignment.evidence import (
    ANY_SOUND_SCORE,
    ASIDE_SCORE,
    FRAME_SAMPLES,
    FRAME_SECONDS,
    Evidence,
)
from xtrace.errors import InputError
from xtrace.frontend.model import load_model
from xtrace.lexicon.inventory import PHONEMES
from xtrace.marks.tiers import Mark, Marks, Tier

PHONE = 0.085  # not a whole number of slices
SAID = "sil sil w ah n t uw sil sil sil th r iy sil"


def aligned(said, transcript, **options):
    """`said` is what the front end hears: phonemes that each last `PHONE`."""
    rows = np.repeat([PHONEMES.index(each) for each in said.split()], round(PHONE / FRAME_SECONDS))
    rows = np.concatenate([rows[LEAD_FRAMES:], rows[-1:].repeat(LEAD_FRAMES)])
    scores = np.full((len(rows), len(PHONEMES) + 1, 2), -8, np.float16)
    scores[:, -1], scores[:, 0, 1] = ANY_SOUND_SCORE, ASIDE_SCORE
    scores[np.arange(len(rows)), rows] = 0
    names = {name: row for row, name in enumerate(PHONEMES)}
    evidence = Evidence(scores, np.zeros((len(rows), 2), "f"), names, options.get("offset", 0.0))
    samples = np.zeros(len(rows) * FRAME_SAMPLES, np.float32)
    with patch.object(aligner, "gather", return_value=evidence):
        return aligner.align(samples, transcript, SimpleNamespace(phonemes=PHONEMES), **options)


def texts(tier):
    return [mark.text for mark in tier.marks]


def changed(marks, tier, index, **values):
    """With one mark confirmed, and the mark before it ending at its onset."""
    row = list(marks.tiers[tier].marks)
    row[index] = replace(row[index], confidence=None, **values)
    row[index - 1] = replace(row[index - 1], end=row[index].start)
    tiers = list(marks.tiers)
    tiers[tier] = replace(tiers[tier], marks=tuple(row))
    return replace(marks, tiers=tuple(tiers))


def test_a_glide_is_given_less_time_than_its_vowel():
    w, ah, n = aligned(SAID, "one two three").marks.tiers[1].labelled[:3]
    assert (w.start, n.start) == pytest.approx((2 * PHONE, 4 * PHONE), abs=0.005)
    assert 3 * PHONE - 0.02 < ah.start < 3 * PHONE - 0.005


def test_boundaries_fall_between_slices_and_pauses_are_found(monkeypatch):
    monkeypatch.setattr(boundaries, "_DELAYS", {})
    monkeypatch.setattr(boundaries, "GLIDE_PULL", 0)
    result = aligned(SAID, "One, 2 THREE.")
    words, phones = result.marks.tiers
    assert (words.name, phones.name) == ("words", "phones")
    assert texts(words) == ["", "one", "two", "", "three", ""]
    onsets = [n * PHONE for n in (0, 2, 3, 4, 5, 6, 7, 10, 11, 12, 13)]
    errors = sorted(abs(m.start - onset) for m, onset in zip(phones.marks, onsets, strict=True))
    assert errors[-2] < 0.002 and errors[-1] < 0.003  # a glide has no sharp end
    assert all(mark.confidence > 0.8 for mark in words.marks)
    assert all(mark.confidence > 0.5 for mark in phones.marks)  # a glide's end is less sure
    assert result.fits


@pytest.mark.parametrize("said", ["iy dh er", "ay dh er"])
def test_it_picks_the_pronunciation_that_was_said(said):
    assert texts(aligned(said, "either").marks.tiers[1]) == said.split()


def test_it_picks_the_reading_that_was_said():
    assert texts(aligned("t uw sil sil f ay v", "25").marks.tiers[0]) == ["two", "", "five"]
    assert texts(aligned("t w eh n t iy f ay v", "25").marks.tiers[0]) == ["twenty", "five"]


def test_wrong_and_guessed_words_are_doubted():
    one, wrong, three = aligned(SAID, "one gas three").marks.tiers[0].labelled
    assert wrong.confidence < 0.1 < min(one.confidence, three.confidence)
    result = aligned(SAID, "one two thrri")
    assert result.guessed == ("thrri",)
    assert result.marks.tiers[0].labelled[2].confidence <= 0.4
    assert not aligned(SAID, "gas bomb").fits


def test_a_selection_keeps_the_recording_s_times():
    marks = aligned(SAID, "one two three", offset=10.0).marks
    assert (marks.start, marks.end) == pytest.approx((10, 10 + 14 * PHONE))
    assert marks.tiers[0].labelled[0].start == pytest.approx(10 + 2 * PHONE, abs=0.002)


@pytest.mark.parametrize(
    ("transcript", "cause"), [("...", "no words"), ("seven " * 20, "too short")]
)
def test_impossible_transcripts_are_refused(transcript, cause):
    with pytest.raises(InputError, match=cause):
        aligned(SAID, transcript)


def test_a_long_search_in_a_narrow_band_survives_speech_that_is_not_transcribed(monkeypatch):
    monkeypatch.setattr(search, "BAND_STATES", 150)
    monkeypatch.setattr(search, "BLOCK_SLICES", 40)
    shares = []
    said = " ".join([SAID] * 20 + ["m aa zh"] * 10 + [SAID] * 20)
    words = aligned(said, "one two three " * 40, progress=shares.append).marks.tiers[0].labelled
    onsets = [(14 * n + 2 + 30 * (n >= 20)) * PHONE for n in range(40)]
    assert [mark.start for mark in words[::3]] == pytest.approx(onsets, abs=0.01)
    assert shares == sorted(shares) and shares[-1] == 1


def test_phones_follow_a_confirmed_word():
    fixed = changed(aligned(SAID, "one two three").marks, 0, 2, start=0.3712)
    words, phones = aligned(SAID, "one two three", fixed=fixed).marks.tiers
    assert texts(words) == ["", "one", "two", "", "three", ""]
    assert [(m.start, m.text) for m in words.marks if m.confidence is None] == [(0.3712, "two")]
    assert [m.text for m in phones.marks if m.start == 0.3712] == ["t"]


def test_a_word_follows_a_confirmed_phone_and_keeps_its_own_spelling_of_it():
    fixed = changed(aligned(SAID, "one two three").marks, 1, 4, start=0.4012, text="tʰ")
    words, phones = aligned(SAID, "one two three", fixed=fixed).marks.tiers
    assert [m.text for m in phones.labelled] == ["w", "ah", "n", "tʰ", "uw", "th", "r", "iy"]
    assert [(m.start, m.text) for m in words.marks][2] == (0.4012, "two")


def test_a_confirmed_label_takes_the_place_of_the_transcript_s():
    fixed = changed(aligned(SAID, "one two three").marks, 0, 2, text="too")
    words = aligned(SAID, "one two three", fixed=fixed).marks.tiers[0]
    assert texts(words) == ["", "one", "too", "", "three", ""]


def test_the_rest_is_filled_around_one_marked_word():
    two = Mark(0.43, 0.6, "Two")
    fixed = Marks((Tier("word", (two,)).filled(0, 1.19),), 0, 1.19)
    words = aligned(SAID, "one two three", fixed=fixed).marks.tiers[0].labelled
    assert [mark.text for mark in words] == ["one", "Two", "three"]
    assert words[1] == two


@st.composite
def tiers(draw, name, labels):
    times = sorted(draw(st.sets(st.integers(0, 1300), min_size=2, max_size=12)))
    label, confidence = st.sampled_from(labels), st.sampled_from([None, 0.5])
    spans = pairwise(time / 1000 for time in times)
    return Tier(name, tuple(Mark(*span, draw(label), draw(confidence)) for span in spans))


@settings(max_examples=200)
@given(
    tiers("words", ["", "one", "two", "three", "sil", "ɣ x"]),
    tiers("phones", ["", "w", "t", "IY1", "sp", "ʔ"]),
)
def test_any_confirmed_marks_stay_and_the_tiers_stay_whole(words, phones):
    marks = aligned(SAID, "one two three", fixed=Marks((words, phones), 0, 1.3)).marks
    for old, new in zip((words, phones), marks.tiers, strict=True):
        assert (new.marks[0].start, new.marks[-1].end) == (marks.start, marks.end)
        assert all(mark.end > mark.start for mark in new.marks)
        assert all(one.end == other.start for one, other in pairwise(new.marks))
        kept = {(m.start, m.text): m.end for m in new.labelled if m.confidence is None}
        confirmed = [m for m in old.labelled if m.confidence is None and m.start < marks.end]
        assert set(kept) == {(mark.start, mark.text) for mark in confirmed}
        for mark, following in pairwise(old.marks):
            if mark in confirmed and following.confidence is None:
                assert kept[mark.start, mark.text] == min(mark.end, marks.end)


def test_a_stop_after_a_pause_starts_at_its_burst():
    scores = np.full((60, 3, 2), -8, np.float16)
    scores[:20, 0] = scores[20:, 1] = 0  # the model hears the closure as the stop
    bands = np.zeros((60, 3), np.float32)
    bands[20:, 0] = bands[32:] = 4  # voicing, and then the burst
    evidence = Evidence(scores, bands, {"sil": 0, "b": 1}, 0.0)
    assert refine(evidence, "", "b", 10, 40)[0] == pytest.approx(32, abs=2)


def test_absurdly_loud_samples_leave_the_evidence_finite():
    samples = np.random.default_rng(0).normal(size=3200).astype("f")
    samples[1000:1004] = 3e38, -3e38, np.inf, np.nan
    evidence = aligner.gather(samples, load_model(), 0.0, lambda _: None)
    assert np.isfinite(evidence.bands).all() and np.isfinite(evidence.scores).all()
