import numpy as np
import pytest

from xtrace.audio.files import read_audio
from xtrace.frontend.model import load_model
from xtrace.lexicon.files import load_lexicon
from xtrace.network.parameters import Parameters
from xtrace.paths import RESOURCES
from xtrace.runs.engine import Engine
from xtrace.runs.run import Run


@pytest.fixture(scope="session")
def speech():
    """All the examples end to end: more than two chunks."""
    files = sorted((RESOURCES / "examples").glob("*.flac"))
    return np.concatenate([read_audio(path) for path in files])


@pytest.fixture(scope="session")
def start():
    def start(run=None, **parameters):
        return Engine(load_model(), load_lexicon(), Parameters(**parameters), run)

    return start


@pytest.fixture(scope="session")
def recorded(speech, start):
    """A run during which a parameter and then the lexicon changed."""
    engine = start(Run("examples"))
    engine.push(speech[:70_000])
    engine.change(parameters=Parameters(word_decay=0.2))
    engine.push(speech[70_000:150_000])
    engine.change(lexicon=load_lexicon("everyday"))
    engine.push(speech[150_000:])
    engine.finish()
    return engine.run


@pytest.fixture(scope="session")
def assert_same():
    def assert_same(one, other, cycles, first_slice=0):
        for cycle in cycles:
            a, b = (run.picture(cycle, first_slice, cycle + 5) for run in (one, other))
            assert a.cycle == b.cycle == cycle
            assert np.array_equal(a.phonemes, b.phonemes)
            assert sorted(a.nodes.tolist()) == sorted(b.nodes.tolist())
            assert (a.winners, a.unknown) == (b.winners, b.unknown)

    return assert_same
