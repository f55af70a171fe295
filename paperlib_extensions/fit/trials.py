"""Try one setting against the readings, and move it to the link distance that suits it.

While the policy stays the same, the residuals are nearly linear in the load. So one trial also
predicts the loss at other link distances. That takes the link distance out of the search: we only
need to vary the other parameters, and let each trial say where the distance should go.
"""

from collections.abc import Callable, Collection
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from paperlib.base.arrays import FloatArray
from paperlib.base.policy import Access
from paperlib.base.scenario import Scenario
from paperlib.paper.block import Block, Past
from paperlib.paper.horizon import follow
from paperlib.paper.screening import can_screen
from paperlib.paper.search import chooser, search_grid
from paperlib_extensions.fit.misfit import Misfit, loss, residual
from paperlib_extensions.fit.quick_search import quick_search

DISTANCES = (5.0, 300.0)
# Readings up to this block are cheap to compare with, since they need only a few searches.
EARLY_BLOCKS = 30
# A gain in the loss below this is noise.
WORTHWHILE = 0.3
# The factors on the load at which a trial predicts the loss. They lie densest near 1.
_LOAD_FACTORS = np.exp(np.sinh(np.linspace(-6, 6, 161)) / 200)
_MOST_MOVES = 4
# The work of a search is counted in blocks of the recursion. These were measured, at T = 5.
_SCREENED_CANDIDATES_A_BLOCK = 30_000
_PLAIN_CANDIDATES_A_BLOCK = 400
_RANKED_CANDIDATES_A_BLOCK = 120
_BLOCKS_TO_SET_UP, _BLOCKS_TO_START_A_SEARCH = 40, 3


class Trial(NamedTuple):
    setting: Scenario
    loss: float
    misses: int
    fits: bool
    nearby: FloatArray
    """The loss that it predicts at each of ``distances``."""
    by_block: FloatArray
    """The loss for each block that Fig. 4(c) might show."""

    @property
    def distances(self) -> FloatArray:
        return np.asarray(self.setting.link_distance * np.sqrt(_LOAD_FACTORS))


def _candidates_a_block(scenario: Scenario) -> int:
    """How many candidates a search gets through in the time of one block of the recursion."""
    if can_screen(scenario):
        return _SCREENED_CANDIDATES_A_BLOCK
    if scenario.cdf_reading == "rank":
        return _RANKED_CANDIDATES_A_BLOCK
    return _PLAIN_CANDIDATES_A_BLOCK


class Judge:
    """Tries settings against the readings, and keeps each trial that it took to the end."""

    def __init__(self, readings: pd.DataFrame, blocks: int, fixed: Collection[str]) -> None:
        self.misfit, self.fixed = Misfit(readings, blocks), fixed
        self.trials: list[Trial] = []
        # In units of one block of the recursion. A count and not a time, so that every machine
        # gets the same result.
        self.work = 0.0
        # How each residual changes with the logarithm of the load, and where that was measured.
        self._slope, self._slope_at = np.zeros((2, len(readings))), np.nan

        # A stage runs one v up to some block. Short ones come first, to reject a setting early.
        stages = set()
        for v in set(self.misfit.index.tolist()):
            needed = self.misfit.last_block[self.misfit.index == v]
            stages.add((int(np.ceil(needed.max())), v))
            if (early := needed[needed <= EARLY_BLOCKS]).size:
                stages.add((int(np.ceil(early.max())), v))
        self._stages = sorted(stages)

    def changed(self, setting: Scenario, /, **changes: Any) -> Scenario:
        """The setting with those of the changes that the user has not ruled out."""
        return setting.replace(**{k: x for k, x in changes.items() if k not in self.fixed})

    def at_best_distance(self, setting: Scenario, give_up_above: float = np.inf) -> Trial | None:
        """Minimise the loss over the link distance, and return the best trial."""
        best = None
        for _ in range(_MOST_MOVES):
            trial = self.trial(setting, give_up_above)
            if trial is None:
                break
            if best is None or trial.loss < best.loss:
                best = trial
            if trial.nearby.min() > min(give_up_above, best.loss - WORTHWHILE):
                break
            distance = np.clip(trial.distances[trial.nearby.argmin()], *DISTANCES)
            setting = setting.replace(link_distance=round(float(distance), 2))
        return best

    def trial(self, setting: Scenario, give_up_above: float = np.inf) -> Trial | None:
        """The trial, or None once it is clear that no nearby distance gets below that loss."""
        knows_slope = abs(np.log(setting.link_distance / self._slope_at)) < 0.1
        runs: dict[int, Block] = {}
        # A later stage goes through the early blocks again, and need not search in them again.
        choosers: dict[int, Callable[[Past], Access]] = {}
        for blocks, v in self._stages:
            scenario = setting.replace(blocks=blocks, controllability_index=v)
            if v not in choosers:
                choosers[v] = cache(chooser(scenario, search_grid(scenario)))
            runs[v] = self._algorithm_1(scenario, choosers[v])
            if knows_slope and self._nearby(self.misfit.ends(runs)).min() > give_up_above:
                return None

        by_block = self.misfit.losses_4c(runs, setting.blocks)
        if self.misfit.in_4c.any():
            setting = self.changed(setting, early_block=int(by_block.argmin()) + 1)
        block_4c = min(setting.early_block, setting.blocks)
        ends = self.misfit.ends(runs, block_4c)
        total, misses = float(loss(residual(ends))), np.abs(residual(ends)) > 1
        # The slope hardly depends on the policy, so it is measured again only after a real gain.
        is_far_better = total < min((each.loss for each in self.trials), default=np.inf) / 2
        if is_far_better or not knows_slope:
            self._measure_slope(setting, runs, ends, block_4c)
        by_block += total - by_block[block_4c - 1]
        fits = self.misfit.is_fit(misses)
        trial = Trial(setting, total, int(misses.sum()), fits, self._nearby(ends), by_block)
        self.trials.append(trial)
        return trial

    def _algorithm_1(self, scenario: Scenario, choose: Callable[[Past], Access]) -> Block:
        candidates = (round(1 / scenario.grid_step) + 1) ** 3
        one_search = _BLOCKS_TO_START_A_SEARCH + candidates / _candidates_a_block(scenario)
        length = max(1, scenario.block_length / 5)
        self.work += _BLOCKS_TO_SET_UP + scenario.blocks * length

        def counted(past: Past) -> Access:
            self.work += one_search * length
            return choose(past)

        return quick_search(scenario, caution=1, choose=counted)

    def _nearby(self, ends: FloatArray) -> FloatArray:
        self.work += self.misfit.size / 10
        moved = ends[:, None] + self._slope[:, None] * (_LOAD_FACTORS - 1)[:, None]
        return loss(residual(moved))

    def _measure_slope(
        self, setting: Scenario, runs: dict[int, Block], ends: FloatArray, block_4c: int
    ) -> None:
        """Follow the same policies at a slightly higher load."""
        self._slope_at = setting.link_distance
        if "link_distance" in self.fixed:
            return
        nudge, nudged = 1e-6, {}
        for v, run in runs.items():
            longer = run.scenario.replace(link_distance=setting.link_distance * np.sqrt(1 + nudge))
            nudged[v] = follow(longer, np.column_stack(run.access))
            self.work += longer.blocks
        self._slope = (self.misfit.ends(nudged, block_4c) - ends) / nudge
