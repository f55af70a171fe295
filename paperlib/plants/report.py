"""What the two design reports share: the laws, the plant's facts, remedies, gains and files."""

import math
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable

import numpy as np
import pandas as pd

from paperlib.base.arrays import FloatArray
from paperlib.base.locations import user_path
from paperlib.base.outputs import csv_bytes, publish
from paperlib.base.policy import policy_table, schedule
from paperlib.base.scenario import Scenario, scenario_yaml
from paperlib.base.validation import InputError, whole
from paperlib.network.arrivals import Arrivals
from paperlib.plants import remedies
from paperlib.plants.design import ENOUGH, Choice, scenario_for
from paperlib.plants.dynamics import CONTROL_LAWS
from paperlib.plants.laws import LAW_NAMES, Law, law_for
from paperlib.plants.plant import ROUND_OFF_CURE, Plant, dynamics_of, time_base
from paperlib.plants.remedies import Remedy

_BARELY_DECAYING = 1 - 1e-6
_UNITS = {"density": " per m²", "link_distance": " m", "sinr_threshold": ""}


def percent(share: float) -> str:
    """Never rounded up to 95% or to 100%, which a reader takes as promises."""
    rounded = round(share, 3)
    return f"{100 * rounded - 0.1 * (share < rounded and rounded in (ENOUGH, 1)):.4g}%"


def limit_text(field: str, limit: Remedy) -> str:
    if limit.value == math.inf:
        return "no limit found"
    return f"{limit.value:g}{_UNITS[field]} or less" if limit.value else "none is low enough"


