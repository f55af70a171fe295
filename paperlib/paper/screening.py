"""Rule out almost every candidate of Algorithm 1 with one matrix product a block.

J is a polynomial of degree T in ϱ, and ϱ is a factor of the grid's row times a factor of its
column. So J over the grid is a product of rank 2T. Its coefficients alternate, so the product
only draws up a shortlist, with a margin for round-off; the plain evaluation decides.

That product is a second copy of the formulas, so it is used only while they are unedited.
"""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple

import numpy as np

from paperlib.base.arrays import FloatArray, Floats, IntArray
from paperlib.base.policy import Access, share_on_air
from paperlib.base.scenario import Scenario
from paperlib.paper import block, channel, latency, objective, runs
from paperlib.paper.block import Past, Regimes, block_success_shares, regime_shares, true_shares
from paperlib.paper.channel import load, outage_exponent
from paperlib.paper.latency import arrival_coefficients
from paperlib.paper.objective import TIE, Grid, at_most, tie_margin
from paperlib.paper.runs import run_coefficients

# Round-off grows like 2^T, and past this length the shortlist is no longer short.
_LONGEST_BLOCK = 24
# Small enough for the product to stay in the processor's cache.
_CANDIDATES_AT_ONCE = 60_000
# The checksum of the formulas that the product was tested against.
_TESTED_FORMULAS = "6e14bbccef34fb63"


def can_screen(scenario: Scenario) -> bool:
    return scenario.cdf_reading == "threshold" and scenario.block_length <= _LONGEST_BLOCK


def formulas_checksum(*functions: Callable[..., Any]) -> str:
    """Of the source of these functions and of all that J uses, as they are bound just now."""
    places = block, block.Block, channel, latency, runs, objective
    bound = [*functions, *(value for place in places for value in vars(place).values())]
    # A cached property keeps its function under the name func.
    codes = [getattr(getattr(value, "func", value), "__code__", None) for value in bound]
    return hashlib.sha256("".join(map(_source, filter(None, codes))).encode()).hexdigest()[:16]


def is_tested_with(*functions: Callable[..., Any]) -> bool:
    return formulas_checksum(*functions) == _TESTED_FORMULAS


@cache
def _source(code: CodeType) -> str:
    """Empty for code from outside this folder, so a patched formula changes the checksum too."""
    is_formula = Path(code.co_filename).parent == Path(__file__).parent
    return inspect.getsource(code) if is_formula else ""


class _Terms(NamedTuple):
    """The coefficients of ϱ¹..ϱ^T: one part that the row decides, one that the column does."""

    rows: FloatArray
    columns: FloatArray


