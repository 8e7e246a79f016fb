"""The submenus that several workspaces have: lexicons, presets and sound devices."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMenu, QWidget

from xtrace.audio import devices
from xtrace.audio.files import AUDIO_SUFFIXES
from xtrace.gui.models.settings import Settings
from xtrace.gui.models.tuning import ParameterTuning
from xtrace.gui.playback.devices import INPUT_CHANNEL, Direction, chosen_device, device_names
from xtrace.gui.widgets import dialogs
from xtrace.lexicon.files import shipped_lexicons
from xtrace.network.parameters import PRESETS

_INPUTS_OFFERED = 8
AUDIO_PATTERNS = " ".join(f"*{suffix}" for suffix in sorted(AUDIO_SUFFIXES))
LEXICON_SUFFIXES = (".txt", ".dict", ".xml", ".json")
LEXICON_FILES = f"Lexicons (*{' *'.join(LEXICON_SUFFIXES)} *.jt);;All files (*)"


def add_choice(
    menu: QMenu, text: str, run: Callable[[], object] | None, checked: bool | None = None
) -> None:
    """An entry of a submenu that is filled as it opens. With no `run` it is a greyed note."""
    entry = QAction(text.replace("&", "&&").replace("\t", " "), menu)
    entry.setEnabled(run is not None)
    entry.setCheckable(checked is not None)
    entry.setChecked(bool(checked))
    if run:
        entry.triggered.connect(lambda: run())
    menu.addAction(entry)


def choose_lexicon(parent: QWidget, use: Callable[[Path], object]) -> None:
    if path := dialogs.file_to_open(parent, "Open a lexicon", LEXICON_FILES):
        use(path)


def fill_lexicon_menu(
    menu: QMenu,
    use: Callable[[str | Path], object],
    in_use: str | None,
    others: Iterable[tuple[str, Callable[[], object], bool | None]] = (),
    open_text: str = "Open…",
) -> None:
    """`use` gets a shipped lexicon's name or a file. `others` are arguments of `add_choice`."""
    for name in shipped_lexicons():
        add_choice(menu, name, partial(use, name), None if in_use is None else name == in_use)
    for other in others:
        add_choice(menu, *other)
    menu.addSeparator()
    add_choice(menu, open_text, partial(choose_lexicon, menu.parentWidget() or menu, use))


def fill_preset_menu(tuning: ParameterTuning, menu: QMenu) -> None:
    for name, parameters in PRESETS.items():
        add_choice(menu, name, partial(tuning.apply, parameters), parameters == tuning.shown)


def fill_device_menu(
    menu: QMenu, direction: Direction, settings: Settings, choose: Callable[[str], object]
) -> None:
    names, chosen = device_names(direction), chosen_device(settings, direction)
    for name in ("", *names):
        add_choice(menu, name or "The system's default", partial(choose, name), name == chosen)
    if not names:
        add_choice(menu, devices.portaudio_problem() or "None was found", None)
    elif direction == "input" and (inputs := menu.addMenu("Its input")):

        def use(number: int) -> None:
            settings.set(INPUT_CHANNEL, number)
            choose(chosen)

        for number in range(_INPUTS_OFFERED + 1):
            text = f"Input {number}" if number else "All that have sound"
            add_choice(inputs, text, partial(use, number), number == settings.get(INPUT_CHANNEL, 0))
