"""What the language model expects after the readings that are in the lead.

A *history* is a reading's words since its sentence began. Histories are numbered as the kernels
first ask for them, and the latest have a row of strengths. 0 is a sentence's beginning.
"""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from xtrace.errors import InputError
from xtrace.kernels import kernel
from xtrace.language.models import find_language_model
from xtrace.lexicon.entries import Lexicon
from xtrace.network.priors import HISTORIES, Priors, history_row, word_numbers
from xtrace.network.state import NOBODY, Records, WordLayer

if TYPE_CHECKING:
    from xtrace.language.predictor import History

ASKING_MARGIN = 6.0
"""A finished word that is further behind is followed by its pairs alone."""
ASKING_SLICES = 2
"""After its end. Most beginnings of longer words have fallen behind by then."""
_SEARCHED = 48
_MOST_AT_ONCE = 8


@kernel
def ask(words: WordLayer, priors: Priors, counts: Records, p: Records) -> bool:
    """Gives each leading word the history that it ends. Returns whether any of those is new."""
    before = counts.histories
    for index in range(counts.nodes):
        node = words.nodes[index]
        if node.history_after == node.context or node.context == NOBODY or not node.supported:
            continue
        if node.unheard or node.margin >= ASKING_MARGIN or node.stirred != NOBODY:
            continue
        if counts.cycle + 1 - node.end < ASKING_SLICES:
            continue
        found = NOBODY
        for history in range(counts.histories, max(counts.histories - _SEARCHED, 0), -1):
            asked = priors.asked[history_row(history)]
            if asked[1] == node.context and asked[2] == node.word:
                found = history
        if found == NOBODY and counts.histories - before < _MOST_AT_ONCE:
            found = counts.histories = counts.histories + 1
            asked = priors.asked[history_row(found)]
            asked[0], asked[1], asked[2] = found, node.context, node.word
        if found != NOBODY:
            node.history, node.history_after = found, node.context
    return bool(counts.histories > before)


class Expectations:
    """Fills in the rows that a network's kernels have asked for."""

    def __init__(self, lexicon: Lexicon, words: tuple[str, ...], answered: int) -> None:
        from xtrace.language.predictor import predictor_for

        if (model := find_language_model(lexicon.priming.model)) is None:
            raise InputError(f"the language model {lexicon.priming.model} is not on this computer")
        self._predictor, self._words = predictor_for(model, lexicon), words
        self._answered = answered
        self._histories: list[History] = [()] * (HISTORIES + 1)
        start = self._predictor.after(()).strengths
        self._strengths = np.zeros((HISTORIES + 1, len(start)), np.int8)
        self._strengths[0] = start
        self._asked = np.full((HISTORIES + 1, 3), NOBODY, np.int64)
        self._asked[0, 0] = 0
        self._columns = np.full((len(words), 2), len(start) - 1, np.int32)
        self._columns[word_numbers(lexicon, words)] = self._predictor.columns

    def given_to(self, priors: Priors) -> Priors:
        """Without word pairs, every pair has no strength."""
        paired = priors.paired if len(priors.paired) else np.full(len(self._words) + 1, -1, "i4")
        return priors._replace(
            paired=paired, asked=self._asked, expected=self._strengths, columns=self._columns
        )

    def answer(self, latest: int) -> None:
        from xtrace.language.predictor import continued

        for history in range(self._answered + 1, latest + 1):
            _, context, word = self._asked[row := history_row(history)].tolist()
            self._histories[row] = continued(self.words_of(context) or (), self._words[word])
            self._strengths[row] = self._predictor.after(self._histories[row]).strengths
        self._answered = latest

    def words_of(self, history: int) -> "History | None":
        """None if the model was not asked, or that is too long ago."""
        row = history_row(history)
        return self._histories[row] if history >= 0 and self._asked[row, 0] == history else None

    def strengths_after(self, words: "History", word: str) -> tuple[NDArray[np.int8], "History"]:
        """With the history that `word` then ends."""
        from xtrace.language.predictor import continued

        return self._predictor.after(words).strengths, continued(words, word)

    def likeliest_after(self, words: "History", count: int) -> list[str]:
        return self._predictor.expected(words, count)
