"""Peak latency and peak age: Theorems 2 and 3, and their exact forms for the adaptive protocol."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from paperlib.base import limits
from paperlib.base.arrays import FloatArray, Floats, ratio
from paperlib.base.validation import InputError, probabilities, whole
from paperlib.paper.runs import run_profiles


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


def leading_failures(
    success: Floats, block_length: int, failure: Floats | None = None
) -> FloatArray:
    """Mean failed slots before a block's first success, given that it has one."""
    return first_arrival(success, block_length, failure)[1]


def peaks_for_history(history: FloatArray, block_length: int) -> tuple[FloatArray, FloatArray]:
    """Eqs. (12) and (13) for every block, with p₀ = 1, as a recursion in place of their sums."""
    T = block_length
    (heard, waiting), silent = first_arrival(history, T), (1 - history) ** T
    latency, age = np.empty(len(history)), np.empty(len(history))
    idle_slots, kappa = 0.0, 1.0
    for k in range(len(history)):
        latency[k] = idle_slots + waiting[k] + 1
        age[k] = T * kappa + waiting[k] + 1
        # Read backwards a block has the same law, so E[W] of Eq. (28) equals E[X].
        idle_slots = heard[k] * waiting[k] + silent[k] * (idle_slots + T)
        kappa = 1 + silent[k] * kappa
    return np.where(heard > 0, latency, np.nan), np.where(heard > 0, age, np.nan)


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
    """Theorem 2, in slots, for slot success p_1..p_k fixed in advance. NaN if p_k = 0."""
    return _last_peaks(history, block_length)[0]


def peak_age(history: ArrayLike, block_length: int) -> float:
    """Theorem 3, in slots, for slot success p_1..p_k fixed in advance. NaN if p_k = 0."""
    return _last_peaks(history, block_length)[1]


class Mode(NamedTuple):
    """One way to use the channel, by block: how likely it is, and its slot outcome."""

    chance: FloatArray
    success: FloatArray
    failure: FloatArray


def _group_terms(modes: Sequence[Mode], T: int, v: int, printed: bool) -> FloatArray:
    """By block: P(Z=1) and E[X; Z=1]; then silence and trailing failures, with a run and without.

    Given p, Eqs. (12) and (13) take a block's outcome to be independent of the later regimes, and
    so of its own run. The printed terms are therefore products of means.
    """
    terms = np.zeros((6, len(modes[0].chance)))
    for chance, p, q in modes:
        profiles, (heard, waiting) = run_profiles(p, q, T, v), first_arrival(p, T, q)
        # At least j trailing failures leave the first T - j slots to decide on a run.
        tail = q ** np.arange(T, 0, -1)[:, None]
        if printed:
            silent = [q**T * profile[T] for profile in profiles]
            trailing = [tail.sum(axis=0) * profile[T] for profile in profiles]
        else:
            silent = [np.zeros_like(q), q**T]
            trailing = [(tail * profile[:T]).sum(axis=0) for profile in profiles]
        terms += chance * np.array([heard, heard * waiting, *silent, *trailing])
    return terms.T


def adaptive_waits(
    never: FloatArray,
    ever: FloatArray,
    modes: tuple[Sequence[Mode], Sequence[Mode]],
    block_length: int,
    run_length: int,
    printed: bool = False,
) -> tuple[FloatArray, FloatArray]:
    """The mean peak latency and peak age given Z(k) = 1, when the regime depends on past runs.

    They are the true means, or else the means of Eqs. (12) and (13) over the realised histories.
    Entry 0 of each pair belongs to controllers that were never controllable, entry 1 to the
    rest. Each holds the group's share times its mean, so that the groups simply add.
    """
    T = block_length
    before, after = (_group_terms(group, T, run_length, printed).tolist() for group in modes)
    idle, failed = [0.0, 0.0], [0.0, 0.0]
    sums = np.empty((len(never), 4))
    for k, (m0, m1) in enumerate(zip(never.tolist(), ever.tolist(), strict=True)):
        heard0, waited0, silent_if_run, silent_if_not, trailing_if_run, trailing_if_not = before[k]
        heard1, waited1, *rest = after[k]
        silent1, trailing1 = sum(rest[:2]), sum(rest[2:])
        heard = [heard0 * x0 + heard1 * x1 for x0, x1 in ((m0, m1), idle, failed)]
        sums[k] = *heard, m0 * waited0 + m1 * waited1
        idle = [
            silent_if_not * idle[0] + m0 * trailing_if_not,
            silent1 * idle[1] + m1 * trailing1 + silent_if_run * idle[0] + m0 * trailing_if_run,
        ]
        failed = [
            silent_if_not * (failed[0] + m0),
            silent1 * (failed[1] + m1) + silent_if_run * (failed[0] + m0),
        ]
    idle_slots, failed_blocks, leading = ratio(sums[:, 1:], sums[:, :1]).T
    return idle_slots + leading + 1, T * (failed_blocks + 1) + leading + 1
