"""The grid of candidate policies, and the objective J over it: Eqs. (21) to (23)."""

from typing import NamedTuple, Self

import numpy as np

from paperlib.base import limits
from paperlib.base.arrays import FloatArray, IntArray
from paperlib.base.policy import Access
from paperlib.base.scenario import Scenario
from paperlib.paper.block import Block

TIE = 1e-12


def tie_margin(best: float) -> float:
    """How far below the best J a candidate still ties. Under overload, every J is tiny."""
    return min(TIE, 1e-9 * best)


class Grid(NamedTuple):
    """Candidates as a matrix: (δ_B, δ_S) down the rows, what Φ_C does along the columns.

    Both are ordered so that the first of several tied candidates is the one to take.
    """

    block_access: FloatArray
    slot_access: FloatArray
    post_access: FloatArray
    post_block_access: FloatArray

    @classmethod
    def of(cls, scenario: Scenario, post_block_access: bool = False) -> Self:
        intervals = round(1 / scenario.grid_step)
        values = np.arange(intervals + 1) / intervals
        fourth = values if post_block_access else values[:1]
        return cls(
            np.repeat(values, len(values)),
            np.tile(values[::-1], len(values)),
            np.tile(values, len(fourth)),
            np.repeat(fourth, len(values)),
        )

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.block_access), len(self.post_access)

    def part(self, rows: IntArray | slice, columns: IntArray | slice = slice(None)) -> Self:
        return type(self)(*(a[rows] for a in self[:2]), *(a[columns] for a in self[2:]))

    def candidates(self) -> Access:
        return Access(self.block_access[:, None], self.slot_access[:, None], *self[2:])

    def at(self, row: int, column: int) -> Access:
        return Access(*(float(a[row]) for a in self[:2]), *(float(a[column]) for a in self[2:]))

    def require_affordable(self, scenario: Scenario, limit: limits.Limit) -> None:
        size = self.shape[0] * self.shape[1]
        if scenario.cdf_reading != "threshold":
            limits.GRID_HELD.check(size)
            limits.RUN_WINDOW.check(size * scenario.controllability_index)
        limit.check(size * scenario.block_length * scenario.blocks)


def at_most(threshold: float) -> float:
    """The bound that a mean is compared with, widened so that round-off decides nothing."""
    return threshold + TIE * (1 + threshold)


def objective(block: Block, pool: Block | None = None) -> FloatArray:
    """J of Eq. (23). ``pool`` is the whole grid, for the readings that compare against it."""
    scenario = block.scenario
    if scenario.cdf_reading == "threshold":
        latency_cdf = 1.0 * (block.current_latency <= at_most(scenario.latency_threshold))
        control_cdf = np.nan_to_num(block.control_latency_cdf)
    else:
        pool = pool or Block(scenario, block.past, Grid.of(scenario).candidates())
        latency_cdf = _share(scenario, block.current_latency, pool.current_latency)
        control_cdf = _share(scenario, block.control_latency, pool.control_latency)
    return (
        block.ever_controllable
        + scenario.latency_weight * latency_cdf * block.block_success
        + scenario.control_latency_weight * control_cdf * block.controllable
    )


def _share(scenario: Scenario, means: FloatArray, pool: FloatArray) -> FloatArray:
    """The conditional factor as a share of the grid. An undefined mean counts as the worst."""
    if scenario.cdf_reading == "empirical":
        return np.asarray(np.mean(pool <= at_most(scenario.latency_threshold)))
    # NaN sorts last, which is the place of the worst.
    ranked = np.sort(pool, axis=None)
    # Down a column of the grid the means are alike, which makes the look-up faster.
    better = np.searchsorted(ranked, np.transpose(means - TIE * (1 + means))).T
    return np.asarray(1 - better / pool.size)