class Screen:
    def __init__(self, scenario: Scenario, grid: Grid) -> None:
        self.scenario, self.grid = scenario, grid
        T, eta = scenario.block_length, scenario.latency_threshold
        # None of these polynomials has a constant term.
        run = np.array(run_coefficients(T, scenario.controllability_index), float)[1:]
        heard, waited = np.array(arrival_coefficients(T), float)[:, 1:]
        self.run = self._terms(run, true_shares)
        self.heard = self._terms(heard, partial(block_success_shares, scenario))
        unit = (4 * T + 16) * np.finfo(float).eps
        self.error = unit * (2 + 2 * np.abs(run).sum() + scenario.latency_weight * 2.0**T)
        # Θ^curr ≤ (T-1)/2 always. Below that, Θ^curr > η where this polynomial is positive.
        self.can_be_overdue = eta < (T - 1) / 2
        if self.can_be_overdue:
            excess = waited - at_most(eta) * heard
            self.overdue = self._terms(excess, partial(regime_shares, scenario))
            self.overdue_error = unit * (np.abs(waited).sum() + 20 * T * 2.0**T)
        # Reused in every block: allocating these anew costs as much as the product itself.
        self.row_factors = np.empty((3 if self.can_be_overdue else 1, 2 * T, grid.shape[0]))
        self.on_air_before = np.asarray(share_on_air(grid.block_access, grid.slot_access))
        self.on_air_after = np.asarray(share_on_air(grid.post_block_access, grid.post_access))

    def _terms(self, coefficients: FloatArray, shares: Callable[..., Regimes]) -> _Terms:
        """Σ_φ P_φ·f(δ_φ ϱ) for the polynomial f, within each of the two groups."""
        degrees = np.arange(1, len(coefficients) + 1)[:, None]
        grid = self.grid
        before = shares(1.0, 0.0, Access(grid.block_access, grid.slot_access, 0.0))
        after = shares(0.0, 1.0, Access(0.0, 0.0, *grid[2:]))
        rows, columns = (
            coefficients[:, None] * sum(share * slot**degrees for share, slot in group)
            for group in (before, after)
        )
        return _Terms(rows, columns)

    def shortlist(self, past: Past) -> Grid:
        """A part of the grid on which the plain search picks what it picks on the whole."""
        bounds = _Bounds(self, past)
        rows, columns = self.grid.shape
        step = max(1, _CANDIDATES_AT_ONCE // columns)
        row_tops, surely_reached = np.empty(rows), -np.inf
        for start in range(0, rows, step):
            part = slice(start, start + step)
            lower, upper = bounds.at(part)
            upper.max(axis=0, out=row_tops[part])
            surely_reached = max(
                surely_reached, (row_tops[part] if lower is upper else lower).max()
            )
        hopeful = surely_reached - TIE - 2 * self.error
        kept_rows = np.flatnonzero(row_tops >= hopeful)

        # At P_O = 1 all rows tie, so stop at the first shortlisted candidate if it surely ties.
        lower, upper = bounds.at(kept_rows[:1])
        first_column = np.flatnonzero(upper >= hopeful)[:1]
        margin = tie_margin(float(past.ever) + surely_reached - self.error)
        if (lower[first_column] >= row_tops.max() - margin + 2 * self.error).any():
            return self.grid.part(kept_rows[:1], first_column)

        column_tops = np.full(columns, -np.inf)
        for start in range(0, len(kept_rows), step):
            upper = bounds.at(kept_rows[start : start + step])[1]
            column_tops = np.maximum(column_tops, upper.max(axis=1))
        return self.grid.part(kept_rows, np.flatnonzero(column_tops >= hopeful))


class _Bounds:
    """J - P_O(k-1) for one block, with the grid's columns down and its rows across."""

    def __init__(self, screen: Screen, past: Past) -> None:
        self.screen, scenario = screen, screen.scenario
        T, never, ever = scenario.block_length, past.never, past.ever
        row_success = np.exp(-outage_exponent(scenario, never * screen.on_air_before))
        column_success = np.exp(-load(scenario) * ever * screen.on_air_after)
        row_powers = _powers(row_success, out=screen.row_factors[0, T:])
        screen.row_factors[1:, T:] = row_powers
        self.column_powers = _powers(column_success, out=np.empty((T, len(column_success))))
        if scenario.equations == "printed":
            first_in_time = past.gap_within / past.gap_mass
            again_in_time = ever * first_in_time
        else:
            first_in_time = float(past.block <= scenario.latency_threshold)
            again_in_time = past.gap_within
        rho1, rho2 = scenario.latency_weight, scenario.control_latency_weight
        run = screen.run, never * (1 + rho2 * first_in_time), rho2 * again_in_time
        self.on_time = self._factors(0, run, (screen.heard, rho1 * never, rho1 * ever))
        if screen.can_be_overdue:
            self.late = self._factors(1, run)
            self.overdue = self._factors(2, (screen.overdue, never, ever))

    def _factors(
        self, place: int, *weighted: tuple[_Terms, Floats, Floats]
    ) -> tuple[FloatArray, FloatArray]:
        """Two matrices whose product sums polynomials, each with a row and a column weight."""
        powers, right = self.column_powers, self.screen.row_factors[place]
        rows = sum(weight * terms.rows for terms, weight, _ in weighted)
        columns = sum(weight * terms.columns for terms, _, weight in weighted)
        np.multiply(rows, right[len(powers) :], out=right[: len(powers)])
        return np.concatenate([powers, powers * columns]).T, right

    def at(self, rows: slice | IntArray) -> tuple[FloatArray, FloatArray]:
        """Lower and upper values. They differ only where Θ^curr is too close to η to call."""
        on_time = self.on_time[0] @ self.on_time[1][:, rows]
        if not self.screen.can_be_overdue:
            return on_time, on_time
        late, overdue = (left @ right[:, rows] for left, right in (self.late, self.overdue))
        margin = self.screen.overdue_error
        return np.where(overdue < -margin, on_time, late), np.where(overdue > margin, late, on_time)


def _powers(base: FloatArray, out: FloatArray) -> FloatArray:
    out[0] = base
    for n in range(1, len(out)):
        np.multiply(out[n - 1], base, out=out[n])
    return out
