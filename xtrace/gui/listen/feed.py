"""The worker thread that pushes sound through the engine, into a run."""

import threading
from collections.abc import Iterator
from pathlib import Path

from xtrace import clock
from xtrace.audio import Samples
from xtrace.audio.files import stream_audio
from xtrace.errors import InputError
from xtrace.frontend.model import Model
from xtrace.frontend.sessions import Sessions, for_sound
from xtrace.lexicon.entries import Lexicon
from xtrace.network.parameters import Parameters
from xtrace.runs.engine import Engine, Timings
from xtrace.runs.run import Run

_FILE_BLOCK = clock.seconds_to_samples(1)

Setup = tuple[Parameters, Lexicon]


class Feed:
    """Nothing is signalled: the window reads the run and these attributes when it likes."""

    from_microphone = False
    """Whether the sound is in no file of the user's."""

    def __init__(self, run: Run, model: Model, settings: Setup) -> None:
        self.run = run
        self.wanted = settings
        """What the next cycle is to run with."""
        self.timings = Timings()
        self.problem: str | None = None
        self.error: Exception | None = None
        """An unexpected one, for the window to report."""
        self.cut_short = False
        """It was stopped before the end of its file or run."""
        self._model = model
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._work, name="engine", daemon=True)

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def start(self) -> None:
        self._thread.start()

    def abandon(self) -> None:
        """As `stop`, without the wait: building a large lexicon's network cannot be cut short."""
        self._stopping.set()

    def stop(self) -> None:
        """Finish the run with what has been heard."""
        self._stopping.set()
        self._thread.join()

    def blocks(self) -> Iterator[Samples]:
        raise NotImplementedError

    def fitted_model(self) -> Model:
        """With the statistics of this sound's session, if it needs them. May be slow."""
        return self._model

    def _work(self) -> None:
        try:
            parameters, lexicon = settings = self.wanted
            engine = Engine(self.fitted_model(), lexicon, parameters, self.run)
            self.timings = engine.timings
            try:
                for block in self.blocks():
                    if self.wanted is not settings:
                        engine.change(*(settings := self.wanted))
                    engine.push(block)
            finally:
                engine.finish()
        except InputError as error:
            self.problem = str(error)
        except Exception as error:
            self.error = error


class FileFeed(Feed):
    """Runs ahead of the playhead, as fast as it can."""

    def __init__(self, path: Path, seconds: float, run: Run, model: Model, settings: Setup) -> None:
        super().__init__(run, model, settings)
        self.path, self.seconds = path, seconds

    def fitted_model(self) -> Model:
        return Sessions(self._model, self._stopping.is_set).model_for(self.path)

    def blocks(self) -> Iterator[Samples]:
        for block in stream_audio(self.path, self._warn):
            for start in range(0, len(block), _FILE_BLOCK):
                # The wait hands the interpreter to the window, which has frames to draw.
                if self._stopping.wait(0.002):
                    self.cut_short = True
                    return
                yield block[start : start + _FILE_BLOCK]

    def _warn(self, warning: InputError) -> None:
        self.problem = str(warning)


class RunFeed(Feed):
    """The sound of a finished run, heard afresh."""

    def __init__(self, source: Run, run: Run, model: Model, settings: Setup) -> None:
        super().__init__(run, model, settings)
        self.source, self.seconds = source, clock.samples_to_seconds(source.samples)

    def fitted_model(self) -> Model:
        return for_sound(self._model, self.source.audio, self.source.samples)

    def blocks(self) -> Iterator[Samples]:
        for start in range(0, self.source.samples, _FILE_BLOCK):
            if self._stopping.wait(0.002):
                self.cut_short = True
                return
            yield self.source.audio(start, min(start + _FILE_BLOCK, self.source.samples))
