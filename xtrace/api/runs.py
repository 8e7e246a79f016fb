"""A run, for scripts: its words and activations as plain values."""

from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.api import arguments
from xtrace.errors import InputError
from xtrace.frontend.model_protocol import HEARINGS, Hearing
from xtrace.network.network import Winner
from xtrace.outputs import check_output
from xtrace.runs import curves, exports, files, run
from xtrace.runs.corrected import in_hearing
from xtrace.text import Place

_MOST_PRINTED = 12


class Run:
    """The network as it stood after each cycle of 20 ms. `listen` and `open_run` return one.

    Activations are floats from 0 to 1, in steps of 1/255. In a notebook it draws itself.

    >>> from xtrace import listen
    >>> run = listen("resources/examples/fifteen-fifty.flac")
    >>> [row["word"] for row in run.rows()]
    ['channel', 'fifteen', 'frequency', 'fifty']
    >>> run.phoneme_activations().shape == (len(run.heard_seconds), len(run.phonemes))
    True
    """

    def __init__(self, recorded: run.Run, shown: run.Run | None = None) -> None:
        self._recorded, self._run = recorded, shown or recorded

    @property
    def winners(self) -> list[Winner]:
        """The words that were announced, in order."""
        return list(self._run.winners)

    @property
    def phonemes(self) -> tuple[str, ...]:
        """The names of the columns of `phoneme_activations`. Silence comes first."""
        return self._run.phonemes

    @property
    def words(self) -> tuple[str, ...]:
        """Every word of the lexicon."""
        return self._run.words

    @property
    def hearing(self) -> Hearing:
        """Whether it was heard "live" or "whole"."""
        return self._run.hearing

    @property
    def heard_seconds(self) -> NDArray[np.float64]:
        """(cycles,): how much sound had been heard at each cycle, the look-ahead included."""
        samples = list(map(self._run.sound.look_ahead.samples_heard, range(self._run.cycles)))
        seconds: NDArray[np.float64] = np.minimum(samples, self._run.samples) / clock.SAMPLE_RATE
        return seconds

    def word_activations(self, words: str | Iterable[str]) -> NDArray[np.float32]:
        """(cycles, words): each word's strongest node. It is 0 while the word has no live node."""
        exact = {word: number for number, word in enumerate(self.words)}
        folded = {word.casefold(): number for word, number in exact.items()}
        numbers = []
        for word in arguments.as_words("words", [words] if isinstance(words, str) else words):
            if (number := exact.get(word, folded.get("_".join(word.casefold().split())))) is None:
                raise InputError(f"the run's lexicon has no word {word!r:.40}")
            numbers.append(number)
        return curves.word_curves(self._run, numbers, self._run.cycles)

    def phoneme_activations(self, cycle: int | None = None) -> NDArray[np.float32]:
        """(slices, phonemes): each node's last activation, or that after `cycle`.

        Slices that had not been heard by then are 0. A negative cycle counts from the end.
        """
        count = self._run.cycles
        if cycle is not None and not (isinstance(cycle, Integral) and -count <= cycle < count):
            raise arguments.wrong("cycle", f"a whole number from 0 to {count - 1}", cycle)
        at = count if cycle is None else int(cycle) % count
        return np.divide(self._run.picture(at, 0, count).phonemes, 255, dtype=np.float32)

    def rows(self) -> list[dict[str, Any]]:
        """The winners as dicts, which `pandas.DataFrame` takes."""
        fields = "word", "start", "end", "decided", "activation"
        return [{name: getattr(winner, name) for name in fields} for winner in self.winners]

    def save(self, path: Place) -> None:
        """As an `.xtrace` file, which the window opens. It replaces only another run.

        A name with one of `export`'s suffixes gives that export.
        """
        if any(arguments.as_path("path", path).suffix.lower() in s for s in exports.KINDS.values()):
            return self.export(path)
        check_output(arguments.as_path("path", path), files.RUN)
        self._recorded.shown_hearing = self.hearing
        files.save_run(path, self._recorded)

    def export(self, path: Place, start: float | None = None, end: float | None = None) -> None:
        """All of it, or the seconds from `start` to `end`, in the kind of the name's suffix.

        `.html` is a page that plays in any browser, `.wav` and `.flac` are the sound, and `.csv`
        and `.npz` are every live node at every cycle.
        """
        for name, value in ("start", start), ("end", end):
            if not (value is None or isinstance(value, Real)):
                raise arguments.wrong(name, "a number of seconds", value)
        cycles = exports.cycles_between(self._run.cycles, start, end)
        exports.export(arguments.as_path("path", path), self._run, cycles)

    def __repr__(self) -> str:
        said = [winner.word for winner in self.winners]
        words = " ".join(said[:_MOST_PRINTED]) + " …" * (len(said) > _MOST_PRINTED)
        seconds = clock.samples_to_seconds(self._run.samples)
        return f"<Run {self._run.name!r}, {seconds:.1f} s heard {self.hearing}: {words!r}>"

    def _repr_png_(self) -> bytes:
        return curves.as_png(self._run)


def open_run(path: Place, *, hearing: Hearing | None = None) -> Run:
    """A saved `.xtrace` file, in the hearing that it showed or in another that it holds.

    >>> open_run("resources/first-example.xtrace").hearing
    'whole'
    """
    saved = files.open_run(arguments.as_path("path", path))
    if saved.problem:
        arguments.warn(InputError(saved.problem, path))
    if hearing is None:
        return Run(saved, in_hearing(saved, saved.shown_hearing))
    if hearing not in HEARINGS or (shown := in_hearing(saved, hearing)) is None:
        raise InputError(f"has no hearing {hearing!r:.20}: it was heard {saved.hearing}", path)
    return Run(saved, shown)
