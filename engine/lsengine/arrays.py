"""Names for the array types that the engine passes around, and the precision of its floats."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Integers = NDArray[np.integer[Any]]
Booleans = NDArray[np.bool_]
Words = NDArray[np.uint64]

# The gap between 1 and the next float64. It is twice the unit roundoff.
EPSILON = float(np.finfo(np.float64).eps)
# The same for float32. Beside 1, a smaller number is noise there.
SINGLE_EPSILON = float(np.finfo(np.float32).eps)
