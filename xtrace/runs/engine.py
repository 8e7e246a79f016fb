"""The one streaming engine: push samples, get winners."""

import threading
import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.frontend.model_protocol import Estimates, Model
from xtrace.frontend.whole import open_front_end
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import TAIL_SLICES, Network, Winner, name_winners
from xtrace.network.parameters import Parameters
from xtrace.network.tree import spelled
from xtrace.network.unknown import find_unknown, is_speech
from xtrace.runs.buffers import GrowingArray
from xtrace.runs.recorder import RunRecorder
from xtrace.runs.run import Run
from xtrace.runs.second_hearing import SentenceHearing
from xtrace.runs.sound import RunSound

_LONGEST_BLOCK = clock.seconds_to_samples(10)


@dataclass
class Timings:
    """Totals since the start, in CPU seconds. Divide differences by `cycles` for a cycle's cost."""

    cycles: int = 0
    front_end: float = 0.0
    network: float = 0.0
    recording: float = 0.0
    live_nodes: int = 0
    """Word nodes after the last cycle."""


class Engine:
    """Hears one stream. Given a new `run`, it records every cycle there.

    The size of the pushed blocks changes nothing beyond float rounding.
    """

    def __init__(
        self,
        model: Model,
        lexicon: Lexicon,
        parameters: Parameters,
        run: Run | None = None,
        twice: bool = False,
    ) -> None:
        """With `twice`, each sentence of a live run is heard whole too, if the model can."""
        self.run = run
        self.winners: list[Winner] = []
        self.timings = Timings()
        self._front_end = open_front_end(model)
        self._network = Network(model.phonemes, lexicon, parameters)
        self._wanted, self._wanted_lock = (parameters, lexicon), threading.Lock()
        self._samples, self._finished = 0, False
        self._speech = GrowingArray(np.bool_)
        self._recorder = None
        self.second_hearing: SentenceHearing | None = None
        if run is not None:
            look_ahead = self._front_end.look_ahead
            sound = RunSound(
                run.name, model.phonemes, look_ahead, run.store, model.name, model.hearing
            )
            self._recorder = RunRecorder(run, sound, self._network)
            if twice and model.hearing == "live" and "whole" in model.HEARINGS:
                self.second_hearing = SentenceHearing(run, model)

    def change(self, parameters: Parameters | None = None, lexicon: Lexicon | None = None) -> None:
        """Takes effect at the next cycle. Any thread may call it."""
        if lexicon is not None:
            spelled(lexicon, self._network.phonemes)  # so that the caller gets the error
        with self._wanted_lock:
            self._wanted = parameters or self._wanted[0], lexicon or self._wanted[1]

    def push(self, samples: NDArray[np.floating]) -> list[Winner]:
        """Hear mono samples at 16 kHz. Returns the words that they caused to be announced."""
        if self._finished:
            raise ValueError("this engine has finished")
        winners = []
        for start in range(0, len(samples), _LONGEST_BLOCK):
            block, began = samples[start : start + _LONGEST_BLOCK], time.thread_time()
            self._samples += len(block)
            winners += self._advance(block, self._front_end.push(block), began, last=False)
        return winners

    def finish(self) -> list[Winner]:
        """The stream has ended. Returns the words that were still undecided."""
        if self._finished:
            return []
        self._finished, began = True, time.thread_time()
        winners = self._advance(np.zeros(0), self._front_end.finish(TAIL_SLICES), began, last=True)
        try:
            if self.second_hearing:
                self.second_hearing.finish()
        finally:
            if self._recorder:
                self._recorder.finish()
        return winners

    def unknown(self) -> list[tuple[float, float]]:
        """Start and end, in seconds, of the speech so far that no winner covers."""
        return find_unknown(self._speech.rows, self.winners)

    def _advance(
        self, samples: NDArray[np.floating], estimates: Estimates, began: float, last: bool
    ) -> list[Winner]:
        network, timings = self._network, self.timings
        estimated, busy = time.thread_time(), network.busy_seconds
        parameters, lexicon = self._wanted
        if len(estimates) and parameters is not network.parameters:
            network.set_parameters(parameters)
        if len(estimates) and lexicon is not network.lexicon:
            network.set_lexicon(lexicon)
        if self.run and self._recorder:
            self.run.sound.extend(samples, estimates)
            winners = self._recorder.advance(estimates, last)
        else:
            won = network.advance(estimates, last).winners
            winners = name_winners(won, network.words, self._front_end.look_ahead, self._samples)
        self._speech.extend(is_speech(estimates))
        self.winners += winners
        timings.cycles, timings.live_nodes = network.cycle, len(network.nodes)
        timings.front_end += estimated - began
        timings.recording += time.thread_time() - estimated - (network.busy_seconds - busy)
        timings.network = network.busy_seconds
        return winners
