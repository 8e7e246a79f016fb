"""Learning letter-to-sound rules from a dictionary. `benchmarks/letter_to_sound.py` runs it."""

import gzip
import json
import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from xtrace.lexicon.entries import Pronunciation
from xtrace.lexicon.guessing import WINDOWS, contexts

Costs = Mapping[tuple[str, str], float]
_UNSEEN_COSTS = (4.0, 12.0, 16.0)
"""Of a letter sounding as no, one or two phonemes in a way that has not been counted."""


def learn_rules(words: Sequence[tuple[str, Pronunciation]]) -> dict[str, str]:
    """From context to phonemes, keeping only the rules that overrule a narrower one."""
    costs = _letter_costs(words)
    aligned = [(word, found) for word, spoken in words if (found := _align(word, spoken, costs))]
    truth = [sound for _, sounds in aligned for sound in sounds]
    rules: dict[str, str] = {}
    predicted = [""] * len(truth)
    for width in range(len(WINDOWS)):
        seen = [context for word, _ in aligned for context in contexts(word, width)]
        inherited = dict(zip(seen, predicted, strict=True))
        counts = Counter(zip(seen, truth, strict=True))
        best: dict[str, int] = {}
        for (context, sound), count in counts.items():
            if count > max(counts[context, inherited[context]], best.get(context, 0)):
                rules[context], best[context] = sound, count
        predicted = [rules.get(context, inherited[context]) for context in seen]
    return rules


def pack_rules(rules: Mapping[str, str]) -> bytes:
    groups = defaultdict(list)
    for context, sound in sorted(rules.items()):
        groups[sound].append(context)
    text = json.dumps({sound: " ".join(group) for sound, group in groups.items()})
    return gzip.compress(text.encode(), mtime=0)


def _letter_costs(words: Sequence[tuple[str, Pronunciation]]) -> Costs:
    """Starts from words with a phoneme for each letter, then aligns a sample again and again."""
    pairs = [
        pair
        for word, spoken in words
        if len(word) == len(spoken)
        for pair in zip(word, spoken, strict=True)
    ]
    sample = words[:: max(1, len(words) // 5000)]
    for _ in range(3):
        costs = _surprisals(pairs)
        pairs = [
            pair
            for word, spoken in sample
            for pair in zip(word, _align(word, spoken, costs), strict=False)
        ]
    return _surprisals(pairs)


def _surprisals(pairs: list[tuple[str, str]]) -> Costs:
    letters = Counter(letter for letter, _ in pairs)
    return {pair: math.log(letters[pair[0]] / count) for pair, count in Counter(pairs).items()}


def _align(word: str, spoken: Pronunciation, costs: Costs) -> tuple[str, ...]:
    """The cheapest way to give each letter up to two phonemes, or nothing if there is none."""
    paths: dict[int, tuple[float, tuple[str, ...]]] = {0: (0.0, ())}
    for letter in word:
        longer: dict[int, tuple[float, tuple[str, ...]]] = {}
        for used, (cost, sounds) in paths.items():
            for end in range(used, min(used + 2, len(spoken)) + 1):
                sound = " ".join(spoken[used:end])
                total = cost + costs.get((letter, sound), _UNSEEN_COSTS[end - used])
                # The margin settles ties, as in a doubled letter, the same way in every word.
                if end not in longer or total < longer[end][0] - 1e-9:
                    longer[end] = (total, (*sounds, sound))
        paths = longer
    return paths.get(len(spoken), (0.0, ()))[1]
