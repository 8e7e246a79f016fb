"""The lexicon in use, and the user's edits to it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from xtrace.errors import InputError
from xtrace.gui.models.events import Event
from xtrace.lexicon.entries import Entry, Lexicon, Templates
from xtrace.lexicon.files import parse_lexicon, save_lexicon
from xtrace.lexicon.pronouncing import pronounce

_EDITED = " (edited)"
LARGE = 5000
"""Words, from which on a lexicon is for any sentence and not for a task."""


def read_entry(word: str, spoken: str, phonemes: Sequence[str]) -> Entry:
    """A typed word, with its phonemes or sound-alike words if any were typed too."""
    name = "_".join(word.split())
    line = "\t".join([name, *(way.strip() for way in spoken.split(",") if way.strip())])
    try:
        return parse_lexicon(line, phonemes=phonemes).entries[0]
    except InputError as error:
        if _can_pronounce(spoken.strip() or name, phonemes):
            raise InputError(error.cause) from None
        advice = f"give its phonemes below, from {' '.join(phonemes)}"
        raise InputError(f'cannot tell how "{name}" is spoken: {advice}') from None


def _can_pronounce(words: str, phonemes: Sequence[str]) -> bool:
    try:
        return any(set(way) <= set(phonemes) for way in pronounce(words).pronunciations)
    except InputError:
        return False


class LexiconEditor:
    """The lexicon in use, the user's own, and the edited lexicons that are not yet saved.

    The first two differ while an example, a saved run or a test set has brought its lexicon.
    """

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.own: Lexicon | str = lexicon
        """What the user chose last. Until that has been read, its name or file."""
        self.unsaved: dict[str, Lexicon] = {}
        """Edited lexicons by name. They stay here when another is put in use."""
        self.changed = Event()

    @property
    def own_name(self) -> str:
        return Path(self.own).stem if isinstance(self.own, str) else self.own.name

    def use(self, lexicon: Lexicon) -> None:
        """As the user's own."""
        self.own = lexicon
        self.borrow(lexicon)

    def borrow(self, lexicon: Lexicon) -> None:
        """For what is open now. The next recording is heard with the user's own again."""
        if lexicon is not self.lexicon:
            self.lexicon = lexicon
            self.changed.emit()

    def use_templates(self, templates: Templates) -> None:
        self.exchange(replace(self.lexicon, templates=templates))
        self.own = self.lexicon

    def exchange(self, lexicon: Lexicon) -> None:
        """Another form of the one in use takes its place."""
        if self.unsaved.get(lexicon.name) is self.lexicon:
            self.unsaved[lexicon.name] = lexicon
        if self.own is self.lexicon:
            self.own = lexicon
        self.borrow(lexicon)

    def add(self, entry: Entry) -> None:
        """It comes first. It replaces any other of that word, but for frequency and prime."""
        others = []
        for old in self.lexicon.entries:
            if old.word == entry.word:
                frequency, prime = entry.frequency or old.frequency, entry.prime or old.prime
                entry = replace(entry, frequency=frequency, prime=prime)
            else:
                others.append(old)
        self._edit((entry, *others))

    def add_pronunciations(self, entry: Entry) -> str:
        """A word that is there already, in any letter case, keeps its own too. Returns the word."""
        folded = entry.word.casefold()
        same = [old for old in self.lexicon.entries if old.word.casefold() == folded]
        if old := next((old for old in same if old.word == entry.word), same[0] if same else None):
            new = tuple(way for way in entry.pronunciations if way not in old.pronunciations)
            windows = old.windows and old.windows + ((),) * len(new)
            ways = old.pronunciations + new
            entry = replace(old, pronunciations=ways, windows=windows, guessed=False)
        self.add(entry)
        return entry.word

    def remove(self, word: str) -> None:
        entries = tuple(entry for entry in self.lexicon.entries if entry.word != word)
        if not entries:
            raise InputError("a lexicon needs at least one word")
        self._edit(entries)

    def save(self, path: Path, lexicon: Lexicon) -> None:
        save_lexicon(path, lexicon)
        self.unsaved = {name: kept for name, kept in self.unsaved.items() if kept is not lexicon}

    def _edit(self, entries: tuple[Entry, ...]) -> None:
        stem = self.lexicon.name.partition(_EDITED)[0]
        name, number = self.lexicon.name, 1
        if self.unsaved.get(name) is not self.lexicon:
            name = stem + _EDITED
            while name in self.unsaved:
                name = f"{stem}{_EDITED} {(number := number + 1)}"
        self.unsaved[name] = replace(self.lexicon, name=name, entries=entries, warnings=())
        self.use(self.unsaved[name])
