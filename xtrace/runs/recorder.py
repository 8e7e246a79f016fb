"""Writes a network's cycles into a run."""

import numpy as np

from xtrace.frontend.model_protocol import Estimates
from xtrace.network.cycle import Activity
from xtrace.network.network import Network, Winner, name_winners
from xtrace.network.state import LIVE
from xtrace.runs import chunks, summaries
from xtrace.runs.chunks import CHUNK, Cycles
from xtrace.runs.run import Change, Run
from xtrace.runs.sound import RunSound

_KEPT_UNPACKED = 4
"""Chunks of a run with no file of its own, so that a short re-run spends no time on packing."""


class RunRecorder:
    """Advances a network, and keeps what each cycle showed."""

    def __init__(self, run: Run, sound: RunSound, network: Network) -> None:
        self._run, self._network, self._tail_of = run, network, -1
        summaries.begin(run, sound, Change(network.cycle, network.parameters, network.lexicon))
        if run.store.path:
            for name, content in summaries.opening_members(run):
                run.store.put(name, content)

    def advance(self, estimates: Estimates, last: bool) -> list[Winner]:
        """Run and record a cycle for each slice, which the run's sound must already have."""
        run, network = self._run, self._network
        before, winners = run.changes[-1], []
        if len(estimates) and (
            network.parameters != before.parameters or network.lexicon is not before.lexicon
        ):
            with run.lock:
                summaries.note_change(run, Change(run.cycles, network.parameters, network.lexicon))
        while len(estimates):
            room = CHUNK - (run.cycles - run.first_cycle) % CHUNK
            activity = network.advance(estimates[:room], last and len(estimates) <= room, show=True)
            won = name_winners(activity.winners, network.words, run.sound.look_ahead, run.samples)
            self._append(activity, won)
            winners += won
            estimates = estimates[room:]
            full = (run.cycles - run.first_cycle) // CHUNK
            self._store_before(full if run.store.path else full - _KEPT_UNPACKED)
        if run.store.path and not run.sound.first and not last:
            self._keep_tail()
        return winners

    def finish(self) -> None:
        run = self._run
        if run.store.path:
            run.sound.store_next()
            self._store_before(run.cycles)
            run.store.complete()
        run.finished = True

    def _append(self, activity: Activity, winners: list[Winner]) -> None:
        run = self._run
        oldest = np.arange(len(activity.phonemes)) + run.cycles + 1 - LIVE
        steps = np.flatnonzero(oldest >= run.first_cycle)
        freezing = activity.nodes["end"] == np.repeat(oldest, activity.node_counts)
        with run.lock:
            chunk = run.unstored.setdefault((run.cycles - run.first_cycle) // CHUNK, Cycles())
            chunk.extend(activity.phonemes, activity.node_counts, activity.nodes)
            run.frozen_phonemes.extend(activity.phonemes[steps, oldest[steps] % LIVE])
            run.frozen_nodes.extend(activity.nodes[freezing])
            run.winners += winners
            run.cycles += len(oldest)

    def _keep_tail(self) -> None:
        """Once in each chunk, so that a crash loses about half a chunk at most."""
        run, (index, cycles) = self._run, divmod(self._run.cycles, CHUNK)
        if cycles >= CHUNK // 2 and index != self._tail_of:
            self._tail_of = index
            run.store.keep_tail(summaries.chunk_members(run, index))

    def _store_before(self, stop: int) -> None:
        run = self._run
        for index in [index for index in run.unstored if index < stop]:
            run.store.put(chunks.member("activity", index), run.unstored[index].pack())
            if run.store.path:
                for name, content in summaries.summary_members(run, index):
                    run.store.put(name, content)
            with run.lock:
                del run.unstored[index]
