"""A lexicon for a database that comes with none."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from xtrace.errors import InputError
from xtrace.lexicon.entries import Entry, Lexicon, Pronunciation
from xtrace.lexicon.files import format_lexicon, save_lexicon
from xtrace.marks.recordings import Recording
from xtrace.marks.tiers import Marks
from xtrace.training.labels import UNKNOWN, as_phonemes
from xtrace.training.utterances import spoken_words

_MOST_PRONUNCIATIONS = 3


def marked_lexicon(recordings: Iterable[Recording], phonemes: Sequence[str]) -> Lexicon | None:
    """Each marked word, with the phonemes that are most often marked in it."""
    ways: dict[str, Counter[Pronunciation]] = defaultdict(Counter)
    for recording in recordings:
        with suppress(InputError):
            marks = recording.marks() or Marks()
            tier = marks.tier("phones")
            phones = as_phonemes(tier.marks if tier else (), (), phonemes)[::-1]
            for word in spoken_words(marks):
                way = []
                while phones and (middle := (phones[-1].start + phones[-1].end) / 2) < word.end:
                    if (name := phones.pop().text) != phonemes[0] and middle > word.start:
                        way.append(name)
                if way and UNKNOWN not in way:
                    ways["_".join(word.text.split())][tuple(way)] += 1
    entries = tuple(
        Entry(word, tuple(way for way, _ in ways[word].most_common(_MOST_PRONUNCIATIONS)))
        for word in sorted(ways)
    )
    return Lexicon("words", entries) if entries else None


def save_beside(model: Path, lexicon: Lexicon) -> Path:
    """Under a name that nothing else has."""
    content = format_lexicon(lexicon).encode()
    names = (f"{model.stem}-words{f'-{n}' if n > 1 else ''}.txt" for n in count(1))
    paths = map(model.with_name, names)
    path = next(
        p for p in paths if not os.path.exists(p) or (p.is_file() and p.read_bytes() == content)
    )
    save_lexicon(path, lexicon)
    return path
