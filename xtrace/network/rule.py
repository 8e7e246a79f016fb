"""TRACE's rule, which every node follows."""

from xtrace.network.state import CEILING, kernel


@kernel
def update(activation: float, net: float, decay: float) -> float:
    """Net input moves an activation toward 1 or 0 by the distance left. Decay pulls it to 0."""
    distance = 1 - activation if net > 0 else activation
    moved = activation + net * distance - decay * activation
    return 0.0 if moved < 1e-6 else CEILING if moved > CEILING else moved


@kernel
def odds(activation: float) -> float:
    """Undoes the rule's saturation: in a settled node this is its net input over its decay."""
    return activation / (1 - activation)
