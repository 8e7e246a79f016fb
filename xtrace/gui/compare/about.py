"""The chosen recognizer in words: how it works, its lanes, its model, its cost and its notes."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QToolButton, QWidget

from xtrace.errors import InputError
from xtrace.gui import dialogs
from xtrace.gui.actions import ActionTable
from xtrace.gui.compare.board import Board
from xtrace.gui.compare.guides import GUIDES
from xtrace.gui.compare.lanes.panel import cpu_text
from xtrace.gui.compare.session import CompareSession
from xtrace.gui.listen.panels.parts import column, note, row, sentence
from xtrace.recognizers.protocol import RIVALS

_LONGEST_NOTE = 1500


class AboutPanel(QWidget):
    def __init__(self, session: CompareSession, board: Board, table: ActionTable) -> None:
        super().__init__()
        self._session, self._board = session, board
        self.name, self.guide, self.text, self.model = note(), note(), note(), note()
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        for label in (self.name, self.guide):
            label.setTextFormat(Qt.TextFormat.RichText)
        self.change = table.button("own model", "Change")
        self.report = QToolButton()
        self.report.setText("Show the error's report")
        self.report.clicked.connect(self._report)
        layout = column(self)
        heading = row(self.name, self.model, self.change)
        heading.setStretch(0, 2)
        heading.setStretch(1, 3)
        layout.addLayout(heading)
        layout.addWidget(self.report)
        layout.addWidget(self.guide)
        layout.addSpacing(6)
        layout.addWidget(self.text)
        layout.addStretch(1)
        board.changed.connect(self._show)
        self._show()

    def _unexpected(self) -> Exception | None:
        entrant = self._session.entrants.get(self._session.chosen)
        return None if not entrant or isinstance(entrant.error, InputError) else entrant.error

    def _show(self) -> None:
        name = self._session.chosen
        state = next(line.row for line in self._board.lines if line.row.name == name)
        parts = []
        if state.finished and state.cpu_seconds and state.heard_seconds:
            parts.append(
                f"{cpu_text(state.cpu_seconds)} of CPU time for {state.heard_seconds:.1f} s of"
                f" sound: {state.cpu_seconds / state.heard_seconds:.1%} of a core."
            )
        parts += [f"Stopped: {state.problem}"] * bool(state.problem)
        parts += [sentence(text[:_LONGEST_NOTE]) for text in state.notes]
        own = self._session.own.get(name)
        self.name.setText(f"<b>{name}</b>")
        self.guide.setText(f"{GUIDES[name].working}<p><b>Its lanes.</b> {GUIDES[name].reading}")
        self.guide.setVisible(not state.problem)
        self.text.setText("\n\n".join(parts))
        self.model.setText(f"Model: {own.path.name if own and own.path else 'shipped'}")
        for part in (self.model, self.change):
            part.setVisible(name in RIVALS)
        self.report.setVisible(self._unexpected() is not None)

    def _report(self) -> None:
        if error := self._unexpected():
            dialogs.report_error(self.window() or self, error)
