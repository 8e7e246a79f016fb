"""Re-runs that are taken on bit by bit, and so can keep up with a run that is still growing."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from xtrace.lexicon.entries import Lexicon
from xtrace.network.parameters import Parameters
from xtrace.network.state import LIVE
from xtrace.runs.chunks import CHUNK
from xtrace.runs.recorder import RunRecorder
from xtrace.runs.rerun import ReplayedNetwork
from xtrace.runs.run import Run

_NO_WORDS = Lexicon("", ())


class FollowingRerun:
    """A copy of `source` from cycle `start` on, with other parameters and another lexicon."""

    def __init__(
        self,
        source: Run,
        start: int,
        parameters: Parameters | Mapping[str, object],
        lexicon: Lexicon,
    ) -> None:
        self.source, self.run = source, Run(source.name)
        self._replay = ReplayedNetwork(source, start, parameters, lexicon)
        self._recorder = RunRecorder(self.run, source.sound, self._replay.network)

    def advance(self, stop: int) -> None:
        """Up to that cycle, or as far as the source goes. It finishes where the source has."""
        ended, cycles = self.source.finished, self.source.cycles
        for first, end in self._replay.stretches(min(stop, cycles)):
            self._recorder.advance(self.source.sound.estimates(first, end), ended and end == cycles)
        if ended and self.run.cycles == cycles and not self.run.finished:
            self._recorder.finish()


class PhonemesWithoutFeedback:
    """A run's phoneme nodes as they would be if no word fed back. That needs no words at all."""

    def __init__(self) -> None:
        self._copy: FollowingRerun | None = None

    def at(self, run: Run, cycle: int, start: int, stop: int) -> NDArray[np.uint8]:
        """As `run.picture(cycle, start, stop).phonemes`."""
        copy, first = self._copy, max(start, run.first_cycle)
        if not (
            copy and copy.source is run and copy.run.first_cycle <= first < copy.run.cycles + CHUNK
        ):
            copy = self._copy = FollowingRerun(
                run, max(first - LIVE, run.first_cycle), {}, _NO_WORDS
            )
        copy.advance(min(cycle + 1, stop + LIVE))
        return copy.run.picture(cycle, start, stop).phonemes
