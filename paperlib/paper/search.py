"""Algorithm 1: in each block, take the grid candidate with the largest J, Eq. (24)."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from paperlib.base import limits
from paperlib.base.arrays import FloatArray
from paperlib.base.columns import METRICS, PEAKS
from paperlib.base.policy import Access
from paperlib.base.scenario import Scenario, require_scenario
from paperlib.base.validation import InputError, as_pandas, flag, naming_failure, real_array
from paperlib.paper.block import Block, Past
from paperlib.paper.horizon import first_state, require_corrected, walk
from paperlib.paper.objective import Grid, objective, tie_margin
from paperlib.paper.screening import Screen, can_screen, is_tested_with
from paperlib.paper.table import tabulate

# Where the paper says that P_O is close to 1, we take it to mean this or more.
NEAR_ONE = 0.99
_CANDIDATES_AT_ONCE = 16_000
Score = Callable[[pd.DataFrame], ArrayLike]
# The access that a search has chosen, and its value of the objective.
Choice = tuple[Access, float]


def optimize(
    scenario: Scenario, *, post_block_access: bool = False, score: Score | None = None
) -> pd.DataFrame:
    """Choose the access probabilities by the paper's method, its Algorithm 1.

    Before each block it tries all access probabilities on a grid, and takes those with the best
    objective J in that block. ``help(evaluate)`` explains the blocks, the probabilities and J.

    Parameters
    ----------
    scenario : Scenario
        The parameters of the network, the weights of the objective and the step of the grid.
    post_block_access : bool
        Whether to search our fourth probability too, which the printed equations do not cover.
    score : callable, optional
        An objective of your own, in place of J. It gets a DataFrame with a row for each candidate
        of one block, and returns a number for each. The columns are those of ``evaluate``, but
        for the two peaks. A candidate whose number is NaN is never chosen.

    Returns
    -------
    pandas.DataFrame
        The table that ``evaluate`` gives for the chosen policy. With ``score``, its ``objective``
        is your number.

    Notes
    -----
    A score ties with the best one if they differ by at most 1e-12, or by at most a billionth of
    the best score if that margin is smaller. Of tied candidates the search takes the least
    ``block_access``, then the most ``slot_access``, then the least ``post_block_access``, then
    the least ``post_access``. The scenario's ``tie_break`` then says how "send in every slot" is
    written. If all candidates tie in every block, there is nothing to choose by, and that is an
    error.

    Examples
    --------
    >>> from paperlib import Scenario, optimize
    >>> table = optimize(Scenario(blocks=4))
    >>> table["block_access"].tolist()
    [0.5, 0.6, 0.75, 1.0]
    """
    require_scenario(scenario)
    grid = search_grid(scenario, post_block_access)
    if score is not None:
        limits.GRID_HELD.check(math.prod(grid.shape))
        grid.require_affordable(scenario, limits.SEARCH_PLAIN)
        return search_by_score(scenario, grid, score)
    if screen := checked_screen(scenario, grid):
        run = walk(scenario, partial(_choose, scenario, grid, screen))
        return tabulate(run, objective(run))
    return exhaustive_search(scenario, grid)


def chooser(scenario: Scenario, grid: Grid) -> Callable[[Past], Access]:
    """Eq. (24), as a function of the past."""
    return partial(_choose, scenario, grid, checked_screen(scenario, grid))


def _choose(scenario: Scenario, grid: Grid, screen: Screen | None, past: Past) -> Access:
    shortlist = screen.shortlist(past) if screen else grid
    if shortlist.shape == (1, 1):
        return as_reported(scenario, past, shortlist.at(0, 0))
    return best_candidate(scenario, past, shortlist)[0]


def checked_screen(scenario: Scenario, grid: Grid) -> Screen | None:
    """The short cut through the grid, unless it does not apply or a formula has been edited."""
    if not can_screen(scenario):
        return None
    if is_tested_with(objective, grid_objective):
        return Screen(scenario, grid)
    grid.require_affordable(scenario, limits.SEARCH_PLAIN)
    warnings.warn(
        "a formula has been edited since its copy in screening.py was tested, so the search "
        "evaluates every candidate, which is slower",
        stacklevel=1,
    )
    return None


def as_reported(scenario: Scenario, past: Past, access: Access) -> Access:
    """The chosen access, written in the form that the scenario's tie-break asks for.

    δ_B = 1 and δ_S = 1 both tell a controller to send in every slot, so they score the same.
    The grid's order finds δ_S = 1 first.
    """
    prefers_blocks = scenario.tie_break == "block_access_first" and past.ever < NEAR_ONE
    if prefers_blocks and access.slot_access == 1:
        return access._replace(block_access=1.0, slot_access=0.0)
    return access


def search_grid(scenario: Scenario, post_block_access: bool = False) -> Grid:
    """The grid, once it is known that searching it is allowed, affordable and of any use."""
    if flag("post_block_access", post_block_access):
        require_corrected(scenario)
    grid = Grid.of(scenario, post_block_access)
    limit = limits.SEARCH_FAST if can_screen(scenario) else limits.SEARCH_PLAIN
    grid.require_affordable(scenario, limit)
    require_arrivals(scenario)
    return grid


def require_arrivals(scenario: Scenario) -> None:
    """If the candidate with the least interference gets nothing through, then none does."""
    quietest, plain = (
        Access(scenario.grid_step, 0.0, 0.0),
        scenario.replace(cdf_reading="threshold"),
    )
    if objective(Block(plain, first_state(plain).past, quietest)) == 0:
        raise InputError(
            "so few packets arrive that every candidate has the objective 0, and none can be told "
            "from another; check the units of density, link_distance and noise_power_w"
        )


def grid_objective(scenario: Scenario, past: Past, grid: Grid) -> FloatArray:
    """J for each candidate of ``grid``."""
    block = Block(scenario, past, grid.candidates())
    # Rankings are always against the paper's grid, so that evaluate gives the same J.
    return objective(block, pool=None if grid.post_block_access.any() else block)


def best_candidate(scenario: Scenario, past: Past, grid: Grid) -> Choice:
    """The first candidate whose J ties with the largest, and its J."""
    rows, columns = grid.shape
    step = max(1, _CANDIDATES_AT_ONCE // columns) if scenario.cdf_reading == "threshold" else rows
    parts = [grid.part(slice(start, start + step)) for start in range(0, rows, step)]
    tops = []
    for part in parts:
        scores = grid_objective(scenario, past, part)
        tops.append(scores.max())
    good_enough = max(tops) - tie_margin(max(tops))
    winner = int(np.argmax(np.array(tops) >= good_enough))
    if winner != len(parts) - 1:
        scores = grid_objective(scenario, past, parts[winner])
    row, column = np.argwhere(scores >= good_enough)[0]
    return as_reported(scenario, past, parts[winner].at(row, column)), float(scores[row, column])


def search_by_score(scenario: Scenario, grid: Grid, score: Score) -> pd.DataFrame:
    """Algorithm 1 with an objective of the user's."""
    all_tied = []

    def best(scenario: Scenario, past: Past, grid: Grid) -> Choice:
        with naming_failure(f"score in block {past.block}"):
            scores = _scores(score, _candidates_table(scenario, past, grid)).reshape(grid.shape)
        is_tied = scores >= np.nanmax(scores) - tie_margin(abs(np.nanmax(scores)))
        all_tied.append(is_tied.all())
        row, column = np.argwhere(is_tied)[0]
        chosen = grid.at(row, column)
        # The last row is (δ_B, δ_S) = (1, 0). Unlike J, this score may tell that from (0, 1).
        chosen = as_reported(scenario, past, chosen) if is_tied[-1, column] else chosen
        return chosen, float(scores[row, column])

    table = exhaustive_search(scenario, grid, best)
    if all(all_tied):
        raise InputError("score gives every candidate the same number, so none can be chosen")
    return table


