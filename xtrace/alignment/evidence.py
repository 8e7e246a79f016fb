"""What the sound says, on a grid of frames four times finer than the slices."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from xtrace import clock
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.stream import FrontEnd, held
from xtrace.lexicon import ipa

FRAMES_PER_SLICE = 4
FRAME_SAMPLES = clock.SAMPLES_PER_SLICE // FRAMES_PER_SLICE
FRAME_SECONDS = clock.samples_to_seconds(FRAME_SAMPLES)

ANY_SOUND_SCORE = -5.0
LOWEST_SCORE = -16.0
LOWEST_PAUSE_SCORE = -8.0
ASIDE_SCORE = -3.5
"""Of speech that the transcript leaves out: worse than the right words, better than wrong ones."""
ASIDE_COLUMN = 1
"""Silence has no second half, so its place holds the score of a pause with such speech in it."""

SEGMENT = "/"
"""In the name of a segment of IPA: before its symbols, and after its phoneme if it is English."""

_PHASES = (0, FRAMES_PER_SLICE // 2)
_BLOCK = clock.slices_to_samples(1000)
_WINDOW = 192
_BAND_EDGES_HZ = (80, 400, 800, 1300, 2000, 3000, 4200, 5800, 7600)
_RANGE = 11.5  # 50 dB under the loud frames is as quiet as a band can get


@dataclass(frozen=True)
class Evidence:
    """Frame `n` is the 5 ms from `offset + n * FRAME_SECONDS`."""

    scores: NDArray[np.float16]
    """(frames, rows, 2): the estimates of a slice centred on the frame. The last is any sound."""
    bands: NDArray[np.float32]
    """(frames, bands): log power."""
    phonemes: dict[str, int]
    offset: float

    def frame(self, seconds: float) -> int:
        """The frame that starts nearest to a time."""
        return min(max(round((seconds - self.offset) / FRAME_SECONDS), 0), len(self.scores))

    def seconds(self, frame: float) -> float:
        return self.offset + frame * FRAME_SECONDS

    def row(self, phoneme: str) -> int:
        """A pause, "", is silence; what the model does not know is any sound."""
        return self.phonemes.get(phoneme, self.scores.shape[1] - 1) if phoneme else 0

    def halves(self, phoneme: str, start: int, stop: int) -> NDArray[np.float32]:
        """(frames, 2) scores of one phoneme. The first frame stands in for any before it."""
        row = self.row(phoneme)
        scores = self.scores[np.arange(start, stop).clip(0), row].astype(np.float32)
        return scores if row else scores[:, [0, 0]]


def label_of(name: str) -> str:
    return name.partition(SEGMENT)[2] or name


def is_foreign(name: str) -> bool:
    return name.startswith(SEGMENT)


def phoneme_like(name: str) -> str:
    english, _, symbols = name.partition(SEGMENT)
    return english or (ipa.nearest(symbols) if symbols else name)


def with_segments(evidence: Evidence, names: Iterable[str]) -> Evidence:
    """A segment that is not English is heard as a mixture of the phonemes that are like it."""
    rows, mixed = dict(evidence.phonemes), list[NDArray[np.float32]]()
    for name in sorted({name for name in names if SEGMENT in name}):
        if not is_foreign(name):
            rows[name] = rows[phoneme_like(name)]
            continue
        weights = ipa.likenesses(label_of(name))
        own = evidence.scores[:, [rows[phoneme] for phoneme in weights]].astype(np.float32)
        steady = [ipa.glides_away(label_of(name), phoneme) for phoneme in weights]
        own[:, steady, 1] = own[:, steady, 0]
        own += np.array(list(weights.values()), np.float32)[:, None]
        rows[name] = len(evidence.phonemes) + len(mixed)
        mixed.append(np.logaddexp.reduce(own, axis=1, keepdims=True).clip(LOWEST_SCORE, 0))
    parts: list[NDArray[np.floating]] = [evidence.scores[:, :-1], *mixed, evidence.scores[:, -1:]]
    scores = np.concatenate(parts, axis=1, dtype=np.float16) if mixed else evidence.scores
    return replace(evidence, scores=scores, phonemes=rows)


def gather(
    samples: NDArray[np.float32], model: Model, offset: float, progress: Callable[[float], object]
) -> Evidence:
    """Runs the front end twice, half a slice apart. The frames in between get the mean."""
    frames = -(-len(samples) // FRAME_SAMPLES)
    scores = np.full((frames, len(model.phonemes) + 1, 2), ANY_SOUND_SCORE, np.float16)
    for run, phase in enumerate(_PHASES):
        first = phase * FRAME_SAMPLES + (FRAME_SAMPLES - clock.SAMPLES_PER_SLICE) // 2
        rows = scores[phase::FRAMES_PER_SLICE, :-1]
        stop = first + clock.slices_to_samples(len(rows))
        front_end, done = FrontEnd(model), 0
        for at in range(first, stop, _BLOCK):
            estimates = front_end.push(held(samples, at, min(at + _BLOCK, stop)))
            rows[done : done + len(estimates)] = estimates[:, :, :2]
            done += len(estimates)
            progress((run + min((at + _BLOCK - first) / (stop - first), 1)) / len(_PHASES))
        rows[done:] = front_end.finish()[:, :, :2]
    np.maximum(scores, LOWEST_SCORE, out=scores)
    between, after = scores[1::2], scores[2::2]
    between[:] = scores[:-1:2]
    between[: len(after)] += after
    between[: len(after)] /= 2
    np.maximum(scores[:, 0], LOWEST_PAUSE_SCORE, out=scores[:, 0])
    np.maximum(scores[:, 0, 1], ASIDE_SCORE, out=scores[:, 0, 1])
    phonemes = {name: row for row, name in enumerate(model.phonemes)}
    return Evidence(scores, _bands(samples, frames), phonemes, offset)


def _bands(samples: NDArray[np.float32], frames: int) -> NDArray[np.float32]:
    taper = np.hanning(_WINDOW).astype(np.float32)
    edges = np.searchsorted(np.fft.rfftfreq(_WINDOW, 1 / clock.SAMPLE_RATE), _BAND_EDGES_HZ)
    bands = np.empty((frames, len(edges) - 1), np.float32)
    for first in range(0, frames, 4000):
        count = min(4000, frames - first)
        start = first * FRAME_SAMPLES + (FRAME_SAMPLES - _WINDOW) // 2
        sound = held(samples, start - 1, start + (count - 1) * FRAME_SAMPLES + _WINDOW)
        windows = sliding_window_view(sound[1:] - 0.9 * sound[:-1], _WINDOW)[::FRAME_SAMPLES]
        power = np.abs(np.fft.rfft(windows * taper)).astype(np.float64) ** 2
        bands[first : first + count] = np.log(np.add.reduceat(power, edges, 1)[:, :-1] + 1e-14)
    floor = np.percentile(bands.max(axis=1), 95) - _RANGE
    return np.logaddexp(bands, floor, dtype=np.float32)
