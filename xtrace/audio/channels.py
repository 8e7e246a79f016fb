"""Finding which channel of a recording each speaker is on, by level."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from xtrace.audio import Samples
from xtrace.audio.decoders import open_decoder

_FRAME_SECONDS = 0.02
_LEAST_FRAMES_ALONE = 10
_LEAST_MARGIN_DB = 3.0
_LEAST_VOICES_APART_DB, _OWN_SHARE, _WINDOW = 10.0, 0.3, 512

Spans = Sequence[tuple[float, float]]


def channels_by_level(path: Path, speakers: Sequence[Spans]) -> list[int] | None:
    """For each speaker's spans in seconds, the channel that is loudest while only they speak.

    Each gets a channel of their own. None if the levels do not tell.
    """
    power = _frame_power(path)
    speaking = np.zeros((len(speakers), len(power)), bool)
    for row, spans in zip(speaking, speakers, strict=True):
        for start, end in spans:
            row[max(round(start / _FRAME_SECONDS), 0) : max(round(end / _FRAME_SECONDS), 0)] = True
    alone = speaking & (speaking.sum(axis=0) == 1)
    if alone.sum(axis=1).min() < _LEAST_FRAMES_ALONE:
        return None
    levels = np.array([10 * np.log10(power[row].mean(axis=0) + 1e-12) for row in alone])
    return best_channels(levels, _LEAST_MARGIN_DB)


def best_channels(scores: NDArray[np.float64], margin: float) -> list[int] | None:
    """From (speakers, channels), the assignment with the highest sum.

    So a channel's gain does not matter. None if two speakers could swap at a loss under `margin`.
    """
    from scipy.optimize import linear_sum_assignment

    channels = linear_sum_assignment(scores, maximize=True)[1]
    own = scores[:, channels]
    losses = own.diagonal()[:, None] + own.diagonal() - own - own.T
    np.fill_diagonal(losses, np.inf)
    return channels.tolist() if losses.min() >= margin else None


class SharedChannels:
    """Two microphones that each hear the other's speaker too, but more faintly."""

    def __init__(self, path: Path) -> None:
        self._power = _frame_power(path).astype(np.float64) + 1e-12
        loud = (self._power > np.quantile(self._power, 0.95, axis=0) / 30).any(axis=1)
        ratios = np.log10(self._power[:, 0] / self._power[:, 1])[loud] * 10
        self._second, self._first = map(
            float, np.quantile(ratios if len(ratios) else 0, (0.03, 0.97))
        )
        """The first channel's decibels over the second's, while only that one's speaker speaks."""

    @property
    def have_a_voice_each(self) -> bool:
        return bool(self._first - self._second > _LEAST_VOICES_APART_DB)

    def is_own(self, channel: int, start: float, end: float) -> bool:
        """Whether a stretch of a channel is more than the other's leak."""
        frames = self._power[round(start / _FRAME_SECONDS) : round(end / _FRAME_SECONDS) + 1]
        first, second = frames.sum(axis=0) + 1e-12
        share = (10 * np.log10(first / second) - self._second) / (self._first - self._second)
        return bool((1 - share if channel else share) > _OWN_SHARE)

    def without_leak(self, channel: int, own: Samples, other: Samples) -> Samples:
        """Each time and frequency is turned down as far as the other's speaker has it."""
        from scipy.signal import istft, stft

        if len(own) < _WINDOW:
            return own
        ours, theirs = (stft(each, nperseg=_WINDOW)[2] for each in (own, other))
        decibels = 20 * np.log10((abs(ours) + 1e-9) / (abs(theirs) + 1e-9)) * (-1) ** channel
        share = (decibels - self._second) / (self._first - self._second)
        gains = ((1 - share if channel else share) / _OWN_SHARE - 0.5).clip(0.03, 1)
        return np.asarray(istft(ours * gains, nperseg=_WINDOW)[1][: len(own)], np.float32)


def _frame_power(path: Path) -> NDArray[np.float32]:
    """(frames, channels)."""
    with closing(open_decoder(path)) as decoder:
        parts = [np.zeros((0, decoder.channels), np.float32)]
        edges = np.round(np.arange(51) * _FRAME_SECONDS * decoder.rate).astype(int)
        while len(block := np.nan_to_num(decoder.read(decoder.rate))):
            starts = edges[:-1][edges[:-1] < len(block)]
            parts.append(np.add.reduceat(np.square(block.clip(-1e9, 1e9)), starts) / edges[1])
    return np.concatenate(parts)
