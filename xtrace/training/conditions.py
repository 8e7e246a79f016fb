"""Random recording conditions: rooms, noise, levels, microphones and voices' sizes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.signal import fftconvolve

from xtrace.audio import Samples
from xtrace.clock import seconds_to_samples
from xtrace.frontend import features
from xtrace.frontend.features import MEL_40, MelFeatures
from xtrace.training import noises


def _amplitude(decibels: float) -> np.float32:
    return np.float32(10 ** (decibels / 20))


class AugmentationChances(NamedTuple):
    """How often a row of speech is changed in each of the harsher ways."""

    far_tempo: float = 0.4
    sudden_noise: float = 0.25
    room: float = 0.35
    loud_noise: float = 0.55
    narrow_band: float = 0.27
    trimmed: float = 0.14
    """Made like prompts: single words cut tight, often over a telephone's band."""


class Surroundings(NamedTuple):
    """Recordings that speech is mixed with, beside the made-up ones in `noises`."""

    steady: Sequence[Samples] = ()
    sudden: Sequence[Samples] = ()
    rooms: Sequence[Samples] = ()
    """Impulse responses."""


class Augmenter:
    """Changes clean speech at random, so that the model needs no statistics of a recording."""

    def __init__(
        self,
        recorded: Surroundings,
        variety: int,
        mel: MelFeatures = MEL_40,
        chances: AugmentationChances | None = None,
    ) -> None:
        """`variety` is how many noises of each kind are made in advance."""
        self.chances, self._mel = chances or AugmentationChances(), mel
        rng = np.random.default_rng(0)
        length = seconds_to_samples(8)
        self._steady = [make(rng, length) for make in noises.STEADY for _ in range(variety)]
        self._steady += [noises.unit_power(n) for n in recorded.steady] * max(1, variety // 10)
        self._sudden = [make(rng, length) for make in noises.SUDDEN for _ in range(variety)]
        self._sudden += [noises.unit_power(n) for n in recorded.sudden] * variety
        self._rooms = [noises.from_direct_sound(response) for response in recorded.rooms]
        self._banks = [mel.bank(warp) for warp in np.geomspace(0.85, 1.18, 41)]

    def tempo(self, rng: Generator) -> float:
        wide = rng.random() < self.chances.far_tempo
        return float(np.exp(rng.uniform(-0.52, 0.47) if wide else rng.normal(-0.03, 0.08)))

    def sound(self, rng: Generator, speech: Samples, silent: NDArray[np.bool_]) -> Samples:
        """`speech` of unit power in a room with noise. Where `silent`, it is all zeros."""
        length = len(speech)
        sound = speech
        if rng.random() < self.chances.sudden_noise:
            sound = sound + self._noise(rng, self._sudden, length) * _amplitude(
                rng.uniform(-30, -6)
            )
        if not speech.any() and rng.random() < 0.7:
            sound = self._noise(rng, self._sudden, length)
        if rng.random() < self.chances.room:
            sound = fftconvolve(sound, self._room(rng))[:length]
        under = (
            rng.uniform(2, 28) if rng.random() < self.chances.loud_noise else rng.uniform(28, 70)
        )
        sound = sound + self._noise(rng, self._steady, length) * _amplitude(-under)
        if rng.random() < 0.06:
            limit = rng.uniform(0.5, 3)
            sound = np.clip(sound, -limit, limit)
        sound = np.where(silent, np.float32(0), sound)
        level = rng.uniform(-38, -10) if rng.random() < 0.8 else rng.uniform(-72, -3)
        scaled: Samples = sound * _amplitude(level)
        return scaled

    def frames(
        self, rng: Generator, power: NDArray[np.float32], narrow: float
    ) -> NDArray[np.float32]:
        """Features of (frames, FFT bins) power, as another voice and microphone would give.

        `narrow` is the chance that the high frequencies are cut off.
        """
        bank = self._banks[int(rng.triangular(0, len(self._banks) / 2, len(self._banks)))]
        return self._masked(rng, power @ (bank * self.microphone(rng, narrow)[:, None]))

    def _masked(self, rng: Generator, bands: NDArray[np.float32]) -> NDArray[np.float32]:
        """Features of (frames, bands) power, with up to two stretches of bands flattened."""
        frames, widest = self._mel.compress(bands), bands.shape[1] // 8
        for _ in range(rng.integers(0, 3)):
            low = rng.integers(0, bands.shape[1] - widest)
            masked = frames[:, low : low + rng.integers(1, widest + 1)]
            masked[:] = masked.mean()
        return frames

    def _room(self, rng: Generator) -> Samples:
        if self._rooms and rng.random() < 0.5:
            return self._rooms[int(rng.integers(len(self._rooms)))]
        return noises.room(rng, rng.uniform(0.15, 0.9), rng.uniform(-7, 12))

    @staticmethod
    def _noise(rng: Generator, kinds: Sequence[Samples], length: int) -> Samples:
        noise = kinds[int(rng.integers(len(kinds)))]
        start = rng.integers(max(1, len(noise) - length))
        return np.resize(noise[start : start + length], length)

    @staticmethod
    def microphone(rng: Generator, narrow: float) -> NDArray[np.float32]:
        """Power gain by FFT bin: a tilt, some bumps, and often a telephone's band."""
        hertz = np.maximum(features.FREQUENCIES, 20)
        place = np.log1p(hertz / 700) / np.log1p(8000 / 700)
        decibels = np.interp(place, np.linspace(0, 1, 9), rng.normal(0, rng.uniform(0, 5), 9))
        gain = 10 ** ((decibels + rng.normal(0, 7) * (place - 0.3)) / 10)
        if rng.random() < 0.3:
            gain /= 1 + (rng.uniform(60, 400) / hertz) ** rng.uniform(2, 8)
        if rng.random() < narrow:
            top = rng.uniform(3300, 4000) if rng.random() < 0.75 else rng.uniform(4000, 7500)
            gain /= 1 + (hertz / top) ** rng.uniform(30, 120)
        result: NDArray[np.float32] = gain.astype(np.float32)
        return result


class MildAugmenter(Augmenter):
    """For adapting: mostly the speaker's own voice, microphone and level, a little changed."""

    WILD = 0.05
    """The share of rows that are changed as much as ever, so that the model stays robust."""

    def __init__(self, gain: float, mel: MelFeatures) -> None:
        """`gain` is the amplitude at which the speech was recorded."""
        super().__init__(Surroundings(), 4, mel)
        self._gain = np.float32(gain)

    def tempo(self, rng: Generator) -> float:
        return float(np.exp(rng.normal(0, 0.12)))

    def sound(self, rng: Generator, speech: Samples, silent: NDArray[np.bool_]) -> Samples:
        if rng.random() < self.WILD or not speech.any():
            return super().sound(rng, speech, silent)
        noise = self._noise(rng, self._steady, len(speech)) * _amplitude(-rng.uniform(20, 70))
        sound = np.where(silent, np.float32(0), speech + noise)
        scaled: Samples = sound * (self._gain * _amplitude(rng.normal(0, 5)))
        return scaled

    def frames(
        self, rng: Generator, power: NDArray[np.float32], narrow: float
    ) -> NDArray[np.float32]:
        if rng.random() < self.WILD:
            return super().frames(rng, power, narrow)
        bank = self._banks[len(self._banks) // 2 + int(rng.integers(-3, 4))]
        return self._masked(rng, power @ (bank * self.microphone(rng, 0)[:, None] ** 0.3))
