"""A second set of marks under the tiers, with its disagreements coloured."""

from PyQt6.QtCore import QLineF, QRectF, QSize
from PyQt6.QtGui import QColor, QPainter
from PyQt6.QtWidgets import QSizePolicy

from xtrace.gui.widgets import palette
from xtrace.gui.widgets.timeaxis.lane import CENTRE, RIGHT
from xtrace.gui.workspaces.mark.canvas.editor_lane import EditorLane
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.marks import edits
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.phonetics.agreement import MarkPair, like_tier, pair_marks
from xtrace.phonetics.symbols import as_ipa


class OtherMarksLane(EditorLane):
    """Draws the other set's like of the selected tier. It cannot be edited."""

    def __init__(self, editor: MarkEditor) -> None:
        super().__init__(editor)
        self.other: Marks | None = None
        self._paired: tuple[Tier | None, Marks | None] = None, None
        self._pairs: list[MarkPair] = []
        self._differing: set[Mark | None] = set()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.hide()

    def sizeHint(self) -> QSize:
        return QSize(200, round(1.8 * self.line_height))

    def show_marks(self, other: Marks | None) -> None:
        self.other = other
        self.setVisible(other is not None)
        self.update()

    @property
    def tier(self) -> Tier | None:
        own = self.editor.tier
        return like_tier(own, self.other) if own and self.other else None

    def pairs(self) -> list[MarkPair]:
        """With the selected tier as it was before any drag that is under way."""
        document, number = self.editor.document, self.editor.place.tier
        own = document.marks.tiers[number] if document and document.marks.tiers[number:] else None
        if own is not self._paired[0] or self.other is not self._paired[1]:
            self._paired, like = (own, self.other), self.tier
            self._pairs = pair_marks(own, like) if own and like else []
            self._differing = {pair.b for pair in self._pairs if pair.disagrees}
        return self._pairs

    def shows_boundaries(self) -> bool:
        return False

    def paint_plot(self, painter: QPainter) -> None:
        colours, tier = palette.current(), self.tier
        if tier is None:
            painter.setPen(QColor(colours.faint))
            painter.drawText(self.plot, CENTRE, "The other marks have no such tier")
            return
        self.pairs()
        shown = edits.touching(tier, self.span.start, self.span.stop)
        for mark in (tier.marks[index] for index in shown[:: len(shown) // self.width() + 1]):
            box, text = self.stretch(mark.start, mark.end), as_ipa(mark.text[:100])
            if mark in self._differing:
                painter.fillRect(box, palette.tint(colours.warning, 0.3))
            for x in box.left(), box.right():
                painter.drawLine(QLineF(round(x), 0, round(x), self.height()))
            if (
                painter.fontMetrics().horizontalAdvance(text)
                <= (box := box & self.plot).width() + 2
            ):
                painter.drawText(box, CENTRE, text)

    def paint_margins(self, painter: QPainter) -> None:
        painter.setPen(QColor(palette.current().faint))
        painter.drawText(QRectF(0, 0, self.plot.left() - 6, self.height()), RIGHT, "other")
