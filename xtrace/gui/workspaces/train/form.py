"""The choices that make a training's request."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QSpinBox, QToolButton, QWidget

from xtrace.errors import InputError
from xtrace.gui.models.settings import Settings
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.icons import icon
from xtrace.gui.widgets.layouts import row
from xtrace.gui.widgets.tasks import Signal
from xtrace.paths import user_folder
from xtrace.training.request import TrainingRequest

ADAPT = "adapt"
_KINDS = {
    ADAPT: "Standard, adapted from a model",
    "standard": "Standard, from scratch",
    "tdnn": "1992: monolithic TDNN",
    "hybrid": "1992: hybrid TDNN",
    "pd-tdnn": "1992: pairwise TDNN",
}
_LABELS = {
    "": "As suits the marks",
    "arpabet": "ARPAbet (English)",
    "report": "The 1992 report's 40",
    "marks": "The marks' own",
    "lexicon": "The lexicon's own",
}


def _choice(texts: dict[str, str], tip: str) -> QComboBox:
    box = QComboBox()
    for value, text in texts.items():
        box.addItem(text, value)
    box.setToolTip(tip)
    return box


def _path(field: QLineEdit) -> Path | None:
    text = field.text().strip()
    try:
        return Path(text).expanduser() if text else None
    except RuntimeError:  # no such user's home
        return Path(text)


class TrainingForm(QWidget):
    """The training's choices, filled in as they last were, so that it can be resumed."""

    changed = Signal()

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings, self._rows = settings, QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self.database = self._field("Database", "a folder of speech", self.pick_database)
        self.marks = self._field("Marks", "beside the audio", self._pick_marks)
        self.lexicon = self._field("Lexicon", "the database's own", self._pick_lexicon)
        self.kind = _choice(_KINDS, "Adapting takes a few minutes, and needs the least speech")
        self._rows.addRow("Front end", self.kind)
        self.base = self._field("Adapt", "the shipped model", self._pick_base)
        self.labels = _choice(_LABELS, "The phonemes to learn")
        self._rows.addRow("Labels", self.labels)
        self.steps = QSpinBox()
        self.steps.setRange(0, 1_000_000)
        self.steps.setSingleStep(100)
        self.steps.setSpecialValueText("stop by held-out takes")
        self._rows.addRow("Steps", self.steps)
        self.out = self._field("Save as", "", self._pick_out)
        self._fields = self.database, self.marks, self.lexicon, self.base, self.out
        self._restore()
        for field in self._fields:
            field.textChanged.connect(self._follow)
        self.kind.currentIndexChanged.connect(self._follow)
        self._follow()

    def _field(self, label: str, empty: str, pick: Callable[[], Path | None]) -> QLineEdit:
        field, button = QLineEdit(), QToolButton()
        field.setPlaceholderText(empty)
        field.setAccessibleName(label)
        button.setIcon(icon("open"))
        button.setToolTip("Choose…")
        button.clicked.connect(lambda: field.setText(str(pick() or field.text())))
        self._rows.addRow(label, row(field, button))
        return field

    def pick_database(self) -> Path | None:
        return dialogs.folder_to_open(self, "A database to train on")

    def _pick_marks(self) -> Path | None:
        return dialogs.folder_to_open(self, "A folder with the database's TextGrids")

    def _pick_lexicon(self) -> Path | None:
        return dialogs.file_to_open(self, "A lexicon", "Lexicons (*.txt);;All files (*)")

    def _pick_base(self) -> Path | None:
        return dialogs.file_to_open(self, "A model to adapt", dialogs.MODEL_FILES)

    def _pick_out(self) -> Path | None:
        return dialogs.file_to_save(
            self, "Save the model as", dialogs.MODEL_FILES, str(self.target)
        )

    @property
    def target(self) -> Path:
        name, kind = (_path(self.database) or Path()).absolute().name, self.kind.currentData()
        name += ".model" if kind == ADAPT else f"-{kind}.model"
        return _path(self.out) or user_folder() / "models" / name

    def _follow(self) -> None:
        self.base.setEnabled(self.kind.currentData() == ADAPT)
        self.out.setPlaceholderText(self.target.name if self.database.text() else "a model file")
        self.changed.emit()

    def request(self) -> TrainingRequest:
        if (database := _path(self.database)) is None:
            raise InputError("choose a database to train on, or record one")
        kind = self.kind.currentData()
        return TrainingRequest(
            (database,),
            self.target,
            frontend="standard" if kind == ADAPT else kind,
            adapt=str(_path(self.base) or "english") if kind == ADAPT else None,
            phonemes=self.labels.currentData() or None,
            lexicon=str(_path(self.lexicon) or "") or None,
            marks=_path(self.marks),
            steps=self.steps.value() or None,
        )

    def remember(self) -> None:
        choices = [box.currentData() for box in (self.kind, self.labels)]
        self._settings.set("train_form", [*(field.text() for field in self._fields), *choices])
        self._settings.set("train_steps", self.steps.value())

    def _restore(self) -> None:
        texts = self._settings.texts("train_form")
        for field, text in zip(self._fields, texts, strict=False):
            field.setText(text)
        for box, text in zip((self.kind, self.labels), texts[len(self._fields) :], strict=False):
            box.setCurrentIndex(max(box.findData(text), 0))
        self.steps.setValue(self._settings.get("train_steps", 0))
