"""Every token of a database in one array, for counts, durations and search."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xtrace.marks.tiers import Marks

TOKEN = np.dtype(
    [("recording", "i4"), ("kind", "i4"), ("start", "f8"), ("end", "f8"), ("confidence", "f4")]
)
"""`kind` numbers a tier and label. `confidence` is infinite for a confirmed token."""

ORDERS = ("In order", "Shortest first", "Longest first", "Most doubtful first")
BINS = 30


@dataclass(frozen=True)
class LabelTokens:
    """All the tokens of one label on one tier, across a database."""

    tier: str
    text: str
    tokens: np.ndarray

    @cached_property
    def milliseconds(self) -> np.ndarray:
        return np.round(1000 * (self.tokens["end"] - self.tokens["start"]), 6)

    @cached_property
    def median(self) -> float:
        return float(np.median(self.milliseconds))

    def bins(self, width: float) -> np.ndarray:
        """Each token's bar in a histogram. The last bar also holds all that are longer."""
        return np.minimum(self.milliseconds // width, BINS - 1).astype(int)

    def histogram(self, width: float) -> np.ndarray:
        return np.bincount(self.bins(width), minlength=BINS)

    def ordered(self, order: str, chosen: np.ndarray | None = None) -> np.ndarray:
        tokens = self.tokens if chosen is None else self.tokens[chosen]
        seconds = tokens["end"] - tokens["start"]
        keys = (tokens["recording"], seconds, -seconds, tokens["confidence"])
        return tokens[np.argsort(keys[ORDERS.index(order)], kind="stable")]


def _bar_width(labels: list[LabelTokens]) -> float:
    """A round number of milliseconds, with which the histograms hold nearly all tokens."""
    lengths = np.concatenate([label.milliseconds for label in labels])
    needed = max(float(np.percentile(lengths, 98)) / BINS, 10.0)
    power = 10 ** np.floor(np.log10(needed))
    return float(next(digit * power for digit in (1, 2, 3, 5, 10) if digit * power >= needed))


class TokenIndex:
    """A database's tokens by tier and label. To change one that a view reads, change a copy."""

    def __init__(self) -> None:
        self._kinds: dict[tuple[str, str], int] = {}
        self._tokens: dict[int, np.ndarray] = {}
        self._labels: dict[str, list[LabelTokens]] | None = None
        self._bar_widths: dict[str, float] = {}

    def copy(self) -> "TokenIndex":
        other = TokenIndex()
        other._kinds, other._tokens = dict(self._kinds), dict(self._tokens)
        return other

    def enter(self, recording: int, marks: Marks | None) -> None:
        """Add a recording's labelled marks, in place of any that it had."""
        marks, rows = marks or Marks(), []
        usual = {id(marks.tier(name)): name for name in ("words", "phones")}
        for tier in marks.tiers:
            name = usual.get(id(tier), tier.name)
            for mark in tier.marks:
                if text := mark.text.strip():
                    kind = self._kinds.setdefault((name, text), len(self._kinds))
                    confidence = np.inf if mark.confidence is None else mark.confidence
                    rows.append((recording, kind, mark.start, mark.end, confidence))
        self._tokens[recording], self._labels = np.array(rows, TOKEN), None

    def labels(self) -> dict[str, list[LabelTokens]]:
        """By tier, with `phones` first; in each, the commonest label first."""
        if self._labels is None:
            parts = [tokens.tobytes() for tokens in self._tokens.values()]
            tokens = np.frombuffer(b"".join(parts), TOKEN)
            tokens = tokens[np.argsort(tokens["kind"], kind="stable")]
            edges = np.searchsorted(tokens["kind"], np.arange(len(self._kinds) + 1))
            tiers: dict[str, list[LabelTokens]] = {"phones": [], "words": []}
            for (tier, text), kind in self._kinds.items():
                if len(own := tokens[edges[kind] : edges[kind + 1]]):
                    tiers.setdefault(tier, []).append(LabelTokens(tier, text, own))
            self._labels = {
                tier: sorted(labels, key=lambda label: (-len(label.tokens), label.text))
                for tier, labels in tiers.items()
                if labels
            }
            self._bar_widths = {tier: _bar_width(labels) for tier, labels in self._labels.items()}
        return self._labels

    def bar_width(self, tier: str) -> float:
        """In milliseconds, and the same for all of a tier's labels, so that they compare."""
        return self._bar_widths[tier] if tier in self.labels() else 10.0

    def search(self, tier: str, typed: str) -> list[LabelTokens]:
        """The tier's labels that hold `typed`, with the label that is just that first."""
        folded = typed.strip().casefold()
        found = [label for label in self.labels().get(tier, []) if folded in label.text.casefold()]
        return sorted(found, key=lambda one: (one.text != typed, one.text.casefold() != folded))
