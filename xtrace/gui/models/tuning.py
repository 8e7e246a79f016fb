"""The parameters under the user's hand, with undo."""

from dataclasses import replace
from typing import Any

from xtrace.gui.models.events import Event
from xtrace.gui.models.undo import UndoStack
from xtrace.network.parameters import Parameters


class ParameterTuning:
    """The parameters that the sliders show and change, with undo."""

    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self.changed = Event()
        self.replayed = Event()
        """`shown` has changed, and `parameters` has not."""
        self._replayed: Parameters | None = None
        self.history: UndoStack[Parameters] = UndoStack()
        self._set_aside: tuple[Parameters, UndoStack[Parameters]] | None = None

    @property
    def own(self) -> Parameters:
        """The user's, which are set aside while a saved run has brought others."""
        return self._set_aside[0] if self._set_aside else self.parameters

    def borrow(self, parameters: Parameters) -> None:
        """A saved run's. They, and whatever is done to them, last until `give_back`."""
        self._set_aside = self._set_aside or (self.parameters, self.history)
        self.start_from(parameters)

    def give_back(self) -> None:
        if self._set_aside:
            (parameters, self.history), self._set_aside = self._set_aside, None
            self._become(parameters)

    @property
    def shown(self) -> Parameters:
        """What the sliders show, and what moving one starts from."""
        return self._replayed or self.parameters

    def replay(self, parameters: Parameters | None) -> None:
        """Show those that a run had at the playhead, or with None the user's own again."""
        if parameters is not self._replayed:
            self._replayed = parameters
            self.replayed.emit()

    def apply(self, parameters: Parameters, gesture: object = None) -> None:
        """Changes in a row with the same `gesture`, such as one drag, are one step to undo."""
        if parameters == self.shown:
            return
        self.history.record(self.parameters, gesture)
        self._become(parameters)

    def start_from(self, parameters: Parameters) -> None:
        """Begin afresh, with nothing to undo."""
        self.history = UndoStack()
        self._become(parameters)

    def set(self, name: str, value: Any, gesture: object = None) -> None:
        self.apply(replace(self.shown, **{name: value}), gesture)

    def undo(self) -> None:
        if self.history.past:
            self._become(self.history.undo(self.parameters))

    def redo(self) -> None:
        if self.history.future:
            self._become(self.history.redo(self.parameters))

    def _become(self, parameters: Parameters) -> None:
        self.parameters, self._replayed = parameters, None
        self.changed.emit()
