"""Shown while a result is pinned: what differs between A and B, and how to look at them."""

from PyQt6.QtWidgets import QWidget

from xtrace.gui.actions import ActionTable
from xtrace.gui.listen.comparison import describe_change
from xtrace.gui.listen.panels.parts import note, row, text_button
from xtrace.gui.listen.scene import Scene
from xtrace.gui.theme import plain_tip

VIEWS = {"a": "A", "b": "B", "both": "A over B", "difference": "B − A"}


class CompareBar(QWidget):
    def __init__(self, scene: Scene, table: ActionTable) -> None:
        super().__init__()
        self._scene = scene
        self.summary = note()
        self.summary.setWordWrap(False)
        layout = row(
            *(text_button(table, f"compare {name}", label) for name, label in VIEWS.items()),
            self.summary,
            text_button(table, "next change", "Next change"),
            text_button(table, "unpin", "Unpin"),
        )
        layout.setStretch(len(VIEWS), 1)
        layout.setContentsMargins(6, 1, 6, 1)
        self.setLayout(layout)
        scene.session.changed.connect(self._show)
        self.hide()

    def _show(self) -> None:
        session = self._scene.session
        self.setVisible(session.pinned is not None)
        if session.pinned is None:
            return
        parts = [describe_change(session.pinned.changes[-1], session.shown.changes[-1])]
        if session.pinned.sound is not session.shown.sound:
            parts.insert(0, f"model {session.pinned_model} → {session.recorded_model}")
        changes = ", ".join(filter(None, parts))
        count = len(self._scene.differences)
        text = f"{count or 'No'} word{'s' * (count != 1)} changed with {changes}"
        self.summary.setText(text if changes or count else "A is pinned. Now move a slider.")
        self.summary.setToolTip(plain_tip(self.summary.text()))
