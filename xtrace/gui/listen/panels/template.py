"""A drawing of one word's template: when each of its phonemes may be heard."""

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PyQt6.QtWidgets import QWidget

from xtrace.gui import theme
from xtrace.lexicon.entries import Entry, Pronunciation, Templates, Windows
from xtrace.lexicon.timing import windows_of

_MOST_ROWS = 6


def _rows_needed(windows: Windows) -> int:
    """Windows overlap, so the phonemes take turns on enough rows to keep them apart."""
    for rows in range(1, _MOST_ROWS):
        if all(one[1] <= other[0] for one, other in zip(windows, windows[rows:], strict=False)):
            return rows
    return _MOST_ROWS


class TemplateView(QWidget):
    """Of the word's first pronunciation. Hidden while there is no word."""

    def __init__(self) -> None:
        super().__init__()
        self.phonemes: Pronunciation = ()
        self.windows: Windows = ()
        self.hide()

    def show_template(self, entry: Entry | None, templates: Templates | None) -> None:
        self.phonemes = entry.pronunciations[0] if entry else ()
        self.windows = windows_of(entry, 0, templates) if entry else ()
        rows = _rows_needed(self.windows)
        self.setFixedHeight((rows + 1) * (self.fontMetrics().height() + 1))
        lines = [
            f"{phoneme}  {onset:.2f} to {offset:.2f} s"
            for phoneme, (onset, offset) in zip(self.phonemes, self.windows, strict=False)
        ]
        self.setToolTip(theme.plain_tip("\n".join(lines)) if lines else "")
        self.setVisible(bool(self.phonemes))
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colours, painter = theme.current(), QPainter(self)
        spans = self.windows or tuple((at, at + 1) for at in range(len(self.phonemes)))
        length = max((offset for _, offset in spans), default=1)
        scale, height = (self.width() - 1) / length, self.fontMetrics().height() + 1
        edge = Qt.PenStyle.SolidLine if self.windows else Qt.PenStyle.DashLine
        for at, (phoneme, (onset, offset)) in enumerate(zip(self.phonemes, spans, strict=True)):
            top = at % _rows_needed(self.windows) * height
            bar = QRectF(onset * scale, top, (offset - onset) * scale, height - 2)
            painter.setPen(QPen(QColor(colours.accent), 1, edge))
            painter.setBrush(theme.tint(colours.accent, 0.2))
            painter.drawRect(bar)
            painter.setPen(QColor(colours.text))
            painter.drawText(bar, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, phoneme)
        painter.setPen(QColor(colours.faint))
        foot = QRectF(0, self.height() - height, self.width(), height)
        painter.drawText(
            foot, Qt.AlignmentFlag.AlignLeft, "0" if self.windows else "each of any length"
        )
        painter.drawText(
            foot, Qt.AlignmentFlag.AlignRight, f"{length:.2f} s" if self.windows else ""
        )
