"""The right button's menu on a tier, with which the mouse alone can add, remove and label."""

from collections.abc import Sequence
from functools import partial

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMenu

from xtrace.gui.widgets.menus import add_choice
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.gui.workspaces.mark.model.inventory import LabelInventory
from xtrace.lexicon.alphabets import phoneme_of
from xtrace.lexicon.inventory import CLASSES
from xtrace.marks import edits

_CLASS_OF = {phoneme: name for name, members in CLASSES.items() for phoneme in members}
_MOST_IN_A_MENU = 25


def fill_tier_menu(
    menu: QMenu,
    editor: MarkEditor,
    time: float,
    boundary: float | None,
    inventory: LabelInventory,
    more: Sequence[QAction],
) -> None:
    """For the selected tier. `boundary` is one that the mouse is on."""
    menu.clear()
    if editor.tier:
        at = time if boundary is None else boundary
        if boundary is None:
            add_choice(menu, "Add a boundary here", partial(editor.add_boundary, None, time))
        nearest = edits.nearest_boundary(editor.marks, editor.place.tier, at)
        if nearest is not None:
            text = f"Remove {'the nearest' if boundary is None else 'this'} boundary"
            add_choice(menu, text, partial(editor.remove_boundary, nearest))
        if labels := menu.addMenu("Label"):
            _fill_labels(labels, editor, at, inventory)
        menu.addSeparator()
    menu.addActions(more)


def _fill_labels(menu: QMenu, editor: MarkEditor, time: float, inventory: LabelInventory) -> None:
    def label(text: str) -> None:
        editor.select(time)
        editor.set_label(text)

    groups: dict[str, list[str]] = {}
    for text in inventory.hints:
        group = _CLASS_OF.get(phoneme_of(text) or "", "others") if inventory.strict else ""
        groups.setdefault(group, []).append(text)
    for name, texts in groups.items():
        inner = (menu.addMenu(name) if name else None) or menu
        for text in texts[:_MOST_IN_A_MENU]:
            add_choice(inner, text[:40], partial(label, text))
    add_choice(menu, "No label", partial(label, ""))
