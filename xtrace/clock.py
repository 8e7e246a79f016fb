"""The program's units of time, and every conversion between them.

A *slice* is 20 ms of the input and a *cycle* is one 20 ms step of processing.
"""

SAMPLE_RATE = 16_000
SAMPLES_PER_SLICE = 320
SLICES_PER_SECOND = SAMPLE_RATE // SAMPLES_PER_SLICE


def slices_to_seconds(slices: float) -> float:
    return slices / SLICES_PER_SECOND


def seconds_to_slices(seconds: float) -> int:
    """The nearest slice boundary."""
    return round(seconds * SLICES_PER_SECOND)


def samples_to_seconds(samples: float) -> float:
    return samples / SAMPLE_RATE


def seconds_to_samples(seconds: float) -> int:
    return round(seconds * SAMPLE_RATE)


def slices_to_samples(slices: int) -> int:
    return slices * SAMPLES_PER_SLICE


def samples_to_slices(samples: int) -> int:
    """How many slices it takes to hold the samples."""
    return -(-samples // SAMPLES_PER_SLICE)
