"""`xtrace agree`, other tiers and points in `measure`, and the vowel space."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from scipy.signal import lfilter

from xtrace.marks.files import write_marks
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.phonetics.measurements import PhoneMeasurement
from xtrace.phonetics.segments import Segment
from xtrace.phonetics.vowel_space import VowelSpace


def grid(path, labels, onsets, name="phones"):
    marks = tuple(map(Mark, onsets, [*onsets[1:], 1.0], labels.split()))
    path.parent.mkdir(exist_ok=True)
    write_marks(path, Marks((Tier(name, marks),), 0, 1))
    return path


def test_onsets_are_paired_by_their_labels(xtrace, tmp_path):
    a = grid(tmp_path / "a/take.TextGrid", "sil k ae t s", [0, 0.1, 0.2, 0.3, 0.4])
    b = grid(tmp_path / "b/take.TextGrid", "k ɛ t ə s", [0.11, 0.185, 0.3, 0.35, 0.44])
    for places in (a, b), (a.parent, b.parent):
        found = json.loads(xtrace("agree", *places, "--format", "json")[1])
        assert (found["onsets"], found["mean_ms"], found["bias_ms"]) == (4, 16.25, 8.75)
        assert (found["within_10_ms"], found["within_20_ms"]) == (0.5, 0.75)
        assert (found["same_label"], found["only_in_b"]) == (0.6, 1)
        assert found["worst"][0] == {"file": "take", "start": 0.4, "a": "s", "b": "s", "ms": 40}
    assert "within 20 ms: 75.0%" in xtrace("agree", a, b)[1]
    status, _, err = xtrace("agree", a, b, "--tier", "vot")
    assert status == 1 and "no tier in common named 'vot'" in err


def test_another_tier_is_measured_at_several_points(xtrace, tmp_path):
    halves = []
    for formants in (300, 2300), (750, 1150):
        sound = lfilter([1], [1, -0.95], (np.arange(8000) % 128 == 0) * 1.0)
        for hertz in (*formants, 3000, 3800, 4700):
            angle = 2 * np.pi * hertz / 16000
            sound = lfilter([1], [1, -2 * 0.984 * np.cos(angle), 0.984**2], sound)
        halves.append(sound / abs(sound).max() / 2)
    soundfile.write(tmp_path / "a.wav", np.hstack(halves), 16000)
    grid(tmp_path / "a.TextGrid", "ia", [0.1], "VOT")
    out = xtrace("measure", tmp_path, "--tier", "vot", "--at", "20,80", "--ceiling", 5500)[1]
    [row] = csv.DictReader(out.splitlines())
    assert float(row["duration"]) == 0.9
    found = [float(row[name]) for name in ("f1_20", "f2_20", "f1_80", "f2_80")]
    assert found == pytest.approx([300, 2300, 750, 1150], rel=0.12)


def vowels(speaker, size, count=20):
    rng = np.random.default_rng(0)
    return [
        PhoneMeasurement(Path(), Segment(Mark(0, 1, label), 0, 0, speaker, "", "", ""), 100, *hertz)
        for label, mean in {"iy": (300, 2300), "aa": (750, 1150), "ɯː": (350, 1300)}.items()
        for hertz in size * rng.normal(mean, (20, 60), (count, 2))
    ]


def test_lobanov_lays_speakers_over_each_other_and_an_outlier_squeezes_nothing():
    rows = vowels("a", 1) + vowels("b", 1.3)
    normal = VowelSpace(rows, lobanov=True, by_speaker=True)
    np.testing.assert_allclose(normal.points[:60], normal.points[60:], atol=1e-9)
    assert len(normal.groups) == 6 and all(len(group.ellipse) for group in normal.groups)
    plain, squeezed = VowelSpace(rows), VowelSpace(rows + vowels("a", 12, count=1)[:1])
    np.testing.assert_allclose(plain.high, squeezed.high)
    np.testing.assert_allclose(plain.groups[1].mean, squeezed.groups[1].mean)
