import pytest


@pytest.fixture(scope="session")
def praat_reads():
    """What Praat finds in a TextGrid: each tier's name and (start, end, text) marks."""
    parselmouth = pytest.importorskip("parselmouth")
    call = parselmouth.praat.call

    def marks(grid, tier):
        if call(grid, "Is interval tier", tier):
            count = call(grid, "Get number of intervals", tier)
            asks = (
                "Get start time of interval",
                "Get end time of interval",
                "Get label of interval",
            )
        else:
            count = call(grid, "Get number of points", tier)
            asks = ("Get time of point", "Get time of point", "Get label of point")
        return [tuple(call(grid, ask, tier, n + 1) for ask in asks) for n in range(count)]

    def read(path):
        grid = parselmouth.read(str(path))
        tiers = range(1, call(grid, "Get number of tiers") + 1)
        return [(call(grid, "Get tier name", tier), marks(grid, tier)) for tier in tiers]

    return read
