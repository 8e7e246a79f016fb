"""A test set's lists: its errors, their confusions, A against B, and the settings tried."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtGui import QColor, QKeyEvent
from PyQt6.QtWidgets import QComboBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from xtrace.gui.widgets import dialogs, palette
from xtrace.gui.widgets.layouts import NO_MARGINS, column, row, tool_button
from xtrace.gui.widgets.tasks import Signal
from xtrace.network.parameters import Parameters
from xtrace.runs.differences import describe_parameters

if TYPE_CHECKING:
    from xtrace.evaluation.word_errors import WordError
    from xtrace.gui.workspaces.listen.pinned_set import ScoredSetup

MOST_LISTED = 2000
ERRORS, CONFUSIONS, AGAINST, HISTORY = VIEWS = "Errors", "Confusions", "A against B", "History"
_HEADINGS = {
    ERRORS: ["Said", "Heard", "In"],
    CONFUSIONS: ["Said", "Heard", "Count"],
    AGAINST: ["Said", "Heard", "B has"],
    HISTORY: ["No.", "Errors", "Settings"],
}
_HELD, _SHOWN = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.DisplayRole
_ARROWS = Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Left, Qt.Key.Key_Right


class SteppingTree(QTreeWidget):
    """Keeps the arrow keys while it has the focus."""

    def event(self, event: QEvent | None) -> bool:
        is_arrow = isinstance(event, QKeyEvent) and event.key() in _ARROWS
        if event and is_arrow and event.type() == QEvent.Type.ShortcutOverride:
            event.accept()
            return True
        return super().event(event)


class ScoreLists(QWidget):
    """One list at a time. A click on a heading sorts it."""

    chosen = Signal(object)
    """A `WordError`."""
    restored = Signal(object)
    """A `ScoredSetup` of the history."""

    def __init__(self) -> None:
        super().__init__()
        self._history: Sequence[ScoredSetup] = ()
        self._latest: ScoredSetup | None = None
        self._changes: list[tuple[str, WordError]] = []
        self._held: list[WordError | ScoredSetup] = []
        self.view, self.tree = QComboBox(), SteppingTree()
        self.view.addItems(VIEWS)
        self.view.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.view.currentIndexChanged.connect(self._change_view)
        self.tree.setUniformRowHeights(True)
        self.tree.setMinimumHeight(50)
        self.tree.setIndentation(12)
        self.tree.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for signal in self.tree.currentItemChanged, self.tree.itemClicked:
            signal.connect(self._choose)
        self.export = tool_button("", self._export, "Save the errors as CSV", "export")
        heading = row(self.view, self.export, grows=self.view)
        column(self, heading, self.tree, grows=self.tree, margins=NO_MARGINS)
        self._change_view()

    def show_scores(
        self,
        latest: "ScoredSetup",
        history: Sequence["ScoredSetup"],
        changes: list[tuple[str, "WordError"]],
    ) -> None:
        """Each of `changes` is "fixed" or "broken"."""
        same = len(history) == len(self._history) and self.view.currentText() == HISTORY
        self._latest, self._history, self._changes = latest, tuple(history), changes
        if not same:
            self._fill()

    def _change_view(self) -> None:
        view = self.view.currentText()
        self.tree.setHeaderLabels(_HEADINGS[view])
        self.tree.setRootIsDecorated(view == CONFUSIONS)
        if header := self.tree.header():
            modes = QHeaderView.ResizeMode
            header.setSectionResizeMode(
                modes.ResizeToContents if view == HISTORY else modes.Stretch
            )
            by = {CONFUSIONS: 2, HISTORY: 0}.get(view, -1)
            header.setSortIndicator(by, Qt.SortOrder.DescendingOrder)
        self._fill()

    def _fill(self) -> None:
        view, errors = self.view.currentText(), self._latest.errors if self._latest else []
        self.tree.blockSignals(True)
        self.tree.setSortingEnabled(False)
        self.tree.clear()
        self._held = []
        if view == ERRORS:
            for error in errors[:MOST_LISTED]:
                self._add(self.tree, error, error.said, error.heard, error.id)
        elif view == CONFUSIONS:
            self._fill_confusions(errors)
        elif view == AGAINST:
            colours = {"fixed": palette.current().good, "broken": palette.current().bad}
            for kind, error in self._changes[:MOST_LISTED]:
                item = self._add(self.tree, error, error.said, error.heard, kind)
                item.setForeground(2, QColor(colours[kind]))
        else:
            for number, each in enumerate(self._history, 1):
                self._add(self.tree, each, number, each.score.errors, self._settings(each))
        self.tree.setSortingEnabled(True)
        self.tree.blockSignals(False)

    def _fill_confusions(self, errors: Sequence["WordError"]) -> None:
        groups: dict[tuple[str | None, str | None], list[WordError]] = defaultdict(list)
        for error in errors:
            groups[error.said, error.heard].append(error)
        for pair, group in sorted(groups.items(), key=lambda item: -len(item[1]))[:MOST_LISTED]:
            parent = self._add(self.tree, group[0], *pair, len(group))
            for error in group[: max(MOST_LISTED - len(self._held), 0)]:
                self._add(parent, error, error.id).setFirstColumnSpanned(True)

    def _settings(self, tried: "ScoredSetup") -> str:
        parameters, lexicon = tried.setup
        other = lexicon is not self._history[0].setup[1]
        parts = (
            describe_parameters(Parameters(), parameters),
            lexicon.name * other,
            lexicon.priming.model,
            "a topic" * bool(lexicon.priming.topic),
        )
        return ", ".join(filter(None, parts)) or "the defaults"

    def _add(
        self, parent: QTreeWidget | QTreeWidgetItem, held: "WordError | ScoredSetup", *cells: object
    ) -> QTreeWidgetItem:
        item = QTreeWidgetItem(parent)
        for at, cell in enumerate(cells):
            item.setData(at, _SHOWN, "–" if cell is None else cell)
        item.setToolTip(len(cells) - 1, palette.plain_tip(str(getattr(held, "id", cells[-1]))))
        item.setData(0, _HELD, len(self._held))
        self._held.append(held)
        return item

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item and self.tree.hasFocus():
            signal = self.restored if self.view.currentText() == HISTORY else self.chosen
            signal.emit(self._held[item.data(0, _HELD)])

    def _export(self) -> None:
        from xtrace.evaluation.scoring import WordPair
        from xtrace.evaluation.word_errors import save_errors

        errors = self._latest.errors if self._latest else []
        rows: list[tuple[str, WordError]] = [(WordPair(e.said, e.heard).kind, e) for e in errors]
        if path := dialogs.file_to_save(self, "Save the errors", "CSV (*.csv)", "errors.csv"):
            save_errors(path, self._changes if self.view.currentText() == AGAINST else rows)
