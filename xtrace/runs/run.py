"""The run: all that was heard, and the network as it stood at every cycle."""

import bisect
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path

import numpy as np
from cachetools import LRUCache
from numpy.typing import NDArray

from xtrace import clock
from xtrace.frontend.look_ahead import LookAhead
from xtrace.frontend.model_protocol import Hearing
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.marks.tiers import Marks
from xtrace.network.network import DYNAMICS, Winner
from xtrace.network.parameters import Parameters
from xtrace.network.state import LIVE, LONGEST_WORD, SHOWN, Records
from xtrace.network.unknown import find_unknown
from xtrace.network.winners import least_activation
from xtrace.runs import chunks
from xtrace.runs.buffers import GrowingArray, cached_chunk
from xtrace.runs.chunks import CHUNK, Cycles
from xtrace.runs.sound import FULL_SCALE, RunSound
from xtrace.runs.store import Store


@dataclass(frozen=True)
class Change:
    """What the network ran with from `cycle` on. A run's first change is how it began."""

    cycle: int
    parameters: Parameters
    lexicon: Lexicon
    version_1: Mapping[str, float] | None = None
    """In a run that the network of version 1 made: the parameters as they were saved."""


@dataclass(frozen=True)
class ActivationSnapshot:
    """Slices `start` to `stop` as they stood after one cycle."""

    cycle: int
    start: int
    stop: int
    phonemes: NDArray[np.uint8]
    """(stop - start, phonemes). Activation 255 is 1. Slices not yet heard are 0."""
    nodes: Records
    """The word nodes that reach into these slices: `word` (an index into the run's `words`),
    `start` and `end` (slices), `activation` (as above) and `finished`."""
    winners: list[Winner]
    """Those announced by then."""
    unknown: list[tuple[float, float]]
    """Speech that by then no word could still claim, in seconds."""


