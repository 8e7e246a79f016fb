"""Labels that are laid out once, as a lane draws the same ones in every frame of a scroll."""

from collections.abc import Iterable

from cachetools import LRUCache
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QFont, QPainter, QStaticText, QTransform

_KEPT = 2000


class LabelCache:
    """Measures and draws single lines of plain text in one font."""

    def __init__(self, font: QFont) -> None:
        self.font = font
        self._known: LRUCache[str, tuple[QStaticText, float, float]] = LRUCache(_KEPT)

    def _laid_out(self, text: str) -> tuple[QStaticText, float, float]:
        if text not in self._known:
            static = QStaticText(text)
            static.setTextFormat(Qt.TextFormat.PlainText)
            static.prepare(QTransform(), self.font)
            self._known[text] = static, static.size().width(), static.size().height()
        return self._known[text]

    def width(self, text: str) -> float:
        return self._laid_out(text)[1]

    def paint(self, painter: QPainter, labels: Iterable[tuple[float, float, str]]) -> None:
        """Each is centred on its point."""
        painter.setFont(self.font)
        for x, y, text in labels:
            static, width, height = self._laid_out(text)
            painter.drawStaticText(round(x - width / 2), round(y - height / 2), static)
