"""Shown while a result is pinned: what differs between A and B, and how to look at them."""

from PyQt6.QtWidgets import QWidget

from xtrace.gui.models.scene import Scene
from xtrace.gui.widgets.actions import ActionTable, text_button
from xtrace.gui.widgets.layouts import note, row
from xtrace.gui.widgets.palette import plain_tip
from xtrace.runs.differences import describe_change

VIEWS = {"a": "A", "b": "B", "both": "A over B", "difference": "B − A"}


class CompareBar(QWidget):
    """Says what differs between the pinned run and the present one, and offers views."""

    def __init__(self, scene: Scene, table: ActionTable) -> None:
        super().__init__()
        self._scene = scene
        self.summary = note(wrap=False)
        layout = row(
            *(text_button(table, f"compare {name}", label) for name, label in VIEWS.items()),
            self.summary,
            text_button(table, "next change", "Next change"),
            text_button(table, "unpin", "Unpin"),
            grows=self.summary,
        )
        layout.setContentsMargins(6, 1, 6, 1)
        self.setLayout(layout)
        scene.runs.changed.connect(self._show)
        self.hide()

    def _show(self) -> None:
        session = self._scene.runs
        self.setVisible(session.pinned is not None)
        if session.pinned is None:
            return
        parts = [describe_change(session.pinned.changes[-1], session.shown.changes[-1])]
        if session.pinned_model == session.recorded_model:
            if session.pinned.hearing != session.shown.hearing:
                parts.insert(0, f"hearing {session.pinned.hearing} → {session.shown.hearing}")
        else:
            parts.insert(0, f"model {session.pinned_model} → {session.recorded_model}")
        changes = ", ".join(filter(None, parts))
        count = len(self._scene.differences)
        text = f"{count or 'No'} word{'s' * (count != 1)} changed with {changes}"
        self.summary.setText(text if changes or count else "A is pinned. Now move a slider.")
        self.summary.setToolTip(plain_tip(self.summary.text()))