class Report(ABC):
    """``laws`` has the chosen law first, and lacks the other if it cannot serve this plant."""

    def __init__(
        self,
        plant: Plant,
        scenario: Scenario,
        seed: int,
        control_law: str,
        margin: bool,
        progress: bool,
    ) -> None:
        self.plant, self.seed, self.progress = plant, whole("seed", seed, 0), progress
        self.scenario = scenario_for(plant, scenario, control_law)
        self.announce("Analysing the plant")
        self.law = law_for(plant, scenario.block_length, control_law, margin)
        self.laws, self.obstacle = {control_law: self.law}, ""
        [self.other] = set(CONTROL_LAWS) - {control_law}
        try:
            self.laws[self.other] = law_for(plant, scenario.block_length, self.other, margin)
        except InputError as error:
            self.obstacle = str(error).partition(";")[0]

    @abstractmethod
    def headline(self) -> str: ...

    @abstractmethod
    def works(self, law: Law, scenario: Scenario) -> str: ...

    @abstractmethod
    def share(self, control_law: str) -> float:
        """Of loops that are stable, with the access that this report recommends for that law."""

    def announce(self, stage: str) -> None:
        if self.progress:
            print(f"{stage} ...", file=sys.stderr, flush=True)

    def with_other_law(self, results: dict[str, str]) -> str:
        """The sentences that follow the result of the chosen law."""
        text = f"Under {LAW_NAMES[self.other]}, {self.obstacle or results[self.other]}."
        return text + " The plant is stable with no control at all." * self.law.stable_when_silent

    def cautions_for(self, arrivals: Arrivals) -> list[str]:
        cautions = []
        if share := self.law.undecided(arrivals).mean():
            cautions.append(
                f"for {share:.1%} of loops the verdict is within round-off; {ROUND_OFF_CURE}"
            )
        perfect = Arrivals(np.ones(1))
        if "loss_aware" in self.laws and self.laws["loss_aware"].radius(perfect) > _BARELY_DECAYING:
            cautions.append(
                "under the loss-aware law the error takes over a million blocks to fall, even on a "
                "perfect link; if the inputs are in small units, give them in larger ones"
            )
        return cautions

    def facts_with(self, network: dict[str, str]) -> pd.DataFrame:
        plant, dynamics = self.plant, dynamics_of(self.plant)
        facts = {
            "Plant": plant.name,
            "Source": plant.source or "not given",
            "States, inputs": "{}, {}".format(*plant.B.shape),
            "Controllability index": str(plant.controllability_index),
        }
        if hidden := len(dynamics.parts.rest):
            least = dynamics.with_hidden(np.zeros(1), self.law.T)[0]
            facts["States that no input reaches"] = (
                f"{hidden}, stable; no radius is below {least:.4g}"
            )
        [silent] = self.law.radius(Arrivals(np.zeros(1)))
        on_the_edge = ", on the very edge: not stable" * bool(abs(silent - 1) < 1e-9)
        facts["Radius with no control"] = (
            f"{silent:.{4 if abs(silent - 1) > 1e-3 else 9}g}{on_the_edge}"
        )
        for name, law in self.laws.items():
            facts[f"Arrival rate needed by {LAW_NAMES[name]}"] = _needed_text(law.without_margin)
        facts |= network
        return pd.DataFrame({"Quantity": list(facts), "Value": list(facts.values())})

    def largest(self, field: str) -> Remedy:
        self.announce(f"Trying other values of {field}")
        return remedies.largest(field, self.law, self.scenario, self.works)

    def remedies_with(self, limits: Iterable[tuple[str, Remedy]]) -> pd.DataFrame:
        plant, s = self.plant, self.scenario
        rows = [(f, getattr(s, f), limit_text(f, limit), limit.access) for f, limit in limits]
        if self.other in self.laws and self.share(self.other) >= ENOUGH:
            rows.insert(0, ("control_law", self.law.name, self.other, "the access given above"))
        if self.law.name == "paper":
            self.announce("Trying other values of block_length")
            length, access = remedies.block_length(plant, self.law, s, self.works)
            rows.append(
                (
                    "block_length",
                    s.block_length,
                    f"{length} slots" if length else "none of those tried",
                    access,
                )
            )
        if plant.sample_time:
            self.announce("Trying other values of sample_time")
            time, access = remedies.sample_time(plant, self.law, s, self.works)
            rows.append(
                (
                    "sample_time",
                    plant.sample_time,
                    f"{time:g}" if time else "none within a factor of 64",
                    access,
                )
            )
        return pd.DataFrame(rows, columns=["Change", "Now", "Stable at", "With"])

    def radii(self) -> pd.DataFrame:
        """Under each law, against the arrival rate of independent slots."""
        rates = np.linspace(0, 1, 101)
        by_law = {LAW_NAMES[name]: law.radius(Arrivals(rates)) for name, law in self.laws.items()}
        return pd.DataFrame(by_law, rates)

    def gain(self, rate: float) -> pd.DataFrame:
        [gain] = dynamics_of(self.plant).gains(np.array([rate]))
        inputs = pd.RangeIndex(1, len(gain) + 1, name="input")
        # What is left of an exact zero would only clutter the table.
        gain[np.abs(gain) < 1e-12 * np.abs(gain).max()] = 0
        return pd.DataFrame(gain + 0, inputs, [f"state {j + 1}" for j in range(gain.shape[1])])

    def gains_at(self, rates: FloatArray) -> pd.DataFrame:
        gains = dynamics_of(self.plant).gains(rates)
        columns = {f"k_{i + 1}_{j + 1}": gains[:, i, j] for i, j in np.ndindex(gains.shape[1:])}
        return pd.DataFrame({"arrival_rate": rates} | columns)

    def gains(self) -> pd.DataFrame:
        """For every rate, in steps of 0.01, that the loss-aware law can serve."""
        rates = np.arange(1, 101) / 100
        usable = self.laws["loss_aware"].without_margin.stable(Arrivals(rates))
        return self.gains_at(rates[usable]).set_index("arrival_rate")

    def save_with(self, output_dir: str, choice: Choice, tables: dict[str, pd.DataFrame]) -> None:
        if "loss_aware" in self.laws:
            tables = tables | {"gain.csv": self.gains()}
        tables = tables | {"policy.csv": policy_table(schedule(self.scenario, choice.policy)[1])}
        files = {name: csv_bytes(table) for name, table in tables.items()} | {
            "policy_scenario.yaml": scenario_yaml(self.scenario).encode(),
            "headline.txt": f"{time_base(self.plant)}\n{self.headline()}".encode(),
        }
        publish({user_path(output_dir) / name: content for name, content in files.items()})


def _needed_text(law: Law) -> str:
    if not len(law.edges):
        return "none"
    above = f"above {law.needed:.4f}" if law.needed > 5e-5 else "any above 0"
    return above + ", or none at all" * law.stable_when_silent
