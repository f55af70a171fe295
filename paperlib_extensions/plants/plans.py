"""What the plans of the paper's control law, Eq. (5), do to the error in one block.

A plan is v inputs that take the error to zero. A lost packet ends the plan, and a new one begins.
So a block multiplies the error by a matrix M that depends on its *slot string*, which says in
which slots a packet arrived. M is zero if the string has a *run* of v arrivals in a row. This
module sums the moment maps of M over all strings, by a recursion that never lists them.
"""

import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from paperlib.base.arrays import BoolArray, FloatArray, IntArray
from paperlib_extensions.plants.coordinates import (
    cholesky,
    decimals,
    in_long_decimals,
    positive_inverse,
    triangular,
)
from paperlib_extensions.plants.second_moments import moment_map
from paperlib_extensions.plants.whole_plant import WholePlant

# A condition number of Ψ above this makes the inputs of a plan huge.
ILL_CONDITIONED = 1e8


def controllability_matrix(A: FloatArray, B: FloatArray, index: int) -> FloatArray:
    """Ψ of Eq. (5)."""
    columns = [B]
    for _ in range(index - 1):
        columns.append(A @ columns[-1])
    return np.hstack(columns[::-1])


def is_ill_conditioned(A: FloatArray, B: FloatArray, index: int) -> bool:
    sizes = np.linalg.svdvals(controllability_matrix(A, B, index))
    return bool(sizes[0] > ILL_CONDITIONED * sizes[-1])


class Loop(NamedTuple):
    """The error dynamics, in coordinates where A is triangular and no plan map is large.

    A radius does not depend on the coordinates, but its round-off does. In its own coordinates, a
    fast-sampled pendulum has plan maps of size 1e5 and a radius that is off by percents.
    """

    A: FloatArray
    plan_maps: FloatArray
    """P_0..P_v: after the first j inputs of a plan, the error is P_j times what it was."""
    pole_labels: IntArray
    into: FloatArray = np.zeros((0, 0))
    """From the plant's steered states to these coordinates. A whole plant's loop lacks it."""
    back: FloatArray = np.zeros((0, 0))


def loop_of(A: FloatArray, B: FloatArray, index: int) -> Loop:
    """The plans of ``index`` inputs for a controllable plant, worked out in long decimals."""
    n, m = B.shape

    def compute() -> Loop:
        psi = controllability_matrix(decimals(A), decimals(B), index)
        form, into, pole_labels = triangular(A, psi @ psi.T)
        psi = into @ psi
        # Ψ now has orthonormal rows, so its pseudo-inverse is its transpose. It ends with B.
        gains = (psi.T @ np.linalg.matrix_power(form, index)).reshape(index, m, n)
        maps = [decimals(np.eye(n))]
        for gain in gains[:-1]:
            maps.append(form @ maps[-1] - psi[:, -m:] @ gain)
        # Long plans throw the error far out, and their products would cancel. So change to
        # coordinates in which the sum of P_j·P_jᵀ is the identity.
        stretch, shrink = cholesky(np.sum([step @ step.T for step in maps], axis=0))
        plan_maps = [shrink @ step @ stretch for step in maps] + [np.zeros((n, n))]
        into = shrink @ into
        back = into.T @ positive_inverse(into @ into.T)
        return Loop(
            A=(shrink @ form @ stretch).astype(float),
            plan_maps=np.array(plan_maps, float),
            pole_labels=pole_labels,
            into=into.astype(float),
            back=back.astype(float),
        )

    return in_long_decimals(compute, n)


def with_hidden_part(loop: Loop, B: FloatArray, whole: WholePlant) -> Loop:
    """The same plans for the whole plant, whose hidden part no plan can bring to zero.

    ``B`` is that of the steered states. The pseudo-inverse of Eq. (5) gets as near to the target
    as it can, so a plan also answers the hidden coordinates.
    """
    size, v = whole.steered_size, len(loop.plan_maps) - 1
    if size == len(whole.A):
        return loop
    B = loop.into @ B
    # The steered state that is nearest, in the plant's own states, to each state of the whole.
    nearest = np.linalg.pinv(whole.back[:, :size] @ loop.into) @ whole.back
    to_cancel = loop.into @ nearest @ np.linalg.matrix_power(whole.A, v)
    plan = -np.linalg.pinv(controllability_matrix(loop.A, B, v)) @ to_cancel
    maps = [np.eye(len(whole.A))]
    for inputs, precise in zip(np.split(plan, v), loop.plan_maps[1:], strict=True):
        step = whole.A @ maps[-1]
        step[:size] += B @ inputs
        step[:size, :size] = precise
        maps.append(step)
    return Loop(whole.A, np.array(maps), whole.pole_labels)


