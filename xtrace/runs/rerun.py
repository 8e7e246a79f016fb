"""Running the network again on a run's estimates. The result is a copy: the run is untouched."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

from xtrace.language.models import find_language_model
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.topics import without_model
from xtrace.network.network import Network
from xtrace.network.parameters import Parameters
from xtrace.runs.chunks import CHUNK
from xtrace.runs.recorder import RunRecorder
from xtrace.runs.run import Change, Run

WARM_UP_CYCLES = 150
"""How long before a stretch its re-run begins, to arrive there as a whole re-run would."""


_PRIMED_WARM_UP_CYCLES = 500
"""With a language model, which hears back to the sentence's beginning."""
_without_model = lru_cache(maxsize=2)(without_model)


def warm_up_cycles(lexicon: Lexicon) -> int:
    return _PRIMED_WARM_UP_CYCLES if lexicon.priming.model else WARM_UP_CYCLES


class ReplayedNetwork:
    """A new network that is taken through a run's changes, with some settings overruled.

    It goes without a language model that is not on this computer.
    """

    def __init__(
        self,
        run: Run,
        start: int,
        parameters: Parameters | Mapping[str, object] | None = None,
        lexicon: Lexicon | None = None,
    ) -> None:
        self._run, self._parameters, self._lexicon = run, parameters, lexicon
        first = self._settings(start)
        self.network = Network(run.phonemes, first.lexicon, first.parameters, start)

    def stretches(self, stop: int, longest: int = CHUNK) -> Iterator[tuple[int, int]]:
        """Stretches of cycles up to `stop`. The network is set for each, for the caller to run."""
        network = self.network
        edges = {c.cycle for c in self._run.changes} | set(range(network.cycle, stop, longest))
        for end in sorted(edge for edge in edges | {stop} if network.cycle < edge <= stop):
            settings = self._settings(network.cycle)
            if settings.parameters is not network.parameters:
                network.set_parameters(settings.parameters)
            if settings.lexicon is not network.lexicon:
                network.set_lexicon(settings.lexicon)
            yield network.cycle, end

    def _settings(self, cycle: int) -> Change:
        change, overruled = self._run.change_at(cycle), self._parameters
        if isinstance(overruled, Mapping):
            overruled = change.parameters.with_values(overruled)
        parameters = overruled or change.parameters
        lexicon = self._lexicon or change.lexicon
        if lexicon.priming.model and not find_language_model(lexicon.priming.model):
            lexicon = _without_model(lexicon)
        return replace(change, parameters=parameters, lexicon=lexicon)


def rerun(
    run: Run,
    parameters: Parameters | Mapping[str, object] | None = None,
    lexicon: Lexicon | None = None,
    start: int = 0,
    stop: int | None = None,
    progress: Callable[[float], object] | None = None,
) -> Run:
    """A copy of `run` as it would have gone with other parameters or another lexicon.

    A mapping changes only the parameters that it names. What is not given stays as recorded, with
    its changes. `start` and `stop` limit the copy to those cycles, and a few before to warm up.
    `progress` is told the share done, and may raise to stop the work.
    """
    cycles, ended = run.sound.slices, run.finished
    stop = cycles if stop is None else min(stop, cycles)
    start = max(min(start, stop) - warm_up_cycles(lexicon or run.change_at(start).lexicon), 0)
    replay, copy = ReplayedNetwork(run, start, parameters, lexicon), Run(run.name)
    copy.cut_off, copy.damage = run.cut_off, run.damage
    recorder = RunRecorder(copy, run.sound, replay.network)
    for first, end in replay.stretches(stop):
        recorder.advance(run.sound.estimates(first, end), last=ended and end == cycles)
        if progress:
            progress((end - start) / (stop - start))
    recorder.finish()
    return copy


def rerun_both(
    run: Run,
    parameters: Parameters | Mapping[str, object] | None = None,
    lexicon: Lexicon | None = None,
    progress: Callable[[float], object] | None = None,
) -> Run:
    """As `rerun`, for all of a run and of its other hearing."""
    share, tell = 0.5 if run.other else 1.0, progress or (lambda _: None)
    copy = rerun(run, parameters, lexicon, progress=lambda done: tell(share * done))
    copy.shown_hearing, copy.marks = run.shown_hearing, run.marks
    if run.other:
        copy.other = rerun(run.other, parameters, lexicon, progress=lambda x: tell((1 + x) / 2))
    return copy
