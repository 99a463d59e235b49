"""Array types and the few array helpers that several packages need."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Flags = NDArray[np.bool_]
# A float or an array of floats; NumPy's stubs can't follow a function that takes and returns either.
Numeric = Any


def log1mexp(x: Numeric) -> Numeric:
    """ln(1 - e^x) for x <= 0, accurate at both ends."""
    return np.where(x > -0.693, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))
