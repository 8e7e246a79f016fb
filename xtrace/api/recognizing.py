"""From sound to words, or to a whole run."""

import os
from pathlib import Path

import numpy as np
import soxr
from numpy.typing import ArrayLike

from xtrace import clock
from xtrace.api import arguments
from xtrace.api.arguments import Audio, LexiconArgument, ParametersArgument
from xtrace.api.runs import Run
from xtrace.api.threads import one_blas_thread
from xtrace.audio.files import stream_audio
from xtrace.audio.mixing import to_mono
from xtrace.errors import InputError
from xtrace.frontend.model_protocol import Hearing, Model
from xtrace.frontend.sessions import Sessions, calibrating, with_own_statistics
from xtrace.lexicon.english import ENGLISH
from xtrace.lexicon.files import lexicon_brought_by
from xtrace.network.network import Winner
from xtrace.network.parameter_files import other_lexicon_note
from xtrace.recognizers.protocol import hear
from xtrace.runs import run
from xtrace.runs.engine import Engine
from xtrace.runs.reference import keep_reference
from xtrace.text import Place


class Listener:
    """Recognizes a stream. The arguments are those of `recognize`, but it hears live.

    >>> import soundfile
    >>> listener = Listener(lexicon=["six", "sixteen", "sixty"])
    >>> blocks = soundfile.blocks("resources/examples/six-sixteen-sixty.flac", 1600)
    >>> winners = [winner for block in blocks for winner in listener.push(block)]
    >>> [winner.word for winner in winners + listener.finish()]
    ['six', 'sixteen', 'sixty']
    """

    def __init__(
        self,
        *,
        sample_rate: float = clock.SAMPLE_RATE,
        lexicon: LexiconArgument | None = None,
        parameters: ParametersArgument = None,
        model: Place | None = None,
        hearing: Hearing = "live",
        language_model: Place | None = None,
        topic: str = "",
    ) -> None:
        rate, loaded = arguments.as_rate(sample_rate), calibrating(arguments.as_model(model))[0]
        self._engine = _engine(loaded, lexicon, parameters, hearing, (language_model, topic), None)
        self._channels, self._finished = 0, False
        self._resampler = None
        if rate != clock.SAMPLE_RATE:
            self._resampler = soxr.ResampleStream(rate, clock.SAMPLE_RATE, 1)

    @one_blas_thread()
    def push(self, samples: ArrayLike) -> list[Winner]:
        """Hear more samples, shaped as for `recognize`. Returns the words that they complete."""
        if self._finished:
            raise InputError("this listener has finished: make a new one")
        frames = arguments.as_frames(samples, self._channels)
        mono, self._channels = to_mono(frames), frames.shape[1]
        return self._engine.push(self._resampler.resample_chunk(mono) if self._resampler else mono)

    @one_blas_thread()
    def finish(self) -> list[Winner]:
        """The stream has ended. Returns the remaining words."""
        resampler, self._resampler, self._finished, winners = self._resampler, None, True, []
        if resampler:
            winners = self._engine.push(resampler.resample_chunk(np.zeros(0, "f4"), last=True))
        return winners + self._engine.finish()


def recognize(
    audio: Audio,
    *,
    sample_rate: float = clock.SAMPLE_RATE,
    lexicon: LexiconArgument | None = None,
    parameters: ParametersArgument = None,
    model: Place | None = None,
    hearing: Hearing = "whole",
    language_model: Place | None = None,
    topic: str = "",
) -> list[Winner]:
    """The words in an audio file, or in samples at `sample_rate` hertz.

    Samples are (frames,) or (frames, channels): floats from -1 to 1, integers at full scale, or
    the bytes of 16-bit ones. `lexicon` is a shipped lexicon's name, a file, or a list of words,
    and by default `english`. `parameters` is a `Parameters`, a dict, a file or a preset's name.
    `hearing` is "whole", which hears each sentence to its end first, or "live".
    `language_model` is "auto", which is fetched at its first use, or a folder. The words of the
    text `topic` become likelier.

    >>> [winner.word for winner in recognize("resources/examples/authenticate.flac")]
    ['authenticate', 'bravo', 'seven', 'niner']
    """
    return _heard(
        audio, sample_rate, lexicon, parameters, model, hearing, (language_model, topic), None
    )


def listen(
    audio: Audio,
    *,
    sample_rate: float = clock.SAMPLE_RATE,
    lexicon: LexiconArgument | None = None,
    parameters: ParametersArgument = None,
    model: Place | None = None,
    hearing: Hearing = "live",
    language_model: Place | None = None,
    topic: str = "",
) -> Run:
    """As `recognize`, but it hears live, and keeps every activation in a `Run`.

    >>> run = listen("resources/examples/fifteen-fifty.flac")
    >>> run.word_activations(["fifteen", "fifty"]).shape == (len(run.heard_seconds), 2)
    True
    """
    recorded = run.Run(Path(audio).stem if isinstance(audio, str | os.PathLike) else "samples")
    _heard(
        audio, sample_rate, lexicon, parameters, model, hearing, (language_model, topic), recorded
    )
    if isinstance(audio, str | os.PathLike):
        keep_reference(recorded, Path(audio), arguments.warn)
    return Run(recorded)


@one_blas_thread()
def _heard(
    audio: Audio,
    sample_rate: float,
    lexicon: LexiconArgument | None,
    parameters: ParametersArgument,
    model: Place | None,
    hearing: Hearing,
    priming: tuple[Place | None, str],
    recorded: run.Run | None,
) -> list[Winner]:
    rate, loaded = arguments.as_rate(sample_rate), arguments.as_model(model)
    if isinstance(audio, str | os.PathLike):
        lexicon = lexicon_brought_by(audio) if lexicon is None else lexicon
        engine = _engine(
            Sessions(loaded).model_for(audio), lexicon, parameters, hearing, priming, recorded
        )
        return hear(engine, stream_audio(audio, arguments.warn))
    mono = arguments.as_mono(audio)
    samples = mono if rate == clock.SAMPLE_RATE else soxr.resample(mono, rate, clock.SAMPLE_RATE)
    engine = _engine(with_own_statistics(loaded), lexicon, parameters, hearing, priming, recorded)
    return hear(engine, [samples])


def _engine(
    model: Model,
    lexicon: LexiconArgument | None,
    parameters: ParametersArgument,
    hearing: Hearing,
    priming: tuple[Place | None, str],
    recorded: run.Run | None,
) -> Engine:
    words = arguments.as_lexicon(ENGLISH if lexicon is None else lexicon, model.phonemes)
    if isinstance(parameters, str | os.PathLike) and (
        note := other_lexicon_note(parameters, words)
    ):
        arguments.warn(note)
    words = arguments.as_primed(words, *priming, model.phonemes)
    return Engine(model.for_hearing(hearing), words, arguments.as_parameters(parameters), recorded)
