"""Sound in and out: files, the microphone and the loudspeaker."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float32]
Read = Callable[[int, int], Samples]
"""The samples from a first frame up to, and without, a last one."""
