"""Search the omitted parameters for the settings that agree with a set of readings.

The loss has no gradient in the weights: it jumps where Algorithm 1 changes a choice. So we search
by *climbing*. A climb changes the weights and the grid at random, by steps of every size, and keeps
each change that is no worse. Every trial finds its own link distance.

1. Each way of reading the paper, which we call a *family*, gets a climb. If there are many readings
   of early blocks, these climbs use only those, which is far cheaper.
2. The best settings climb on, against all the readings. While nothing fits, the best setting is
   tried in every family with every weight, and stages 1 and 2 are repeated.
3. From the settings that agree, each weight is pushed up and down as far as the readings allow.

If the only readings are the dashed limits of Fig. 5, they cannot bound the weights. Such readings
get a shorter search, which ``explain_unequal_limits`` describes.
"""

import sys
from collections.abc import Callable, Collection, Iterable
from itertools import product
from typing import Any

import pandas as pd

from paperlib.base.scenario import CHOICES, WORD_KEYS, Scenario
from paperlib.paper.search import search_grid
from paperlib_extensions import limits
from paperlib_extensions.fit.climbs import (
    WEIGHT_NAMES,
    climb,
    push,
    scan_latency_weight,
    settle,
    steps_for,
    sweep,
)
from paperlib_extensions.fit.contradictions import contradiction
from paperlib_extensions.fit.trials import EARLY_BLOCKS, Judge, Trial
from paperlib_extensions.network.parallel import in_order, progress_bar

SEARCHED = ("link_distance", *WEIGHT_NAMES, "grid_step", *WORD_KEYS, "early_block")
_FAMILY_KEYS = ("equations", "block_success_reading", "cdf_reading")

# The budget of one climb, in the units of Judge.work.
_WORK_OF_A_CLIMB = 100_000
_CLIMBS_AT_ONCE, _MOST_ROUNDS = 4, 3
_MANY_READINGS = 30


def margin_for(readings: pd.DataFrame) -> float:
    """The readings cannot tell a setting from the best if its loss is within this of it.

    That is 3.5 standard errors, and an allowance for a bias that all the readings share.
    """
    return 6 + 0.15 * len(readings)


def only_limits(readings: pd.DataFrame) -> bool:
    """Whether every reading is a dashed limit of Fig. 5.

    The weights, the grid and the family affect a limit only through the last block's δ_C.
    """
    return bool(((readings["curve"] == "limit") & (readings["figure"] == "5")).all())


def require_searchable(scenario: Scenario, fixed: Collection[str]) -> None:
    limits.FIT_BLOCKS.check(scenario.blocks)
    limits.FIT_BLOCK_LENGTH.check(scenario.block_length)
    for reading in [scenario.cdf_reading] if "cdf_reading" in fixed else CHOICES["cdf_reading"]:
        search_grid(scenario.replace(cdf_reading=reading))


def as_in_our_figures(scenario: Scenario, fixed: Collection[str]) -> Scenario:
    """The scenario with the values of ``Scenario.paper()`` for all that is searched."""
    paper = Scenario.paper()
    return scenario.replace(**{key: getattr(paper, key) for key in SEARCHED if key not in fixed})


def search_settings(
    readings: pd.DataFrame,
    scenario: Scenario,
    fixed: Collection[str] = (),
    workers: int | None = None,
    progress: bool = False,
) -> list[Trial]:
    """Every trial that was taken to its end, with the best first. ``fixed`` names keys to keep."""
    require_searchable(scenario, fixed)
    search = _Search(readings, scenario, fixed, workers, progress)
    starts = search.one_start_for_each_family()
    if only_limits(readings):
        search.explain_unequal_limits()
        return search.trials
    starts = search.most_hopeful(search.climb_in_each_family(starts), *_FAMILY_KEYS, "grid_step")
    for round_number in range(1, _MOST_ROUNDS + 1):
        search.climb_on(starts, round_number)
        if search.has_fit() or search.is_contradictory or round_number == _MOST_ROUNDS:
            break
        starts = search.other_starts(round_number)
    if search.has_fit():
        search.find_the_ranges()
    return search.trials


