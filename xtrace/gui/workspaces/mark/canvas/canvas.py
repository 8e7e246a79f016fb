"""The marking canvas: the lanes on one time axis, and where labels are typed."""

from collections.abc import Callable, Sequence

from PyQt6.QtCore import QPoint, QRect, Qt
from PyQt6.QtGui import QInputMethodEvent, QKeyEvent
from PyQt6.QtWidgets import (
    QApplication,
    QScrollBar,
    QWidget,
)

from xtrace.gui.models.sound_tiles import spectrogram, waveform
from xtrace.gui.models.tiles import Tiles
from xtrace.gui.widgets.layouts import NO_MARGINS, column
from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.widgets.timeaxis.lane import Ruler
from xtrace.gui.workspaces.mark.canvas.dendrogram import MarkDendrogramLane
from xtrace.gui.workspaces.mark.canvas.editor_lane import EditorLane
from xtrace.gui.workspaces.mark.canvas.label_entry import LabelEntry
from xtrace.gui.workspaces.mark.canvas.other_marks import OtherMarksLane
from xtrace.gui.workspaces.mark.canvas.play_bars import PlayBars
from xtrace.gui.workspaces.mark.canvas.tier_lane import TierLane
from xtrace.gui.workspaces.mark.canvas.track_lanes import (
    EstimatesLane,
    SpectrogramLane,
    WaveformLane,
)
from xtrace.gui.workspaces.mark.model import tracks
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.gui.workspaces.mark.model.inventory import SHIPPED, LabelInventory, labels_in_use
from xtrace.gui.workspaces.mark.model.tracks import DisplaySettings
from xtrace.marks.tiers import Mark, Tier, tier_role

_SCROLL_STEPS_PER_SECOND = 1000
_WIDEST_ENTRY_LINES = 12
_WIDEST_MARGIN_LINES = 10


