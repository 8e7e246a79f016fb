"""A row of the table of actions that feeds the menus, the keys, the buttons and the help."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

MAC_KEYS = {
    "F11": "Ctrl+Meta+F",
    "F1": "Ctrl+/ F1",
    "Ctrl+M": "Meta+M",
    **{f"Ctrl+F{number}": f"Ctrl+Alt+{number}" for number in range(1, 10)},
}
"""In place of those that macOS takes for itself. There Ctrl is Command, and Meta is Control."""


def keys_here(keys: str) -> list[str]:
    """An action's keys on this system."""
    swaps = MAC_KEYS if sys.platform == "darwin" else {}
    return [own for key in keys.split() for own in swaps.get(key, key).split()]


@dataclass(frozen=True)
class Action:
    """Something that the user can do, with its menu entry and its keys.

    menu: "File", or "File/Export" for a submenu.
    run: called with nothing, or with the new state if `checked` is given. An `InputError` that it
        raises is shown as a message.
    keys: as Qt spells them; several are separated by spaces ("Ctrl+Y Ctrl+Shift+Z").
    enabled, checked, and an icon that is a function: asked again by `ActionTable.refresh`.
    focus: the keys hold only while this widget, or a child of it, has the focus.
    divide: a line goes above it in the menu.
    fill: makes the row a submenu, which this function fills each time it opens.
    """

    name: str
    menu: str
    text: str
    run: Callable[..., object] | None = None
    keys: str = ""
    help: str = ""
    icon: str | Callable[[], str] = ""
    enabled: Callable[[], object] | None = None
    checked: Callable[[], object] | None = None
    focus: Any = None
    divide: bool = False
    fill: Callable[[Any], object] | None = None

    @property
    def title(self) -> str:
        return self.text.replace("&", "").rstrip("…")
