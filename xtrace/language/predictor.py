"""How much likelier each word of a lexicon is after some words than it is anywhere.

A word is judged by its first token, with or without a capital. The words that share that token
share its probability by their frequencies.
"""

import threading
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from cachetools import LRUCache
from numpy.typing import NDArray

from xtrace.language.transformer import NO_MEMORY, Transformer
from xtrace.lexicon.english import STRENGTH_STEP
from xtrace.lexicon.entries import Lexicon

LEAST, MOST = -3.0, 9.0
"""Natural logarithms. Nothing is so unlikely that clear speech could not outweigh it."""
_RAISED = 0.4
"""Without it, the model's strengths lie under the pairs', and words are dropped."""
_UNLISTED = 3e-5
"""The share of words that begin with a token, and that the lexicon lacks."""
_OPENING = "<|endoftext|>That is all."
"""Read first, so that the next token begins a sentence and has a space before it."""
_LONGEST_TOPIC_TOKENS = 200
_LONGEST_HISTORY, _KEPT_WORDS = 32, 8
_CACHED = 2000

History = tuple[str, ...]


@dataclass(frozen=True)
class Prediction:
    """What the model makes of a history."""

    strengths: NDArray[np.int8]
    """For each column of `Predictor.columns`, in steps of `STRENGTH_STEP`."""
    memory: tuple[NDArray[np.float16], ...]


class Predictor:
    """Answers are remembered, and depend on nothing but the history. Any thread may ask."""

    def __init__(self, model: Transformer, lexicon: Lexicon) -> None:
        self._model, self._words = model, lexicon.words
        spellings = [f" {text}" for word in self._words for text in _spellings(word)]
        encoded = model.tokenizer.encode_batch_fast(spellings, add_special_tokens=False)
        first = np.array([each.ids[0] for each in encoded])
        places = np.searchsorted(model.beginnings, first).clip(max=len(model.beginnings) - 1)
        known = model.beginnings[places] == first
        self._used, columns = np.unique(places[known], return_inverse=True)
        self.columns = np.full((len(first) // 2, 2), len(self._used), np.int32)
        """(entries, 2): without and with a capital. The last column is for unknown words, and 0."""
        self.columns.ravel()[known] = columns
        counts = np.array([entry.frequency for entry in lexicon.entries])
        counts[counts == 0] = counts.mean() or 1
        self._shares = counts / counts.sum()
        usual = np.bincount(columns, self._shares.repeat(2)[known])
        self._usual = np.log(usual + _UNLISTED).astype(np.float32)
        self._numbers = {word: number for number, word in enumerate(self._words)}
        self._cache: LRUCache[History, Prediction] = LRUCache(_CACHED)
        self._lock = threading.Lock()
        topic = model.tokens(" " + " ".join(lexicon.priming.topic.split()).rstrip(".") + ".")
        opening = model.tokens(_OPENING)
        if lexicon.priming.topic:
            opening += topic[-_LONGEST_TOPIC_TOKENS:]
        self._start = self._read(opening, ())

    def after(self, history: History) -> Prediction:
        if not history:
            return self._start
        with self._lock:
            known = self._cache.get(history)
        if known is None:
            before, word = self.after(history[:-1]), history[-1]
            plain, capital = self._token_scores(before, word)
            text = _spellings(word)[not history[1:] or bool(capital > plain)]
            known = self._read(self._model.tokens(f" {text}")[:16], before.memory)
            with self._lock:
                self._cache[history] = known
        return known

    def expected(self, history: History, count: int) -> list[str]:
        """The likeliest words to come next."""
        strengths = self.after(history).strengths[self.columns].max(axis=1) * STRENGTH_STEP
        likeliest = np.argsort(-(strengths + np.log(self._shares)), kind="stable")[:count]
        return [self._words[number] for number in likeliest]

    def _token_scores(self, prediction: Prediction, word: str) -> NDArray[np.floating]:
        if (number := self._numbers.get(word)) is None:
            return np.zeros(2)
        scores: NDArray[np.floating] = prediction.strengths[self.columns[number]] * STRENGTH_STEP
        return scores

    def _read(self, tokens: list[int], memory: tuple[NDArray[np.float16], ...]) -> Prediction:
        scores, new = self._model.read(
            tokens, np.concatenate([NO_MEMORY, *memory], axis=3, dtype=np.float32)
        )
        own = scores[self._used]
        own -= own.max(initial=-np.inf)
        strengths = (own - np.log(np.exp(own).sum() or 1) - self._usual).clip(LEAST, MOST) + _RAISED
        steps = np.append(np.rint(strengths / STRENGTH_STEP), 0).astype(np.int8)
        return Prediction(steps, (*memory, new.astype(np.float16)))


def continued(history: History, word: str) -> History:
    """Speech that never pauses is forgotten but for its latest words."""
    return (*(history[-_KEPT_WORDS:] if len(history) >= _LONGEST_HISTORY else history), word)


@lru_cache(maxsize=2)
def predictor_for(model: Transformer, lexicon: Lexicon) -> Predictor:
    return Predictor(model, lexicon)


def _spellings(word: str) -> tuple[str, str]:
    text = word.replace("_", " ")
    return text, text[:1].upper() + text[1:]
