"""Sound in and out: files, the microphone and the loudspeaker."""

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float32]
