"""How much sound had been heard when each slice got its estimate."""

from bisect import bisect_right
from dataclasses import dataclass, field
from operator import itemgetter

from xtrace import clock


@dataclass
class LookAhead:
    """Live it is a fixed delay. Heard whole, a slice waits for the end of its stretch."""

    delay_samples: int
    """How far past a slice's end the sound had gone, at the least."""
    stretches: list[tuple[int, int]] = field(default_factory=list)
    """In order: the slice at which each ends, and the samples that had come by then."""

    def add_stretch(self, stop: int, samples: int) -> None:
        if not self.stretches or stop > self.stretches[-1][0]:
            self.stretches.append((stop, samples))

    def of_slices(self, start: int, stop: int) -> list[tuple[int, int]]:
        """The stretches that those slices are in."""
        first, last = (bisect_right(self.stretches, at, key=itemgetter(0)) for at in (start, stop))
        return self.stretches[first : last + 1]

    def samples_heard(self, slice_: int) -> int:
        """Near a recording's end, this may be more than it has."""
        at = bisect_right(self.stretches, slice_, key=itemgetter(0))
        waited = self.stretches[at][1] if at < len(self.stretches) else 0
        return max(waited, clock.slices_to_samples(slice_ + 1) + self.delay_samples)
