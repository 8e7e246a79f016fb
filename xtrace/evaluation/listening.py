"""Hearing each recording of a corpus, on any workers."""

import logging
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from xtrace.audio import Samples
from xtrace.audio.files import stream_audio
from xtrace.errors import InputError
from xtrace.evaluation.corpus import Corpus, Progress, Report, TranscribedUtterance
from xtrace.evaluation.workers import Workers
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.sessions import Sessions, in_session
from xtrace.frontend.system1992.statistics import Statistics

Outcome = TypeVar("Outcome")

_log: Report = logging.getLogger("xtrace").warning


class _Audio(NamedTuple):
    path: Path
    content: bytes | None
    """For a worker that cannot open the path."""
    statistics: Statistics | None


@dataclass(frozen=True)
class _Listener(Generic[Outcome]):
    model: Model
    listen: Callable[[Model, Iterator[Samples]], Outcome]

    def __call__(self, audio: _Audio) -> tuple[Outcome | None, list[InputError]]:
        problems: list[InputError] = []
        outcome, model = None, in_session(self.model, audio.statistics)
        try:
            if audio.content is None:
                outcome = self.listen(model, stream_audio(audio.path, problems.append))
            else:
                with tempfile.TemporaryDirectory() as folder:
                    (copy := Path(folder, "audio")).write_bytes(audio.content)
                    outcome = self.listen(model, stream_audio(copy, problems.append))
        except InputError as error:
            if error.path is None:  # the fault is not this file's
                raise
            problems.append(error)
        return outcome, [InputError(problem.cause, audio.path) for problem in problems]


def listen_to(
    corpus: Corpus,
    model: Model,
    listen: Callable[[Model, Iterator[Samples]], Outcome],
    workers: Workers,
    progress: Progress | None = None,
    report: Report | None = None,
) -> Iterator[tuple[TranscribedUtterance, Outcome]]:
    """What `listen` makes of each utterance's audio, with the model fitted to its session.

    A bad file is reported and passed over.
    """
    sessions = Sessions(model)
    files = (_audio(one.audio, sessions, workers.remote) for one in corpus.utterances)
    outcomes = workers.map(_Listener.__call__, _Listener(model, listen), files)
    for done, (outcome, problems) in enumerate(outcomes, 1):
        for problem in problems:
            (report or _log)(problem)
        if outcome is not None:
            yield corpus.utterances[done - 1], outcome
        if progress:
            progress(done / len(corpus.utterances))


def _audio(path: Path, sessions: Sessions, remote: bool) -> _Audio:
    statistics = sessions.statistics_for(path)
    try:
        return _Audio(path, path.read_bytes() if remote and path.is_file() else None, statistics)
    except OSError:
        return _Audio(path, None, statistics)  # the worker will report it
