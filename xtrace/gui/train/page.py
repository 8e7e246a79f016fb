"""How the Train workspace is laid out."""

from typing import TYPE_CHECKING

from PyQt6.QtWidgets import QSplitter, QToolBar, QVBoxLayout, QWidget

from xtrace.gui.listen.panels.parts import column, note

if TYPE_CHECKING:
    from xtrace.gui.train.workspace import TrainWorkspace

_TOOLS = (
    {"database": "Database"},
    {"train": "Train", "resume": "Resume", "cancel": "Cancel"},
    {"listen": "Listen with this model"},
)


def lay_out(w: "TrainWorkspace") -> None:
    tools = QToolBar()
    for group in _TOOLS:
        if tools.actions():
            tools.addSeparator()
        for name, label in group.items():
            w.buttons[name] = w.table.button(name, label)
            tools.addWidget(w.buttons[name])
    w.log.setReadOnly(True)
    w.log.setPlaceholderText("What the training has to say is shown here.")
    w.bar.setTextVisible(False)
    w.bar.setRange(0, 1000)
    w.bar.setFixedHeight(8)
    loss, error = (
        note("Loss on the training speech, by step"),
        note("Held-out slices wrong, in %, by step"),
    )
    across = QSplitter()
    across.addWidget(_panel(w.form, w.bar, w.state, w.log, growing=[w.log]))
    across.addWidget(_panel(loss, w.loss, error, w.error, w.figures, growing=[w.loss, w.error]))
    across.addWidget(_panel(w.matrix, growing=[w.matrix]))
    across.setChildrenCollapsible(False)
    across.setSizes([2800, 2700, 4500])
    whole = QVBoxLayout(w)
    whole.setContentsMargins(0, 0, 0, 0)
    whole.setSpacing(0)
    whole.addWidget(tools)
    whole.addWidget(across, 1)
    w.setFocusProxy(w.form.database)


def _panel(*parts: QWidget, growing: list[QWidget]) -> QWidget:
    panel = QWidget()
    layout = column(panel)
    for part in parts:
        layout.addWidget(part, part in growing)
    return panel
