"""Find the one access policy, shared by all links, that makes the most loops stable.

The policies that we search treat a controller the same before and after its first run. Blocks are
then independent and alike, so each link's radius is exact from the first block on.

Judging a link is the costly step. So the links are judged from the hardest to the easiest, and a
policy is dropped as soon as it has left more loops unstable than the best policy so far. The
*hardest* link is the one whose packets arrive least often when half of the controllers send.
"""

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from paperlib.base.arrays import BoolArray, FloatArray
from paperlib.base.scenario import Scenario
from paperlib_extensions import limits
from paperlib_extensions.design.criterion import Criterion
from paperlib_extensions.network.arrivals import (
    Arrivals,
    mean_field_arrivals,
    sent_success,
    static_arrivals,
)
from paperlib_extensions.network.interference import Interference
from paperlib_extensions.plants.control_law import ControlLaw
from paperlib_extensions.plants.plant import Plant, law_for

# The share of stable loops that a design aims at.
ENOUGH = 0.95
ACCESS_VALUES = (0.0, 0.01, 0.02, *(step / 20 for step in range(1, 21)))
# The hill climb over mixed policies starts from these values, with this radius in grid steps.
_COARSE_VALUES, _CLIMBING_STEPS = {0.1, 0.4, 0.7}, 2
_FEWEST_LINKS_AT_ONCE = 16


class Choice(NamedTuple):
    """The chance that a controller takes a whole block, and else its chance for each slot."""

    block_access: float
    slot_access: float

    @property
    def policy(self) -> tuple[float, float, float, float]:
        """As a policy of the paper, with the same access before and after a first run."""
        return self.block_access, self.slot_access, self.slot_access, self.block_access

    @property
    def is_mixed(self) -> bool:
        return self.block_access > 0 and self.slot_access > 0

    def __str__(self) -> str:
        if self.block_access == self.slot_access == 0:
            return "no access at all"
        return f"block access {self.block_access:g} and slot access {self.slot_access:g}"


def require_affordable(plant: Plant, block_length: int) -> None:
    limits.DESIGN_ORDER.check(len(plant.A))
    limits.DESIGN_BLOCK_LENGTH.check(block_length)
    # A report works out every law, so the limit is on the costliest, which is the paper's.
    index = min(plant.controllability_index, block_length)
    limits.DESIGN_WORK.check(block_length * index * len(plant.A) ** 6)


def scenario_for(plant: Plant, scenario: Scenario, control_law: str = "paper") -> Scenario:
    """The scenario with the plant's own index. It refuses a plant that cannot be designed for."""
    T = law_for(plant, scenario.block_length, control_law).block_length
    require_affordable(plant, T)
    index = min(plant.controllability_index, T)
    return scenario.replace(controllability_index=index, equations="corrected")


def choices(law: ControlLaw) -> list[Choice]:
    """The grid, without policies that repeat another. Slot access alone is first, from 1 down."""
    grid = [Choice(0.0, slot) for slot in reversed(ACCESS_VALUES)]
    if law.needs_runs and law.block_length <= limits.PREDICTED_BLOCK_LENGTH.most:
        # A 1 in either place would repeat "always on air".
        grid += [Choice(*pair) for pair in product(ACCESS_VALUES[1:-1], ACCESS_VALUES[:-1])]
    return grid


def pure_choices(law: ControlLaw) -> list[Choice]:
    """The policies of block access alone, or of slot access alone."""
    return [choice for choice in choices(law) if not choice.is_mixed]


SILENCE = Choice(0.0, 0.0)


