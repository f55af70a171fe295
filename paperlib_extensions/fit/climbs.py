"""Local searches that lower the loss of one setting. ``search`` combines them.

``settle``, ``climb``, ``sweep``, ``scan_latency_weight`` and ``push`` each take a ``Judge``.
They return the judge's trials, which leave out the settings that it gave up on early.
"""

from itertools import product

import numpy as np

from paperlib.base.scenario import Scenario
from paperlib_extensions.fit.trials import DISTANCES, WORTHWHILE, Judge, Trial

WEIGHT_NAMES = ("latency_weight", "control_latency_weight")
# The weights that are tried form a roughly geometric grid, in steps of about 10%.
_DECADE = (10, 11, 12, 13, 15, 16, 18, 20, 22, 25, 27, 30, 33, *range(35, 81, 5), 90)
WEIGHTS = (0.001, 0.002, 0.005, *(n / scale for scale in (1000, 100) for n in _DECADE), 1.0)
# A climb gives up after this many changes with no gain.
_PATIENCE = 80


def steps_for(cdf_reading: str) -> tuple[float, ...]:
    """The grid steps that are tried. Ranking the whole grid is too slow below 0.05."""
    coarse = (0.25, 0.2, 0.1, 0.05)
    return (*coarse, 0.02, 0.01) if cdf_reading == "threshold" else coarse


def settle(judge: Judge, setting: Scenario, give_up_above: float = np.inf) -> list[Trial]:
    """Try one setting, and let only its link distance move."""
    judge.at_best_distance(setting, give_up_above)
    return judge.trials


def climb(judge: Judge, start: Scenario, work: float, seed: tuple[int, ...]) -> list[Trial]:
    """Stochastic hill climbing: change the setting at random, and keep what is no worse."""
    rng, current = np.random.default_rng(seed), judge.at_best_distance(start)
    assert current is not None
    least, tried, in_vain = current.loss, {start}, 0
    # This is far below the loss that measurement noise alone gives, so the climb can stop there.
    good_enough = max(WORTHWHILE, judge.misfit.size / 15)
    while judge.work < work and in_vain < _PATIENCE and least > good_enough:
        in_vain += 1
        reach = int(rng.choice([1, 2, 4, 8, 16, 32]))
        setting = _changed_at_random(judge, current.setting, reach, rng)
        if setting in tried:
            continue
        tried.add(setting)
        # Taking a change that is no better lets the climb cross the plateaus of the loss.
        trial = judge.at_best_distance(setting, give_up_above=least + WORTHWHILE)
        if trial is not None and trial.loss <= least + WORTHWHILE:
            current = trial
        if current.loss < least - WORTHWHILE:
            least, in_vain = current.loss, 0
    return judge.trials


def sweep(judge: Judge, start: Scenario) -> list[Trial]:
    """Try every value of each weight in turn. This finds narrow minima that random steps miss."""
    best = judge.at_best_distance(start)
    assert best is not None
    for name, weight in product(WEIGHT_NAMES, WEIGHTS):
        if name not in judge.fixed:
            trial = judge.at_best_distance(best.setting.replace(**{name: weight}), best.loss)
            if trial is not None and trial.loss < best.loss:
                best = trial
    return judge.trials


def scan_latency_weight(judge: Judge, start: Scenario) -> list[Trial]:
    """Try some large values of ρ₁, each time from the link distance of the start.

    Smaller values are left out. With them, first runs count for so much in J that
    Algorithm 1 hardly ever silences a waiting controller for good.
    """
    for weight in (0.1, 0.15, 0.22, 0.33, 0.5, 0.7, 1.0):
        least = min((trial.loss for trial in judge.trials), default=np.inf)
        setting = judge.changed(start, latency_weight=weight)
        judge.at_best_distance(setting, give_up_above=least - WORTHWHILE)
    return judge.trials


def _changed_at_random(
    judge: Judge, setting: Scenario, reach: int, rng: np.random.Generator
) -> Scenario:
    """Move each weight by up to ``reach`` places, and now and then the grid and the distance."""
    for name in WEIGHT_NAMES:
        setting = _moved(judge, setting, name, int(rng.integers(-reach, reach + 1)))
    if rng.random() < 1 / 3:
        setting = judge.changed(setting, grid_step=rng.choice(steps_for(setting.cdf_reading)))
    # A trial's linear extrapolation ends where the policy changes, so the distance is varied too.
    if rng.random() < 1 / 3:
        distance = setting.link_distance * np.exp(rng.normal(0, reach / 200))
        setting = judge.changed(setting, link_distance=round(np.clip(distance, *DISTANCES), 2))
    return setting


def _moved(judge: Judge, setting: Scenario, weight: str, places: int) -> Scenario:
    place = np.searchsorted(WEIGHTS, getattr(setting, weight)) + places
    return judge.changed(setting, **{weight: WEIGHTS[np.clip(place, 0, len(WEIGHTS) - 1)]})


def push(judge: Judge, kept: list[Scenario], cutoff: float, weight: str, sign: int) -> list[Trial]:
    """Profile one weight: move it while the loss stays below ``cutoff``, refitting the other."""
    [other_weight] = set(WEIGHT_NAMES) - {weight}
    edge = max(kept, key=lambda setting: sign * getattr(setting, weight))
    for places in (len(WEIGHTS), 16, 8, 4, 2, 1, 1):
        pushed = _moved(judge, edge, weight, sign * places)
        if pushed == edge:
            break
        for sideways in (0, min(places, 8), -min(places, 8)):
            trial = judge.at_best_distance(_moved(judge, pushed, other_weight, sideways), cutoff)
            if trial is not None and trial.loss <= cutoff:
                edge = trial.setting
                break
    return judge.trials
