"""`xtrace recognize --mic --hearing whole`: each sentence's words, once its pause has come."""

import numpy as np
from numpy.typing import NDArray

from xtrace.cli import report
from xtrace.network.network import Winner
from xtrace.runs.corrected import CorrectedRun
from xtrace.runs.engine import Engine
from xtrace.runs.second_hearing import TOO_SLOW


class CorrectedWords:
    """Gives the words of an engine's second hearing, or if that gives up, of its first."""

    def __init__(self, engine: Engine) -> None:
        assert engine.run and engine.run.other and engine.second_hearing
        self.winners: list[Winner] = []
        self._engine, self._hearing = engine, engine.second_hearing
        self._live, self._whole = engine.run, engine.run.other
        self._rest: CorrectedRun | None = None

    def push(self, samples: NDArray[np.floating]) -> list[Winner]:
        self._engine.push(samples)
        return self._news()

    def finish(self) -> list[Winner]:
        self._engine.finish()
        return self._news()

    def unknown(self) -> list[tuple[float, float]]:
        return self._engine.unknown()

    def _news(self) -> list[Winner]:
        if self._rest:
            self._rest = self._rest.caught_up()
        elif self._hearing.too_slow:
            report(TOO_SLOW)
            self._rest = CorrectedRun(self._live, self._whole)
        news = (self._rest or self._whole).winners[len(self.winners) :]
        self.winners += news
        return news
