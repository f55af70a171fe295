"""The chance of a run of successes in one block: Lemma 2."""

from __future__ import annotations

from collections import deque
from math import comb, prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from paperlib.base import limits
from paperlib.base.arrays import FloatArray, Floats, at_most_one, in_pieces
from paperlib.base.validation import InputError, probabilities, whole

_SHORT_RUN = 8


def run_probability(x: ArrayLike, block_length: int, run_length: int) -> FloatArray:
    """The chance that a block has a run, which is enough arrivals in a row: Lemma 2.

    Parameters
    ----------
    x : array_like
        The chance that a slot brings a packet. The slots are independent.
    block_length : int
        T, the slots in a block.
    run_length : int
        v, the packets that must arrive in a row.

    Returns
    -------
    numpy.ndarray
        The chance of a run (χ), in the shape of ``x``.

    Examples
    --------
    Of the eight strings of three slots, 110, 011 and 111 have a run of two.

    >>> from paperlib import run_probability
    >>> float(run_probability(0.5, block_length=3, run_length=2))
    0.375
    """
    block_length = whole("block_length", block_length)
    run_length = whole("run_length", run_length)
    limits.FORMULA_LENGTH.check(block_length)
    if run_length > block_length:
        raise InputError(f"run_length ({run_length}) exceeds block_length ({block_length})")
    success = probabilities("x", x)
    limits.RUN_WINDOW.check(success.size * run_length)
    limits.FORMULA_WORK.check(success.size * block_length)
    return in_pieces(lambda p: chi(p, block_length, run_length), success)


def chi(p: Floats, block_length: int, run_length: int) -> FloatArray:
    """χ without the checks, summed over the slot in which the first run ends.

    The printed alternating sum cancels in floats; every term here is positive.
    """
    # On a grid of candidates, a few products are many times faster than one power.
    at_start = prod([p] * run_length) if run_length <= _SHORT_RUN else p**run_length
    after_failure = (1 - p) * at_start
    # The last entry is χ for the slots so far; the first is χ for v slots fewer.
    prefixes: deque[Floats] = deque([0.0] * run_length + [at_start], maxlen=run_length + 1)
    for _ in range(block_length - run_length):
        prefixes.append(prefixes[-1] + after_failure * (1 - prefixes[0]))
    return at_most_one(prefixes[-1])


def run_profiles(
    p: FloatArray, q: FloatArray, block_length: int, run_length: int
) -> tuple[FloatArray, FloatArray]:
    """P(run) and P(no run) within the first t slots, for t = 0..T down the rows.

    Neither is taken as one minus the other, so each keeps its digits when it is tiny.
    """
    first_failure = q * p ** np.arange(run_length)[::-1, None]
    without = np.ones((block_length + 1, len(p)))
    for t in range(run_length, block_length + 1):
        without[t] = np.einsum("jk,jk->k", first_failure, without[t - run_length : t])
    within = np.zeros_like(without)
    within[run_length:] = p**run_length
    within[run_length + 1 :] *= 1 + q * np.cumsum(without[: block_length - run_length], axis=0)
    return within, without


def printed_run_probability(x: Any, block_length: int, run_length: int) -> Any:
    """Lemma 2 term by term as printed. Exact for a fraction or a symbol, unsafe for floats."""
    T, v = block_length, run_length
    return sum(
        (-1) ** (runs + 1)
        * (x + (1 - x) * (T - runs * v + 1) / runs)
        * comb(T - runs * v, runs - 1)
        * x ** (runs * v)
        * (1 - x) ** (runs - 1)
        for runs in range(1, (T + 1) // (v + 1) + 1)
    )


def run_coefficients(block_length: int, run_length: int) -> list[int]:
    """The integers c_0..c_T with χ(x) = Σ c_n xⁿ."""
    T, v = block_length, run_length
    coefficients = [0] * (T + 2)
    for runs in range(1, (T + 1) // (v + 1) + 1):
        free = T - runs * v
        for j in range(runs + 1):
            ways = comb(free, runs - 1) * comb(runs - 1, j) + comb(free, runs) * comb(runs, j)
            coefficients[runs * v + j] += (-1) ** (runs + 1 + j) * ways
    return coefficients[: T + 1]