class Loops:
    """A network with a copy of the plant on each link."""

    def __init__(self, criterion: Criterion, interference: Interference) -> None:
        self.criterion, self.law, self.interference = criterion, criterion.law, interference
        self.hardest_first = np.argsort(sent_success(interference, 0.5), kind="stable")
        self.count = len(self.hardest_first)

    def arrivals(self, choice: Choice, ranks: slice | None = None) -> Arrivals:
        """The arrivals of all links in their own order, or of these ``ranks``, hardest first."""
        links = slice(None) if ranks is None else self.hardest_first[ranks]
        return static_arrivals(self.interference, *choice, self.law.block_length, links)

    def stable(self, choice: Choice) -> BoolArray:
        return self.criterion.stable(self.arrivals(choice))

    def enough_with(self, candidates: Iterable[Choice]) -> Choice | None:
        """The first candidate that makes enough loops stable, if there is one."""
        allowed = int(self.count * (1 - ENOUGH))
        for choice in candidates:
            if self._count_unstable(choice, give_up_above=allowed) <= allowed:
                return choice
        return None

    def best(self) -> Choice:
        """Try every pure policy and a few mixed ones, then climb until no neighbour is better."""
        grid = choices(self.law)
        places = np.searchsorted(ACCESS_VALUES, grid)
        coarse = [
            choice
            for choice in grid
            if choice.block_access in _COARSE_VALUES and choice.slot_access in _COARSE_VALUES
        ]
        tried = pure_choices(self.law) + coarse
        best = self._best_of(tried)
        while True:
            steps_away = np.abs(places - places[grid.index(best)]).max(axis=1)
            neighbours = [grid[at] for at in np.flatnonzero(steps_away <= _CLIMBING_STEPS)]
            untried = [choice for choice in neighbours if choice not in tried]
            if not untried:
                return best
            best = self._best_of([best, *untried])
            tried += untried

    def recommended(self, choice: Choice) -> Choice:
        """The choice, or silence if it makes no loop stable, because it may then do only harm."""
        return choice if self.stable(choice).any() else SILENCE

    def _best_of(self, candidates: Iterable[Choice]) -> Choice:
        """The fewest unstable loops win. A tie goes to the least spectral radius on a weak link.

        A policy that leaves some loop worse off than silence is passed over.
        """
        fewest = self.count
        tied: list[Choice] = []
        for choice in candidates:
            unstable = self._count_unstable(choice, give_up_above=fewest)
            if unstable < fewest:
                fewest, tied = unstable, [choice]
            elif unstable == fewest:
                tied.append(choice)
        # Ties are judged on the worst stable link, leaving out the worst 5% of all links.
        rank = min(max(fewest, self.count // 20), self.count - 1)
        radii = [self.law.radius(self.arrivals(choice, slice(rank, rank + 1))) for choice in tied]
        while True:
            best = _first_least(np.concatenate(radii))
            # The candidates include silence or an earlier winner, so this ends.
            if not self._does_harm(tied[best]):
                return tied[best]
            del tied[best], radii[best]

    def _does_harm(self, choice: Choice) -> bool:
        if not self.law.stable_when_silent:
            return False
        # Try a few of the hardest links first, because harm usually shows there.
        return any(
            self.criterion.worse_than_silence(self.arrivals(choice, ranks)).any()
            for ranks in (slice(_FEWEST_LINKS_AT_ONCE), slice(None))
        )

    def _count_unstable(self, choice: Choice, give_up_above: int) -> int:
        """The number of unstable loops, or some number above ``give_up_above`` if it is above."""
        unstable, judged = 0, 0
        while judged < self.count and unstable <= give_up_above:
            # A batch just exceeds give_up_above if all its links fail. Later ones are larger.
            batch = max(give_up_above + 1 - unstable, judged // 2) + _FEWEST_LINKS_AT_ONCE
            stable = self.criterion.stable(self.arrivals(choice, slice(judged, judged + batch)))
            unstable += int((~stable).sum())
            judged += batch
        return unstable


def _first_least(radii: FloatArray) -> int:
    """The index of the first radius that is within round-off of the least."""
    return int(np.argmax(radii <= radii.min() * (1 + 1e-6)))


def in_mean_field(scenario: Scenario, candidates: list[Choice]) -> Arrivals:
    """The arrivals under each candidate in the paper's model, where all links are alike."""
    block_access, slot_access = np.transpose(candidates)
    return mean_field_arrivals(scenario, block_access, slot_access)


def best_in_mean_field(law: ControlLaw, scenario: Scenario) -> Choice:
    grid = choices(law)
    return grid[_first_least(law.radius(in_mean_field(scenario, grid)))]
