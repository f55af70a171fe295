"""The tables and files of a design report: the mean-field answer beside the static network's."""

import math

import numpy as np
import pandas as pd

from paperlib.base.locations import user_path
from paperlib.base.outputs import csv_bytes, publish
from paperlib.base.policy import policy_table, schedule
from paperlib.base.scenario import Scenario, scenario_yaml
from paperlib.network.simulation import Experiment
from paperlib.paper.channel import slot_success
from paperlib.plants import design
from paperlib.plants.design import Choice
from paperlib.plants.link_stability import stable_share
from paperlib.plants.plant import Plant, time_base

LINKS, REPLICATIONS, SLOTS = 500, 4, 5000


def _round_down(value: float) -> str:
    """Three digits, never above the limit that they report."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 2)
    return f"{math.floor(value / unit) * unit:.3g}"


def _limit_text(value: float, unit: str) -> str:
    if value == math.inf:
        return "no limit found"
    return f"{_round_down(value)} {unit}" if value > 0 else "none is low enough"


class Design:
    def __init__(self, plant: Plant, scenario: Scenario, seed: int) -> None:
        self.plant, self.seed = plant, seed
        self.scenario = design.scenario_for(plant, scenario)
        self.best = design.best_choice(plant, self.scenario)
        self.needed_success = design.needed_success(plant, scenario.block_length)
        self.density_limit = design.largest("density", plant, self.scenario)

    def headline(self) -> str:
        best = self.best
        access = f"block access {best.block_access:g} and slot access {best.slot_access:g}"
        if best.stable:
            return f"Stable in the mean-field model with {access} (radius {best.radius:.3g})."
        return (
            "No policy on the grid stabilises this plant on this network. "
            f"The least bad, {access}, has radius {best.radius:.3g}."
        )

    def facts(self) -> pd.DataFrame:
        plant, s = self.plant, self.scenario
        facts = {
            "Plant": plant.name,
            "Source": plant.source or "not given",
            "States, inputs": "{}, {}".format(*plant.B.shape),
            "Controllability index": plant.controllability_index,
            "Network": f"{s.density:g} per m², {s.link_distance:g} m links, T = {s.block_length}",
            "Slot success that it needs": f"above {self.needed_success:.4f}",
            "Slot success with everyone on air": f"{slot_success(s, 1):.4f}",
            "Largest density, policy chosen anew": _limit_text(self.density_limit, "per m²"),
        }
        if self.best.stable:
            kept = design.largest("density", plant, s, keep=self.best)
            facts["Largest density, policy kept"] = _limit_text(kept, "per m²")
        return pd.DataFrame({"Quantity": list(facts), "Value": list(facts.values())})

    def remedies(self) -> pd.DataFrame:
        """Single changes, each of which lets some policy stabilise the plant."""
        plant, s = self.plant, self.scenario
        length = design.stabilising_block_length(plant, s)
        time = design.stabilising_sample_time(plant, s)
        no_time = "none within a factor of 64" if plant.sample_time else "needs a continuous model"
        rows = [
            ("density", s.density, _limit_text(self.density_limit, "per m² or less")),
            (
                "link_distance",
                s.link_distance,
                _limit_text(design.largest("link_distance", plant, s), "m or less"),
            ),
            (
                "block_length",
                s.block_length,
                f"{length} slots" if length else "none of those tried",
            ),
            ("sample_time", plant.sample_time or "–", f"{time:g}" if time else no_time),
        ]
        return pd.DataFrame(rows, columns=["Change", "Now", "Stable at"])

    def _beside_static(self, scenario: Scenario, choice: Choice) -> dict[str, float]:
        run = scenario.replace(blocks=max(200, SLOTS // scenario.block_length))
        experiment = Experiment(run, choice.policy, "static", LINKS, REPLICATIONS, self.seed)
        share, error = stable_share(self.plant, experiment)
        return choice._asdict() | {"stable_links": share, "stable_links_se": error}

    def policies(self) -> pd.DataFrame:
        choices = {
            "recommended" if self.best.stable else "least bad": self.best,
            "best slot access alone": design.best_choice(
                self.plant, self.scenario, block_access=False
            ),
            "always on air": design.fixed_choice(self.plant, self.scenario, 0.0, 1.0),
        }
        simulated = {c: self._beside_static(self.scenario, c) for c in set(choices.values())}
        rows = [simulated[choice] for choice in choices.values()]
        return pd.DataFrame(rows, pd.Index(list(choices), name="policy"))

    def over_density(self) -> pd.DataFrame:
        """The best policy at each of six densities, around the scenario's and the limit."""
        marks = [d for d in (self.scenario.density, self.density_limit) if 0 < d < math.inf]
        marks = marks or [Scenario().density]
        densities = np.geomspace(min(marks) / 8, max(marks) * 2, 6)
        scenarios = [self.scenario.replace(density=density) for density in densities]
        rows = [self._beside_static(s, design.best_choice(self.plant, s)) for s in scenarios]
        return pd.DataFrame(rows, pd.Index(densities, name="density"))

    def save(self, output_dir: str) -> None:
        if not output_dir:
            return
        policy = policy_table(schedule(self.scenario, self.best.policy)[1])
        files = {
            "policy.csv": csv_bytes(policy),
            "policy_scenario.yaml": scenario_yaml(self.scenario).encode(),
            "headline.txt": f"{time_base(self.plant)}\n{self.headline()}".encode(),
        }
        publish({user_path(output_dir) / name: content for name, content in files.items()})
