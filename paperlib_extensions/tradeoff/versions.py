"""The four versions of Algorithm 1 that the paper's text allows, against four baselines.

The objective either tests the latencies against a *threshold*, or *ranks* the candidates by them.
The access is either *planned* from the formulas, or chosen with *feedback* from the network. In
the mean-field model those two are the same.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from paperlib.base.locations import DATA
from paperlib.base.policy import Access, Policy
from paperlib.base.scenario import Scenario
from paperlib.checks.sampling import estimate
from paperlib.paper.search import optimize
from paperlib.paper.table import evaluate
from paperlib.studies.figures import Study
from paperlib_extensions.network.parallel import in_order
from paperlib_extensions.network.request import fewest_links
from paperlib_extensions.network.simulation import Experiment
from paperlib_extensions.tradeoff.baselines import ALOHAS, baseline
from paperlib_extensions.tradeoff.feedback import feedback_policy
from paperlib_extensions.tradeoff.look_ahead import as_scored, measures
from paperlib_extensions.tradeoff.static_scores import StaticScore, static_score

VERSIONS_FILE = DATA / "extensions/versions.csv"
INDEX = ["link_distance", "controllability_index", "model", "policy"]
READINGS = ("threshold", "rank")
BASELINES = ("slot_aloha", "block_aloha", "best_constant", "two_phases")


class Sample(NamedTuple):
    """Static networks, which are the same for every policy. A heavy load gets more links."""

    links: int = 500
    networks: int = 32
    seed: int = 0

    def score(self, case: Scenario, policy: Policy) -> StaticScore:
        size = max(self.links, fewest_links(case)), self.networks, self.seed
        return static_score(Experiment(as_scored(case), policy, "static", *size), 1, False)


def hill_climb(total_of: Callable[..., float], start: Sequence[float], step: float) -> Any:
    """A local maximum on the grid, by moves of 4, 2 and 1 steps in one probability at a time."""
    total_of, best = cache(total_of), tuple(start)
    for places in (4, 2, 1):
        moves = places * step * np.vstack([np.eye(len(best)), -np.eye(len(best))])
        before = None
        while best != before:
            neighbours = map(tuple, (best + moves).clip(0, 1).round(9).tolist())
            before, best = best, max([best, *neighbours], key=lambda point: total_of(*point))
    return best


def tuned_on_networks(case: Scenario, sample: Sample) -> dict[str, Policy]:
    """The baselines for static networks. Each search starts from the mean field's best."""

    def tuned(family: Callable[..., Access], *starts: Sequence[float]) -> Access:
        def total_of(*point: float) -> float:
            return float(sample.score(case, family(*point)).totals.mean())

        return family(
            *hill_climb(total_of, max(starts, key=lambda s: total_of(*s)), case.grid_step)
        )

    first = {name: baseline(case, name).iloc[0] for name in BASELINES[:3]}
    best = {name: tuned(family, [first[name].max()]) for name, family in ALOHAS.items()}
    # The total has several peaks, and the two Alohas give other starts for the climb.
    slot, block = float(best["slot_aloha"].slot_access), float(best["block_aloha"].block_access)
    starts = first["best_constant"].tolist(), (0, slot, slot), (block, 0, slot)
    best["best_constant"] = tuned(Access, *starts)
    return {**best, "two_phases": baseline(case, "two_phases_static")}


def mean_field_rows(case: Scenario) -> pd.DataFrame:
    policies = {reading: optimize(case.replace(cdf_reading=reading)) for reading in READINGS}
    rows = {}
    for name, policy in (policies | {name: baseline(case, name) for name in BASELINES}).items():
        table = evaluate(as_scored(case), policy)
        rows[name] = measures(case, table) | {"no_run": 1 - table["ever_controllable"].iloc[-1]}
        if name in READINGS:
            # In how many blocks the two errors move the printed latencies by more than 10%.
            is_off = (policy / table - 1).abs() > 0.1
            rows[name]["theorem4_blocks_off"] = is_off["control_latency"].sum()
            rows[name]["eq20_blocks_off"] = is_off["current_latency"].sum()
    frame = pd.DataFrame(rows).T.drop(columns="blocks_to_99_percent")
    totals = frame["total_score"]
    return frame.assign(**{f"lead_over_{name}": totals - totals[name] for name in BASELINES})


def static_rows(case: Scenario, policies: dict[str, Policy], sample: Sample) -> pd.DataFrame:
    scores = {name: sample.score(case, each) for name, each in policies.items()}
    rows = {}
    for name, score in scores.items():
        row = {key.removeprefix("static_"): x for key, x in score.columns.items()}
        for other in [each for each in BASELINES if each in scores]:
            # All ran on the same networks, so a lead is a paired difference.
            lead = estimate(score.totals - scores[other].totals)
            row[f"lead_over_{other}"], row[f"lead_over_{other}_se"] = lead
        access = policies[name]
        rows[name] = (
            row
            | {"networks": sample.networks}
            | (access._asdict() if isinstance(access, Access) else {})
        )
    return pd.DataFrame(rows).T


def versions_of(case: Scenario) -> dict[str, Policy]:
    read = {reading: case.replace(cdf_reading=reading) for reading in READINGS}
    planned = {f"{reading}, planned": optimize(each) for reading, each in read.items()}
    told = {f"{reading}, feedback": feedback_policy(each) for reading, each in read.items()}
    return {**planned, **told}


def _both_models(case: Scenario, sample: Sample) -> pd.DataFrame:
    # Another seed gives other networks, so no baseline is judged where it was tuned.
    others = Sample(sample.links, max(2, sample.networks // 4), sample.seed + 1)
    policies = versions_of(case) | tuned_on_networks(case, others)
    static = static_rows(case, policies, sample)
    return pd.concat({"mean_field": mean_field_rows(case), "static": static})


def versions_table(
    scenario: Scenario, distances: Sequence[float], sample: Sample, workers: int | None
) -> pd.DataFrame:
    """A row for each link distance, v, model and policy."""
    places = list(product(distances, Study(scenario).indices))
    cases = [scenario.replace(link_distance=r, controllability_index=v) for r, v in places]
    parts = in_order(_both_models, [(case, sample) for case in cases], workers)
    return pd.concat(list(parts), keys=places, names=INDEX)


def stored_versions(scenario: Scenario) -> pd.DataFrame | None:
    """The table that ``make extensions`` wrote, if it is for this scenario."""
    return pd.read_csv(VERSIONS_FILE, index_col=INDEX) if scenario == Scenario.paper() else None
