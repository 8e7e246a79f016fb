"""The main window: a tab for each workspace, the menus of the one in front, and a status bar."""

import ctypes
import importlib
import os
import sys
from contextlib import ExitStack
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QByteArray, QEvent, QSize, Qt, QTimer
from PyQt6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QResizeEvent
from PyQt6.QtWidgets import (
    QApplication,
    QLabel,
    QMainWindow,
    QMenu,
    QMenuBar,
    QSplitter,
    QStackedWidget,
    QStatusBar,
    QWidget,
)

from xtrace.errors import InputError
from xtrace.gui.models import manual
from xtrace.gui.models.actions import Action
from xtrace.gui.models.settings import Settings
from xtrace.gui.shell.help import KeysDialog
from xtrace.gui.shell.log import LoggedWarnings
from xtrace.gui.shell.manual import ManualDialog
from xtrace.gui.shell.menus import PURPOSES, WORKSPACES, WorkspaceTabs, fill_menu_bar, key_of
from xtrace.gui.shell.number_fields import SpaceInNumberFields
from xtrace.gui.shell.progress import TaskProgress
from xtrace.gui.shell.theme import apply_theme, size_toolbars, size_type
from xtrace.gui.widgets import dialogs, palette
from xtrace.gui.widgets.actions import ActionTable
from xtrace.gui.widgets.layouts import note
from xtrace.gui.widgets.menus import add_choice
from xtrace.gui.widgets.tasks import Signal, TaskRunner
from xtrace.gui.widgets.workspace import Workspace

PRESENTATION_TYPE = 1.4
"""On a screen of `_PROJECTOR`'s size. A much larger or a smaller one gets type to suit it."""
_PROJECTOR = QSize(1280, 720)
_MARK_SUFFIXES = (".textgrid", ".lab", ".phn", ".wrd", ".mlf", ".eaf", ".srt", ".vtt", ".ctm")
_SMALLEST = QSize(640, 400)
_ROOMY, _SMALLEST_TYPE = QSize(1024, 620), 0.7
"""A smaller screen, as a laptop's at double scale, gets smaller type, down to this share."""
_FRAME = QSize(4, 32)
"""Room for the title bar and borders, whose size is not known until the window is shown."""
_OPENED_BY = {"record": "workspace", "train": "workspace"}
"""The module that has `open_workspace`, where that is not `commands`."""


