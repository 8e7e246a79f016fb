"""The 1992 report's 40 labels (its appendix B), and how they map to and from our phonemes."""

from collections.abc import Sequence

SYMBOLS: dict[str, str] = dict(
    zip(
        "sil b d g p t k dx v z jh f s th ch l r w y n m hh"
        " iy ih eh ae ah ax aa uw uh er or el ey ay ow oy aw ?".split(),
        "-bdgptkFvzJfsTClrwynmhiIE@AxauUR4LeYoOW?",
        strict=True,
    )
)
"""Each label's one-letter symbol. Silence comes first, and `?` is any sound that is not speech."""

LABELS = tuple(SYMBOLS)

TO_OURS: dict[str, tuple[str, ...]] = {label: (label,) for label in LABELS} | {
    "dx": ("d",),
    "ax": ("ah",),
    "or": ("ao", "r"),
    "el": ("ah", "l"),
    "?": ("sil",),
}

NEAREST = {"dh": "th", "sh": "ch", "zh": "jh", "ng": "n", "ao": "aa"}
"""The label that stands for each phoneme that the report lacks."""


def from_ours(phonemes: Sequence[str]) -> list[tuple[str, int]]:
    """One word's labels, each with the number of our phonemes that it takes up.

    `ao r` is `or`, and `ah l` after a consonant and before no vowel is `el`. Our phonemes carry no
    stress, so they cannot show a flap `dx` or a schwa `ax`.
    """
    labels, at = [], 0
    while at < len(phonemes):
        pair = tuple(phonemes[at : at + 2])
        around = [*phonemes[max(at - 1, 0) : at], *phonemes[at + 2 : at + 3]]
        syllabic = at > 1 and not any(name[0] in "aeiou" for name in around)
        if pair == TO_OURS["or"] or (pair == TO_OURS["el"] and syllabic):
            labels.append(("or" if pair == TO_OURS["or"] else "el", 2))
        else:
            labels.append((NEAREST.get(phonemes[at], phonemes[at]), 1))
        at += labels[-1][1]
    return labels
