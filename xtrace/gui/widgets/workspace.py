"""What the main window asks of each of its tabs."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from PyQt6.QtWidgets import QWidget

from xtrace.gui.models.actions import Action
from xtrace.gui.models.settings import Settings
from xtrace.gui.widgets.actions import ActionTable
from xtrace.gui.widgets.tasks import Signal

Owner = TypeVar("Owner")
ActionTables = Sequence[Callable[[Owner], list[Action]]]
"""Each makes some of a workspace's actions."""


class Workspace(QWidget):
    """The base of each tab of the main window.

    A subclass takes the settings, builds its widgets, and calls `self.table.add([...])`.

    Its menus and keys hold while it is the tab in front. Its `Tasks` children and its timers are
    ended for it when the window closes.
    """

    gestures: Sequence[tuple[str, str]] = ()
    """What the mouse does, as (gesture, effect), for the help."""
    status = Signal(str)
    """A line for the status bar, such as the readout under the mouse."""
    title_changed = Signal(str)
    """The name of what is open, for the title bar."""
    opened = Signal(Path)
    """A file or folder for the list of recent files."""
    marks_offered = Signal(object, object, str)
    """Audio (a path or samples), its `Marks` and a name, for the Mark workspace to open."""
    path_offered = Signal(str, Path)
    """Another workspace's name, and a file or folder for it to open."""
    model_offered = Signal(Path, object)
    """A model file, and its lexicon's file or name or None, for Listen to listen with."""
    handed_over = Signal(str, object)
    """Another workspace's name, and anything for it to `receive` once it is in front."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings = settings
        self.table = ActionTable(self)

    def wants(self, path: Path) -> bool:
        """Whether it opens this itself, though the path's kind would send it elsewhere."""
        return False

    def open_path(self, path: Path) -> None:
        """Open what was dropped, named on the command line or chosen. May raise `InputError`."""
        raise NotImplementedError

    def receive(self, thing: object) -> None:
        """Take what another workspace has handed over. May raise `InputError`."""
        raise NotImplementedError

    def present(self, on: bool) -> None:
        """Presentation mode has begun or ended. The type's size is seen to already."""

    def enter(self) -> None:
        """The user has come here from another workspace."""

    def leave(self) -> None:
        """Another tab has come to the front: stop making sound."""

    def may_close(self) -> bool:
        """Ask about anything that would be lost. False keeps the window open."""
        return True

    def shutdown(self) -> None:
        """The window is closing: release devices, threads and files."""
