"""The mean square of the error under the paper's control law, Section II-B.

One block multiplies the state error by a matrix M(g) that depends on the slot string g.
"""

import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from paperlib.base.arrays import BoolArray, FloatArray, IntArray
from paperlib.plants.coordinates import cholesky, decimals, long_decimals, triangular
from paperlib.plants.squares import square_map


def controllability_matrix(A: FloatArray, B: FloatArray, index: int) -> FloatArray:
    """Ψ of Eq. (5)."""
    columns = [B]
    for _ in range(index - 1):
        columns.append(A @ columns[-1])
    return np.hstack(columns[::-1])


class Loop(NamedTuple):
    """The error dynamics, in coordinates where A is triangular and no plan map is large.

    A radius does not depend on the coordinates, but its round-off does: in its own, a
    fast-sampled pendulum has plan maps of size 1e5 and a radius that is off by percents.
    """

    A: FloatArray
    plan_maps: FloatArray
    """P_0..P_v: after the first j inputs of a plan, the error is P_j times what it was."""
    # A plant pickled by the first release holds a Loop without these.
    groups: IntArray = np.zeros(0, np.int64)


def loop_of(A: FloatArray, B: FloatArray, index: int) -> Loop:
    n, m = B.shape
    with long_decimals(n):
        psi = controllability_matrix(decimals(A), decimals(B), index)
        form, into, groups = triangular(A, psi @ psi.T)
        psi = into @ psi
        # Ψ now has orthonormal rows, so its pseudo-inverse is its transpose.
        gains = (psi.T @ np.linalg.matrix_power(form, index)).reshape(index, m, n)
        maps = [decimals(np.eye(n))]
        for gain in gains[:-1]:
            maps.append(form @ maps[-1] - psi[:, -m:] @ gain)
        # Long plans throw the error far out, and their products would cancel. So stretch the axes.
        out, back = cholesky(np.sum([step @ step.T for step in maps], axis=0))
        form, *maps = (back @ matrix @ out for matrix in (form, *maps))
    return Loop(form.astype(float), np.array([*maps, np.zeros((n, n))], float), groups)


def _over_strings(
    loop: Loop,
    block_length: int,
    start: FloatArray,
    weigh: Callable[[FloatArray, int, int], FloatArray],
) -> FloatArray:
    """The sum of X ↦ M X Mᵀ over all strings. ``weigh`` counts in some arrivals and losses."""
    with np.errstate(over="ignore", invalid="ignore"):
        unfinished, lost = square_map(loop.plan_maps[:-1]), square_map(loop.A)
        # Entry j: the sum so far, over the strings whose current plan began j slots ago.
        began = deque([start], maxlen=len(unfinished))

        def so_far() -> FloatArray:
            return np.asarray(sum(weigh(unfinished[j] @ began[j], j, 0) for j in range(len(began))))

        for _ in range(block_length):
            began.appendleft(weigh(lost @ so_far(), 0, 1))
        return so_far()


def _identity(loop: Loop) -> FloatArray:
    return np.eye(math.comb(len(loop.A) + 1, 2))


def expected_maps(loop: Loop, p: FloatArray, block_length: int) -> FloatArray:
    """X ↦ E[M X Mᵀ] for independent slots, for each slot success in ``p``."""
    success = p[:, None, None]

    def by_chance(maps: FloatArray, arrivals: int, losses: int) -> FloatArray:
        return np.asarray(success**arrivals * (1 - success) ** losses * maps)

    return _over_strings(loop, block_length, _identity(loop), by_chance)


def maps_by_arrivals(loop: Loop, block_length: int) -> FloatArray:
    """The same given k arrivals in the block, for k = 0..T, when their order is random."""
    T, start = block_length, np.multiply.outer(np.eye(block_length + 1)[0], _identity(loop))
    sums = _over_strings(loop, T, start, lambda maps, arrivals, _: np.roll(maps, arrivals, axis=0))
    strings = np.array([math.comb(T, k) for k in range(T + 1)], float)
    # Finite, so that a count of chance 0 adds nothing even where its map has overflowed.
    means: FloatArray = sums / strings[:, None, None]
    return np.nan_to_num(means, nan=1e300, posinf=1e300, neginf=-1e300)


def block_maps(loop: Loop, strings: BoolArray) -> FloatArray:
    """M(g) for each row g of ``strings``."""
    A, maps, _ = loop
    v = len(maps) - 1
    at_plan_start = np.tile(np.eye(len(A)), (len(strings), 1, 1))
    delivered = np.zeros(len(strings), int)
    with np.errstate(over="ignore", invalid="ignore"):
        for arrived in strings.T:
            lost = ~arrived & (delivered < v)
            at_plan_start[lost] = (A @ maps)[delivered[lost]] @ at_plan_start[lost]
            delivered = np.where(lost, 0, np.minimum(delivered + 1, v))
        return np.where((delivered == v)[:, None, None], 0.0, maps[delivered] @ at_plan_start)