class MainWindow(QMainWindow):
    """Holds the workspaces, sends each file to the right one, and asks them before closing."""

    closed = Signal()

    def __init__(self, settings: Settings, first: str | None = "listen") -> None:
        """With no `first`, it is empty until `show_workspace` is called."""
        super().__init__()
        self.settings = settings
        self.workspaces: dict[str, Workspace] = {}
        self._titles: dict[str, str] = {}
        self._front = ""
        self._splitters: list[SplitterPositions] = []
        self._usual_points, self._scale = QApplication.font().pointSizeF(), 1.0
        self._presenting, self._least_scale = False, 1.0
        if (screen := self.screen()) and (room := _room(screen.size(), _ROOMY)) < 1:
            self._scale = self._least_scale = max(room, _SMALLEST_TYPE)
            size_type(self._usual_points * self._scale)
        SpaceInNumberFields(self)
        apply_theme(settings.get("theme", "dark"))
        self._stack = QStackedWidget()
        self.setCentralWidget(self._stack)
        self.setAcceptDrops(True)
        self._make_bars()
        self.table = ActionTable(self)
        self.table.add(self._actions())
        # Or a wide workspace could push the window off the screen, and out of full screen.
        self.setMinimumSize(_SMALLEST)
        self.resize(1440, 900)
        if screen := self.screen():
            self.resize(self.size().boundedTo(screen.availableSize() - _FRAME))
        self.restoreGeometry(stored_state(settings, "geometry"))
        self._stack.addWidget(starting := QLabel("Starting…"))
        starting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        fill_menu_bar(self._menus, [self.table])
        self.setWindowTitle("xtrace")
        _return_freed_memory(self)
        if first:
            self.show_workspace(first)
        self.status.setText(settings.problem or "")
        log = LoggedWarnings(self)
        log.warned.connect(self.status.setText)
        self.closed.connect(log.close)

    def _make_bars(self) -> None:
        self._menus = QMenuBar()
        self.setMenuBar(self._menus)
        self.tabs = WorkspaceTabs()
        self.tabs.tabBarClicked.connect(lambda at: at >= 0 and self.show_workspace(WORKSPACES[at]))
        self.status = note(wrap=False)
        self.progress = TaskProgress(self)
        bar = QStatusBar()
        bar.setSizeGripEnabled(False)
        bar.addWidget(self.status, 1)
        bar.addPermanentWidget(self.progress)
        self.progress.hide()
        self.setStatusBar(bar)
        self._status_bar, self._tabs_in_corner = bar, False
        bar.addPermanentWidget(self.tabs)

    def _place_tabs(self) -> None:
        """Beside the menus if there is room, and else in the status bar."""
        menus, metrics = self._menus, self._menus.fontMetrics()
        titles = sum(
            metrics.horizontalAdvance(a.text().replace("&", "")) + 18 for a in menus.actions()
        )
        tabs = sum(self.tabs.tabSizeHint(at).width() for at in range(self.tabs.count()))
        fits = titles + tabs < self.width() and not menus.isNativeMenuBar()
        if fits == self._tabs_in_corner:
            return
        self._tabs_in_corner = fits
        if fits:
            self._status_bar.removeWidget(self.tabs)
            menus.setCornerWidget(self.tabs)
        else:
            menus.setCornerWidget(None)
            self._status_bar.addPermanentWidget(self.tabs)
        self.tabs.show()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._place_tabs()

    def _actions(self) -> list[Action]:
        tabs = [
            Action(name, "View", f"{name.title()} workspace", partial(self.show_workspace, name),
                   key_of(name), purpose, divide=name == WORKSPACES[0])
            for name, purpose in PURPOSES.items()
        ]  # fmt: skip
        return [
            Action("recent", "File", "Recent files", fill=self._fill_recent, divide=True),
            Action("quit", "File", "Quit", self.close, "Ctrl+Q"),
            *tabs,
            Action("light", "View", "Light theme", self._set_light, "Ctrl+Shift+L", divide=True,
                   checked=lambda: palette.current() is palette.LIGHT),
            Action("present", "View", "Presentation mode", self._present, "F11",
                   "Full screen, with large type", checked=lambda: self._presenting),
            Action("manual", "Help", "Manual for this workspace", self._show_manual, "Shift+F1"),
            Action("first steps", "Help", "First steps",
                   partial(self._show_manual, "first-steps/demo.md")),
            Action("keys", "Help", "Keys and mouse", self._show_keys, "F1"),
            Action("about", "Help", "About xtrace", self._show_about),
        ]  # fmt: skip

    @property
    def current(self) -> Workspace:
        return self.workspaces[self._front]

    def _workspace(self, name: str) -> Workspace:
        if name not in self.workspaces:
            module = importlib.import_module(
                f"xtrace.gui.workspaces.{name}.{_OPENED_BY.get(name, 'commands')}"
            )
            made: Workspace = module.open_workspace(self.settings)
            made.status.connect(self.status.setText)
            made.title_changed.connect(partial(self._set_title, name))
            made.opened.connect(self.settings.remember_file)
            made.marks_offered.connect(self._open_marks)
            made.path_offered.connect(lambda to, path: self.show_workspace(to).open_path(path))
            made.model_offered.connect(self._listen_with)
            made.handed_over.connect(self._hand_over)
            self.workspaces[name] = made
            self._stack.addWidget(made)
            self._splitters.append(SplitterPositions(name, made, self.settings))
            size_toolbars(made, self._scale)
            if self._presenting:
                made.present(True)
        return self.workspaces[name]

    def show_workspace(self, name: str) -> Workspace:
        """Bring a workspace to the front, making it if need be."""
        workspace = self._workspace(name)
        if self._front not in ("", name):
            self.current.leave()
            workspace.enter()
            self.status.clear()
        self._front = name
        self._stack.setCurrentWidget(self.current)
        self.tabs.setCurrentIndex(WORKSPACES.index(name))
        fill_menu_bar(self._menus, [self.current.table, self.table])
        self._place_tabs()
        self._set_title(name, self._titles.get(name, ""))
        self.current.setFocus()
        return self.current

    def open_path(self, path: Path) -> None:
        """Open a file in the workspace in front. A run goes to Listen, and marks to Mark."""
        if self.current.wants(path):
            pass
        elif path.suffix.lower() in (".toml", ".jt"):
            is_experiment = self._workspace("experiment").wants(path)
            self.show_workspace("experiment" if is_experiment else "listen")
        elif path.suffix.lower() in (".csv", ".tsv") and self._workspace("experiment").wants(path):
            self.show_workspace("experiment")
        elif path.suffix.lower() in (".xtrace", ".model"):
            self.show_workspace("listen")
        elif os.path.isdir(path) or path.suffix.lower() in _MARK_SUFFIXES:
            self.show_workspace("mark")
        elif self._front != "mark":
            self.show_workspace("listen")
        try:
            self.current.open_path(path)
        except InputError as error:
            dialogs.tell(self, str(error))

    def _hand_over(self, name: str, thing: object) -> None:
        try:
            self.show_workspace(name).receive(thing)
        except InputError as error:
            dialogs.tell(self, str(error))

    def _open_marks(self, audio: object, marks: object, name: str) -> None:
        editor: Any = self.show_workspace("mark")
        editor.open_marks(audio, marks, name)

    def _listen_with(self, model: Path, lexicon: str | None) -> None:
        listen: Any = self.show_workspace("listen")
        listen.models.use(model, lexicon, then=listen.listen)

    def _set_title(self, name: str, title: str) -> None:
        self._titles[name] = title
        if name == self._front:
            # Qt takes "[*]" in a title for a placeholder, unless it is doubled.
            title = title.replace("[*]", "[*][*]")
            self.setWindowTitle(f"{title} – xtrace" if title else "xtrace")

    def _fill_recent(self, menu: QMenu) -> None:
        names = self.settings.texts("recent_files")
        for name in names:
            add_choice(menu, name, partial(self.open_path, Path(name)))
        menu.addSeparator()
        clear = partial(self.settings.set, "recent_files", [])
        add_choice(menu, "Clear the list" if names else "None yet", clear if names else None)

    def _set_light(self, light: bool) -> None:
        apply_theme("light" if light else "dark")
        self.settings.set("theme", palette.current().name)

    def _present(self, presenting: bool) -> None:
        self._magnify(presenting)
        self.setWindowState(
            self.windowState() | Qt.WindowState.WindowFullScreen
            if presenting
            else self.windowState() & ~Qt.WindowState.WindowFullScreen
        )

    def _magnify(self, presenting: bool) -> None:
        size = screen.size() if (screen := self.screen()) else _PROJECTOR
        room = _room(size, _PROJECTOR)
        growth = room if room < 1 else max(1, 0.88 * room)
        self._presenting = presenting
        self._scale = max(self._least_scale, PRESENTATION_TYPE * growth * presenting)
        size_type(self._usual_points * self._scale)
        size_toolbars(self, self._scale)
        for workspace in self.workspaces.values():
            workspace.present(presenting)
        QTimer.singleShot(0, self._place_tabs)  # once the new type has reached the menus

    def changeEvent(self, event: QEvent | None) -> None:
        changed = event and event.type() == QEvent.Type.WindowStateChange
        if changed and self._presenting and not self.isFullScreen():
            self._magnify(False)  # the desktop has ended the full screen
        super().changeEvent(event)

    def _show_manual(self, link: str = "") -> None:
        for earlier in self.findChildren(ManualDialog):
            earlier.close()
        (dialog := ManualDialog(self)).show()
        dialog.go_to(manual.follow(link or manual.WORKSPACE_PAGES.get(self._front, "index.md")))

    def _show_keys(self) -> None:
        for earlier in self.findChildren(KeysDialog):
            earlier.close()
        KeysDialog(self, [*self.current.table, *self.table], self.current.gestures).show()

    def _show_about(self) -> None:
        dialogs.tell(
            self,
            f"xtrace {version('xtrace')}\n\nWatch a TRACE network recognize real speech.\n"
            "Free software, under the GNU General Public License, version 3.",
        )

    def dragEnterEvent(self, event: QDragEnterEvent | None) -> None:
        if event and _dropped_path(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent | None) -> None:
        if event and (path := _dropped_path(event)):
            event.acceptProposedAction()
            self.open_path(path)

    def _may_close(self) -> bool:
        try:
            return all(workspace.may_close() for workspace in self.workspaces.values())
        except Exception as error:  # left to Qt, the window would close with the work unsaved
            question = f"Your work may not have been saved: {error}"
            return bool(dialogs.ask(self, question, ["Close anyway"], cautious=True))

    def closeEvent(self, event: QCloseEvent | None) -> None:
        if event and not self._may_close():
            event.ignore()
            return
        self.settings.set("workspace", self._front)
        if self.isFullScreen():
            self._present(False)
        else:
            store_state(self.settings, "geometry", self.saveGeometry())
        for splitters in self._splitters:
            splitters.remember()
        self.hide()  # some work cannot be cut short, and may take a while yet
        try:
            self.shutdown()
        finally:
            self.closed.emit()

    def shutdown(self) -> None:
        """End all work, with no question asked."""
        for timer in self.findChildren(QTimer):
            timer.stop()
        runners = self.findChildren(TaskRunner)
        for tasks in runners:  # all of them first, as one may be waiting for another
            tasks.cancel()
        for tasks in runners:
            tasks.shutdown()
        with ExitStack() as each_whatever_fails:
            for workspace in reversed(self.workspaces.values()):
                each_whatever_fails.callback(workspace.shutdown)


