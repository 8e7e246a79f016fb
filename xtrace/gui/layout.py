"""What the shell does for every workspace's layout: remember its splitters, size its toolbars."""

from PyQt6.QtCore import QByteArray, QSize
from PyQt6.QtWidgets import QApplication, QSplitter, QToolBar, QWidget

from xtrace.gui.settings import Settings

_ICON_PIXELS = 20
_TOOLBAR_SPACING = 3


def stored_state(settings: Settings, name: str) -> QByteArray:
    """Qt ignores a state that it cannot read, or an empty one."""
    return QByteArray.fromBase64(QByteArray(settings.get(name, "").encode(errors="replace")))


def store_state(settings: Settings, name: str, state: QByteArray) -> None:
    settings.set(name, state.toBase64().data().decode())


class Splitters:
    """The splitters that a workspace is made with, put where the user left them."""

    def __init__(self, name: str, workspace: QWidget, settings: Settings) -> None:
        self._settings = settings
        # With its shape in the key, a splitter that a new release has changed starts afresh.
        self._splitters = {
            f"{name}_splitter_{at}_{each.orientation().name.lower()}_{each.count()}": each
            for at, each in enumerate(workspace.findChildren(QSplitter))
        }
        for key, splitter in self._splitters.items():
            splitter.restoreState(stored_state(settings, key))

    def remember(self) -> None:
        for key, splitter in self._splitters.items():
            store_state(self._settings, key, splitter.saveState())


def size_toolbars(root: QWidget, scale: float) -> None:
    """The same icons and spacing everywhere. `scale` is the type's, against its usual size."""
    pixels = round(_ICON_PIXELS * scale**0.5)
    for bar in root.findChildren(QToolBar):
        bar.setIconSize(QSize(pixels, pixels))
        if layout := bar.layout():
            layout.setSpacing(_TOOLBAR_SPACING)


def size_type(points: float) -> None:
    font = QApplication.font()
    font.setPointSizeF(points)
    QApplication.setFont(font)
