"""The parameters under the user's hand, with undo."""

from dataclasses import replace
from typing import Any

from xtrace.gui.events import Event
from xtrace.network.parameters import Parameters


class Tuning:
    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self.changed = Event()
        self.replayed = Event()
        """`shown` has changed, and `parameters` has not."""
        self._replayed: Parameters | None = None
        self._past: list[Parameters] = []
        self._future: list[Parameters] = []
        self._gesture: object = None

    @property
    def shown(self) -> Parameters:
        """What the sliders show, and what moving one starts from."""
        return self._replayed or self.parameters

    def replay(self, parameters: Parameters | None) -> None:
        """Show those that a run had at the playhead, or with None the user's own again."""
        if parameters is not self._replayed:
            self._replayed = parameters
            self.replayed.emit()

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def apply(self, parameters: Parameters, gesture: object = None) -> None:
        """Changes in a row with the same `gesture`, such as one drag, are one step to undo."""
        if parameters == self.shown:
            return
        if gesture is None or gesture is not self._gesture:
            self._past.append(self.parameters)
        self._future.clear()
        self._become(parameters, gesture)

    def start_from(self, parameters: Parameters) -> None:
        """Begin afresh, with nothing to undo."""
        self._past, self._future = [], []
        self._become(parameters)

    def set(self, name: str, value: Any, gesture: object = None) -> None:
        self.apply(replace(self.shown, **{name: value}), gesture)

    def undo(self) -> None:
        if self._past:
            self._future.append(self.parameters)
            self._become(self._past.pop())

    def redo(self) -> None:
        if self._future:
            self._past.append(self.parameters)
            self._become(self._future.pop())

    def _become(self, parameters: Parameters, gesture: object = None) -> None:
        self.parameters, self._gesture, self._replayed = parameters, gesture, None
        self.changed.emit()
