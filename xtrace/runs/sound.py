"""What a run heard: its audio and estimates. Re-runs share it with the run that they came from."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from cachetools import LRUCache
from numpy.typing import NDArray

from xtrace import clock
from xtrace.frontend.look_ahead import LookAhead
from xtrace.frontend.model_protocol import Estimates, Hearing
from xtrace.network.unknown import is_speech
from xtrace.runs import chunks
from xtrace.runs.buffers import GrowingArray, cached_chunk
from xtrace.runs.chunks import CHUNK, CHUNK_SAMPLES
from xtrace.runs.store import Store

FULL_SCALE = 32768


class RunSound:
    """Chunks go to the store as they fill. Only `peaks` and `speech`, by slice, stay in memory."""

    def __init__(
        self,
        source: str,
        phonemes: tuple[str, ...],
        look_ahead: LookAhead,
        store: Store,
        model_name: str = "",
        hearing: Hearing = "live",
        first: "RunSound | None" = None,
    ) -> None:
        """The sound of a second hearing has only estimates of its own, and the audio of `first`."""
        self.model_name, self.hearing, self.first = model_name, hearing, first
        self.source, self.phonemes, self.look_ahead = source, phonemes, look_ahead
        self._samples = 0
        self.peaks = GrowingArray(np.int16, 2)
        self.speech = GrowingArray(np.bool_)
        self._store, self._stored, self._skipped = store, 0, 0
        self._lock = threading.RLock()
        self._audio = np.zeros(0, np.int16)
        self._estimates: Estimates = np.zeros((0, len(phonemes), 4), np.float16)
        self._recent_audio: LRUCache[int, NDArray[np.int16]] = LRUCache(32)
        self._recent_estimates: LRUCache[int, Estimates] = LRUCache(64)

    @property
    def samples(self) -> int:
        return self.first.samples if self.first else self._samples

    @property
    def slices(self) -> int:
        return len(self.speech.rows)

    def extend(self, samples: NDArray[np.floating], estimates: Estimates) -> None:
        scaled = np.clip(np.nan_to_num(samples), -1, 1 - 1 / FULL_SCALE) * FULL_SCALE
        with self._lock:
            self._audio = np.concatenate([self._audio, scaled.round().astype(np.int16)])
            self._estimates = np.concatenate([self._estimates, estimates])
            self._samples += len(samples)
            first, last = map(clock.slices_to_samples, (self.slices, self.slices + len(estimates)))
            heard = _gather(self._audio_chunk, CHUNK_SAMPLES, first, last, np.zeros(0, np.int16))
            by_slice = heard.reshape(-1, clock.SAMPLES_PER_SLICE)
            self.peaks.extend(np.stack([by_slice.min(axis=1), by_slice.max(axis=1)], axis=1))
            self.speech.extend(is_speech(estimates))
            while len(self._estimates) >= CHUNK:
                self.store_next()

    def store_next(self) -> None:
        """Put the oldest chunk that is still in memory, if any, in the store."""
        with self._lock:
            if len(self._estimates):
                for name, content in self.members(self._stored, self.slices):
                    self._store.put(name, content)
                self._audio, self._estimates = self._audio[CHUNK_SAMPLES:], self._estimates[CHUNK:]
                self._stored += 1

    def adopt(self, samples: int, peaks: NDArray[np.int16], speech: NDArray[np.bool_]) -> None:
        """Take on the next chunk, which the store has already."""
        self._samples = samples
        self.peaks.extend(peaks)
        self.speech.extend(speech)
        self._stored += 1

    def skip_chunks(self, count: int) -> None:
        """Begin so far into a recording. What lies before reads as silence."""
        slices = count * CHUNK
        self.adopt(
            count * CHUNK_SAMPLES, np.zeros((slices, 2), np.int16), np.zeros(slices, np.bool_)
        )
        self._stored = self._skipped = count

    def members(self, index: int, slices: int) -> list[tuple[str, bytes]]:
        """A chunk's members, for a run that ends after `slices`."""
        count = min(slices - index * CHUNK, CHUNK)
        packers = {
            "audio": lambda: chunks.pack_audio(
                self._audio_chunk(index)[: clock.slices_to_samples(count)]
            ),
            "estimates": lambda: chunks.pack_estimates(self._estimates_chunk(index)[:count]),
        }
        with self._lock:
            stored = index < self._stored and (count == CHUNK or slices == self.slices)
            return [
                (name := chunks.member(kind, index), self._store.get(name) if stored else pack())
                for kind, pack in packers.items()
                if not (self.first and kind == "audio")
            ]

    def audio(self, first_sample: int, last_sample: int) -> NDArray[np.float32]:
        with self._lock:
            like = np.zeros(0, np.int16)
            samples = _gather(self._audio_chunk, CHUNK_SAMPLES, first_sample, last_sample, like)
        return samples.astype(np.float32) / np.float32(FULL_SCALE)

    def estimates(self, start: int, stop: int) -> Estimates:
        with self._lock:
            start, stop = max(start, 0), min(stop, self.slices)
            return _gather(self._estimates_chunk, CHUNK, start, stop, self._estimates)

    def _audio_chunk(self, index: int) -> NDArray[np.int16]:
        if self.first:
            with self.first._lock:
                return self.first._audio_chunk(index)
        if index < self._skipped:
            return self._audio[:0]
        if index >= self._stored:
            return self._audio[(index - self._stored) * CHUNK_SAMPLES :][:CHUNK_SAMPLES]
        with chunks.reading(self.source):
            return cached_chunk(
                self._recent_audio,
                index,
                lambda i: chunks.unpack_audio(self._store.get(chunks.member("audio", i))),
            )

    def _estimates_chunk(self, index: int) -> Estimates:
        def unpack(index: int) -> Estimates:
            content = self._store.get(chunks.member("estimates", index))
            slices = min(self.slices - index * CHUNK, CHUNK)
            return chunks.unpack_estimates(content, slices, len(self.phonemes))

        if index < self._skipped:
            return self._estimates[:0]
        if index >= self._stored:
            return self._estimates[(index - self._stored) * CHUNK :][:CHUNK]
        with chunks.reading(self.source):
            return cached_chunk(self._recent_estimates, index, unpack)


def _gather(
    chunk: Callable[[int], NDArray[Any]], size: int, start: int, stop: int, like: NDArray[Any]
) -> NDArray[Any]:
    """Rows `start` to `stop` of chunks of `size` rows. Rows that no chunk has are zeros."""
    rows = np.zeros((max(stop - start, 0), *like.shape[1:]), like.dtype)
    for index in range(max(start, 0) // size, -(-stop // size) if len(rows) else 0):
        first = max(start, index * size)
        part = chunk(index)[first - index * size : stop - index * size]
        rows[first - start : first - start + len(part)] = part
    return rows
