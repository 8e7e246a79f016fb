"""How well two sets of marks of the same speech agree, in their onsets and their labels."""

import unicodedata
from collections.abc import Iterator, Sequence
from statistics import fmean, median
from typing import Any, NamedTuple

from rapidfuzz.distance import Levenshtein

from xtrace.errors import InputError
from xtrace.lexicon.alphabets import has_ipa, phoneme_of
from xtrace.marks.tiers import Mark, Marks, Tier, is_pause, tier_role
from xtrace.phonetics.symbols import as_ipa

NEAR_MS = 20
MOST_WORST = 10


class MarkPair(NamedTuple):
    """A mark of A, and its like in B. One is None where the other has no like."""

    a: Mark | None
    b: Mark | None
    same_label: bool
    file: str = ""

    @property
    def mark(self) -> Mark:
        mark = self.a or self.b
        assert mark
        return mark

    @property
    def ms(self) -> float | None:
        """How much later B's onset is."""
        return round(1000 * (self.b.start - self.a.start), 3) if self.a and self.b else None

    @property
    def disagrees(self) -> bool:
        return not self.same_label or abs(self.ms or 0) > NEAR_MS


def like_tier(tier: Tier, other: Marks) -> Tier | None:
    """By its name, or else by its role."""
    speaker, role = tier_role(tier.name)
    if role and (own := other.speaker_tier(speaker, role)):
        return own
    return other.tier(tier.name) or (other.tier(role) if role else None)


def tiers_to_compare(a: Marks, b: Marks, name: str | None) -> list[tuple[Tier, Tier]]:
    """Without a name: each speaker's phones, or else the words, or else the one tier of each."""
    for wanted in [name] if name else ["phones", "words"]:
        own = [t for t in a.tiers if wanted in (t.name, tier_role(t.name)[1])]
        if pairs := [(tier, like) for tier in own if (like := like_tier(tier, b))]:
            return pairs
    if not name and len(a.tiers) == len(b.tiers) == 1:
        return [(a.tiers[0], b.tiers[0])]
    wanted = f"named {name!r}" if name else "of phones or words: name one with --tier"
    raise InputError(f"the two have no tier in common {wanted}")


def pair_marks(a: Tier, b: Tier, file: str = "") -> list[MarkPair]:
    """By the order of their labels. ARPAbet and IPA are compared by the English phoneme."""
    sides = [[mark for mark in tier.marks if not is_pause(mark.text)] for tier in (a, b)]
    labels = [[unicodedata.normalize("NFC", as_ipa(m.text).strip()) for m in own] for own in sides]
    in_ipa = [any(map(has_ipa, own)) for own in labels]
    spoken = tier_role(a.name)[1] == "phones"

    def key(label: str) -> str:
        if spoken and in_ipa[0] != in_ipa[1]:
            return phoneme_of(label) or label
        return label.casefold().rstrip("012" * (spoken and not in_ipa[0])).replace("ɡ", "g")

    keys = [list(map(key, own)) for own in labels]
    pairs = []
    for step in Levenshtein.opcodes(*keys):
        kind, ours = step.tag, sides[0][step.src_start : step.src_end]
        theirs = sides[1][step.dest_start : step.dest_end]
        if kind in ("equal", "replace"):
            pairs += [
                MarkPair(*two, kind == "equal", file) for two in zip(ours, theirs, strict=True)
            ]
        else:
            pairs += [MarkPair(mark, None, False, file) for mark in ours]
            pairs += [MarkPair(None, mark, False, file) for mark in theirs]
    return pairs


def summary(pairs: Sequence[MarkPair]) -> dict[str, Any]:
    """Shares are from 0 to 1, and None where there is nothing to count."""
    by_label: dict[str, list[MarkPair]] = {}
    for pair in pairs:
        by_label.setdefault(as_ipa(pair.mark.text).strip(), []).append(pair)
    worst = sorted((pair for pair in pairs if pair.ms), key=lambda pair: -abs(pair.ms or 0))
    return _figures(pairs) | {
        "by_label": [{"label": label, **_figures(own)} for label, own in sorted(by_label.items())],
        "worst": list(_described(worst[:MOST_WORST])),
    }


def _figures(pairs: Sequence[MarkPair]) -> dict[str, Any]:
    signed = [pair.ms for pair in pairs if pair.ms is not None]
    sizes = list(map(abs, signed))

    def mean(values: Sequence[float], digits: int) -> float | None:
        return round(fmean(values), digits) if values else None

    return {
        "onsets": len(sizes),
        "mean_ms": mean(sizes, 2),
        "median_ms": round(median(sizes), 2) if sizes else None,
        "bias_ms": mean(signed, 2),
        "within_10_ms": mean([size <= 10 for size in sizes], 4),
        "within_20_ms": mean([size <= 20 for size in sizes], 4),
        "same_label": mean([pair.same_label for pair in pairs], 4),
        "only_in_a": sum(pair.b is None for pair in pairs),
        "only_in_b": sum(pair.a is None for pair in pairs),
    }


def _described(pairs: Sequence[MarkPair]) -> Iterator[dict[str, Any]]:
    for a, b, _, file in pairs:
        assert a and b
        ms = round(1000 * (b.start - a.start), 1)
        yield {"file": file, "start": a.start, "a": as_ipa(a.text), "b": as_ipa(b.text), "ms": ms}
