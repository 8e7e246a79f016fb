"""The dendrogram under the spectrogram, where a click makes a region a mark."""

from PyQt6.QtCore import QEvent, QPointF, Qt
from PyQt6.QtGui import QMouseEvent, QPainter

from xtrace.gui.mark.canvas.sound_lane import SoundLane
from xtrace.gui.mark.model.hierarchy import Piece
from xtrace.gui.timeaxis.dendrogram import Regions, describe_region, paint_distance_scale
from xtrace.recognizers.insides import Region

WIDEST_SECONDS = 20


class RegionsLane(SoundLane):
    """A drag selects, as in the other lanes, but grabs no boundary."""

    hovered: Region | None = None
    _pieces: list[Piece] | None = None
    _regions = Regions()

    def paint_sound(self, painter: QPainter) -> None:
        hierarchy, span = self.editor.hierarchy, self.span
        if hierarchy is None:
            return
        if span.width > WIDEST_SECONDS:
            self.paint_note(painter, f"Zoom in to {WIDEST_SECONDS} s or less to see the dendrogram")
            return
        missing = hierarchy.missing(hierarchy.keys(span.start, span.stop))
        self.want(hierarchy, missing + hierarchy.missing(hierarchy.keys(span.start, span.stop, 1)))
        self._in_view_regions().paint(painter, self, self.hovered)
        if missing and not self._regions:
            self.paint_note(painter, "Growing the dendrogram…")

    def paint_margins(self, painter: QPainter) -> None:
        paint_distance_scale(painter, self)

    def _in_view_regions(self) -> Regions:
        hierarchy, span = self.editor.hierarchy, self.span
        shown = hierarchy and span.width <= WIDEST_SECONDS
        pieces = hierarchy.known(span.start, span.stop) if hierarchy and shown else []
        if pieces != self._pieces:
            self._pieces, self.hovered = pieces, None
            self._regions = Regions([region for piece in pieces for region in piece.regions])
        return self._regions

    def region_at(self, at: QPointF) -> Region | None:
        inside = self.plot.contains(at)
        return self._in_view_regions().at(self, self.time_at(at.x()), at.y()) if inside else None

    def describe(self, seconds: float, y: float) -> str:
        region, tier = self._in_view_regions().at(self, seconds, y), self.editor.tier
        if region is None or tier is None:
            return super().describe(seconds, y)
        return f"{describe_region(region)}    A click makes it a mark of “{tier.name[:40]}”"

    def boundary_near(self, at: QPointF) -> float | None:
        return None

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        super().mouseMoveEvent(event)
        self._hover(self.region_at(event.position()) if event and not event.buttons() else None)

    def leaveEvent(self, event: QEvent | None) -> None:
        super().leaveEvent(event)
        self._hover(None)

    def _hover(self, region: Region | None) -> None:
        if region != self.hovered:
            self.hovered = region
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        clicked = self._press is not None and not self._press.moved
        super().mouseReleaseEvent(event)
        plain = event and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if event and clicked and plain and (region := self.region_at(event.position())):
            self._mark(region)

    def _mark(self, region: Region) -> None:
        editor, before = self.editor, self._labels()
        editor.mark_stretch(region.start, region.end)
        mark, text = editor.mark, "Type its label, or press Tab to hear it"
        if mark and mark.text:
            text = f"“{mark.text[:40]}” now fits the region"
        if (gone := before - self._labels()) > 0:
            text += f". Labels replaced: {gone}. Undo brings them back."
        self.readout.emit(text)

    def _labels(self) -> int:
        return len(self.editor.tier.labelled) if self.editor.tier else 0
