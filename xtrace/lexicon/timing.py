"""Templates that bind a word's phonemes to times, as the 1992 report's did."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from xtrace.lexicon.entries import Entry, Lexicon, Pronunciation, Templates, Windows

TEMPLATES: tuple[Templates, ...] = ("elastic", "windowed", "fixed")

_BY_LENGTH = {
    0.05: "ah",
    0.06: "d v dh ih uh",
    0.07: "b t hh n r",
    0.08: "g m l w eh",
    0.09: "p k y uw",
    0.11: "jh s zh aa",
    0.12: "ch ao",
    0.13: "sh ey ow",
    0.14: "ay",
    0.16: "aw",
    0.18: "oy",
}
_SECONDS = {name: length for length, names in _BY_LENGTH.items() for name in names.split()}
"""Mean durations in the model-labelled LibriSpeech that the shipped model trained on."""
_USUAL_SECONDS = 0.1
_SOONEST, _LATEST = 0.6, 1.7
"""Of the mean times. The report's `sEvEn` is about as wide."""


def windows_of(entry: Entry, way: int, templates: Templates | None) -> Windows:
    """The windows of one of a word's pronunciations in that kind of template. Empty if elastic."""
    own = entry.windows[way] if entry.windows and templates != "elastic" else ()
    if templates in (None, "elastic") or (own and templates == "windowed"):
        return own
    lengths = (_SECONDS.get(phoneme, _USUAL_SECONDS) for phoneme in entry.pronunciations[way])
    soonest, latest = (1, 1) if templates == "fixed" else (_SOONEST, _LATEST)
    edges = pairwise(accumulate(lengths, initial=0.0))
    return tuple((round(onset * soonest, 2), round(offset * latest, 2)) for onset, offset in edges)


Token = tuple[str, Pronunciation, Sequence[tuple[float, float]]]
"""A word as it was once spoken: its phonemes, and their onsets and offsets in seconds."""


def learn_windows(lexicon: Lexicon, tokens: Iterable[Token], fewest: int = 1) -> Lexicon:
    """Each phoneme's earliest onset and latest offset, where a pronunciation has `fewest` tokens.

    A word with such a pronunciation keeps only those. Other words stay as they are.
    """
    spoken: dict[str, dict[Pronunciation, list[Sequence[tuple[float, float]]]]] = {}
    for word, phonemes, times in tokens:
        spoken.setdefault(word.casefold(), {}).setdefault(phonemes, []).append(times)

    def learned(entry: Entry) -> Entry:
        heard = spoken.get(entry.word.casefold(), {})
        ways = {way: _widest(times) for way, times in heard.items() if len(times) >= fewest}
        if not ways:
            return entry
        return replace(
            entry, pronunciations=tuple(ways), guessed=False, windows=tuple(ways.values())
        )

    return replace(lexicon, entries=tuple(map(learned, lexicon.entries)), warnings=())


def _widest(tokens: list[Sequence[tuple[float, float]]]) -> Windows:
    windows, reached = [], 0.0
    for index in range(len(tokens[0])):
        onset = min(reached, round(min(times[index][0] - times[0][0] for times in tokens), 2))
        offset = round(max(times[index][1] - times[0][0] for times in tokens), 2)
        reached = max(offset, round(onset + 0.01, 2))
        windows.append((onset, reached))
    return tuple(windows)