class Run:
    """Views read a run, from any thread, while a `Recorder` may be making it grow."""

    def __init__(self, name: str = "", store: Store | None = None) -> None:
        self.name = name
        self.store = store or Store()
        self.sound = RunSound(name, PHONEMES, LookAhead(0), self.store)
        self.other: Run | None = None
        """The same sound in the other hearing, as far as it has been heard so."""
        self.shown_hearing: Hearing = "whole"
        """The one to show, where it has both."""
        self.marks: Marks | None = None
        """What was said, where the recording had marks or a transcript."""
        self.words: tuple[str, ...] = ()
        """Every word of every lexicon that the run has had."""
        self.dynamics = DYNAMICS
        """The revision of the network that made it."""
        self.changes: list[Change] = []
        self.winners: list[Winner] = []
        self.first_cycle = 0
        """Not 0 only in a re-run of part of a run."""
        self.cycles = 0
        """One more than the last cycle. Cycle `n` is the one that first hears slice `n`."""
        self.finished = False
        self.cut_off: Path | None = None
        """The file that this run was opened from, if a part of it was missing."""
        self.damage: str | None = None
        """What was lost of that file, if anything."""
        self.lock = threading.RLock()
        self.frozen_phonemes = GrowingArray(np.uint8, len(PHONEMES))
        """By slice from `first_cycle`: the last activations of the slices that no longer change."""
        self.frozen_nodes = GrowingArray(SHOWN)
        """The same for word nodes, in the order of their ends."""
        self.unstored: dict[int, Cycles] = {}
        self._recent: LRUCache[int, Cycles] = LRUCache(8)

    @property
    def phonemes(self) -> tuple[str, ...]:
        return self.sound.phonemes

    @property
    def model_name(self) -> str:
        """Of the front end that made its estimates. Empty if that was not recorded."""
        return self.sound.model_name

    @property
    def hearing(self) -> Hearing:
        return self.sound.hearing

    @property
    def samples(self) -> int:
        return self.sound.samples

    @property
    def problem(self) -> str | None:
        """What the user should know: the disk is full, or the file was cut off or damaged."""
        return self.damage or self.store.problem

    def change_at(self, cycle: int) -> Change:
        """The parameters and lexicon in force at `cycle`."""
        later = bisect.bisect_right(self.changes, cycle, key=attrgetter("cycle"))
        return self.changes[max(later - 1, 0)]

    def audio(self, first_sample: int, last_sample: int) -> NDArray[np.float32]:
        """Samples at 16 kHz, up to but without the last. Zeros outside the recording."""
        return self.sound.audio(first_sample, last_sample)

    def estimates(self, start: int, stop: int) -> NDArray[np.float16]:
        """(slices, phonemes, 2): by halves, of those slices that the run has."""
        return self.sound.estimates(start, stop)[:, :, :2]

    def peaks(self, start: int, stop: int) -> NDArray[np.float32]:
        """(slices, 2): the lowest and highest sample, of those slices that the run has."""
        return (self.sound.peaks.rows[max(start, 0) : max(stop, 0)] / FULL_SCALE).astype(np.float32)

    def picture(self, cycle: int, start: int, stop: int) -> ActivationSnapshot:
        """The network after `cycle`, or after the run's last cycle if that is earlier."""
        stop = max(start, stop)
        phonemes = np.zeros((stop - start, len(self.phonemes)), np.uint8)
        with self.lock:
            cycle = min(cycle, self.cycles - 1)
            if cycle < self.first_cycle:
                return ActivationSnapshot(cycle, start, stop, phonemes, np.zeros(0, SHOWN), [], [])
            index, step = divmod(cycle - self.first_cycle, CHUNK)
            chunk = self.unstored.get(index) or cached_chunk(self._recent, index, self._unpack)
            frozen_phonemes, frozen_nodes = self.frozen_phonemes.rows, self.frozen_nodes.rows
            winners = self._winners(cycle, start, stop)
            done = self.finished and cycle == self.cycles - 1

        oldest = cycle + 1 - LIVE
        low, high = max(start, self.first_cycle), min(stop, oldest)
        if low < high:
            rows = frozen_phonemes[low - self.first_cycle : high - self.first_cycle]
            phonemes[low - start : high - start] = rows
        live = np.arange(max(low, oldest), min(stop, cycle + 1))
        phonemes[live - start] = chunk.phonemes[step][live % LIVE]

        ends = frozen_nodes["end"]
        first, last = (
            bisect.bisect_left(ends, t) for t in (start, min(oldest, stop + LONGEST_WORD))
        )
        nodes = np.concatenate([frozen_nodes[first:last], chunk.nodes[step]])
        nodes = nodes[(nodes["start"] < stop) & (nodes["end"] > start)]

        settled = cycle + 1 if done else self._settled(cycle, chunk.nodes[step], winners)
        speech = self.sound.speech.rows[low : max(min(stop, settled), low)]
        unknown = find_unknown(speech, winners, low)
        return ActivationSnapshot(cycle, start, stop, phonemes, nodes, winners, unknown)

    def node_history(self, start: int, stop: int) -> tuple[NDArray[np.int64], Records]:
        """The cycle of each live word node in those cycles that the run has, and the nodes."""
        shown: list[Records] = []
        with self.lock:
            start, stop = max(start, self.first_cycle), min(stop, self.cycles)
            while (left := stop - start - len(shown)) > 0:
                index, step = divmod(stop - left - self.first_cycle, CHUNK)
                chunk = self.unstored.get(index) or cached_chunk(self._recent, index, self._unpack)
                shown += chunk.nodes[step : step + left]
        cycles = np.repeat(start + np.arange(len(shown)), [len(nodes) for nodes in shown])
        return cycles, np.frombuffer(b"".join([nodes.tobytes() for nodes in shown]), SHOWN)

    def settled_slice(self) -> int:
        """The first slice that a word may still come to cover."""
        with self.lock:
            if self.cycles == self.first_cycle:
                return self.cycles
            nodes = self.node_history(self.cycles - 1, self.cycles)[1]
            return self._settled(self.cycles - 1, nodes, self.winners)

    def _winners(self, cycle: int, start: int, stop: int) -> list[Winner]:
        begins, ends = clock.slices_to_seconds(start), clock.slices_to_seconds(stop)
        first = bisect.bisect_right(self.winners, begins, key=attrgetter("end"))
        within = bisect.bisect_left(self.winners, ends, key=attrgetter("start"))
        announced = bisect.bisect_right(self.winners, cycle, key=attrgetter("cycle"))
        return self.winners[first : min(within, announced)]

    def _settled(self, cycle: int, nodes: Records, winners: list[Winner]) -> int:
        """The first slice that a word may still come to cover."""
        change = self.change_at(cycle)
        parameters, least = change.parameters, least_activation(change.parameters)
        if change.version_1:
            parameters = Parameters().with_values(change.version_1)
            least = parameters.winner_threshold
        pending = nodes["end"] > cycle - parameters.deadline_cycles
        strong = nodes["activation"] >= 255 * least
        earliest = nodes["start"][pending & strong].min(
            initial=cycle - 2 * parameters.settle_cycles
        )
        return max(int(earliest), clock.seconds_to_slices(winners[-1].end) if winners else 0)

    def _unpack(self, index: int) -> Cycles:
        cycles = min(self.cycles - self.first_cycle - index * CHUNK, CHUNK)
        with chunks.reading(self.sound.source):
            content = self.store.get(chunks.member("activity", index))
            return Cycles.unpack(content, cycles, len(self.phonemes), len(self.words))
