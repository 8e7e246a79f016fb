"""The labels that a tier expects: they are offered in typing, and any other gets a warning."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from xtrace.errors import InputError
from xtrace.lexicon.alphabets import IPA, is_arpabet
from xtrace.lexicon.inventory import PHONEMES
from xtrace.lexicon.ipa import is_segment
from xtrace.marks.recordings import Recording
from xtrace.marks.tiers import Marks, Tier, is_pause
from xtrace.phonetics.segments import tiers_with_role
from xtrace.phonetics.symbols import as_ipa
from xtrace.text import read_text

_FINER_IPA = {"ax": "ə", "axr": "ɚ", "ix": "ɨ", "dx": "ɾ", "q": "ʔ"}
_LIMIT_BYTES = 1 << 20
_SAMPLED_RECORDINGS = 150


@dataclass(frozen=True)
class LabelInventory:
    """The labels that a tier expects. A hint finds one too: typing `sh` offers `ʃ`."""

    name: str
    hints: dict[str, str]
    strict: bool = True

    def lacks(self, label: str) -> bool:
        """Stress digits and letter case are ARPAbet's own variants; pauses are always at home."""
        if not self.strict or label in self.hints or as_ipa(label) in self.hints:
            return False
        if is_pause(label):
            return False
        if self.name == "ARPAbet":  # TIMIT's finer symbols are ARPAbet's too
            return not (label.isascii() and is_arpabet(label))
        return self.name != "IPA" or not is_segment(as_ipa(label)) or _is_only_arpabet(label)

    def with_labels(self, labels: Iterable[str]) -> "LabelInventory":
        more = {label: "" for label in labels if label not in self.hints}
        return replace(self, hints=self.hints | more) if more else self

    def completions(self, typed: str) -> list[str]:
        folded = typed.casefold()
        by_label = [label for label in self.hints if label.casefold().startswith(folded)]
        by_hint = [label for label, hint in self.hints.items() if hint.startswith(folded)]
        found = list(dict.fromkeys(by_label + by_hint))
        return sorted(found, key=lambda label: (label != typed, self.hints[label] != folded))


SHIPPED = {
    "ARPAbet": LabelInventory("ARPAbet", {name: IPA.get(name, name) for name in PHONEMES}),
    "IPA": LabelInventory(
        "IPA",
        {IPA.get(name, name): name for name in PHONEMES}
        | {symbol: name for name, symbol in _FINER_IPA.items()},
    ),
}


def _is_only_arpabet(label: str) -> bool:
    return len(label) > 1 and label.isascii() and is_arpabet(label)


def database_labels(recordings: Sequence[Recording], check: Callable[[], object]) -> list[str]:
    """The phones that at least two of some recordings have. A slip is in one."""
    counts = Counter[str]()
    for recording in recordings[:: len(recordings) // _SAMPLED_RECORDINGS + 1]:
        check()
        with suppress(InputError):
            marks = recording.marks() or Marks()
            tiers = (marks.tiers[number] for number in tiers_with_role(marks, "phones"))
            counts.update({mark.text for tier in tiers for mark in tier.labelled})
    return [label for label, count in counts.most_common() if count > 1]


def is_in_ipa(tier: Tier) -> bool:
    """Judged by its first labels. One or two that only IPA has may be slips."""
    arpabet, ipa = SHIPPED["ARPAbet"], SHIPPED["IPA"]
    return sum(arpabet.lacks(m.text) - ipa.lacks(m.text) for m in tier.marks[:100]) > 2


def load_inventory(name: str) -> LabelInventory | None:
    """A shipped one, none for "none", or a file with a label on each line and a hint after it."""
    if name == "none" or name in SHIPPED:
        return SHIPPED.get(name)
    rows = [line.split(None, 1) for line in read_text(name, _LIMIT_BYTES).splitlines()]
    hints = {row[0]: "".join(row[1:]).strip().casefold() for row in rows if row}
    if not hints:
        raise InputError("lists no labels: give one on each line", name)
    return LabelInventory(Path(name).name, hints)


def labels_in_use(tier: Tier, more: str = "") -> LabelInventory:
    """For a tier with no inventory: the words of `more`, then its own labels, commonest first."""
    counts = Counter(mark.text for mark in tier.marks if mark.text)
    labels = [*more.split(), *(label for label, _ in counts.most_common())]
    return LabelInventory(tier.name, dict.fromkeys(labels, ""), strict=False)
