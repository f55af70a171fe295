"""Peak latency and peak age: Theorems 2 and 3, for a history that is fixed in advance."""

from __future__ import annotations

from math import comb

import numpy as np
from numpy.typing import ArrayLike

from paperlib.base import limits
from paperlib.base.arrays import FloatArray, Floats, in_pieces
from paperlib.base.validation import InputError, probabilities, whole


def first_arrival(
    success: Floats, block_length: int, failure: Floats | None = None
) -> tuple[FloatArray, FloatArray]:
    """1 - q^T, the chance of a success in a block, and the mean failures before it: Eq. (31).

    Both are summed over the slots, because the printed closed forms cancel as p nears 0. A tiny
    q is lost in 1 - p, so it can be given too.
    """
    q = np.asarray(1 - success if failure is None else failure, dtype=float)
    ways, failures = np.ones_like(q), np.full_like(q, block_length - 1)
    for n in reversed(range(block_length - 1)):
        ways, failures = ways * q + 1, failures * q + n
    return np.minimum(success * ways, 1.0), failures / ways


def arrival_coefficients(block_length: int) -> tuple[list[int], list[int]]:
    """P(Z=1) = 1 - q^T and E[X; Z=1] = Σ j·p·q^j, each as its coefficients of p⁰..p^T."""
    T, degrees = block_length, range(1, block_length + 1)
    heard = [(-1) ** (n - 1) * comb(T, n) for n in degrees]
    waited = [(-1) ** (n - 1) * sum(j * comb(j, n - 1) for j in range(T)) for n in degrees]
    return [0, *heard], [0, *waited]


def leading_failures(success: Floats, block_length: int) -> FloatArray:
    """Mean failed slots before a block's first success, given that it has one."""
    return first_arrival(success, block_length)[1]


def peaks_for_history(history: FloatArray, block_length: int) -> tuple[FloatArray, FloatArray]:
    """Eqs. (12) and (13) for every block, with p₀ = 1, as a recursion in place of their sums."""
    T = block_length
    waiting = in_pieces(lambda p: leading_failures(p, T), history)
    latency, age = np.empty(len(history)), np.empty(len(history))
    idle_slots, kappa = 0.0, 1.0
    for k, p in enumerate(history):
        latency[k] = idle_slots + waiting[k] + 1
        age[k] = T * kappa + waiting[k] + 1
        silent = (1 - p) ** T
        # Read backwards a block has the same law, so E[W] of Eq. (28) equals E[X].
        idle_slots = (1 - silent) * waiting[k] + silent * (idle_slots + T)
        kappa = 1 + silent * kappa
    # A block in which nothing can arrive has no peak.
    latency[history == 0] = age[history == 0] = np.nan
    return latency, age


def _last_peaks(history: ArrayLike, block_length: int) -> tuple[float, float]:
    values = probabilities("history", history)
    if values.ndim != 1 or values.size == 0:
        raise InputError("history must list p_1..p_k, with at least one block")
    block_length = whole("block_length", block_length)
    limits.FORMULA_LENGTH.check(block_length)
    limits.FORMULA_WORK.check(values.size * block_length)
    latency, age = peaks_for_history(values, block_length)
    return float(latency[-1]), float(age[-1])


def peak_latency(history: ArrayLike, block_length: int) -> float:
    """The mean time from the previous arrival to the first one of the last block: Theorem 2.

    Parameters
    ----------
    history : array_like
        For each block in turn, the chance that a slot brings a packet. It is fixed in advance.
    block_length : int
        T, the slots in a block.

    Returns
    -------
    float
        The time in slots (Θ^pl), given that the last block has an arrival. It is NaN if that
        block can have none.

    Examples
    --------
    >>> from paperlib import peak_latency
    >>> round(peak_latency([0.5, 0.5], block_length=2), 3)
    2.083
    """
    return _last_peaks(history, block_length)[0]


def peak_age(history: ArrayLike, block_length: int) -> float:
    """The mean age of the old information as the last block's first packet arrives: Theorem 3.

    Parameters
    ----------
    history : array_like
        For each block in turn, the chance that a slot brings a packet. It is fixed in advance.
    block_length : int
        T, the slots in a block.

    Returns
    -------
    float
        The age in slots (Θ^pa), given that the last block has an arrival. It is NaN if that
        block can have none.

    Examples
    --------
    >>> from paperlib import peak_age
    >>> round(peak_age([0.5, 0.5], block_length=2), 3)
    3.833
    """
    return _last_peaks(history, block_length)[1]
