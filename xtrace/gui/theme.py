"""The light and dark themes. Painting code reads `theme.current()` each time it paints."""

import html
from dataclasses import dataclass

from PyQt6.QtGui import QColor, QPalette
from PyQt6.QtWidgets import QApplication


@dataclass(frozen=True)
class Theme:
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


DARK = Theme(
    "dark", window="#1f2128", canvas="#15161b", button="#30333d", text="#e8e9ed", faint="#9da2b0",
    line="#3b3f4b", accent="#4c9ffe", playhead="#4fe0e8", good="#5fd38d", warning="#f5b642",
    bad="#ff6b6b", series=("#56b4e9", "#f5a623", "#3ecf9e", "#e58fc4", "#f0e442", "#b0a4ff"),
)  # fmt: skip
LIGHT = Theme(
    "light", window="#f1f2f5", canvas="#ffffff", button="#fbfbfd", text="#1b1d23", faint="#5c6270",
    line="#c8ccd6", accent="#1668d6", playhead="#0097a7", good="#17803d", warning="#a86200",
    bad="#c62828", series=("#0072b2", "#d55e00", "#008a63", "#b5508a", "#8a7a00", "#6250c8"),
)  # fmt: skip
THEMES = {theme.name: theme for theme in (DARK, LIGHT)}

_current = DARK


def current() -> Theme:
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


def apply(name: str) -> None:
    """Colour the whole application. Every widget then gets a `PaletteChange` event."""
    global _current
    _current = theme = THEMES.get(name, DARK)
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.button), QColor(theme.window))
    for colour, roles in (
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.canvas, (role.Base, role.ToolTipBase)),
        (theme.window, (role.AlternateBase,)),
        (theme.faint, (role.PlaceholderText,)),
        (theme.line, (role.Mid,)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
        ("#ffffff", (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, tint(theme.faint, 0.6))
    QApplication.setPalette(palette)
    # A box that is not ticked would vanish into a dark window.
    palette.setColor(role.Base, QColor(theme.line if theme is DARK else theme.canvas))
    QApplication.setPalette(palette, "QCheckBox")