def _candidates_table(scenario: Scenario, past: Past, grid: Grid) -> pd.DataFrame:
    block = Block(scenario, past, grid.candidates())
    access = block.access._asdict()
    if not grid.post_block_access.any():
        del access["post_block_access"]
    columns = access | {name: getattr(block, name) for name in METRICS if name not in PEAKS}
    columns["objective"] = grid_objective(scenario, past, grid)
    return pd.DataFrame({k: np.broadcast_to(x, grid.shape).ravel() for k, x in columns.items()})


def _scores(score: Score, candidates: pd.DataFrame) -> FloatArray:
    """The number for each candidate. A Series goes by its labels, whatever its order."""
    answer = as_pandas(score(candidates.copy()))
    if isinstance(answer, pd.Series):
        keys = list(answer.index.names)
        rows = (
            candidates.set_index(keys).index if set(keys) <= set(candidates) else candidates.index
        )
        if not answer.index.equals(rows):
            if not (answer.index.is_unique and rows.isin(answer.index).all()):
                raise InputError(
                    "its Series must keep the candidates' index, or go by their columns"
                )
            answer = answer.reindex(rows)
    scores = real_array("its answer", answer)
    if scores.shape != (len(candidates),) or np.isnan(scores).all():
        raise InputError(f"it must give a number for each of the {len(candidates):,} candidates")
    return scores


def exhaustive_search(
    scenario: Scenario, grid: Grid, best: Callable[[Scenario, Past, Grid], Choice] = best_candidate
) -> pd.DataFrame:
    """Algorithm 1 with every candidate evaluated: the definition that ``optimize`` must match."""
    scores = []

    def choose(past: Past) -> Access:
        access, score = best(scenario, past, grid)
        scores.append(score)
        return access

    run = walk(scenario, choose)
    return tabulate(run, np.array(scores))
