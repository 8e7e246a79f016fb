"""Measured vowels as points by their first two formants, with each group's mean and spread."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.phonetics.measurements import PhoneMeasurement
from xtrace.phonetics.symbols import as_ipa

_USUAL_HZ, _USUAL_Z = ((900, 300), (2400, 800)), ((-1.8, -1.8), (1.8, 1.8))
_FENCE = 1.5
"""How many ranges between the quartiles a point may lie beyond them, and still widen the plot."""
_ELLIPSE_DEVIATIONS = 1.51
"""Such an ellipse holds 68% of a normal distribution."""
_FEWEST_FOR_AN_ELLIPSE = 4

Points = NDArray[np.float64]
"""(points, 2): F2 and F1."""


class VowelGroup(NamedTuple):
    """One label's vowels, or one speaker's of that label."""

    label: str
    speaker: str
    members: list[int]
    mean: Points
    ellipse: Points
    """Its outline, which is empty for too few vowels. Outliers count in neither."""


class VowelSpace:
    """In hertz, or with `lobanov` in standard deviations from each speaker's own mean."""

    def __init__(
        self, rows: Sequence[PhoneMeasurement], lobanov: bool = False, by_speaker: bool = False
    ) -> None:
        self.vowels = [row for row in rows if row.f1 and row.f2 and row.is_vowel]
        self.points: Points = np.array([(row.f2, row.f1) for row in self.vowels]).reshape(-1, 2)
        self.unit, self.by_speaker = "z" if lobanov else "Hz", by_speaker
        members: dict[tuple[str, str], list[int]] = {}
        speakers: dict[str, list[int]] = {}
        for number, row in enumerate(self.vowels):
            label, speaker = (
                as_ipa(row.segment.mark.text).strip().rstrip("012"),
                row.segment.speaker,
            )
            members.setdefault((label, speaker * by_speaker), []).append(number)
            speakers.setdefault(speaker, []).append(number)
        for own in speakers.values() if lobanov else ():
            usual = _without_outliers(self.points[own])
            self.points[own] = (self.points[own] - usual.mean(0)) / np.maximum(usual.std(0), 1)
        self.groups = [self._group(*key, own) for key, own in sorted(members.items())]
        inside = np.vstack([_without_outliers(self.points), _USUAL_Z if lobanov else _USUAL_HZ])
        inside = np.vstack([inside, *(group.mean for group in self.groups if group.members[2:])])
        spare = 0.06 * np.ptp(inside, axis=0)
        self.low, self.high = inside.min(axis=0) - spare, inside.max(axis=0) + spare

    @property
    def within_limits(self) -> Points:
        """The points, with each outlier moved to the plot's edge."""
        return self.points.clip(self.low, self.high)

    def colour_key(self, group: VowelGroup) -> str:
        return group.speaker if self.by_speaker else group.label

    def _group(self, label: str, speaker: str, members: list[int]) -> VowelGroup:
        points = _without_outliers(self.points[members])
        mean, ellipse = points.mean(axis=0), np.zeros((0, 2))
        if len(points) >= _FEWEST_FOR_AN_ELLIPSE:
            spreads, axes = np.linalg.eigh(np.cov(points.T))
            angles = np.linspace(0, 2 * np.pi, 49)
            circle = _ELLIPSE_DEVIATIONS * np.column_stack([np.cos(angles), np.sin(angles)])
            ellipse = mean + circle * np.sqrt(spreads.clip(0)) @ axes.T
        return VowelGroup(label, speaker, members, mean, ellipse)


def _without_outliers(points: Points) -> Points:
    if len(points) < 5:
        return points
    low, high = np.quantile(points, (0.25, 0.75), axis=0)
    reach = 2 * _FENCE * (high - low)
    return points[((low - reach <= points) & (points <= high + reach)).all(axis=1)]
