"""From a plant to an access policy, in the mean-field model.

The policies searched treat a controller the same before and after its first run. The load is
then constant, blocks are independent, and the radius is exact from the first block on.
"""

import math
import warnings
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from scipy import optimize

from paperlib.base import limits
from paperlib.base.arrays import FloatArray
from paperlib.base.policy import share_on_air
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError
from paperlib.paper.channel import slot_success
from paperlib.plants.link_stability import is_stable
from paperlib.plants.plant import Plant, error_loop, fitting_block_length, resampled
from paperlib.plants.stability import expected_maps, spectral_radius

ACCESS_VALUES = np.arange(21) / 20
_DOUBLINGS, _BISECTIONS = 24, 10


class Choice(NamedTuple):
    block_access: float
    slot_access: float
    radius: float

    @property
    def policy(self) -> tuple[float, float, float, float]:
        return self.block_access, self.slot_access, self.slot_access, self.block_access

    @property
    def stable(self) -> bool:
        return bool(is_stable(self.radius))


def _work(plant: Plant, block_length: int) -> int:
    return block_length * plant.controllability_index * len(plant.A) ** 6


def scenario_for(plant: Plant, scenario: Scenario) -> Scenario:
    """The scenario with the plant's own index, once the pair is known to fit and be affordable."""
    limits.DESIGN_ORDER.check(len(plant.A))
    limits.DESIGN_BLOCK_LENGTH.check(fitting_block_length(plant, scenario.block_length))
    limits.DESIGN_WORK.check(_work(plant, scenario.block_length))
    return scenario.replace(
        controllability_index=plant.controllability_index, equations="corrected"
    )


def needed_success(plant: Plant, block_length: int) -> float:
    """The slot success above which the loop is always stable, looked for in steps of 0.005."""
    success = np.linspace(0, 1, 201)
    unstable = np.flatnonzero(plant.mean_square_radius(success, block_length) >= 1)
    if not len(unstable):
        return 0.0

    def excess(p: float) -> float:
        return min(float(plant.mean_square_radius(p, block_length)), 2) - 1

    if unstable[-1] == len(success) - 1:
        return 1.0
    return float(optimize.brentq(excess, *success[unstable[-1] : unstable[-1] + 2], xtol=1e-9))


def _radii(plant: Plant, scenario: Scenario, block: float, slots: FloatArray) -> FloatArray:
    rho = slot_success(scenario, np.minimum(share_on_air(block, slots), 1))
    with np.errstate(over="ignore", invalid="ignore"):
        mixed = sum(
            chance * expected_maps(error_loop(plant), success, scenario.block_length)
            for chance, success in ((block, rho), (1 - block, slots * rho))
            if chance > 0
        )
    return spectral_radius(np.asarray(mixed))


def fixed_choice(plant: Plant, scenario: Scenario, block: float, slot: float) -> Choice:
    return Choice(block, slot, float(_radii(plant, scenario, block, np.array([slot]))[0]))


def best_choice(plant: Plant, scenario: Scenario, block_access: bool = True) -> Choice:
    """The least radius on a grid of 0.05. Ties go to the least block access, as in the paper."""
    blocks = ACCESS_VALUES if block_access else ACCESS_VALUES[:1]
    radii = np.array([_radii(plant, scenario, block, ACCESS_VALUES) for block in blocks])
    row, column = np.argwhere(radii <= radii.min() * (1 + 1e-6))[0]
    return Choice(float(blocks[row]), float(ACCESS_VALUES[column]), float(radii[row, column]))


def _edge(works: Callable[[float], bool], start: float) -> float:
    """The upper end of the range that works, found from ``start``; 0 or infinite if none."""
    works_at_start = works(start)
    factor = 2.0 if works_at_start else 0.5
    for _ in range(_DOUBLINGS):
        if works(start * factor) != works_at_start:
            break
        start *= factor
    else:
        return math.inf if works_at_start else 0.0
    good, bad = sorted((start, start * factor))
    for _ in range(_BISECTIONS):
        middle = math.sqrt(good * bad)
        good, bad = (middle, bad) if works(middle) else (good, middle)
    return good


def largest(field: str, plant: Plant, scenario: Scenario, keep: Choice | None = None) -> float:
    """The largest density or link distance that ``keep``, or else some policy, tolerates."""

    def works(value: float) -> bool:
        changed = scenario.replace(**{field: value})
        if keep:
            return fixed_choice(plant, changed, keep.block_access, keep.slot_access).stable
        return fixed_choice(plant, changed, 0, 0).stable or best_choice(plant, changed).stable

    return _edge(works, getattr(scenario, field) or getattr(Scenario(), field))


def _first_that_works(values: Iterable[float], works: Callable[[float], bool]) -> float | None:
    return next(filter(works, values), None)


def stabilising_block_length(plant: Plant, scenario: Scenario) -> float | None:
    """The nearest that works among every length to T + 10, and 2T, 4T, 8T and 16T."""
    T, v = scenario.block_length, plant.controllability_index
    lengths = {*range(v, T + 11), *(T * 2**power for power in range(1, 5))} - {T}
    allowed = [
        length
        for length in sorted(lengths, key=lambda length: (abs(length - T), length))
        if length <= limits.DESIGN_BLOCK_LENGTH.most
        and _work(plant, length) <= limits.DESIGN_WORK.most
    ]
    fitted = scenario.replace(controllability_index=v)
    return _first_that_works(
        allowed, lambda length: best_choice(plant, fitted.replace(block_length=length)).stable
    )


def stabilising_sample_time(plant: Plant, scenario: Scenario) -> float | None:
    """The nearest that works within a factor of 64, with the same channel in each slot."""

    def works(sample_time: float) -> bool:
        try:
            with warnings.catch_warnings(action="error", category=UserWarning):
                other = resampled(plant, sample_time)
            return best_choice(other, scenario_for(other, scenario)).stable
        except (InputError, UserWarning):
            return False

    if plant.sample_time is None:
        return None
    times = (plant.sample_time * 2.0 ** (sign * power) for power in range(1, 7) for sign in (-1, 1))
    return _first_that_works(times, works)
