"""What a speaker is asked to say: words drawn from a lexicon, or the user's own list."""

import random
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from xtrace.errors import InputError
from xtrace.evaluation.spelling import plain_words
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.pronouncing import pronounce
from xtrace.text import read_text

WORDS = 5
MOST_PROMPTED = 1000
_MOST_PROMPTS, _LONGEST_PROMPT = 10_000, 50
_HEADINGS = {("prompt",), ("prompts",)}

Sentence = tuple[str, ...]


def prompted_part(lexicon: Lexicon) -> Lexicon:
    """Of a large lexicon with counts, the commonest words: the rest are hard to read aloud."""
    if len(lexicon.entries) <= MOST_PROMPTED or not any(e.frequency for e in lexicon.entries):
        return lexicon
    common = sorted(lexicon.entries, key=lambda entry: -entry.frequency)[:MOST_PROMPTED]
    note = f"The prompts use the {MOST_PROMPTED:,} commonest words of {lexicon.name}."
    return replace(lexicon, entries=tuple(common), warnings=(note, *lexicon.warnings))


def next_sentence(lexicon: Lexicon, recorded: Iterable[Sentence]) -> Sentence:
    """Words that have been said least come first, so that all are covered evenly."""
    said = Counter(word for sentence in recorded for word in sentence)
    words = random.sample(lexicon.words, len(lexicon.words))
    chosen = (sorted(words, key=said.__getitem__) * WORDS)[:WORDS]
    return tuple(random.sample(chosen, WORDS))


def next_prompt(
    prompts: Sequence[Sentence], recorded: Iterable[Sentence], last: Sentence
) -> Sentence:
    """The one that has been said least, and of those the next in the list after `last`."""
    said, after = Counter(recorded), prompts.index(last) + 1 if last in prompts else 0
    others = [each for each in (*prompts[after:], *prompts[:after]) if each != last]
    return min(others, key=said.__getitem__, default=last)


def read_prompts(path: Path, lexicon: Lexicon) -> tuple[list[Sentence], Lexicon]:
    """One on each line, and a lexicon of their words, spoken as `lexicon` has them if it does."""
    known = {entry.word.casefold(): entry for entry in lexicon.entries}
    prompts: dict[Sentence, None] = {}
    for number, line in enumerate(read_text(path).splitlines(), 1):
        if line.lstrip().startswith("#") or (plain_words(line) in _HEADINGS and not prompts):
            continue
        tokens = line.casefold().split()
        words = [w for token in tokens for w in ([token] if token in known else plain_words(token))]
        if len(words) > _LONGEST_PROMPT or len(prompts) > _MOST_PROMPTS:
            limits = f"{_MOST_PROMPTS:,} prompts, each of {_LONGEST_PROMPT} words"
            raise InputError(f"is past the limit of {limits}", path, number)
        try:
            known |= {word: pronounce(word) for word in words if word not in known}
        except InputError as error:
            raise InputError(error.cause, path, number) from None
        if words:
            prompts[tuple(known[word].word for word in words)] = None
    if not prompts:
        raise InputError("has no prompts: write one on each line", path)
    used = dict.fromkeys(known[word.casefold()] for prompt in prompts for word in prompt)
    guessed = ", ".join([entry.word for entry in used if entry.guessed][:20])
    notes = (f"These pronunciations are guesses: {guessed}",) * bool(guessed)
    return list(prompts), Lexicon(path.stem, tuple(used), notes)
