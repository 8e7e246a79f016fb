"""Small parts and layouts that the panels share."""

from collections.abc import Callable, Iterable, Mapping

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QTabWidget,
    QToolBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from xtrace.gui.widgets.icons import icon
from xtrace.gui.widgets.scrolling import WheelScrollsOnly

NO_MARGINS = (0, 0, 0, 0)


def note(text: str = "", wrap: bool = True) -> QLabel:
    """A label of plain text, which never widens its panel."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    policy = label.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    label.setSizePolicy(policy)
    return label


def sentence(text: str) -> str:
    """With a capital, unless it starts with a name such as a file's."""
    return text[:1].upper() + text[1:] if text.partition(" ")[0].isalpha() else text


def row(*parts: QWidget | None, grows: QWidget | None = None) -> QHBoxLayout:
    """Side by side. None is a gap that stretches."""
    layout = QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        else:
            layout.addWidget(part, part is grows)
    return layout


def column(
    panel: QWidget,
    *parts: QWidget | QLayout,
    grows: object = None,
    margins: tuple[int, int, int, int] = (6, 4, 6, 4),
    spacing: int = 4,
) -> QVBoxLayout:
    """Lay a panel's parts out one above another."""
    layout = QVBoxLayout(panel)
    layout.setContentsMargins(*margins)
    layout.setSpacing(spacing)
    for part in parts:
        if isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part, part is grows)
    return layout


def scrolling(content: QWidget, area: QScrollArea | None = None) -> QScrollArea:
    area = QScrollArea() if area is None else area
    area.setWidget(content)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    WheelScrollsOnly(area)
    return area


def stacked(
    *parts: QWidget, grows: QWidget, inside: QWidget | None = None, spacing: int = 1
) -> QWidget:
    """One above another, edge to edge, in a new widget unless one is given."""
    stack = QWidget() if inside is None else inside
    column(stack, *parts, grows=grows, margins=NO_MARGINS, spacing=spacing)
    return stack


def toolbar(*groups: Iterable[QWidget], bar: QToolBar | None = None) -> QToolBar:
    """With a line between the groups."""
    bar = QToolBar() if bar is None else bar
    for group in groups:
        if bar.actions():
            bar.addSeparator()
        for part in group:
            bar.addWidget(part)
    return bar


def side_by_side(*parts: QWidget, sizes: list[int]) -> QSplitter:
    splitter = QSplitter()
    splitter.setChildrenCollapsible(False)
    for number, part in enumerate(parts):
        splitter.addWidget(part)
        splitter.setStretchFactor(number, 1)
    splitter.setSizes(sizes)
    return splitter


class SidePanels(QSplitter):
    """The two groups of tabbed panels beside the lanes."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._groups: list[QTabWidget] = []
        self._shown_before: bool | None = None

    @property
    def presenting(self) -> bool:
        return self._shown_before is not None

    def present(self, on: bool) -> None:
        """They are hidden for a presentation, and afterwards are as they were before it."""
        if on and self._shown_before is None:
            self._shown_before = not self.isHidden()
            self.hide()
        elif not on and self._shown_before is not None:
            self.setVisible(self._shown_before)
            self._shown_before = None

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
        return QSize(15 * self.fontMetrics().height() + 105, 200)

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


def text_box(placeholder: str, clearable: bool = False) -> QLineEdit:
    box = QLineEdit()
    box.setPlaceholderText(placeholder)
    box.setClearButtonEnabled(clearable)
    return box


def tool_button(
    text: str, run: Callable[[], object], tip: str = "", shape: str = ""
) -> QToolButton:
    """A button that is no row of the table of actions. With an icon and no text, it is flat."""
    button = QToolButton()
    button.setText(text)
    button.setToolTip(tip)
    button.clicked.connect(lambda: run())
    if shape:
        button.setIcon(icon(shape))
        button.setAutoRaise(not text)
    if shape and text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button