def _room(size: QSize, usual: QSize) -> float:
    return min(size.width() / usual.width(), size.height() / usual.height())


def _return_freed_memory(owner: QWidget) -> None:
    """glibc keeps what each worker thread has freed, until it is asked to give that back."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        timer = QTimer(owner)
        timer.timeout.connect(lambda: trim(0))
        timer.start(5000)


def _dropped_path(event: QDropEvent) -> Path | None:
    content = event.mimeData()
    urls = content.urls() if content else []
    return next((Path(url.toLocalFile()) for url in urls if url.isLocalFile()), None)


def stored_state(settings: Settings, name: str) -> QByteArray:
    """Qt ignores a state that it cannot read, or an empty one."""
    return QByteArray.fromBase64(QByteArray(settings.get(name, "").encode(errors="replace")))


def store_state(settings: Settings, name: str, state: QByteArray) -> None:
    settings.set(name, state.toBase64().data().decode())


class SplitterPositions:
    """The splitters that a workspace is made with, put where the user left them."""

    def __init__(self, name: str, workspace: QWidget, settings: Settings) -> None:
        self._settings = settings
        # With its shape in the key, a splitter that a new release has changed starts afresh.
        self._splitters = {
            f"{name}_splitter_{at}_{str(each.orientation().name).lower()}_{each.count()}": each
            for at, each in enumerate(workspace.findChildren(QSplitter))
        }
        for key, splitter in self._splitters.items():
            splitter.restoreState(stored_state(settings, key))

    def remember(self) -> None:
        for key, splitter in self._splitters.items():
            store_state(self._settings, key, splitter.saveState())
