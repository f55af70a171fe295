"""The tables of a design report for a static Poisson network.

We draw the surroundings of many unrelated links of such a network. For each control law we then
find the common access that makes the most of those links stable. Beside that, the report shows
what the paper's mean field would have said, and checks its own answer by simulation.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from paperlib.base.arrays import FloatArray
from paperlib.base.scenario import Scenario
from paperlib.checks.sampling import estimate
from paperlib.paper.channel import slot_success
from paperlib_extensions.design import common_access, remedies
from paperlib_extensions.design.common_access import ENOUGH, Choice, Loops
from paperlib_extensions.design.criterion import MARGIN, Criterion
from paperlib_extensions.design.error_size import ErrorSize
from paperlib_extensions.design.remedies import Remedy
from paperlib_extensions.design.report import Report, limit_text, percent
from paperlib_extensions.design.simulation_check import stable_shares
from paperlib_extensions.network.arrivals import Arrivals
from paperlib_extensions.network.interference import (
    FEWEST_KEPT,
    of_unrelated_links,
    poisson_distances,
)
from paperlib_extensions.network.request import fewest_links, most_on_air
from paperlib_extensions.network.simulation import Experiment
from paperlib_extensions.plants.control_law import ControlLaw
from paperlib_extensions.plants.plant import Plant

# The links come in independent batches, whose spread gives the standard error.
LINKS, REPLICATIONS = 512, 4
_SIMULATED_SLOTS, _FEWEST_SIMULATED_BLOCKS = 5000, 200
_LINKS_FOR_THE_ERROR = 256


class Result(NamedTuple):
    choice: Choice
    share: float
    """The share of loops that this choice makes stable."""
    error: float
    """The standard error of that share."""

    @property
    def stable(self) -> bool:
        return self.share >= ENOUGH


def _result(loops: Loops, choice: Choice) -> Result:
    shares = loops.stable(choice).reshape(REPLICATIONS, LINKS).mean(axis=1)
    return Result(choice, *estimate(shares))


class Design(Report):
    CRITERION = Criterion
    CHANGEABLE = "density", "link_distance", "sinr_threshold"

    def __init__(
        self,
        plant: Plant,
        scenario: Scenario,
        seed: int,
        control_law: str = "paper",
        progress: bool = False,
    ) -> None:
        super().__init__(plant, scenario, seed, control_law, progress)
        streams = (np.random.default_rng([seed, batch]) for batch in range(REPLICATIONS))
        self.distances = np.vstack([poisson_distances(LINKS, rng) for rng in streams])
        self.loops: dict[str, Loops] = {}
        self.results: dict[str, Result] = {}
        for name, criterion in self.criteria.items():
            self.announce(f"Searching for a policy under {criterion.law.title}")
            loops = self._loops(criterion, self.scenario)
            choice = loops.recommended(loops.best())
            self.loops[name], self.results[name] = loops, _result(loops, choice)
        self.best = self.results[control_law]

    def _loops(self, criterion: Criterion, scenario: Scenario) -> Loops:
        return Loops(criterion, of_unrelated_links(scenario, self.distances, FEWEST_KEPT))

    def find_access(self, criterion: Criterion, scenario: Scenario) -> str | None:
        candidates = common_access.pure_choices(criterion.law)
        found = self._loops(criterion, scenario).enough_with(candidates)
        return None if found is None else str(found)

    def share(self, control_law: str) -> float:
        return self.results[control_law].share

    def arrivals(self, control_law: str) -> Arrivals:
        return self.loops[control_law].arrivals(self.results[control_law].choice)

    def typical_rate(self, control_law: str) -> float:
        law, arrivals = self.laws[control_law], self.arrivals(control_law)
        rates = arrivals.rate[law.stable(arrivals)]
        return float(np.median(rates)) if len(rates) else min(law.needed_rate + MARGIN, 1)

    def stable_errors_with(self, size: ErrorSize) -> FloatArray:
        """For speed, only of the stable links at evenly spaced quantiles of the arrival rate."""
        arrivals = self.arrivals(size.law.name)
        stable = np.flatnonzero(size.law.stable(arrivals))
        count = min(len(stable), _LINKS_FOR_THE_ERROR)
        return size.of(arrivals.of_links(stable).spread_evenly(count))

    @property
    def density_limit(self) -> float:
        """The largest density at which enough loops of the static network are stable."""
        return self.largest("density").value

    @cached_property
    def mean_field_limit(self) -> Remedy:
        """The largest density at which the paper's mean field calls the loop stable."""
        grid = common_access.choices(self.law)

        def find_access(criterion: Criterion, scenario: Scenario) -> str | None:
            stable = criterion.stable(common_access.in_mean_field(scenario, grid))
            return str(grid[int(stable.argmax())]) if stable.any() else None

        return remedies.largest("density", self.criteria[self.law.name], self.scenario, find_access)

    def headline(self) -> str:
        results = {name: _result_in_words(result) for name, result in self.results.items()}
        own = f"On the static network under {self.law.title}, {results[self.law.name]}."
        if self.best.share == 0:
            own += " So we recommend no access, and the policy that we write is to stay silent."
        return f"{self.with_errors(own)} {self.other_laws_in_words(results)}"

    def left_alone(self) -> str | None:
        if any(self.best.choice):
            return None
        return (
            f"Under {self.law.title} the loops are better left alone, because every shared access "
            "that we tried gives some of them a larger error or a slower decay than they have "
            "with no control."
        )

    def facts(self) -> pd.DataFrame:
        s = self.scenario
        links = f"{s.link_distance:g} m links"
        if s.link_distance == Scenario().link_distance:
            links += " (a distance that we inferred for the paper)"
        static = limit_text("density", self.largest("density"))
        mean_field = limit_text("density", self.mean_field_limit)
        return self.facts_table(
            {
                "Network": f"{s.density:g} per m², {links}, T = {s.block_length}",
                "Mean arrival rate with everyone on air": f"{slot_success(s, 1):.4f}",
                f"Density at which {ENOUGH:.0%} of loops are stable": static,
                "Density that the mean field would allow, for comparison": mean_field,
            }
        )

    def policies(self) -> pd.DataFrame:
        """Our policy beside some others. ``radius`` is the mean field's."""
        law, scenario, loops = self.law, self.scenario, self.loops[self.law.name]
        in_mean_field = common_access.best_in_mean_field(law, scenario)
        rows = {
            "recommended" if self.best.share else "silence": _row(law, scenario, self.best),
            "best in the mean field": _row(law, scenario, _result(loops, in_mean_field)),
            "always on air": _row(law, scenario, _result(loops, Choice(0.0, 1.0))),
        }
        for other in self.other_laws:
            if (result := self.results[other.name]).share:
                rows[f"best under {other.title}"] = _row(other, scenario, result)
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("policy")

    def over_density(self, control_law: str = "") -> pd.DataFrame:
        """At densities around the scenario's and the limit: the best slot access and its result.

        The recommended policy is tried too, in case it uses block access.
        """
        criterion = self.criteria[control_law or self.law.name]
        law = criterion.law
        slot_access_only = [one for one in common_access.choices(law) if one.block_access == 0]
        candidates = [self.results[law.name].choice, *slot_access_only]
        marks = [d for d in (self.scenario.density, self.density_limit) if 0 < d < math.inf]
        marks = marks or [Scenario().density]
        densities, rows = np.geomspace(min(marks) / 4, max(marks) * 3, 12), []
        for density in densities:
            scenario = self.scenario.replace(density=density)
            loops = self._loops(criterion, scenario)
            results = [_result(loops, choice) for choice in candidates]
            rows.append(_row(law, scenario, max(results, key=lambda result: result.share)))
        return pd.DataFrame(rows, pd.Index(densities, name="density"))

    def simulated(self) -> pd.DataFrame:
        """Each law's best policy, on networks that the simulator draws for itself."""
        self.announce("Checking by simulation")
        blocks = max(_FEWEST_SIMULATED_BLOCKS, _SIMULATED_SLOTS // self.law.block_length)
        scenario, rows = self.scenario.replace(blocks=blocks), {}
        for name, result in self.results.items():
            law, policy = self.laws[name], result.choice.policy
            links = max(LINKS, fewest_links(scenario, most_on_air(np.array([policy]))))
            experiment = Experiment(scenario, policy, "static", links, REPLICATIONS, self.seed)
            share, error = estimate(stable_shares(law, experiment))
            rows[law.title] = {
                "predicted": result.share,
                "predicted_se": result.error,
                "simulated": share,
                "simulated_se": error,
            }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("law")

    def save(self, output_dir: str) -> None:
        if output_dir:
            self.write_files(output_dir, self.best.choice, {})


def _result_in_words(result: Result) -> str:
    if result.share == 0:
        return "no policy makes any loop stable"
    return f"{percent(result.share)} of loops are stable, with {result.choice}"


def _row(law: ControlLaw, scenario: Scenario, result: Result) -> dict[str, float]:
    [radius] = law.radius(common_access.in_mean_field(scenario, [result.choice]))
    shares = {"stable_links": result.share, "stable_links_se": result.error}
    return result.choice._asdict() | {"radius": radius} | shares