class MarkCanvas(QWidget):
    """Stacks the lanes of sound and tiers, and opens the field for a label as one is typed."""

    status = Signal(str)

    def __init__(self, editor: MarkEditor) -> None:
        super().__init__()
        self.editor = editor
        self.display = DisplaySettings()
        self.inventory: LabelInventory | None = SHIPPED["ARPAbet"]
        self._with_own = SHIPPED
        self._tracks: dict[tuple[object, ...], Tiles] = {}
        self._zooms: list[tuple[float, float]] = []
        self.waveform = WaveformLane(editor)
        self.spectrogram = SpectrogramLane(editor)
        self.dendrogram = MarkDendrogramLane(editor)
        self.estimates = EstimatesLane(editor)
        self.tiers = TierLane(editor, self.inventory_of)
        self.other_marks, self.play_bars = OtherMarksLane(editor), PlayBars(editor)
        self.lanes: list[EditorLane] = [
            self.waveform,
            self.spectrogram,
            self.dendrogram,
            self.estimates,
            self.tiers,
            self.other_marks,
        ]
        ruler = self._ruler = Ruler(editor.span)
        ruler.left_margin, ruler.right_margin = EditorLane.left_margin, EditorLane.right_margin
        self.scroll_bar = QScrollBar(Qt.Orientation.Horizontal)
        layout = column(self, margins=NO_MARGINS, spacing=2)
        for lane, stretch in zip(self.lanes, (2, 5, 4, 3, 0, 0), strict=True):
            layout.addWidget(lane, stretch)
            lane.readout.connect(self.status)
            lane.pressed.connect(self._take_focus)
        layout.addWidget(self.play_bars)
        self.play_bars.readout.connect(self.status)
        layout.addWidget(ruler)
        layout.addWidget(self.scroll_bar)
        self.entry = LabelEntry(self)
        self.entry.finished.connect(self._set_label)
        self.tiers.label_wanted.connect(self.edit_label)
        self.scroll_bar.valueChanged.connect(self._scroll)
        editor.span.moved.connect(self._follow_span)
        editor.edited.connect(self._fit_names)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)

    def show_sound(self, display: DisplaySettings) -> None:
        """Follow the editor's document and the display. Tracks that stay the same are kept."""
        self.display, document, kept = display, self.editor.document, self._tracks
        self._tracks = {}
        self.estimates.setVisible(display.estimates)
        self.dendrogram.setVisible(display.dendrogram)
        self.dendrogram.set_tiles({})
        if document is None:
            return
        sound, top_hz = document.sound, min(display.top_hz, document.sound.rate / 2)

        def track(make: Callable[..., Tiles], *settings: object) -> dict[str, Tiles]:
            key = (make, sound, *settings)
            self._tracks[key] = kept.get(key) or make(sound, *settings)
            return {make.__name__: self._tracks[key]}

        over = track(spectrogram, display.window_ms, top_hz)
        if display.power:
            over |= track(tracks.power)
        if display.pitch:
            over |= track(tracks.pitch, display.pitch_floor_hz, display.pitch_ceiling_hz)
        if display.formants:
            over |= track(tracks.formants, display.fixed_ceiling_hz, document.voice)
        self.spectrogram.display, self.spectrogram.top_hz = display, top_hz
        self.spectrogram.set_tiles(over)
        self.waveform.set_tiles(track(waveform))
        self.estimates.set_tiles(track(tracks.estimates, self.editor.model))

    def _fit_names(self) -> None:
        """The margin grows with the tiers' names, as a speaker's are long."""
        metrics, tiers = self.fontMetrics(), self.editor.marks.tiers
        widest = max((metrics.horizontalAdvance(tier.name[:100]) for tier in tiers), default=0)
        lines = min(
            max(widest / metrics.height() + 1, EditorLane.left_margin), _WIDEST_MARGIN_LINES
        )
        for lane in (*self.lanes, self.play_bars, self._ruler):
            if lane.left_margin != lines:
                lane.left_margin = lines
                lane.update()

    def _take_focus(self) -> None:
        self.entry.end()
        self.setFocus()

    def cancel_drag(self) -> None:
        for lane in self.lanes:
            lane.end_drag(keep=False)

    # The view

    def zoom_to(self, start: float, stop: float) -> None:
        span = self.editor.span
        self._zooms.append((span.start, span.stop))
        span.show(start, stop)

    def zoom(self, factor: float) -> None:
        """About the selection, if it is in view."""
        span, place = self.editor.span, self.editor.place
        middle = (place.start + place.end) / 2
        if not span.start < middle < span.stop:
            middle = span.start + span.width / 2
        self.zoom_to(middle - span.width / factor / 2, middle + span.width / factor / 2)

    def zoom_back(self) -> None:
        if self._zooms:
            self.editor.span.show(*self._zooms.pop())

    def _scroll(self, value: int) -> None:
        self.editor.span.pan(value / _SCROLL_STEPS_PER_SECOND - self.editor.span.start)

    def _follow_span(self) -> None:
        span, bar = self.editor.span, self.scroll_bar
        start, width, duration = (
            min(round(seconds * _SCROLL_STEPS_PER_SECOND), 2**30)
            for seconds in (span.start, span.width, span.duration)
        )
        bar.blockSignals(True)
        bar.setRange(0, max(0, duration - width))
        bar.setPageStep(width)
        bar.setSingleStep(max(1, width // 20))
        bar.setValue(start)
        bar.blockSignals(False)
        if self.entry.active:
            self.entry.setGeometry(self._entry_box())

    # Labels

    def inventory_of(self, tier: int) -> LabelInventory | None:
        """Any speaker's phones have one. ARPAbet gives way where a tier is written in IPA."""
        own = self.editor.onsets()[tier]
        if own.tier.points or tier_role(own.tier.name)[1] != "phones":
            return None
        if self.inventory is not SHIPPED["ARPAbet"]:
            return self.inventory
        return self._with_own["IPA" if own.in_ipa else "ARPAbet"]

    def take_database_labels(self, labels: Sequence[str]) -> None:
        self._with_own = {name: each.with_labels(labels) for name, each in SHIPPED.items()}
        self.tiers.update()

    def offered_labels(self) -> LabelInventory:
        """For the selected tier."""
        editor, tier = self.editor, self.editor.tier or Tier("")
        said = (
            editor.document.transcript
            if editor.document and tier_role(tier.name)[1] == "words"
            else ""
        )
        return (self.inventory_of(editor.place.tier) if editor.tier else None) or labels_in_use(
            tier, said
        )

    def _entry_box(self) -> QRect:
        place, lane = self.editor.place, self.tiers
        box = lane.box(place.tier, self.editor.mark or Mark(place.start, place.start, ""))
        text = self.fontMetrics().horizontalAdvance(
            self.editor.mark.text[:200] if self.editor.mark else ""
        )
        width = round(
            max(
                min(box.width(), text + _WIDEST_ENTRY_LINES * lane.line_height),
                5 * lane.line_height,
            )
        )
        left = min(
            max(round(min(box.center().x() - width / 2, box.left())), 0), lane.width() - width
        )
        corner = lane.mapToParent(QPoint(left, round(box.top()) + 2))
        return QRect(corner.x(), corner.y(), width, round(box.height()) - 4)

    def edit_label(self) -> None:
        editor, tier = self.editor, self.editor.tier
        if tier is None or editor.document is None or self.entry.active:
            return
        editor.span.reveal(editor.place.start)
        text = editor.mark.text if editor.mark else ""
        self.entry.begin(self._entry_box(), text, self.offered_labels())

    def _set_label(self, text: str) -> None:
        self.editor.set_label(text)
        inventory = self.inventory_of(self.editor.place.tier)
        if inventory and inventory.lacks(text):
            self.status.emit(
                f"⚠ “{text[:40]}” is not in the inventory, {inventory.name}. It is kept."
            )

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        """Typing replaces the selected label, and Backspace shortens it."""
        if event is None or self.entry.active:
            return super().keyPressEvent(event)
        held = event.modifiers()
        # Control with Alt is how Windows reports AltGr.
        is_command = held & Qt.KeyboardModifier.ControlModifier and (
            not held & Qt.KeyboardModifier.AltModifier
        )
        is_text = event.text().strip() and event.text().isprintable() and not is_command
        if not is_text and event.key() != Qt.Key.Key_Backspace:
            return super().keyPressEvent(event)
        self.edit_label()
        if self.entry.active:
            if not is_text:
                self.entry.deselect()
            self.entry.keyPressEvent(event)

    def inputMethodEvent(self, event: QInputMethodEvent | None) -> None:
        if event and event.commitString():
            self.edit_label()
            if self.entry.active:
                QApplication.sendEvent(self.entry, event)
