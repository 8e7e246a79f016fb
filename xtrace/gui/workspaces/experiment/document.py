"""The open experiment file. Its text is the only state: every control edits that. No Qt."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from xtrace.errors import InputError
from xtrace.experiments.design import VERSION, Experiment
from xtrace.experiments.files import LIMIT_BYTES, dotted_values, parse_experiment
from xtrace.experiments.gallery import FOLDER
from xtrace.experiments.networks import OF_1986, check_setting, network_of
from xtrace.experiments.toml_edits import with_value
from xtrace.experiments.toml_places import Key
from xtrace.gui.models.events import Event
from xtrace.gui.models.undo import UndoStack
from xtrace.lexicon.english import ENGLISH
from xtrace.lexicon.files import lexicon_brought_by
from xtrace.outputs import FileKind, save_output
from xtrace.text import read_text
from xtrace.toml_text import read_toml

NEW = f'version = {VERSION}\nlexicon = "everyday"\n\n[[item]]\ninput = "sister"\n'
_MOST_UNDOS = 200
_FILE_KEYS = "audio splice blend lexicon file model phonology language_model people".split()

_OF_AN_EXPERIMENT = re.compile(r"^\s*(\[\[|(items?|input|title|lexicon)\s*=)", re.MULTILINE | re.I)


def is_experiment(path: Path) -> bool:
    """Rather than parameters, even if it has a mistake."""
    try:
        return bool(_OF_AN_EXPERIMENT.search(read_text(path, LIMIT_BYTES)))
    except InputError:
        return False


EXPERIMENT = FileKind("an experiment", is_experiment)

Changes = list[tuple[Key, object]]


class Draft(NamedTuple):
    """The experiment's text and its file, as one step of undo keeps them."""

    text: str
    path: Path | None
    saved: str
    """The text as its file has it."""
    worked_on: bool = False
    """More was done to it than trying things out."""


class ExperimentDocument:
    """The experiment's text, what it parses to, its file, and its undo history."""

    def __init__(self) -> None:
        self.draft = Draft(NEW, None, NEW)
        self.experiment: Experiment | None = None
        """None while the text has a mistake, which is then the `problem`."""
        self.problem: InputError | None = None
        self.values: dict[str, Any] = {}
        self.changed = Event()
        self.history: UndoStack[Draft] = UndoStack(_MOST_UNDOS)
        self._become(self.draft)

    @property
    def text(self) -> str:
        return self.draft.text

    @property
    def own_file(self) -> Path | None:
        """The gallery's files are never saved over."""
        path = self.draft.path
        return path if path and path.parent != FOLDER.resolve() else None

    @property
    def modified(self) -> bool:
        return self.draft.text != self.draft.saved

    @property
    def worth_saving(self) -> bool:
        """Before another is opened, which undo can take back."""
        return self.modified and bool(self.own_file or self.draft.worked_on)

    @property
    def unsaved(self) -> bool:
        """Before closing. Trying things out on the gallery does not count."""
        return self.worth_saving or (self.modified and self.draft.path is None)

    def open(self, path: Path | None, recording: Path | None = None) -> None:
        """A new one, with None, perhaps of a recording. A file with a mistake opens too."""
        text = read_text(path, LIMIT_BYTES) if path else NEW
        if recording:
            text = with_value(text, ("item", 0), {"audio": recording.absolute().as_posix()})
            text = with_value(text, ("lexicon",), lexicon_brought_by(recording) or ENGLISH)
        self._advance(Draft(text, path and path.parent.resolve() / path.name, text))

    def open_text(self, text: str) -> None:
        """One that was converted from another program's file, and has none of its own yet."""
        self._advance(Draft(text, None, text))

    def parameter_keys(self, network: str) -> dict[str, Key]:
        """Where the text gives that network's parameters, by their own names."""
        return dict(self._parameters(network))

    def without_parameters(self, network: str) -> Changes:
        """Takes one network's parameters out, and their table too if it holds no others."""
        keys = [key for _, key in self._parameters(network)]
        if len(keys) == len(list(dotted_values(self.values.get("parameters", {})))):
            return [(("parameters",), None)]
        return [(key, None) for key in dict.fromkeys(key[:2] for key in keys)]

    def _parameters(self, network: str) -> Iterator[tuple[str, Key]]:
        for key, value in dotted_values(self.values.get("parameters", {})):
            if network_of(name := check_setting(".".join(key), value)[0]) == network:
                yield name, ("parameters", *key)

    def write(self, text: str, gesture: object = None) -> None:
        self._advance(self.draft._replace(text=text, worked_on=True), gesture)

    def change(self, changes: Changes, gesture: object = None, work: bool = False) -> None:
        """Set values, or with None remove them. Raises `InputError` and changes nothing if the
        result would have a mistake."""
        text = read_toml(self.text, self.draft.path)[0]
        for key, value in changes:
            text = with_value(text, key, value)
        networks = parse_experiment(text, self.draft.path).networks
        if OF_1986 in networks and self.values.get("version") == 1:
            text = with_value(text, ("version",), VERSION)
        self._advance(
            self.draft._replace(text=text, worked_on=work or self.draft.worked_on), gesture
        )

    def name_for(self, file: Path, path: Path | None = None) -> str:
        """How the text names a file: from its own folder, once it has one."""
        own, file = path or self.own_file, file.parent.resolve() / file.name
        try:
            return Path(os.path.relpath(file, own.parent) if own else file).as_posix()
        except ValueError:  # it is on another of Windows' drives
            return file.as_posix()

    def changed_outside(self) -> bool:
        path = self.own_file
        try:
            return bool(path and path.exists() and read_text(path) != self.draft.saved)
        except InputError:
            return True

    def save(self, path: Path) -> None:
        """In another folder, the text is changed to name the same files from there."""
        path, text = path.parent.resolve() / path.name, self.text
        if path.parent == FOLDER.resolve():
            raise InputError("the gallery cannot be changed: save it in another folder", path)
        if self.experiment and (not self.own_file or self.own_file.parent != path.parent):
            text = self.experiment.source.text
            for key, name in _file_names(self.values):
                if os.path.isfile(file := self.experiment.source.find(name)):
                    text = with_value(text, key, self.name_for(file, path))
        kind = EXPERIMENT._replace(is_one=bool) if path == self.own_file else EXPERIMENT
        save_output(path, kind, text.encode(errors="replace"))
        for drafts in self.history.past, self.history.future:
            drafts[:] = [d._replace(saved=text) if d.path == path else d for d in drafts]
        self.history.gesture = None
        self._become(Draft(text, path, text))

    def undo(self) -> None:
        if self.history.past:
            self._become(self.history.undo(self.draft))

    def redo(self) -> None:
        if self.history.future:
            self._become(self.history.redo(self.draft))

    def _advance(self, draft: Draft, gesture: object = None) -> None:
        if draft[:3] != self.draft[:3]:
            self.history.record(self.draft, gesture)
            self._become(draft)

    def _become(self, draft: Draft) -> None:
        self.draft = draft
        try:
            self.experiment, self.problem = parse_experiment(draft.text, draft.path), None
            self.values = read_toml(draft.text)[1]
        except InputError as error:
            self.experiment, self.problem, self.values = None, error, {}
        self.changed.emit()


def _file_names(value: object, key: Key = ()) -> Iterator[tuple[Key, str]]:
    if isinstance(value, dict | list):
        for name, inner in value.items() if isinstance(value, dict) else enumerate(value):
            if name not in ("watch", "columns"):
                yield from _file_names(inner, (*key, name))
    elif key[-1] in _FILE_KEYS:
        yield key, str(value)
