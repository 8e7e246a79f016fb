"""The playhead: which cycle is shown, how it moves with the sound, and its keys."""

import time
from collections.abc import Callable
from functools import partial

from xtrace import clock
from xtrace.audio.player import Player
from xtrace.gui.models.actions import Action
from xtrace.gui.models.span import TimeSpan
from xtrace.runs.run import Run

SPEEDS = (0.1, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 4.0)
_LEAD_CYCLES = 40
"""The player reads ahead, so at normal speed a growing run must be this far past the playhead."""
_SEEK_REST_SECONDS = 0.15
# fmt: off


class Transport:
    """Moves the playhead through a run's cycles, with its sound. Call `tick` for each frame."""

    def __init__(self, span: TimeSpan, player: Player) -> None:
        self.player = player
        self.cycle = -1
        self.playing = False
        self.live = False
        """The playhead keeps to the microphone's newest cycle."""
        self.listening = False
        """The run grows from the microphone, whether or not the playhead keeps up with it."""
        self.follow = True
        """The view moves with the playhead."""
        self.speed = 1.0
        self.loop = False
        self._span = span
        self._run = self._playing = Run()
        self._excerpt: Run | None = None
        self._expected = 0
        self._sounding = self._repeating = self._driven = False
        self._stretch: tuple[float, float] | None = None
        self._rest_until = 0.0

    @property
    def last(self) -> int:
        """Of a recording that is still being computed, the last that it will have."""
        growing = not (self._run.finished or self.listening)
        return max(self._run.cycles, self._expected * growing) - 1

    @property
    def is_far_ahead(self) -> bool:
        """Whether the playhead is where the run has not come yet."""
        return self.cycle >= max(self._run.cycles, 1)

    def expect(self, cycles: int, excerpt: Run | None) -> None:
        """How long the run will be, and a run of the stretch at a playhead far ahead."""
        self._expected, self._excerpt = cycles, excerpt
        self.cycle = min(self.cycle, self.last)

    @property
    def running(self) -> bool:
        return self.playing or self.live or self._driven

    def load(self, run: Run, listening: bool) -> None:
        self.pause()
        self._run, self.cycle, self.follow, self._expected = run, -1, True, 0
        self.listening = self.live = listening

    def play(self) -> None:
        """On from the playhead; from the start if that is at the end. A selection plays alone."""
        first, last = self._bounds()
        if not first <= self.cycle < last and (self._span.selection or self._run.finished):
            self.cycle = first
        self._silence()
        self.playing, self.live, self.follow = True, False, True

    def pause(self) -> None:
        self._silence()
        self.playing = self.live = self._driven = False

    def go_to(self, cycle: int) -> None:
        """Playing goes on from there."""
        self._silence()
        self._rest_until = time.monotonic() + _SEEK_REST_SECONDS
        self.cycle, self.live, self.follow = min(max(cycle, 0), self.last), False, True

    def toggle(self) -> None:
        (self.pause if self.running else self.play)()

    def seek(self, seconds: float) -> None:
        self.go_to(int(seconds * clock.SLICES_PER_SECOND))

    def stop_following(self) -> None:
        self.follow = False

    def step(self, cycles: int) -> None:
        self.pause()
        self.go_to(self.cycle + cycles)

    def drive_to(self, cycle: int, moving: bool) -> None:
        """Show a cycle with no sound, while the view and the rows behave as in playing."""
        self.step(cycle - self.cycle)
        self._driven = moving

    def go_to_end(self) -> None:
        """Which, while listening, is the present."""
        self.pause()
        self.go_to(self.last)
        self.live = self.listening

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self._silence()

    def set_loop(self, loop: bool) -> None:
        self.loop = loop
        self._silence()

    def stop_listening(self) -> None:
        self.listening = False
        if self.live:
            self.go_to_end()

    def tick(self) -> None:
        if self.live:
            # Sound arrives in bursts. Spreading a burst over a few frames keeps the motion even.
            behind = self.last - self.cycle
            self.cycle += max(min(behind, 1 + (behind > 2)), behind - 6)
        elif self.playing:
            self._follow_sound()

    def _bounds(self) -> tuple[int, int]:
        if self._span.selection is None:
            return 0, self.last
        start, stop = map(clock.seconds_to_slices, self._span.selection)
        return min(start, self.last), min(max(start, stop - 1), self.last)

    def _follow_sound(self) -> None:
        if self._stretch != self._span.selection:
            self._stretch = self._span.selection
            self._silence()
        first, last = self._bounds()
        heard = self._excerpt if self._excerpt and self.is_far_ahead else self._run
        if heard is not self._playing:
            self._playing = heard
            self._silence()
        growing = heard.cycles - 1 < last
        lead = _LEAD_CYCLES * max(1.0, self.speed) * (1 if self._sounding else 2)
        if growing and not heard.first_cycle <= max(self.cycle, 0) <= heard.cycles - 1 - lead:
            self._silence()
            return
        if not self._sounding:
            if time.monotonic() >= self._rest_until:
                self._sound(first, last)
            return
        self.cycle = min(int(self.player.position * clock.SLICES_PER_SECOND + 1e-6), last)
        if not self.player.playing or (self.cycle == self.last and not self._repeating):
            self.cycle = last
            self._silence()
            self.playing = self.loop and last > first
            self.live = self.listening and not self.playing and self._stretch is None

    def _sound(self, first: int, last: int) -> None:
        if not first <= self.cycle < last:
            self.cycle = first
        self._repeating = self.loop and self.cycle == first and last < self._playing.cycles
        stop = clock.slices_to_seconds(last + 1)
        start = clock.slices_to_seconds(self.cycle)
        self.player.play(self._playing.audio, start, stop, self.speed, self._repeating)
        self._sounding = True

    def _silence(self) -> None:
        self.player.stop()
        self._sounding = False


def transport_keys(
    transport: Transport, enabled: Callable[[], object], end_text: str = "To the end"
) -> list[Action]:
    key = partial(Action, enabled=enabled)
    return [
        key("play", "Play", "Play or pause", transport.toggle, "Space",
            icon=lambda: "pause" if transport.running else "play"),
        key("back", "Play", "Back one cycle", partial(transport.step, -1), "Left", icon="back"),
        key("forward", "Play", "Forward one cycle", partial(transport.step, 1), "Right",
            icon="forward"),
        key("far back", "Play", "Back ten cycles", partial(transport.step, -10), "Shift+Left"),
        key("far forward", "Play", "Forward ten cycles", partial(transport.step, 10),
            "Shift+Right"),
        key("start", "Play", "To the start", partial(transport.go_to, 0), "Home", icon="start"),
        key("end", "Play", end_text, transport.go_to_end, "End", icon="end"),
    ]  # fmt: skip
