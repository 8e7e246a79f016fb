"""TRACE's rule, which every node follows."""

import numpy as np

from xtrace.kernels import kernel
from xtrace.network.state import CEILING

Real = float | np.float32

# In single precision, so that the phoneme layer's loops stay in it and take half the time.
_ZERO, _FAINT, _ONE, _CEILING = np.array([0, 1e-6, 1, CEILING], np.float32)


@kernel
def update(activation: float, net: float, decay: Real, rest: Real, floor: Real) -> Real:
    """Net input moves an activation toward 1 or the floor, by the distance left. Decay pulls it
    to rest."""
    distance = _ONE - activation if net > _ZERO else activation - floor
    moved = max(min(activation + net * distance - decay * (activation - rest), _CEILING), floor)
    return moved if abs(moved) > _FAINT else _ZERO


@kernel
def odds(activation: float) -> float:
    """Undoes the rule's saturation: in a settled node this is its net input over its decay."""
    return max(activation, _ZERO) / (_ONE - activation)
