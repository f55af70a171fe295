"""Maps of mean squares, such as X ↦ E[M X Mᵀ]. A loop is stable if theirs has radius below 1.

That radius is attained on symmetric X, so a map acts on the upper triangle of X alone.
"""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from paperlib.base.arrays import BoolArray, FloatArray, IntArray, tiles
from paperlib.plants.coordinates import grading, spectral_radius

Kind = TypeVar("Kind", bound=np.generic)
_ENTRIES_AT_ONCE = 1e6


def packed(symmetric: NDArray[Kind]) -> NDArray[Kind]:
    return symmetric[..., *np.triu_indices(symmetric.shape[-1])]


def unpacked(triangles: NDArray[Kind]) -> NDArray[Kind]:
    n = math.isqrt(2 * triangles.shape[-1])
    place = np.zeros((n, n), int)
    place[np.triu_indices(n)] = np.arange(triangles.shape[-1])
    return triangles[..., np.maximum(place, place.T)]


def square_map(M: FloatArray) -> FloatArray:
    """X ↦ M X Mᵀ, for one matrix or a stack."""
    (i, j), (a, b) = map(np.triu_indices, M.shape[-2:])
    left, right = M[..., i, :], M[..., j, :]
    return np.asarray(left[..., a] * right[..., b] + left[..., b] * right[..., a] * (a != b))


def in_parts(
    function: Callable[[FloatArray], NDArray[Kind]], rows: FloatArray, size: int
) -> NDArray[Kind]:
    """``function`` of the rows, a few at a time, since each needs ``size`` numbers of memory."""
    parts = tiles(len(rows), max(1, int(_ENTRIES_AT_ONCE / size)))
    with np.errstate(over="ignore", invalid="ignore"):
        return np.concatenate([function(rows[part]) for part in parts or [slice(0)]])


def _pair_groups(groups: IntArray) -> IntArray:
    pairs = packed(groups[:, None] * len(groups) + groups)
    return np.asarray(np.unique(pairs, return_inverse=True)[1])


def growth(maps: FloatArray, groups: IntArray) -> FloatArray:
    """The radius of each map. ``groups`` are those of the state's coordinates."""
    return spectral_radius(maps, _pair_groups(groups))


def settled(maps: FloatArray, added: FloatArray, groups: IntArray) -> FloatArray:
    """The X with X = map(X) + ``added``, for each map and each column of ``added``."""
    pairs = _pair_groups(groups)
    scale = np.array([grading(one, pairs) for one in maps])[..., None]
    return scale * np.linalg.solve(np.eye(len(pairs)) - maps / scale * scale.mT, added / scale)


def grows_less(maps: FloatArray, bar: float) -> BoolArray:
    """Whether each radius is below ``bar``, at a small part of the cost of finding it.

    That is so just when bar·X − map(X) = I has a positive definite solution.
    """
    size = maps.shape[-1]
    identity = np.eye(math.isqrt(2 * size))
    try:
        X = unpacked(np.linalg.solve(bar * np.eye(size) - maps, packed(identity)))
    except np.linalg.LinAlgError:
        # Some map has the eigenvalue ``bar`` itself.
        return np.array([len(maps) > 1 and grows_less(one[None], bar)[0] for one in maps])
    with np.errstate(all="ignore"):
        spread = np.sqrt(X.diagonal(axis1=1, axis2=2))
        X = X / spread[:, None] / spread[:, :, None]
    below = np.asarray(np.isfinite(X).all(axis=(1, 2)))
    below[below] = np.linalg.eigvalsh(X[below])[:, 0] > 0
    return below
