from itertools import product

import numpy as np

from xtrace.training.sequence import SKIP, loop_occupancy, spoken_occupancy

COUNT, SLICES = 3, 4
RNG = np.random.default_rng(0)
ODDS = RNG.random((SLICES, 4, COUNT))


def by_counting(states, start, move):
    """Occupancy from every path, one by one. A state is a phoneme, its half and its neighbour."""
    occupancy = np.zeros_like(ODDS)
    for path in product(range(len(states)), repeat=SLICES):
        weight = start[path[0]] * move[path[:-1], path[1:]].prod()
        parts = np.zeros_like(ODDS, bool)
        for t, (phoneme, half, neighbour) in enumerate(states[i] for i in path if weight):
            parts[t, half, phoneme], parts[t, 2 + half, neighbour] = True, phoneme > 0
        occupancy += parts * weight * ODDS[parts].prod()
    return occupancy / occupancy[0, :2].sum()


def test_spoken_paths():
    chain = np.array([(1, 0, 0), (1, 1, 2), (2, 0, 1), (2, 1, 0), (0, 0, 0), (1, 0, 0)])
    move = np.eye(6) + np.eye(6, k=1) + SKIP * np.eye(6, k=2)
    move[3, 5] = 0  # silence cannot be skipped
    expected = by_counting(chain, np.ones(6), move)
    assert np.allclose(spoken_occupancy(ODDS, chain, np.array([0, 2, 4, 5])), expected)


def test_paths_through_the_loop():
    follows = RNG.dirichlet(np.ones(COUNT), COUNT)
    states = [(0, 0, 0), *product(range(1, COUNT), (0, 1), range(COUNT))]

    def step(a, b):
        (p, half, neighbour), (q, next_half, other) = a, b
        if p and not half:
            return follows[p, other] * (q == p and next_half)
        if not neighbour:
            return follows[0, q] * (not next_half and not other and bool(p or q))
        return float(b == (neighbour, 0, p))

    steps = np.array([[step(a, b) for b in states] for a in states])
    spoken, second = (np.array([s[i] > 0 for s in states]) for i in (0, 1))
    over_second, over_first = (SKIP * (steps * kind) @ steps for kind in (second, spoken & ~second))
    # The loop also lets a word's last half and the next word's first be skipped together.
    edge = np.array([s[1:] == (1, 0) for s in states])
    both = SKIP * (steps * edge) @ over_first
    move = np.eye(len(states)) + steps + over_second + over_first + both
    long_odds = np.concatenate([np.ones((1, 4, COUNT)), ODDS])
    long_odds[0, :2], long_odds[0, 0, 0] = 0, 1  # start from silence
    assert np.allclose(loop_occupancy(long_odds, follows)[1:], by_counting(states, move[0], move))
