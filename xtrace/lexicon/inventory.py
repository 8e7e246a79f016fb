"""The phonemes of the shipped model: CMUdict's 39 in lower-case ARPAbet, and silence."""

from functools import lru_cache
from typing import NamedTuple

SILENCE = "sil"


CLASSES: dict[str, tuple[str, ...]] = {
    "silence": (SILENCE,),
    "stops": ("p", "b", "t", "d", "k", "g"),
    "affricates": ("ch", "jh"),
    "fricatives": ("f", "v", "th", "dh", "s", "z", "sh", "zh", "hh"),
    "nasals": ("m", "n", "ng"),
    "approximants": ("l", "r", "w", "y"),
    "vowels": ("iy", "ih", "ey", "eh", "ae", "aa", "ao", "ah", "ow", "uh", "uw", "er"),
    "diphthongs": ("ay", "aw", "oy"),
}
"""By manner of articulation."""

PHONEMES: tuple[str, ...] = tuple(name for members in CLASSES.values() for name in members)

ALIASES = {"ax": "ah", "ix": "ih", "ux": "uw", "axr": "er", "dx": "d"}
"""ARPAbet's finer symbols, and the phoneme that stands for each."""

VOWELS = frozenset(CLASSES["vowels"] + CLASSES["diphthongs"])


class PhonemeRow(NamedTuple):
    """A row of the phoneme heatmap: one phoneme, or a class of them."""

    name: str
    group: str
    members: tuple[int, ...]


@lru_cache(maxsize=4)
def phoneme_rows(phonemes: tuple[str, ...], by_class: bool) -> list[PhonemeRow]:
    """Rows by manner of articulation. Phonemes of another inventory keep a row each, at the end."""
    rows, left = [], {name: number for number, name in enumerate(phonemes)}
    for group, names in CLASSES.items():
        members = tuple(left.pop(name) for name in names if name in left)
        if not by_class:
            rows += [PhonemeRow(phonemes[number], group, (number,)) for number in members]
        elif members:
            rows.append(PhonemeRow(group, group, members))
    return rows + [PhonemeRow(name, "other", (number,)) for name, number in left.items()]
