"""Algorithm 1 beside the policy that looks ahead, which a dynamic programme finds.

The first two terms of J depend on the past only through the share that is still waiting for a first
run, 1 − P_O. So that share is the programme's whole state. The third term depends on more, and
lies between 0 and ρ₂·P_Õ. We plan with 0, and get an upper bound by planning with ρ₂·P_Õ.
"""

import math

import numpy as np
import pandas as pd

from paperlib.base.arrays import VALUES_AT_ONCE, FloatArray, Floats, tiles
from paperlib.base.policy import Access
from paperlib.base.scenario import Scenario
from paperlib.paper.block import Block, Past
from paperlib.paper.objective import TIE, Grid, objective, tie_margin
from paperlib.paper.search import optimize
from paperlib_extensions.network.parallel import progress_bar
from paperlib_extensions.tradeoff.measures import as_scored

SMALL_WEIGHT = 0.01
_HELD_AT_ONCE = 2_000_000


def waiting_shares(count: int = 200) -> FloatArray:
    """The states, from 0 to 1. They crowd towards 0, where a network spends most of its time."""
    return np.linspace(0, 1, count) ** 3


def candidates(scenario: Scenario) -> FloatArray:
    """Algorithm 1's grid, with a row (δ_B, δ_S, δ_C) for each candidate."""
    accesses = np.broadcast_arrays(*Grid.of(scenario).candidates()[:3])
    return np.stack(accesses, axis=-1).reshape(-1, 3)


def one_block(
    scenario: Scenario, waiting: Floats, optimistic: bool = False
) -> tuple[FloatArray, FloatArray]:
    """By (state, candidate): the score of one block, and the share that is left waiting."""
    never = np.asarray(waiting, float)[..., None, None]
    two_terms = as_scored(scenario).replace(control_latency_weight=0)
    block = Block(two_terms, Past(1, never, 1 - never, 0, 0, 0), Grid.of(scenario).candidates())
    score = objective(block)
    if optimistic:
        score += scenario.control_latency_weight * block.controllable
    left = np.maximum(never - block.newly_controllable, 0)
    return score.reshape(*np.shape(waiting), -1), left.reshape(*np.shape(waiting), -1)


def values_to_come(
    scenario: Scenario, states: FloatArray, optimistic: bool = False, progress: bool = False
) -> FloatArray:
    """The value function: row k has the best total of the blocks after block k, by state."""
    # A fine grid has too many candidates to hold for all the states at once.
    at_once = max(1, _HELD_AT_ONCE // math.prod(Grid.of(scenario).shape))
    pieces = tiles(len(states), at_once)
    parts = [
        _worth_trying(*one_block(scenario, states[part], optimistic))
        for part in progress_bar(len(pieces), "step", progress, pieces)
    ]
    values = np.zeros((scenario.blocks + 1, len(states)))
    for k in reversed(range(scenario.blocks)):
        totals = [scores + np.interp(left, states, values[k + 1]) for scores, left in parts]
        values[k] = np.concatenate([each.max(axis=1) for each in totals])
    return values


def _worth_trying(scores: FloatArray, left: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Drop the dominated candidates: another one scores more now and leaves fewer waiting.

    Every state keeps the same number of candidates, so some dominated ones stay. Dropping the
    others loses nothing as long as the best total to come falls when the waiting share grows.
    """
    fewest_first = np.argsort(left, axis=1)
    scores, left = (np.take_along_axis(each, fewest_first, 1) for each in (scores, left))
    is_beaten = scores < np.maximum.accumulate(scores, axis=1)
    kept = np.argsort(is_beaten, axis=1, kind="stable")[:, : (~is_beaten).sum(axis=1).max()]
    return np.take_along_axis(scores, kept, 1), np.take_along_axis(left, kept, 1)


def look_ahead(scenario: Scenario, state_count: int = 200, progress: bool = False) -> FloatArray:
    """The policy with the largest total of the first two terms, with a row for each block."""
    states, waiting, chosen = waiting_shares(state_count), 1.0, []
    values = values_to_come(scenario, states, progress=progress)
    for later in progress_bar(scenario.blocks, "block", progress, values[1:]):
        scores, left = one_block(scenario, waiting)
        totals = scores + np.interp(left, states, later)
        chosen.append(np.argmax(totals >= totals.max() - tie_margin(totals.max())))
        waiting = left[chosen[-1]]
    return np.asarray(candidates(scenario)[chosen])


def upper_bound(scenario: Scenario) -> float:
    """No policy on the grid has a larger total of all three terms.

    It is NaN if it can pay to keep controllers waiting, because then ``_worth_trying`` may have
    dropped the best candidate.
    """
    values = values_to_come(scenario, waiting_shares(200), optimistic=True)
    return math.nan if (np.diff(values) > 1e-9).any() else float(values[0, -1])


def best_constant(scenario: Scenario, progress: bool = False) -> FloatArray:
    """The candidate with the largest total of all three terms, if it is kept in every block."""
    grid = Grid.of(scenario)
    rows, columns = grid.shape
    parts = [grid.part(part) for part in tiles(rows, max(1, VALUES_AT_ONCE // columns))]
    bar = progress_bar(len(parts), "step", progress, parts)
    totals = np.vstack([constant_totals(scenario, part.candidates()) for part in bar])
    best = np.argwhere(totals >= totals.max() * (1 - TIE))[0]
    return np.array(grid.at(*best)[:3])


def constant_totals(scenario: Scenario, candidates: Access) -> FloatArray:
    """The total of each candidate, if it is kept in every block."""
    scenario, shape = as_scored(scenario), np.broadcast(*candidates).shape
    never, totals = np.ones(shape), np.zeros(shape)
    longest_timely_gap = int(min(scenario.latency_threshold, scenario.blocks))
    recent_gaps = np.zeros((longest_timely_gap, *shape))
    for k in range(1, scenario.blocks + 1):
        past = Past(k, never, 1 - never, 0, 0, recent_gaps.sum(axis=0))
        block = Block(scenario, past, candidates)
        totals += objective(block)
        never = np.maximum(never - block.newly_controllable, 0)
        recent_gaps[1:] = recent_gaps[:-1] * (1 - block.again_controllable)
        recent_gaps[:1] = block.controllable
    return totals


def with_small_weights(scenario: Scenario) -> pd.DataFrame:
    """Algorithm 1 with ρ₁ = ρ₂ = ``SMALL_WEIGHT``."""
    return optimize(
        scenario.replace(latency_weight=SMALL_WEIGHT, control_latency_weight=SMALL_WEIGHT)
    )
