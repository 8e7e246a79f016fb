"""One table of actions feeds the menus, the keys, the buttons and the help."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QColor, QKeySequence, QPainter, QPaintEvent
from PyQt6.QtWidgets import QMenu, QMenuBar, QToolButton, QWidget

from xtrace.errors import InputError
from xtrace.gui import dialogs, theme
from xtrace.gui.icons import icon


@dataclass(frozen=True)
class Action:
    """A row of the table.

    menu: "File", or "File/Export" for a submenu.
    run: called with nothing, or with the new state if `checked` is given. An `InputError` that it
        raises is shown as a message.
    keys: as Qt spells them; several are separated by spaces ("Ctrl+Y Ctrl+Shift+Z").
    enabled, checked: asked again by `ActionTable.refresh`.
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
    icon: str = ""
    enabled: Callable[[], object] | None = None
    checked: Callable[[], object] | None = None
    focus: QWidget | None = None
    divide: bool = False
    fill: Callable[[QMenu], object] | None = None

    @property
    def title(self) -> str:
        return self.text.replace("&", "").rstrip("…")

    @property
    def shown_keys(self) -> str:
        native = QKeySequence.SequenceFormat.NativeText
        return ",  ".join(QKeySequence(key).toString(native) for key in self.keys.split())


class _Button(QToolButton):
    """Underlined while it is on, which the style alone shows too faintly."""

    def paintEvent(self, event: QPaintEvent | None) -> None:
        super().paintEvent(event)
        if self.isChecked():
            with QPainter(self) as painter:
                line = self.rect().adjusted(2, self.height() - 3, -2, -1)
                painter.fillRect(line, QColor(theme.current().accent))


class ActionTable:
    """The actions of one owner. Their keys hold while the owner is visible."""

    def __init__(self, owner: QWidget) -> None:
        self._owner = owner
        self._rows: dict[str, tuple[Action, QAction]] = {}
        self._submenus: dict[str, QMenu] = {}

    def __getitem__(self, name: str) -> QAction:
        return self._rows[name][1]

    def __iter__(self) -> Iterator[Action]:
        return (action for action, _ in self._rows.values())

    def add(self, actions: Iterable[Action]) -> None:
        for action in actions:
            self._rows[action.name] = action, self._make(action)
        self.refresh()

    def _make(self, action: Action) -> QAction:
        made = QAction(action.text, self._owner)
        if action.fill:
            menu = self._submenus[action.name] = QMenu(self._owner)
            menu.aboutToShow.connect(lambda: self._refill(action))
            made.setMenu(menu)
        else:
            made.triggered.connect(lambda state: self._run(action, state))
        made.setShortcuts([QKeySequence(key) for key in action.keys.split()])
        made.setCheckable(action.checked is not None)
        keys = f"  ({action.shown_keys})" if action.keys else ""
        made.setToolTip((action.help or action.title) + keys)
        made.setStatusTip(action.help)
        if action.icon:
            made.setIcon(icon(action.icon))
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
        for action, made in self._rows.values():
            if action.enabled:
                made.setEnabled(bool(action.enabled()))
            if action.checked:
                made.setChecked(bool(action.checked()))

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
        return button


def add_choice(
    menu: QMenu, text: str, run: Callable[[], object] | None, checked: bool | None = None
) -> None:
    """An entry of a submenu that is filled as it opens. With no `run` it is a greyed note."""
    entry = QAction(text.replace("&", "&&").replace("\t", " "), menu)
    entry.setEnabled(run is not None)
    entry.setCheckable(checked is not None)
    entry.setChecked(bool(checked))
    if run:
        entry.triggered.connect(lambda: run())
    menu.addAction(entry)


def _with_mnemonic(name: str, taken: set[str]) -> str:
    """Marks its first letter that is still free for Alt, and takes that."""
    for at, letter in enumerate(name.upper()):
        if letter.isalpha() and letter not in taken:
            taken.add(letter)
            return f"{name[:at]}&{name[at:]}"
    return name


def fill_menu_bar(bar: QMenuBar, tables: Sequence[ActionTable]) -> None:
    """File, Edit and View come first and Help last; other menus keep the tables' order."""
    for old in bar.findChildren(QMenu):
        old.deleteLater()
    bar.clear()
    menus: dict[str, QMenu] = {}
    for table in tables:
        for action in table:
            top, _, sub = action.menu.partition("/")
            if top not in menus:
                menus[top] = QMenu(bar)
            if action.divide:
                menus.get(action.menu, menus[top]).addSeparator()
            if action.menu not in menus:
                menus[action.menu] = QMenu(sub, menus[top])
                menus[top].addMenu(menus[action.menu])
            menus[action.menu].addAction(table[action.name])
    place = {"File": -3, "Edit": -2, "View": -1, "Help": 1}
    tops = sorted((name for name in menus if "/" not in name), key=lambda n: place.get(n, 0))
    keys = (key for table in tables for action in table for key in action.keys.split())
    taken = {key.removeprefix("Alt+") for key in keys if key.startswith("Alt+")}
    for name in sorted(tops, key=lambda n: n not in place):
        menus[name].setTitle(_with_mnemonic(name, taken))
    for name in tops:
        bar.addMenu(menus[name])
        for table in tables:
            menus[name].aboutToShow.connect(table.refresh)
