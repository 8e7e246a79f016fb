"""The two groups of tabs beside the lanes."""

from collections.abc import Mapping

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtWidgets import QSplitter, QTabWidget, QWidget


class Side(QSplitter):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._groups: list[QTabWidget] = []

    def add_group(self, panels: Mapping[str, QWidget]) -> None:
        tabs = QTabWidget()
        tabs.setDocumentMode(True)
        if bar := tabs.tabBar():
            bar.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for name, panel in panels.items():
            tabs.addTab(panel, name)
        self.addWidget(tabs)
        self._groups.append(tabs)

    def minimumSizeHint(self) -> QSize:
        return QSize(22 * self.fontMetrics().height(), 200)

    def reveal(self, panel: QWidget, lines: int = 0) -> None:
        """Bring a panel to the front, with room for at least so many lines of text."""
        self.show()
        for number, tabs in enumerate(self._groups):
            pages = (tabs.widget(index) for index in range(tabs.count()))
            for page in pages:
                if page and (page is panel or page.isAncestorOf(panel)):
                    tabs.setCurrentWidget(page)
                    self._make_room(number, max(lines, 8) * self.fontMetrics().height())

    def _make_room(self, number: int, height: int) -> None:
        sizes = self.sizes()
        height = min(height, sum(sizes) - 8 * self.fontMetrics().height())
        if sizes[number] < height:
            sizes[number], sizes[1 - number] = height, sum(sizes) - height
            self.setSizes(sizes)
