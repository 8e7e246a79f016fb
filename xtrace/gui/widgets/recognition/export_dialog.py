"""The one dialog for exports: what kind, which stretch, how fast, and how large that will be."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from PyQt6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLabel, QWidget

from xtrace import clock
from xtrace.gui.playback.transport import SPEEDS
from xtrace.gui.widgets.layouts import note, row, tool_button
from xtrace.gui.widgets.sliders import NumberBox
from xtrace.runs import activation_tables, exports, page
from xtrace.runs.run import Run

TITLES = {
    ".html": "A page that plays in any browser (HTML)",
    ".png": "A picture of the view (PNG)",
    ".svg": "A drawing of the view (SVG)",
    ".mp4": "A movie with sound (MP4)",
    ".gif": "A silent movie (GIF)",
    ".wav": "The sound (WAV)",
    ".flac": "The sound (FLAC)",
    ".csv": "A table of activations (CSV)",
    ".npz": "Arrays of activations (NPZ)",
}
_MOST_SECONDS = {
    "page": page.MOST_SECONDS,
    "table": clock.slices_to_seconds(activation_tables.MOST_CYCLES),
}


class ExportChoice(NamedTuple):
    """What the user wants exported."""

    suffix: str
    cycles: range
    speed: float


class ExportDialog(QDialog):
    """It starts on the first of `stretches`, each of which gets a button."""

    def __init__(
        self, parent: QWidget, run: Run, stretches: Mapping[str, range], suffix: str, speed: float
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self._run = run
        self.kind, self.speed = QComboBox(), QComboBox()
        self.kind.addItems(TITLES.values())
        self.kind.setCurrentText(TITLES[suffix])
        self.speed.addItems(f"{each:g}×" for each in SPEEDS)
        self.speed.setCurrentIndex(SPEEDS.index(speed))
        self.start, self.end = NumberBox(), NumberBox()
        for box in self.start, self.end:
            box.setRange(0, clock.slices_to_seconds(max(each.stop for each in stretches.values())))
            box.setKeyboardTracking(True)
        self._stretch, self.size_note = QWidget(), note()
        self.stretches = {
            name: tool_button(name, partial(self._take, cycles))
            for name, cycles in stretches.items()
        }
        times = self.start, QLabel("to"), self.end, QLabel("s "), *self.stretches.values(), None
        self._stretch.setLayout(row(*times))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("As", self.kind)
        form.addRow("From", self._stretch)
        form.addRow("Speed", self.speed)
        form.addRow("Size", self.size_note)
        form.addRow(buttons)
        self._take(next(iter(stretches.values())))
        for changed in (
            *(each.currentIndexChanged for each in (self.kind, self.speed)),
            *(each.valueChanged for each in (self.start, self.end)),
        ):
            changed.connect(self._tell)
        self._tell()

    @property
    def choice(self) -> ExportChoice:
        cycles = range(*(clock.seconds_to_slices(box.value()) for box in (self.start, self.end)))
        suffix = list(TITLES)[self.kind.currentIndex()]
        return ExportChoice(suffix, cycles, SPEEDS[self.speed.currentIndex()])

    def _take(self, cycles: range) -> None:
        self.start.setValue(clock.slices_to_seconds(cycles.start))
        self.end.setValue(clock.slices_to_seconds(cycles.stop))

    def _tell(self) -> None:
        suffix, cycles, speed = self.choice
        kind = next(kind for kind, suffixes in exports.KINDS.items() if suffix in suffixes)
        seconds, problem = clock.slices_to_seconds(len(cycles)), ""
        self._stretch.setEnabled(kind != "picture")
        self.speed.setEnabled(kind == "movie")
        if kind != "picture" and not cycles:
            problem = "The end must come after the start."
        elif seconds > _MOST_SECONDS.get(kind, seconds):
            most = round(_MOST_SECONDS[kind], -1)
            problem = f"A {kind} holds at most {most:g} s. Choose a shorter stretch."
        if self.go:
            self.go.setEnabled(not problem)
        size = 0 if problem else exports.likely_bytes(suffix, self._run, cycles, speed) / 1e6
        lasting = "" if kind == "picture" else f", for {seconds / speed ** (kind == 'movie'):.1f} s"
        self.size_note.setText(problem or f"about {float(f'{size:.2g}'):,g} MB{lasting}")
