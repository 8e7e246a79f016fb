"""TRACE's rule, which every node follows."""

import numpy as np

from xtrace.network.state import CEILING, kernel

# In single precision, so that the phoneme layer's loops stay in it and take half the time.
_ZERO, _FAINT, _ONE, _CEILING = np.array([0, 1e-6, 1, CEILING], np.float32)


@kernel
def update(activation: float, net: float, decay: float) -> float:
    """Net input moves an activation toward 1 or 0 by the distance left. Decay pulls it to 0."""
    distance = _ONE - activation if net > _ZERO else activation
    moved = min(activation + net * distance - decay * activation, _CEILING)
    return moved if moved > _FAINT else _ZERO


@kernel
def odds(activation: float) -> float:
    """Undoes the rule's saturation: in a settled node this is its net input over its decay."""
    return activation / (_ONE - activation)
