"""Saving a stack of lanes as a picture or a drawing."""

from pathlib import Path

from PyQt6.QtCore import QBuffer, QIODevice, QPoint
from PyQt6.QtGui import QColor, QImage, QPainter
from PyQt6.QtSvg import QSvgGenerator
from PyQt6.QtWidgets import QWidget

from xtrace.errors import InputError
from xtrace.gui.models.scene import Scene
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.lanes.transcript import TranscriptView
from xtrace.gui.widgets.timeaxis.lane import Lane
from xtrace.outputs import beginning_with, save_output
from xtrace.runs.exports import kind_of

PNG_SCALE = 2
_PICTURE = beginning_with("a picture", rb"\x89PNG|<\?xml.*<svg")


def save_picture(path: Path, lanes: QWidget, scene: Scene) -> None:
    if kind_of(path) != "picture":
        raise InputError("a picture's name must end in .png or .svg", path)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if path.suffix.lower() == ".svg":
        _draw_svg(buffer, lanes, scene)
    else:
        image = QImage(lanes.size() * PNG_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(PNG_SCALE)
        lanes.render(image)
        image.save(buffer, "PNG")
    save_output(path, _PICTURE, buffer.data().data())


def _draw_svg(buffer: QBuffer, lanes: QWidget, scene: Scene) -> None:
    """Qt writes clipping into SVG wrongly, so there is none. A lane's margins cover what its
    plot spills, and a lane that is partly scrolled away goes under its neighbours."""
    parts = [
        part
        for part in lanes.findChildren(QWidget)
        if isinstance(part, Lane | TranscriptView)
        and part.isVisibleTo(lanes)
        and not (lanes.isVisible() and part.visibleRegion().isEmpty())
    ]
    parts.sort(key=lambda part: part.visibleRegion().boundingRect() == part.rect())
    drawing = QSvgGenerator(QSvgGenerator.SvgVersion.SvgTiny12)
    drawing.setOutputDevice(buffer)
    drawing.setSize(lanes.size())
    drawing.setViewBox(lanes.rect())
    drawing.setResolution(lanes.logicalDpiY())
    drawing.setTitle(scene.recording.name)
    drawing.setDescription(f"TRACE at cycle {scene.cycle}")
    scene.exporting = True
    try:
        with QPainter(drawing) as painter:
            painter.fillRect(lanes.rect(), QColor(palette.current().window))
            for part in parts:
                painter.save()
                painter.translate(part.mapTo(lanes, QPoint()))
                painter.setFont(part.font())
                part.paint(painter)
                painter.restore()
    finally:
        scene.exporting = False
