"""The independent checkers, set up on one scenario and policy for a notebook to call on."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from paperlib.base import limits
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError, whole
from paperlib.checks.comparison import Check, agree, within_draws
from paperlib.checks.enumeration import fixed_history_peaks, protocol
from paperlib.checks.printed import lemma1, printed_rows, realised_peaks
from paperlib.checks.sampling import last_block_samples, measure_traces, protocol_traces

# Every regime is in use, and no two probabilities of a block are equal, so a mix-up shows.
MIXED_POLICY = (
    (0.5, 0.25, 0.0),
    (0.25, 0.5, 0.75),
    (0.0, 1.0, 0.5),
    (0.75, 0.25, 1.0),
    (0.5, 0.75, 0.25),
)
# The enumeration gets 1 − ϱ by subtraction, which leaves too few digits below this.
_LEAST_LOSS = 1e-3


def with_slot_success(success: float, **fields: Any) -> Scenario:
    """A scenario whose ϱ is ``success`` whoever transmits, for examples worked by hand."""
    link: dict[str, Any] = {"link_distance": 1, "sinr_threshold": 1, "transmit_power_dbm": 30}
    return Scenario(density=0, noise_power_w=abs(math.log(success)), **link, **fields)


def sampler(seed: int, trials: int) -> np.random.Generator:
    limits.TRIALS.check(whole("trials", trials, 1000))
    return np.random.default_rng(whole("seed", seed, 0))


class Witnesses:
    """Exact enumeration, Monte Carlo, and the printed equations, by block.

    If the strings cannot be listed, ``unlisted`` says why, and the two exact tables hold NaN.
    """

    def __init__(
        self, scenario: Scenario, trials: int, seed: int, policy: Sequence[Any] = MIXED_POLICY
    ) -> None:
        T, v = scenario.block_length, scenario.controllability_index
        rng, success, self.run_length = sampler(seed, trials), lemma1(scenario), v
        self.unlisted = limits.ENUMERATED_PROTOCOL.excess(T)
        if 0 < 1 - success(1) < _LEAST_LOSS:
            self.unlisted = "losses are too rare for the digits of a float"
        fractions = [[Fraction(value) for value in row] for row in policy]
        blocks = pd.RangeIndex(1, len(policy) + 1, name="block")
        # Blocks of one slot give tables with the right columns, at no cost.
        size = (1, 1) if self.unlisted else (T, v)
        self.exact, self.printed = (
            pd.DataFrame(rows(fractions, *size, lambda active: Fraction(success(active))), blocks)
            for rows in (protocol, printed_rows)
        )
        if self.unlisted:
            self.exact, self.printed = (
                t.map(lambda _: math.nan) for t in (self.exact, self.printed)
            )
        rho = _slot_successes(policy, T, v, success)
        self.traces = protocol_traces(policy, rho, T, v, trials, rng)
        self.sampled = measure_traces(self.traces, v)

    def agree(self, method: str, value: Any, reference: Any) -> Check:
        """For a ``reference`` that comes from ``exact`` or ``printed``."""
        return agree(method, value, reference, unless=self.unlisted)

    def enumeration(self, table: pd.DataFrame, *columns: str) -> Check:
        return self.agree("every slot string", table[list(columns)], self.exact[list(columns)])

    def monte_carlo(self, table: pd.DataFrame, *columns: str) -> Check:
        trials, blocks, T = self.traces.shape
        samples, spans = [], []
        for k in range(1, blocks + 1):
            drawn = last_block_samples(self.traces[:, :k], self.run_length)
            longest = {"current_latency": T, "control_latency": k}
            longest |= dict.fromkeys(("peak_latency", "peak_age"), k * T)
            samples += [drawn[name] for name in columns]
            spans += [longest.get(name, 1) for name in columns]
        method = f"Monte Carlo of independent slots, {trials:,} traces"
        return within_draws(method, samples, table[list(columns)].to_numpy().ravel(), spans)

    def both(self, table: pd.DataFrame, *columns: str, label: str = "") -> list[Check]:
        checks = self.enumeration(table, *columns), self.monte_carlo(table, *columns)
        return [c._replace(method=f"{label}: {c.method}") if label else c for c in checks]


def _slot_successes(
    policy: Sequence[Any], T: int, v: int, success: Callable[[float], float]
) -> list[float]:
    """ϱ in each block, for blocks of any length."""

    def no_run(p: float) -> float:
        by_streak = [1.0] + [0.0] * (v - 1)
        for _ in range(T):
            by_streak = [(1 - p) * sum(by_streak), *(p * mass for mass in by_streak[:-1])]
        return sum(by_streak)

    waiting, chances = 1.0, []
    for block, slot, post in policy:
        rho = success(waiting * (block + (1 - block) * slot) + (1 - waiting) * post)
        waiting *= block * no_run(rho) + (1 - block) * no_run(slot * rho)
        chances.append(rho)
    return chances


def fixed_history(
    history: Sequence[float], block_length: int, trials: int, seed: int
) -> tuple[list[Fraction], Any, pd.Series]:
    """The history in fractions, sampled traces of it, and their metrics at the last block."""
    if min(history) <= 0:
        raise InputError("history must stay above 0 here, since the printed equations divide by p")
    always_on = [(1, 1, 1)] * len(history)
    traces = protocol_traces(always_on, history, block_length, 1, trials, sampler(seed, trials))
    return [Fraction(str(p)) for p in history], traces, measure_traces(traces, 1).iloc[-1]


def listed_peaks(history: Sequence[Fraction], block_length: int) -> tuple[Any, Any, str]:
    """The mean peak latency and peak age over every trace, or NaN and the reason for that."""
    unlisted = limits.ENUMERATED_TRACE.excess(len(history) * block_length)
    latency, age = (math.nan,) * 2 if unlisted else fixed_history_peaks(history, block_length)
    return latency, age, unlisted


def realised_means(scenario: Scenario) -> pd.DataFrame:
    """Eqs. (12) and (13) over every history of regimes, in blocks 1 to 3 of the mixed policy."""
    policy = [[Fraction(value) for value in row] for row in MIXED_POLICY[:3]]
    success, T, v = lemma1(scenario), scenario.block_length, scenario.controllability_index
    means = realised_peaks(policy, T, v, lambda active: Fraction(success(active)))
    return pd.DataFrame(means, columns=["peak_latency", "peak_age"], dtype=float)
