"""The formant ceiling suits the speaker, and the sample rate."""

import csv

import numpy as np
import pytest
import soundfile
import soxr
from scipy.signal import lfilter

from xtrace.marks.files import write_marks
from xtrace.marks.tiers import Mark, Marks, Tier

MAN = {"iy": (270, 2290, 3010, 3500, 4500), "aa": (730, 1090, 2440, 3500, 4500)}
CHILD = {"iy": (370, 3200, 3730, 5200, 6800), "aa": (1030, 1370, 3170, 5200, 6800)}


def measured(xtrace, folder, vowels, pitch, rate):
    parts = []
    for formants in vowels.values():
        sound = lfilter([1], [1, -0.95], np.arange(16000) % (32000 // pitch) == 0)
        for hertz in formants:
            radius, angle = np.exp(-np.pi * 90 / 32000), 2 * np.pi * hertz / 32000
            sound = lfilter([1], [1, -2 * radius * np.cos(angle), radius**2], sound)
        parts.append(0.5 * sound / np.abs(sound).max())
    soundfile.write(folder / "a.wav", soxr.resample(np.hstack(parts), 32000, rate), rate)
    marks = (Mark(n / 2 + 0.1, n / 2 + 0.4, name) for n, name in enumerate(vowels))
    write_marks(folder / "a.TextGrid", Marks.spanning([Tier("phones", tuple(marks))]))
    return list(csv.DictReader(xtrace("measure", folder / "a.wav")[1].splitlines()))


@pytest.mark.parametrize(
    ("vowels", "pitch", "rate", "ceilings"),
    [
        (MAN, 110, 16000, (4500, 5500)),
        (CHILD, 270, 16000, (6500, 8000)),
        (MAN, 110, 8000, (0, 4000)),
    ],
    ids=["man", "child", "telephone"],
)
def test_f2_is_right_with_no_option(xtrace, tmp_path, vowels, pitch, rate, ceilings):
    rows = measured(xtrace, tmp_path, vowels, pitch, rate)
    assert [float(row["f2"]) for row in rows] == pytest.approx(
        [f[1] for f in vowels.values()], 0.06
    )
    assert ceilings[0] <= float(rows[0]["ceiling"]) <= ceilings[1]
