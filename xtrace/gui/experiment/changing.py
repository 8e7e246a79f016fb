"""Changing the item's recording where the mouse has selected."""

import math

from PyQt6.QtWidgets import QWidget

from xtrace import clock
from xtrace.errors import InputError
from xtrace.experiments.stimuli import load_recording
from xtrace.gui import dialogs
from xtrace.gui.experiment.bench import Bench
from xtrace.gui.experiment.edits import Edits
from xtrace.gui.experiment.filing import Filing
from xtrace.gui.experiment.network_view import NetworkView


class Changing:
    def __init__(
        self, owner: QWidget, bench: Bench, edits: Edits, filing: Filing, network: NetworkView
    ) -> None:
        self._owner, self._bench, self._edits = owner, bench, edits
        self._filing, self._network = filing, network

    def _selection(self) -> list[float]:
        if (selection := self._network.selection) is None:
            raise InputError("Drag across the sound to select a stretch first.")
        return selection

    def _add(self, change: dict[str, object]) -> None:
        number = self._bench.focus.trial.item
        self._edits.add_change(number, change)
        self._network.span.select(0, 0)  # so that Space plays the change among its neighbours
        self._bench.look_at_item(number, alone=True)

    def replace(self, sound: str) -> None:
        self._add({"replace": self._selection(), "with": sound})

    def splice(self) -> None:
        at = self._selection()[0]
        if other := self._other("The recording that takes over", at):
            self._add({"splice": other[0], "at": at, "from": other[1]})

    def blend(self) -> None:
        stretch = self._selection()
        if other := self._other("The recording to blend with", stretch[0]):
            self._add({"blend": other[0], "over": stretch, "from": other[1]})

    def _other(self, title: str, at: float) -> tuple[str, float] | None:
        """Another recording's name, and the second from which it is used."""
        if (path := self._filing.choose_recording(title)) is None:
            return None
        length = clock.samples_to_seconds(len(load_recording(path).samples))
        question = f"From which second of it? It lasts {length:.2f} s."
        if (
            answer := dialogs.ask_text(self._owner, question, f"{at if at < length else 0:g}")
        ) is None:
            return None
        try:
            start = float(answer.replace(",", ".").strip().removesuffix("s"))
        except ValueError:
            start = math.nan
        if not 0 <= start < length:
            raise InputError(f"Give a time from 0 to {length:.2f} s, not {answer!r:.40}.")
        return self._bench.document.name_for(path), start
