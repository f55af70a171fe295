"""Pareto fronts of time to controllability, control latency and peak age."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from paperlib.base.arrays import FloatArray, ratio
from paperlib.base.policy import Policy
from paperlib.base.scenario import Scenario
from paperlib.base.validation import whole
from paperlib.paper.search import optimize
from paperlib.paper.table import evaluate
from paperlib_extensions.network.simulation import Experiment
from paperlib_extensions.network.tallies import COUNTS, pooled_ratio

COSTS = ["time_to_control", "control_latency", "peak_age"]
# The blocks over which the early age is taken: those that Fig. 4 shows.
EARLY_BLOCKS = 25
FAMILIES = ("always on air", "slotted Aloha", "block Aloha", "Algorithm 1", "extended")


def _candidates(
    scenario: Scenario, access_steps: int, weights: Sequence[float]
) -> Iterator[tuple[str, str, Policy]]:
    yield "always on air", "δ = 1", (0, 1, 1)
    for access in np.arange(1, whole("access_steps", access_steps) + 1) / access_steps:
        yield "slotted Aloha", f"δ = {access:g}", (0, access, access)
        yield "block Aloha", f"δ = {access:g}", (access, 0, 0, access)
    for first, second in product(weights, repeat=2):
        weighted = scenario.replace(latency_weight=first, control_latency_weight=second)
        setting = f"ρ₁ = {first:g}, ρ₂ = {second:g}"
        yield "Algorithm 1", setting, optimize(weighted)
        yield "extended", setting, optimize(weighted, post_block_access=True)


def late_blocks(scenario: Scenario) -> slice:
    """The last quarter of the blocks, which stands for the long run."""
    return slice(scenario.blocks * 3 // 4, None)


def covers_the_time(scenario: Scenario, gaps: FloatArray) -> list[bool]:
    """Whether the early and the late mean peak age speak for the links.

    A peak is counted only when a packet arrives, so a link that falls silent drops out of the
    mean. ``gaps`` has, by block and per link, the slots since the last arrival that end there.
    They must add up to 90% of the time.
    """
    windows = gaps[:EARLY_BLOCKS], gaps[late_blocks(scenario)]
    return [bool(window.mean() >= 0.9 * scenario.block_length) for window in windows]


def _mean_age(table: pd.DataFrame) -> float:
    """The mean peak age over these blocks, each weighted by its chance of an arrival."""
    heard = table["block_success"]
    return float(ratio((table["peak_age"] * heard).sum(), heard.sum()))


def mean_field_costs(scenario: Scenario, policy: Policy) -> dict[str, float]:
    return costs_of(scenario, evaluate(scenario, policy))


def costs_of(scenario: Scenario, table: pd.DataFrame) -> dict[str, float]:
    late, never = table.iloc[late_blocks(scenario)], 1 - table["ever_controllable"].to_numpy()
    share = late["controllable"].mean()
    return {
        "time_to_control": 1 + never[:-1].sum(),
        "control_latency": float(ratio(1, share)),
        "peak_age": _mean_age(late),
        "early_age": _mean_age(table.iloc[:EARLY_BLOCKS]),
        "controllable": share,
        "starved": never[-1],
    }


def static_costs(experiment: Experiment, workers: int | None) -> dict[str, float]:
    """The same measures on simulated networks, each with its standard error."""
    count = dict(zip(COUNTS, np.moveaxis(experiment.counts(workers), 2, 0), strict=True))
    late = {
        name: values[:, late_blocks(experiment.scenario)].sum(axis=1)
        for name, values in count.items()
    }
    links = count["links"][:, 0]
    ratios = {
        "time_to_control": (count["never"].sum(axis=1), links),
        "control_latency": (late["links"], late["controllable"]),
        "peak_age": (late["peak_age"], late["heard"]),
        "early_age": tuple(count[n][:, :EARLY_BLOCKS].sum(axis=1) for n in ("peak_age", "heard")),
        "controllable": (late["controllable"], late["links"]),
        "starved": (links - count["ever"][:, -1], links),
    }
    costs = {}
    for name, parts in ratios.items():
        costs[f"static_{name}"], costs[f"static_{name}_se"] = map(float, pooled_ratio(*parts))
    return costs


def both_costs(
    scenario: Scenario,
    policies: Mapping[Any, Policy],
    links: int,
    replications: int,
    seed: int,
    workers: int | None,
) -> pd.DataFrame:
    """A row for each policy, in the mean-field model and on the static network."""
    rows = [
        mean_field_costs(scenario, policy)
        | static_costs(Experiment(scenario, policy, "static", links, replications, seed), workers)
        for policy in policies.values()
    ]
    table = pd.DataFrame(rows, list(policies))
    table.attrs = {"equations": scenario.equations}
    return table


def on_front(costs: FloatArray) -> list[int]:
    """The Pareto-optimal rows, keeping the first of equal ones. NaN counts as the worst cost."""
    values = np.nan_to_num(costs, nan=np.inf)
    # Differences below a part in a thousand would only crowd the front.
    no_worse = (values[:, None] <= values[None, :] * 1.001).all(axis=2)
    beaten = no_worse & (~no_worse.T | np.tri(len(values), k=-1, dtype=bool).T)
    return [int(row) for row in np.flatnonzero(~beaten.any(axis=0))]


def fronts(
    scenario: Scenario,
    access_steps: int,
    weights: Sequence[float],
    links: int,
    replications: int,
    seed: int,
    workers: int | None,
) -> pd.DataFrame:
    """Each family's mean-field front, measured again on the static network.

    Algorithm 1 at the scenario's own weights is always included, as the yardstick.
    """
    scenario = scenario.replace(equations="corrected")
    candidates = [*_candidates(scenario, access_steps, weights)]
    candidates.append(("yardstick", "default weights", optimize(scenario)))
    rows = {}
    for family in (*FAMILIES, "yardstick"):
        members = [candidate[1:] for candidate in candidates if candidate[0] == family]
        costs = [mean_field_costs(scenario, policy) for _, policy in members]
        for at in on_front(pd.DataFrame(costs)[COSTS].to_numpy()):
            setting, policy = members[at]
            experiment = Experiment(scenario, policy, "static", links, replications, seed)
            rows[family, setting] = costs[at] | static_costs(experiment, workers)
    index = pd.MultiIndex.from_tuples(list(rows), names=["family", "setting"])
    table = pd.DataFrame(list(rows.values()), index)
    table.attrs = {"equations": "corrected"}
    return table
