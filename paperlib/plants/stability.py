"""Mean-square stability of the loop of Section II-B.

One block multiplies the state error by a matrix M(g) that depends on the slot string g. The loop
is stable when X ↦ E[M X Mᵀ] has spectral radius below 1. That radius is attained on symmetric X,
so the map is kept on the upper triangle of X.
"""

from collections import deque
from typing import NamedTuple

import numpy as np

from paperlib.base.arrays import BoolArray, FloatArray


def controllability_matrix(A: FloatArray, B: FloatArray, index: int) -> FloatArray:
    """Ψ of Eq. (5)."""
    return np.hstack([np.linalg.matrix_power(A, j) @ B for j in reversed(range(index))])


class Loop(NamedTuple):
    """The error dynamics, in coordinates where a unit of error costs a unit of input to remove.

    A radius does not depend on the coordinates, but its round-off does: in its own, a
    fast-sampled pendulum has plan maps of size 1e5 and a radius that is off by percents.
    """

    A: FloatArray
    plan_maps: FloatArray
    """P_0..P_v: after the first j inputs of a plan, the error is P_j times what it was."""


def loop_of(A: FloatArray, B: FloatArray, index: int) -> Loop:
    n, m = B.shape
    axes, sizes, _ = np.linalg.svd(controllability_matrix(A, B, index), full_matrices=False)
    sizes = np.maximum(sizes, np.finfo(float).eps * sizes[0])
    A, B = (axes.T @ A @ axes) * sizes / sizes[:, None], axes.T @ B / sizes[:, None]
    psi = controllability_matrix(A, B, index)
    gains = (np.linalg.pinv(psi) @ np.linalg.matrix_power(A, index)).reshape(index, m, n)
    maps = [np.eye(n)]
    for gain in gains[:-1]:
        maps.append(A @ maps[-1] - B @ gain)
    return Loop(A, np.array([*maps, np.zeros((n, n))]))


def mean_square_map(matrices: FloatArray) -> FloatArray:
    """X ↦ the mean of M X Mᵀ over a stack of matrices M."""
    count, n, _ = matrices.shape
    flat = matrices.reshape(count, n * n)
    products = (flat.T @ flat / count).reshape(n, n, n, n).transpose(0, 2, 1, 3)
    i, j = np.triu_indices(n)
    return np.asarray(products[i, j][:, i, j] + products[i, j][:, j, i] * (i != j))


def expected_maps(loop: Loop, p: FloatArray, block_length: int) -> FloatArray:
    """X ↦ E[M X Mᵀ] for each slot success in ``p``, by a recursion over the slots."""
    A, maps = loop
    v = len(maps) - 1
    success = p[:, None, None]
    with np.errstate(over="ignore", invalid="ignore"):
        unfinished = [success**j * mean_square_map(maps[j][None]) for j in range(v)]
        lost = (1 - success) * mean_square_map(A[None])
        # Entry j: the map so far, over the strings whose current plan began j slots ago.
        began = deque([np.eye(lost.shape[1])], maxlen=v)

        def so_far() -> FloatArray:
            return np.asarray(
                sum(part @ start for part, start in zip(unfinished, began, strict=False))
            )

        for _ in range(block_length):
            began.appendleft(lost @ so_far())
        return so_far()


def block_maps(loop: Loop, strings: BoolArray) -> FloatArray:
    """M(g) for each row g of ``strings``."""
    A, maps = loop
    v = len(maps) - 1
    at_plan_start = np.tile(np.eye(len(A)), (len(strings), 1, 1))
    delivered = np.zeros(len(strings), int)
    with np.errstate(over="ignore", invalid="ignore"):
        for arrived in strings.T:
            lost = ~arrived & (delivered < v)
            at_plan_start[lost] = (A @ maps)[delivered[lost]] @ at_plan_start[lost]
            delivered = np.where(lost, 0, np.minimum(delivered + 1, v))
        return np.where((delivered == v)[:, None, None], 0.0, maps[delivered] @ at_plan_start)


def spectral_radius(operators: FloatArray) -> FloatArray:
    """Of each matrix in a stack; infinite where its entries have overflowed."""
    finite = np.isfinite(operators).all(axis=(1, 2))
    radii = np.full(len(operators), np.inf)
    radii[finite] = np.abs(np.linalg.eigvals(operators[finite])).max(axis=1)
    return radii
