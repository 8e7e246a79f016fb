"""Which phonemes a model is to learn: ours, the report's, or another language's."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from xtrace.errors import InputError
from xtrace.frontend.model_protocol import MOST_PHONEMES
from xtrace.lexicon import labels_1992
from xtrace.lexicon.files import LARGEST_FILE_BYTES
from xtrace.lexicon.inventory import PHONEMES, SILENCE
from xtrace.marks.recordings import Recording
from xtrace.text import read_text
from xtrace.training.labels import UNKNOWN, english_name, is_english, own_name

NAMED = {"arpabet": PHONEMES, "report": labels_1992.LABELS}
CHOICES = (*NAMED, "marks", "lexicon")

_COMMENT = re.compile(r"(?m)^\s*(#|;;;|sep=).*|[ \t]#.*")
_LOOKED_AT = 60
"""Recordings whose marks show whether a database's labels are English."""
_LONGEST_SYMBOL = 5


def choose_phonemes(
    choice: str | None,
    recordings: Sequence[Recording],
    lexicon: str | Path | None,
    usual: Sequence[str] = PHONEMES,
) -> tuple[str, ...]:
    """`choice` is one of `CHOICES` or a file. With none, they are `usual` if the marks fit them."""
    if choice and choice.lower() in NAMED:
        return NAMED[choice.lower()]
    if choice and choice not in CHOICES:
        return read_phonemes(Path(choice))
    in_lexicon = lexicon_phonemes(lexicon, sure=choice == "lexicon") if lexicon else None
    if choice is None:
        seen = _labels(recordings[:: len(recordings) // _LOOKED_AT + 1]) or _labels(recordings)
        if _fit(seen or Counter(in_lexicon or ()), usual):
            return tuple(usual)
    labels = [*(() if choice == "lexicon" else _labels(recordings)), *(in_lexicon or ())]
    if not labels:
        raise InputError(
            "`--phonemes lexicon` needs a lexicon file that gives each word's phonemes"
            if choice == "lexicon"
            else "`--phonemes marks` needs a database with marked phonemes"
        )
    return _inventory(sorted(labels))


def read_phonemes(path: Path) -> tuple[str, ...]:
    """Names parted by spaces, commas or lines, in the order in which the window will show them."""
    if not os.path.exists(path):
        raise InputError(f"no such list of phonemes: give a file, or {', '.join(CHOICES)}", path)
    names = re.split(r"[\s,;]+", _COMMENT.sub("", read_text(path, 2**16)))
    names = [name[1:-1] if name[:1] == name[-1:] == '"' else name for name in names]
    if long := next((name for name in names if len(name) > 2 * _LONGEST_SYMBOL), None):
        raise InputError(f"{long[:30]!r} is too long to be a phoneme's name", path)
    return _inventory(names, path)


def lexicon_phonemes(lexicon: str | Path, sure: bool = False) -> tuple[str, ...] | None:
    """The phonemes of a lexicon file that spells its words in symbols other than ARPAbet.

    Unless one is `sure` that it gives phonemes, nearly all of its lines must look so.
    """
    if not os.path.isfile(lexicon):
        return None
    lines = _COMMENT.sub("", read_text(lexicon, LARGEST_FILE_BYTES)).splitlines()
    ways = [re.sub(r'[\t=;,/\[\]"]', " ", line).split() for line in lines]
    ways = [way[1:] for way in ways if way]
    spelled = [way for way in ways if way and max(map(len, way)) <= _LONGEST_SYMBOL]
    symbols = Counter(own_name(symbol) for way in spelled for symbol in way)
    short = sum(count for name, count in symbols.items() if len(name) <= 2)
    likely = len(spelled) >= 0.8 * len(ways) and short >= 0.7 * symbols.total()
    if not symbols or not (sure or (likely and not _fit(symbols, PHONEMES))):
        return None
    return _inventory(sorted(symbols), Path(lexicon))


def _labels(recordings: Iterable[Recording]) -> Counter[str]:
    labels = Counter[str]()
    for recording in recordings:
        with suppress(InputError):  # reported when the recording is read for training
            marks = recording.marks()
            if tier := marks and marks.tier("phones"):
                labels.update(own_name(mark.text) for mark in tier.marks)
    del labels[SILENCE], labels[UNKNOWN]
    return labels


def _fit(labels: Counter[str], phonemes: Sequence[str]) -> bool:
    """A few slips of the pen do not make another language."""
    english = is_english(phonemes)
    strange = [n for n in labels if not (english_name(n) if english else n in phonemes)]
    return sum(labels[name] for name in strange) <= 0.03 * labels.total()


def _inventory(labels: Iterable[str], path: Path | None = None) -> tuple[str, ...]:
    names = dict.fromkeys([SILENCE, *map(own_name, labels)])
    phonemes = tuple(name for name in names if name != UNKNOWN and len(name.split()) == 1)
    if not 2 <= len(phonemes) <= MOST_PHONEMES:
        raise InputError(
            f"a model learns from 1 to {MOST_PHONEMES - 1} phonemes, not {len(phonemes) - 1}", path
        )
    return phonemes
