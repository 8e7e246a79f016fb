"""The program's log, for a window: warnings from any thread arrive as a signal."""

import logging
from functools import partial

from PyQt6.QtCore import QObject

from xtrace.gui.widgets.tasks import Signal


class LoggedWarnings(QObject):
    """Such as which encoding a file was read in. Call `close` when the window closes."""

    warned = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._handler = logging.Handler(logging.WARNING)
        self._handler.emit = lambda record: self.warned.emit(record.getMessage())  # type: ignore[method-assign]
        logging.getLogger("xtrace").addHandler(self._handler)
        self.destroyed.connect(partial(logging.getLogger("xtrace").removeHandler, self._handler))

    def close(self) -> None:
        logging.getLogger("xtrace").removeHandler(self._handler)
