"""Array types, and the one division that every conditional mean goes through."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]
Floats = FloatArray | float


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> FloatArray:
    """The quotient, and NaN without a warning where the conditioning event has no mass."""
    mass = np.asarray(denominator, dtype=float)
    return np.asarray(np.asarray(numerator, dtype=float) / np.where(mass > 0, mass, np.nan))


def tiles(count: int, size: int = 1024) -> list[slice]:
    """Pieces small enough for the processor's cache."""
    return [slice(at, min(at + size, count)) for at in range(0, count, size)]
