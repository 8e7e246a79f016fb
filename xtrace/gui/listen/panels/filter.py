"""The controls of the filters."""

from PyQt6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from xtrace.gui.actions import ActionTable
from xtrace.gui.listen.panels.slider import NumberBox
from xtrace.gui.listen.scene import Scene


class FilterPanel(QWidget):
    def __init__(self, scene: Scene, table: ActionTable) -> None:
        super().__init__()
        self._scene = scene
        self.search = QLineEdit()
        self.search.setPlaceholderText("part of a word")
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(lambda text: scene.filter(search=text))
        self.pinned = QLineEdit()
        self.pinned.setPlaceholderText("type words, or click a row's name")
        self.pinned.textEdited.connect(scene.pin_words)
        self.top = QSpinBox()
        self.top.setRange(0, 40)
        self.top.setSpecialValueText("as many as fit")
        self.top.valueChanged.connect(lambda count: scene.filter(top=count))
        self.threshold = NumberBox()
        self.threshold.setButtonSymbols(NumberBox.ButtonSymbols.UpDownArrows)
        self.threshold.setAlignment(self.top.alignment())
        self.threshold.setRange(0, 1)
        self.threshold.setSingleStep(0.05)
        self.threshold.setValue(scene.filters.threshold)
        self.threshold.valueChanged.connect(lambda level: scene.filter(threshold=level))
        form = QFormLayout(self)
        form.setContentsMargins(6, 6, 6, 4)
        form.setVerticalSpacing(3)
        form.addRow("Search", self.search)
        form.addRow("Pinned", self.pinned)
        form.addRow("Top words", self.top)
        form.addRow("Threshold", self.threshold)
        for name in ("floating", "apart", "classes", "estimates"):
            box = QCheckBox(table[name].text())
            box.clicked.connect(table[name].trigger)
            table[name].toggled.connect(box.setChecked)
            form.addRow(box)
        scene.filtered.connect(self._show_pinned)

    def _show_pinned(self) -> None:
        if not self.pinned.hasFocus():
            self.pinned.setText(" ".join(self._scene.filters.pinned))
