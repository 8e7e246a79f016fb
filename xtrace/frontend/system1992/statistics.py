"""The mean and deviation of each parameter over a recording session's speech frames."""

from dataclasses import dataclass

import numpy as np

from xtrace.frontend.model_protocol import Rows
from xtrace.frontend.system1992.features import BANDS, FEATURES, LOWEST_POWER_DB

ENOUGH_FRAMES = 300
"""Of speech. The statistics of less say more about the words than about the session."""
_LEVELS = 140
_SPEECH_RANGE_DB = 30
_ABOVE_NOISE_DB = 6
_LEAST_CONTRAST_DB = 12
_LEAST_DEVIATION_DB = 3.0
_FURTHEST = 5.0
_CHECK_FRAMES = 25


@dataclass(frozen=True, eq=False)
class Statistics:
    """What turns a session's frames into z-scores. Both arrays are (features,), in dB."""

    mean: Rows
    deviation: Rows

    def z_scores(self, frames: Rows) -> Rows:
        """Held within 5 deviations, which only digital silence passes."""
        deviation = np.maximum(self.deviation, _LEAST_DEVIATION_DB)
        return np.clip((frames - self.mean) / deviation, -_FURTHEST, _FURTHEST)


class FrameSums:
    """Sums of frames by their power, in flat memory, from which speech is picked afterwards.

    Speech frames are those within 30 dB of the loud ones and clear of the noise, so the length
    of the pauses makes no difference.
    """

    def __init__(self) -> None:
        self._counts = np.zeros(_LEVELS, np.int64)
        self._sums = np.zeros((_LEVELS, 2, FEATURES))

    def add(self, frames: Rows) -> None:
        sound = frames[frames[:, BANDS] > LOWEST_POWER_DB].astype(np.float64)
        levels = np.minimum(sound[:, BANDS] - LOWEST_POWER_DB, _LEVELS - 1).astype(np.int64)
        self._counts += np.bincount(levels, minlength=_LEVELS)
        np.add.at(self._sums, levels, np.stack([sound, sound**2], axis=1))

    @property
    def speech_frames(self) -> int:
        return int(self._counts[self._lowest_speech() :].sum())

    def statistics(self, least_frames: int = ENOUGH_FRAMES) -> Statistics | None:
        """None if there was too little speech."""
        count = self.speech_frames
        if count < least_frames:
            return None
        mean, square = self._sums[self._lowest_speech() :].sum(axis=0) / count
        deviation = np.sqrt(np.maximum(square - mean**2, 0))
        return Statistics(mean.astype(np.float32), deviation.astype(np.float32))

    def _lowest_speech(self) -> int:
        below = np.cumsum(self._counts)
        quiet = int(np.searchsorted(below, 0.05 * below[-1]))
        sounding = self._counts[quiet + _ABOVE_NOISE_DB :].sum()
        loud = int(np.searchsorted(below, below[-1] - 0.05 * sounding))
        if loud - quiet < _LEAST_CONTRAST_DB:
            return _LEVELS
        return max(loud - _SPEECH_RANGE_DB, quiet + _ABOVE_NOISE_DB)


class Calibration:
    """One live stream's statistics: `meanwhile` until it has held three seconds of speech."""

    def __init__(self, meanwhile: Statistics) -> None:
        self.share = 0.0
        """How much of that speech has been heard. Any thread may read it."""
        self._statistics = meanwhile
        self._tally = FrameSums()
        self._frames = 0

    @property
    def done(self) -> bool:
        return self.share == 1

    def z_scores(self, frames: Rows) -> Rows:
        """Counts the speech at fixed frames, so that the size of the blocks changes nothing."""
        parts = []
        while len(frames) and not self.done:
            part, frames = np.split(frames, [_CHECK_FRAMES - self._frames % _CHECK_FRAMES])
            parts.append(self._statistics.z_scores(part))
            self._tally.add(part)
            self._frames += len(part)
            if self._frames % _CHECK_FRAMES == 0:
                self._statistics = self._tally.statistics() or self._statistics
                self.share = min(self._tally.speech_frames / ENOUGH_FRAMES, 1)
        return np.concatenate([*parts, self._statistics.z_scores(frames)])
