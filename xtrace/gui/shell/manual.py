"""The manual in a window of its own. It reads the installed pages, so it needs no network."""

from collections.abc import Iterator

from PyQt6.QtCore import QSize, Qt, QUrl
from PyQt6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextLength,
    QTextTable,
)
from PyQt6.QtWidgets import QDialog, QTextBrowser, QTreeWidget, QTreeWidgetItem, QWidget

from xtrace.gui.models import manual
from xtrace.gui.models.manual import Place
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.layouts import column, row, side_by_side, stacked, text_box, tool_button

_PLACE = Qt.ItemDataRole.UserRole
_MARGIN = 18


class PageView(QTextBrowser):
    """One page of Markdown, with room between its paragraphs and pictures that fit its width."""

    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self.place = Place("", manual.FOLDER / "index.md")
        self._document = QTextDocument(self)
        self._document.setDocumentMargin(_MARGIN)
        self._pictures: dict[str, QImage] = {}
        self.setDocument(self._document)

    def show_place(self, place: Place) -> None:
        self.place, self._pictures = place, {}
        self._document.setDefaultFont(self.font())
        self._document.setMarkdown(manual.with_plain_bars(place.page.read_text("utf-8")))
        self._style()
        self._fit_pictures()
        layout, bar = self._document.documentLayout(), self.verticalScrollBar()
        headings = (block for block in self._blocks() if block.blockFormat().headingLevel() > 1)
        found = next((h for h in headings if manual.anchor_of(h.text()) == place.anchor), None)
        if layout and bar:
            layout.blockBoundingRect(self._document.lastBlock())  # lays the whole page out
            bar.setValue(round(layout.blockBoundingRect(found).top()) - _MARGIN if found else 0)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._fit_pictures()

    def _blocks(self) -> Iterator[QTextBlock]:
        return map(self._document.findBlockByNumber, range(self._document.blockCount()))

    def _pieces(self) -> list[QTextCursor]:
        """A selection for each link, picture and other stretch that has one look."""
        pieces = []
        for block in self._blocks():
            for span in block.textFormats():
                pieces.append(cursor := QTextCursor(self._document))
                cursor.setPosition(first := block.position() + span.start)
                cursor.setPosition(first + span.length, QTextCursor.MoveMode.KeepAnchor)
        return pieces

    def _style(self) -> None:
        colours, line = palette.current(), self.fontMetrics().height()
        (editing := QTextCursor(self._document)).beginEditBlock()
        for block in self._blocks():
            cursor, look = QTextCursor(block), block.blockFormat()
            if look.hasProperty(QTextFormat.Property.BlockCodeLanguage):
                look.setNonBreakableLines(False)
                look.setBackground(QColor(colours.window))
            elif not cursor.currentTable():
                look.setTopMargin(line * (1.2 if look.headingLevel() > 1 else 0.4))
                look.setBottomMargin(0.4 * line)
            cursor.setBlockFormat(look)
        for cursor in self._pieces():
            letters = cursor.charFormat()
            if letters.isAnchor():
                letters.setForeground(QColor(colours.accent))
            if letters.fontFixedPitch():
                letters.setFontPointSize(0.95 * self.font().pointSizeF())
            cursor.setCharFormat(letters)
        for table in root.childFrames() if (root := self._document.rootFrame()) else []:
            if isinstance(table, QTextTable):
                grid = table.format()
                grid.setCellPadding(5)
                grid.setBorderBrush(QColor(colours.line))
                grid.setWidth(QTextLength(QTextLength.Type.PercentageLength, 100))
                table.setFormat(grid)
        editing.endEditBlock()

    def _fit_pictures(self) -> None:
        """Qt would shrink them without smoothing, which makes their text unreadable."""
        room, ratio = self.width() - 4 * _MARGIN, self.devicePixelRatioF()
        for cursor in self._pieces():
            if (look := cursor.charFormat().toImageFormat()).isValid():
                if (name := look.name()) not in self._pictures:
                    self._pictures[name] = QImage(str(self.place.page.parent / name))
                picture = self._pictures[name]
                look.setWidth(width := min(room, picture.width()))
                smooth = Qt.TransformationMode.SmoothTransformation
                shown = picture.scaledToWidth(round(width * ratio), smooth)
                self._document.addResource(
                    QTextDocument.ResourceType.ImageResource, QUrl(name), shown
                )
                cursor.setCharFormat(look)


class ManualDialog(QDialog):
    """The list of pages, or of what a search has found, beside the page."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("xtrace manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._visited: list[Place] = []
        self.page, self.tree = PageView(), QTreeWidget()
        self.page.anchorClicked.connect(self._follow)
        self.tree.setHeaderHidden(True)
        self.tree.setRootIsDecorated(False)
        self.tree.currentItemChanged.connect(self._choose)
        self.search = text_box("Search the manual", clearable=True)
        self.search.textChanged.connect(self._list)
        self.search.returnPressed.connect(self._choose_first)
        self.back = tool_button("Back", self._go_back, "Return to the page before")
        (top := QWidget()).setLayout(row(self.search, self.back))
        side = stacked(top, self.tree, grows=self.tree)
        column(self).addWidget(side_by_side(side, self.page, sizes=[2800, 7200]))
        self._list("")
        line = self.fontMetrics().height()
        self.resize(QSize(72 * line, 50 * line).boundedTo(0.92 * parent.size()))

    def go_to(self, place: Place) -> None:
        self._visited.append(place)
        self.back.setEnabled(len(self._visited) > 1)
        self.page.show_place(place)

    def _go_back(self) -> None:
        self._visited.pop()
        self.go_to(self._visited.pop())

    def _follow(self, url: QUrl) -> None:
        if url.scheme():
            QDesktopServices.openUrl(url)
        elif (place := manual.follow(url.toString(), self.page.place.page)).page.is_file():
            self.go_to(place)

    def _list(self, sought: str) -> None:
        groups = manual.contents()
        if sought.strip():
            found = manual.search(sought)
            groups = {"Found" if found else "Nothing was found": found}
        self.tree.clear()
        bold = self.font()
        bold.setBold(True)
        for heading, places in groups.items():
            group = QTreeWidgetItem(self.tree, [heading])
            group.setFont(0, bold)
            for place in places:
                item = QTreeWidgetItem(group, [place.title])
                item.setData(0, _PLACE, place)
                item.setToolTip(0, place.title)
        self.tree.expandAll()

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item and (place := item.data(0, _PLACE)):
            self.go_to(place)

    def _choose_first(self) -> None:
        if group := self.tree.topLevelItem(0):
            self.tree.setCurrentItem(group.child(0))
