"""A save that runs on a thread of its own, while the marks go on being edited."""

from concurrent.futures import ThreadPoolExecutor

from xtrace.gui.mark.model.document import Document

MANY_MARKS = 3000
"""Fewer are saved in too short a time to notice."""


class Saving:
    """Writes the marks as they are now, unless that would lose more than is `accepted`."""

    def __init__(self, document: Document, accepted: set[str]) -> None:
        self.document = document
        self._storage, self._marks = document.storage, document.marks
        document.being_written = self._marks
        thread = ThreadPoolExecutor(1, "saving")
        self._written = thread.submit(self._write, accepted)
        thread.shutdown(wait=False)

    def _write(self, accepted: set[str]) -> bool:
        if whole := accepted.issuperset(self._storage.losses(self._marks)):
            self._storage.write(self._marks)
        return whole

    def wait(self) -> None:
        self._written.exception()

    def finish(self) -> bool:
        """Wait, and tell the document. False if nothing was written. Raises what writing did."""
        if self._written.exception() is None and self._written.result():
            self.document.written(self._storage, self._marks)
        else:
            self.document.not_written()
        return self._written.result()
