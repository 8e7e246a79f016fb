"""The colours of the themes. Painting code reads `palette.current()` each time it paints."""

import html
from dataclasses import dataclass

from PyQt6.QtGui import QColor


@dataclass(frozen=True)
class Theme:
    """The colours of one theme, by what they are used for."""

    name: str
    window: str
    canvas: str
    button: str
    text: str
    faint: str
    line: str
    accent: str
    playhead: str
    good: str
    warning: str
    bad: str
    series: tuple[str, ...]
    rest: str
    """Of a heatmap where nothing is active."""
    unheard: str
    """Of a heatmap where there is nothing to show, or not yet."""
    ties: tuple[str, ...]
    """Taken in turn by a sentence's words, to tie each to its stretch of sound."""


DARK = Theme(
    "dark", window="#1f2128", canvas="#15161b", button="#30333d", text="#e8e9ed", faint="#9da2b0",
    line="#3b3f4b", accent="#4c9ffe", playhead="#4fe0e8", good="#5fd38d", warning="#f5b642",
    bad="#ff6b6b", series=("#56b4e9", "#f5a623", "#3ecf9e", "#e58fc4", "#f0e442", "#b0a4ff"),
    rest="#000004", unheard="#1a1b22", ties=("#ffffff", "#ffd98a", "#b9f0c8", "#ffb8dc"),
)  # fmt: skip
LIGHT = Theme(
    "light", window="#f1f2f5", canvas="#ffffff", button="#fbfbfd", text="#1b1d23", faint="#5c6270",
    line="#c8ccd6", accent="#1668d6", playhead="#0097a7", good="#17803d", warning="#a86200",
    bad="#c62828", series=("#0072b2", "#d55e00", "#008a63", "#b5508a", "#8a7a00", "#6250c8"),
    rest="#ffffff", unheard="#e4e6ec", ties=("#1b1d23", "#8a4b00", "#0d6b35", "#a3246b"),
)  # fmt: skip
THEMES = {palette.name: palette for palette in (DARK, LIGHT)}
AHEAD_OPACITY = 0.35
"""Of what lies past the playhead of a paused run."""

_current = DARK


def current() -> Theme:
    return _current


def use(name: str) -> Theme:
    global _current
    _current = THEMES.get(name, DARK)
    return _current


def tint(colour: str, opacity: float) -> QColor:
    tinted = QColor(colour)
    tinted.setAlphaF(opacity)
    return tinted


def faded(colour: str) -> str:
    """Most of the way to the window's colour, yet opaque, so that overlaps do not show."""
    pairs = zip(QColor(colour).getRgb(), QColor(_current.window).getRgb(), strict=True)
    return QColor(*(round(0.3 * own + 0.7 * behind) for own, behind in pairs)).name()


def plain_tip(text: str) -> str:
    """A tooltip that shows `text` as it is, wrapped, whatever markup it seems to hold."""
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>"
