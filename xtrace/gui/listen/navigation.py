"""Moving about a run by its words, and zooming."""

from xtrace import clock
from xtrace.errors import InputError
from xtrace.gui.listen.scene import Scene
from xtrace.gui.listen.transport import SPEEDS
from xtrace.network.network import Winner


class Navigation:
    def __init__(self, scene: Scene) -> None:
        self._scene, self._session = scene, scene.session
        self._transport, self._span = scene.session.transport, scene.span

    def _winners(self) -> list[Winner]:
        """Of the whole run, even while only a part of it has been re-run."""
        session = self._session
        return (session.shown if session.has_copy(0, None) else session.recorded).winners

    def _go(self, cycle: int) -> None:
        self._transport.step(cycle - self._transport.cycle)

    def next_word(self, direction: int) -> None:
        """Go to the cycle that announced the next word, or the one before."""
        now = self._transport.cycle
        beyond = (w for w in self._winners()[::direction] if direction * (w.cycle - now) > 0)
        if winner := next(beyond, None):
            self._go(winner.cycle)

    def find_word(self, text: str) -> None:
        """Go to the next winner that holds the text, coming round at the end."""
        piece = "_".join(text.casefold().split())
        found = [winner for winner in self._winners() if piece in winner.word.casefold()]
        found = [winner for winner in found if winner.word.casefold() == piece] or found
        if not found:
            raise InputError(f"“{text}” was not heard in this run.")
        self._go(next((w for w in found if w.cycle > self._transport.cycle), found[0]).cycle)

    def next_change(self) -> None:
        """Go to just after the next word that differs between A and B."""
        cycles = [self.settled_after(end) for _, end in self._scene.differences]
        self._go(next((cycle for cycle in cycles if cycle > self._transport.cycle), cycles[0]))

    def settled_after(self, seconds: float) -> int:
        """A cycle by which any word that ends then has been announced."""
        deadline = self._session.tuning.parameters.deadline_cycles
        return min(clock.seconds_to_slices(seconds) + deadline, self._transport.last)

    def change_speed(self, steps: int) -> None:
        at = SPEEDS.index(self._transport.speed) + steps
        self._transport.set_speed(SPEEDS[min(max(at, 0), len(SPEEDS) - 1)])

    def zoom(self, factor: float) -> None:
        span = self._span
        in_view = span.playhead is not None and span.start <= span.playhead <= span.stop
        span.zoom(factor, span.playhead if in_view else None)

    def zoom_to_selection(self) -> None:
        if self._span.selection:
            self._span.show(*self._span.selection)

    def zoom_out_fully(self) -> None:
        self.zoom(1e-6)
