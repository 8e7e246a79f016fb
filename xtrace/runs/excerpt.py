"""A run of one stretch of a long recording, to look at before the whole run has come so far."""

from collections.abc import Callable

from xtrace import clock
from xtrace.audio import Samples
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.whole import open_front_end
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import TAIL_SLICES, Network
from xtrace.network.parameters import Parameters
from xtrace.runs.chunks import CHUNK
from xtrace.runs.recorder import RunRecorder
from xtrace.runs.run import Run
from xtrace.runs.sound import RunSound


def hear_excerpt(
    read: Callable[[float, float], Samples],
    cycles: range,
    model: Model,
    setup: tuple[Parameters, Lexicon],
) -> Run:
    """It keeps the recording's times. `read` gives the sound between two seconds, or to its end."""
    first = max(cycles.start, 0) // CHUNK * CHUNK
    samples = read(clock.slices_to_seconds(first), clock.slices_to_seconds(cycles.stop))
    front_end, run = open_front_end(model), Run()
    sound = RunSound("", model.phonemes, front_end.look_ahead, run.store, model.name, model.hearing)
    sound.skip_chunks(first // CHUNK)
    recorder = RunRecorder(run, sound, Network(model.phonemes, setup[1], setup[0], first))
    sound.extend(samples, front_end.push(samples))
    sound.extend(samples[:0], front_end.finish(TAIL_SLICES))
    recorder.advance(sound.estimates(first, sound.slices), last=True)
    recorder.finish()
    return run
