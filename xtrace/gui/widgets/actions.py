"""Makes the menu entries, keys and buttons of a table of actions."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QColor, QKeySequence, QPainter, QPaintEvent
from PyQt6.QtWidgets import QMenu, QToolButton, QWidget

from xtrace.errors import InputError
from xtrace.gui.models.actions import Action, keys_here
from xtrace.gui.widgets import dialogs, palette
from xtrace.gui.widgets.icons import icon

_MAC_ROLES = {"quit": QAction.MenuRole.QuitRole, "about": QAction.MenuRole.AboutRole}
"""What macOS moves to the program's own menu. Left to itself, it guesses from the text."""


def shown_keys(keys: str) -> str:
    """As this platform writes them."""
    native = QKeySequence.SequenceFormat.NativeText
    return ",  ".join(QKeySequence(key).toString(native) for key in keys_here(keys))


class _Button(QToolButton):
    """Underlined while it is on, which the style alone shows too faintly."""

    def paintEvent(self, event: QPaintEvent | None) -> None:
        super().paintEvent(event)
        if self.isChecked():
            with QPainter(self) as painter:
                line = self.rect().adjusted(2, self.height() - 3, -2, -1)
                painter.fillRect(line, QColor(palette.current().accent))


class ActionTable:
    """The actions of one owner. Their keys hold while the owner is visible."""

    def __init__(self, owner: QWidget) -> None:
        self._owner = owner
        self._rows: dict[str, tuple[Action, QAction]] = {}
        self._submenus: dict[str, QMenu] = {}
        self._icons: dict[str, str] = {}
        self._changing: list[tuple[Action, QAction]] = []

    def __getitem__(self, name: str) -> QAction:
        return self._rows[name][1]

    def __iter__(self) -> Iterator[Action]:
        return (action for action, _ in self._rows.values())

    def add(self, actions: Iterable[Action]) -> None:
        for action in actions:
            self._rows[action.name] = action, self._make(action)
        self._changing = [
            (action, made)
            for action, made in self._rows.values()
            if action.enabled or action.checked or action.icon
        ]
        self.refresh()

    def _make(self, action: Action) -> QAction:
        made = QAction(action.text, self._owner)
        if action.fill:
            menu = self._submenus[action.name] = QMenu(self._owner)
            menu.aboutToShow.connect(lambda: self._refill(action))
            made.setMenu(menu)
        else:
            made.triggered.connect(lambda state: self._run(action, state))
        made.setShortcuts([QKeySequence(key) for key in keys_here(action.keys)])
        made.setMenuRole(_MAC_ROLES.get(action.name, QAction.MenuRole.NoRole))
        made.setCheckable(action.checked is not None)
        keys = f"  ({shown_keys(action.keys)})" if action.keys else ""
        made.setToolTip((action.help or action.title) + keys)
        made.setStatusTip(action.help)
        made.setIconVisibleInMenu(False)
        if action.focus is not None:
            made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        if action.keys:
            (action.focus or self._owner).addAction(made)
        return made

    def _refill(self, action: Action) -> None:
        menu = self._submenus[action.name]
        menu.clear()
        if action.fill:
            action.fill(menu)

    def _run(self, action: Action, state: bool) -> None:
        try:
            if action.run and action.checked:
                action.run(state)
            elif action.run:
                action.run()
        except InputError as error:
            dialogs.tell(self._owner, str(error))
        self.refresh()

    def refresh(self) -> None:
        """Bring each action's enabled and checked states up to date. Call it after a change."""
        for action, made in self._changing:
            if action.enabled:
                made.setEnabled(bool(action.enabled()))
            if action.checked:
                made.setChecked(bool(action.checked()))
            shape = action.icon() if callable(action.icon) else action.icon
            if shape != self._icons.get(action.name, ""):
                self._icons[action.name] = shape
                made.setIcon(icon(shape))

    def button(self, name: str, label: str = "") -> QToolButton:
        """A button for an action. It leaves the focus where it is."""
        button = _Button()
        if label:
            self[name].setIconText(label)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setDefaultAction(self[name])
        button.setAutoRaise(True)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if name in self._submenus:
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
            # The mouse leaves while the menu has it, and the button would stay lit.
            unlit = partial(button.setAttribute, Qt.WidgetAttribute.WA_UnderMouse, False)
            self._submenus[name].aboutToHide.connect(unlit)
        return button

    def buttons(self, labels: Mapping[str, str]) -> list[QWidget]:
        """A button for each named action, with its label."""
        return [self.button(name, label) for name, label in labels.items()]


def text_button(table: ActionTable, name: str, label: str) -> QToolButton:
    """An action's button with an edge, as one that has no icon needs."""
    button = table.button(name, label)
    button.setAutoRaise(False)
    return button
