"""A notice with a list behind a button, so that all that was passed over can be read."""

from collections.abc import Sequence
from functools import partial

from PyQt6.QtWidgets import QWidget

from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.banner import Banner, Choices
from xtrace.outputs import beginning_with, save_output

_MOST_SHOWN = 12
_HEADING = "# xtrace notes"
_NOTES = beginning_with("a list of notes", _HEADING.encode())


def tell_with_list(
    banner: Banner,
    topic: str,
    text: str,
    title: str,
    lines: Sequence[str],
    choices: Choices | None = None,
) -> None:
    """`title` is the button's, which is left out if there are no `lines`."""
    button = {f"{title}: {len(lines):,}": partial(_show, banner, lines)} if lines else {}
    banner.tell(topic, text, {**(choices or {}), **button})


def _show(parent: QWidget, lines: Sequence[str]) -> None:
    shown = "\n".join(lines[:_MOST_SHOWN])
    if not lines[_MOST_SHOWN:]:
        dialogs.tell(parent, shown)
        return
    shown += f"\n\nThere are {len(lines) - _MOST_SHOWN:,} more."
    if dialogs.ask(parent, shown, ["Save the whole list…"]) and (
        path := dialogs.file_to_save(parent, "Save the list", "Text (*.txt)", "xtrace-notes.txt")
    ):
        text = "".join(f"{line}\n" for line in (_HEADING, *lines))
        save_output(path, _NOTES, text.encode(errors="replace"))
