"""The list of keys, made from the tables that bind them."""

from collections.abc import Iterable

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDialog, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from xtrace.gui.actions import Action


class KeysDialog(QDialog):
    def __init__(
        self, parent: QWidget, actions: Iterable[Action], gestures: list[tuple[str, str]]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Keys and mouse")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        groups: dict[str, list[list[str]]] = {"Mouse": [[what, how] for how, what in gestures]}
        for action in actions:
            if action.keys:
                menu = action.menu.partition("/")[0]
                groups.setdefault(menu, []).append([action.title, action.shown_keys])
        self.tree = QTreeWidget()
        self.tree.setHeaderLabels(["To do this", "Use"])
        bold = self.font()
        bold.setBold(True)
        for name, rows in groups.items():
            if rows:
                group = QTreeWidgetItem(self.tree, [name])
                group.setFont(0, bold)
                group.addChildren(QTreeWidgetItem(row) for row in rows)
        self.tree.expandAll()
        self.tree.resizeColumnToContents(0)
        QVBoxLayout(self).addWidget(self.tree)
        self.tree.setColumnWidth(0, self.tree.columnWidth(0) + 24)
        self.resize(620, 600)
