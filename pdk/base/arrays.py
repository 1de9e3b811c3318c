"""Array types. A batch of boards runs along the first axis, frequency along the last."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Real: TypeAlias = NDArray[np.float64]
Complex: TypeAlias = NDArray[np.complex128]
Flags: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
# One number, or an array of them that broadcasts: a column for a batch, a row over frequency.
Value: TypeAlias = Any