class _Search:
    """The stages of one search. Each hands its climbs to the workers, and collects their trials."""

    def __init__(
        self,
        readings: pd.DataFrame,
        scenario: Scenario,
        fixed: Collection[str],
        workers: int | None,
        progress: bool,
    ) -> None:
        self.readings, self.scenario, self.fixed = readings, scenario, fixed
        self.workers, self.progress = workers, progress
        self.margin, self.trials = margin_for(readings), list[Trial]()
        # Few readings are easy to fit, so they get a smaller budget.
        self.work = _WORK_OF_A_CLIMB / 6 if len(readings) < _MANY_READINGS else _WORK_OF_A_CLIMB
        self.is_contradictory = contradiction(readings, scenario) is not None
        early = readings[readings["block"].le(EARLY_BLOCKS) & readings["curve"].ne("limit")]
        self.early = early if _MANY_READINGS <= len(early) < len(readings) else readings
        self.families: list[Scenario] = []

    def has_fit(self) -> bool:
        return any(trial.fits for trial in self.trials)

    def one_start_for_each_family(self) -> list[Scenario]:
        """Find the link distance roughly, and give each family a setting at that distance."""
        ours = as_in_our_figures(self.scenario, self.fixed)
        judge = Judge(self.readings, self.scenario.blocks, self.fixed)
        guesses = [ours]
        for distance in (40, 80, 130):
            guesses.append(judge.changed(ours, link_distance=distance, grid_step=0.1))
        self._run("Finding the link distance", settle, [(guess,) for guess in guesses])
        start = judge.changed(self.trials[0].setting, grid_step=0.1)
        for values in product(*(WORD_KEYS[key] for key in _FAMILY_KEYS)):
            setting = judge.changed(start, **dict(zip(_FAMILY_KEYS, values, strict=True)))
            # The corrected equations have the true P(Z=1) under either of its readings.
            if setting.equations == "corrected":
                setting = judge.changed(setting, block_success_reading="exact")
            if setting not in self.families:
                self.families.append(setting)
        return self.families

    def explain_unequal_limits(self) -> None:
        """The rest of the search, if there are only limits.

        One link distance explains all the limits, unless the policy settles differently for each v.
        It does so if Algorithm 1 silences some controllers for good, and their share depends mostly
        on ρ₁. The smallest v has the fewest silent controllers. So we take the link distance from
        its limit alone, and vary ρ₁ at that distance. If nothing fits then, we climb as usual.
        """
        if self.trials[0].misses == 0:
            return
        smallest_v = self.readings[self.readings["v"] == self.readings["v"].min()]
        starts = [(start,) for start in self.families]
        settled = self._run("Fitting the first limit alone", settle, starts, smallest_v)
        starts = [(trial.setting,) for trial in _best_of_each(settled, *_FAMILY_KEYS)]
        self._run("Trying the weight of an arrival", scan_latency_weight, starts)
        for round_number in range(1, _MOST_ROUNDS + 1):
            if self.has_fit() or self.is_contradictory:
                return
            starts_by_family = [one.setting for one in _best_of_each(self.trials, *_FAMILY_KEYS)]
            found = self.climb_in_each_family(starts_by_family, round_number)
            self.climb_on(self.most_hopeful(found, *_FAMILY_KEYS), round_number)

    def climb_in_each_family(self, starts: list[Scenario], seed: int = 0) -> list[Trial]:
        """Stage 1."""
        climbs = [(start, self.work, (seed, at)) for at, start in enumerate(starts)]
        return self._run("Trying each reading of the paper", climb, climbs, self.early)

    def most_hopeful(self, trials: list[Trial], *keys: str) -> list[Scenario]:
        """The best setting for each combination of these keys, if it is not far behind the best."""
        best = _best_of_each(trials, *keys)
        return [trial.setting for trial in best if trial.loss <= 2 * (best[0].loss + self.margin)]

    def climb_on(self, starts: list[Scenario], seed: int) -> None:
        """Stage 2."""
        best = starts[:_CLIMBS_AT_ONCE]
        climbs = [(start, 2 * self.work, (seed, at, 1)) for at, start in enumerate(best)]
        self._run(f"Improving the best settings, round {seed}", climb, climbs)

    def other_starts(self, seed: int) -> list[Scenario]:
        """Where to start the next round, after one that found no fit.

        The best setting may have good values in the wrong family, so each family climbs from it.
        After a near miss, the later climbs also get the full amount of work.
        """
        is_near_miss = self.trials[0].misses <= len(self.readings) / 3
        if is_near_miss:
            self.work = _WORK_OF_A_CLIMB
        best = self.trials[0].setting
        coarse = best if "grid_step" in self.fixed else best.replace(grid_step=0.1)
        starts = self._in_each_family(coarse)
        if self.early is not self.readings:
            swept = self._run("Trying every weight", sweep, [(one,) for one in starts], self.early)
            starts = [trial.setting for trial in _best_of_each(swept, *_FAMILY_KEYS)]
        found = self.climb_in_each_family(starts, seed)
        return [best, *self.most_hopeful(found, *_FAMILY_KEYS)]

    def _in_each_family(self, setting: Scenario) -> list[Scenario]:
        """A copy of the setting for each way of reading the paper."""
        return [
            setting.replace(**{key: getattr(family, key) for key in _FAMILY_KEYS})
            for family in self.families
        ]

    def find_the_ranges(self) -> None:
        """Stage 3. The best setting is also tried in every family, and on every grid."""
        best, cutoff = self.trials[0].setting, self.trials[0].loss + self.margin
        others = self._in_each_family(best)
        if "grid_step" not in self.fixed:
            others += [best.replace(grid_step=step) for step in steps_for(best.cdf_reading)]
        others = [one for one in dict.fromkeys(others) if _is_affordable(one, self.fixed)]
        self._run("Trying the other grids", settle, [(other, cutoff) for other in others])

        cutoff = self.trials[0].loss + self.margin
        kept = [trial.setting for trial in self.trials if trial.loss <= cutoff]
        pushes = [(kept, cutoff, *way) for way in product(WEIGHT_NAMES, (-1, 1))]
        self._run("Finding the ranges", push, pushes)

    def _run(
        self,
        stage: str,
        task: Callable[..., list[Trial]],
        calls: list[tuple[Any, ...]],
        readings: pd.DataFrame | None = None,
    ) -> list[Trial]:
        """The trials of ``task`` for each call. They are kept if they used all the readings."""
        if self.progress:
            print(f"{stage} ...", file=sys.stderr, flush=True)
        readings = self.readings if readings is None else readings
        # Each call has a judge of its own, so the result does not depend on the workers.
        jobs = [(Judge(readings, self.scenario.blocks, self.fixed), *call) for call in calls]
        results = progress_bar(
            len(jobs), "search", self.progress, in_order(task, jobs, self.workers)
        )
        found = [trial for trials in results for trial in trials]
        if readings is self.readings:
            self.trials = sorted(self.trials + found, key=lambda trial: trial.loss)
        return found


def _is_affordable(setting: Scenario, fixed: Collection[str]) -> bool:
    return "grid_step" in fixed or setting.grid_step in steps_for(setting.cdf_reading)


def _best_of_each(trials: Iterable[Trial], *keys: str) -> list[Trial]:
    """The best trial for each combination of values of these keys, with the best of all first."""
    found: dict[tuple[object, ...], Trial] = {}
    for trial in sorted(trials, key=lambda trial: trial.loss):
        found.setdefault(tuple(getattr(trial.setting, key) for key in keys), trial)
    return list(found.values())