def _sum_over_strings(
    loop: Loop,
    block_length: int,
    start: FloatArray,
    weigh: Callable[[FloatArray, int, int], FloatArray],
) -> FloatArray:
    """The weighted sum of the moment maps of all slot strings.

    ``weigh(maps, arrivals, losses)`` accounts for that many more arrivals and losses.
    """
    with np.errstate(over="ignore", invalid="ignore"):
        part_of_plan, loss = moment_map(loop.plan_maps[:-1]), moment_map(loop.A)
        # Entry j: the sum over the strings so far, as it stood when a plan began j slots ago.
        at_plan_start = deque([start], maxlen=len(part_of_plan))
        # The strings that have had a run add nothing, unless a hidden part outlasts the plan.
        v, whole_plan = len(part_of_plan), moment_map(loop.plan_maps[-1])
        after_run = np.zeros_like(start)

        def sum_so_far() -> FloatArray:
            terms = (weigh(part_of_plan[j] @ maps, j, 0) for j, maps in enumerate(at_plan_start))
            return np.asarray(sum(terms))

        for _ in range(block_length):
            if whole_plan.any():
                after_run = weigh(loss @ after_run, 1, 0) + weigh(loss @ after_run, 0, 1)
                if len(at_plan_start) == v:
                    after_run = after_run + weigh(whole_plan @ at_plan_start[-1], v, 0)
            at_plan_start.appendleft(weigh(loss @ sum_so_far(), 0, 1))
        return sum_so_far() + after_run


def _identity_map(loop: Loop) -> FloatArray:
    return np.eye(math.comb(len(loop.A) + 1, 2))


def expected_maps(loop: Loop, p: FloatArray, block_length: int) -> FloatArray:
    """The moment map of a block of independent slots, for each arrival rate in ``p``."""
    rate = p[:, None, None]

    def by_chance(maps: FloatArray, arrivals: int, losses: int) -> FloatArray:
        return np.asarray(rate**arrivals * (1 - rate) ** losses * maps)

    return _sum_over_strings(loop, block_length, _identity_map(loop), by_chance)


def maps_by_arrivals(loop: Loop, block_length: int) -> FloatArray:
    """The moment map of a block with k arrivals in a random order, for k = 0..T."""
    T, identity = block_length, _identity_map(loop)
    start = np.zeros((T + 1, *identity.shape))
    start[0] = identity

    def by_count(maps: FloatArray, arrivals: int, losses: int) -> FloatArray:
        # Row k holds the strings with k arrivals, so an arrival shifts the rows and a loss does
        # not. Nothing wraps around, because no string has more than T arrivals.
        return np.roll(maps, arrivals, axis=0)

    strings = np.array([math.comb(T, k) for k in range(T + 1)], float)
    means: FloatArray = _sum_over_strings(loop, T, start, by_count) / strings[:, None, None]
    # Finite, so that a count of chance 0 adds nothing even where its map has overflowed.
    return np.nan_to_num(means, nan=1e300, posinf=1e300, neginf=-1e300)


def sampled_map(loop: Loop, strings: BoolArray) -> FloatArray:
    """The mean moment map of the blocks that are the rows of ``strings``."""
    # Most strings occur many times, so each distinct one is worked out once.
    distinct, counts = _distinct_rows(strings)
    n = len(loop.A)
    entries = _block_matrices(loop, distinct).reshape(-1, n * n)
    i, j = np.triu_indices(n)
    with np.errstate(over="ignore", invalid="ignore"):
        # Entry (i, a, j, b) is the mean of M[i, a]·M[j, b]. One matrix product gives them all,
        # where ``moment_map`` would first build a whole map for each string.
        products = ((entries.T * counts) @ entries / len(strings)).reshape(n, n, n, n)
        rows = products[i, :, j, :]
        return np.asarray(rows[:, i, j] + np.where(i == j, 0.0, rows[:, j, i]))


def _distinct_rows(strings: BoolArray) -> tuple[BoolArray, IntArray]:
    """The rows that occur, and how often. Packing each into bytes makes the sort much faster."""
    packed = np.ascontiguousarray(np.packbits(strings, axis=1))
    keys = packed[:, 0] if packed.shape[1] == 1 else packed.view(f"S{packed.shape[1]}").ravel()
    _, examples, counts = np.unique(keys, return_index=True, return_counts=True)
    return strings[examples], counts


def _block_matrices(loop: Loop, strings: BoolArray) -> FloatArray:
    """The matrix M of each row of ``strings``."""
    A, plan_maps = loop.A, loop.plan_maps
    v = len(plan_maps) - 1
    at_plan_start = np.tile(np.eye(len(A)), (len(strings), 1, 1))
    delivered = np.zeros(len(strings), int)
    with np.errstate(over="ignore", invalid="ignore"):
        for arrived in strings.T:
            cut_short = ~arrived & (delivered < v)
            broken_plans = (A @ plan_maps)[delivered[cut_short]]
            at_plan_start[cut_short] = broken_plans @ at_plan_start[cut_short]
            delivered = np.where(cut_short, 0, np.minimum(delivered + 1, v))
        had_run = (delivered == v)[:, None, None]
        return np.where(had_run, 0.0, plan_maps[delivered] @ at_plan_start)
