"""The map of the prediction's errors, against long simulations of the same layouts."""

from typing import Any

import numpy as np
import pandas as pd

from paperlib import Layout, Scenario, optimize, predict, predict_links, simulate
from paperlib.base.arrays import FloatArray
from paperlib.base.policy import Policy
from paperlib_extensions.network.comparison import at_load
from paperlib_extensions.network.parallel import in_order
from paperlib_extensions.network.simulation import Experiment
from paperlib_extensions.network.tallies import COUNTS, estimates, link_counts
from tools.benchmarks.sites import BENCHMARKED, despite_jamming, scattered

LINKS, BLOCKS, RUNS = 300, 40, 2000
PROBABILITIES = ["ever_controllable", "controllable", "block_success"]
LATENCIES = {"peak_latency": "block_success", "peak_age": "block_success"}
LATENCIES |= {"current_latency": "block_success", "control_latency": "controllable"}
POLICIES = {"harsh": (1, 1, 0), "mixed": (0.5, 0.25, 0.75), "block Aloha": (0.4, 0, 0, 0.4)}
# (policy, v, load, α, links in a cluster)
CASES = [
    *(("Algorithm 1", v, 1, 3, 1) for v in range(1, 6)),
    *(("Algorithm 1", 3, load, 3, 1) for load in (0.1, 2)),
    *(("Algorithm 1", 3, 1, alpha, 1) for alpha in (2.5, 4)),
    ("Algorithm 1", 3, 1, 3, 10),
    *(("harsh", v, 1, 3, 1) for v in (1, 3, 5)),
    *(("harsh", 3, load, 3, 1) for load in (0.1, 2)),
    *(("harsh", 3, 1, alpha, 1) for alpha in (2.5, 4)),
    ("harsh", 3, 1, 3, 10),
    ("mixed", 3, 1, 3, 1),
    ("block Aloha", 3, 1, 3, 1),
]


def simulated(
    scenario: Scenario, policy: Policy, layout: Layout
) -> tuple[pd.DataFrame, FloatArray]:
    """The table, and each link's P_O at the end and share of controllable blocks."""
    experiment = Experiment(scenario, policy, "static", LINKS, RUNS, 1, layout)
    by_block, by_link = np.zeros((RUNS, BLOCKS, len(COUNTS))), np.zeros((len(COUNTS), LINKS))
    for run in range(RUNS):
        for outcome in experiment.outcomes(run):
            counts = np.array(link_counts(outcome), float)
            by_block[run, outcome.block] = counts.sum(axis=1)
            by_link += counts / RUNS
    first, runs = (by_link[COUNTS.index(name)] for name in ("first", "controllable"))
    return estimates(by_block), np.array([first, runs / BLOCKS])


def in_tens(table: pd.DataFrame, column: str) -> pd.Series:
    """A latency over ten blocks at a time, since one block holds too few of its events."""
    weights = table[LATENCIES[column]]
    tens = (table.index - 1) // 10
    return (table[column] * weights).groupby(tens).sum() / weights.groupby(tens).sum()


@despite_jamming
def errors(name: str, v: int, load: float, alpha: float, cluster: int) -> dict[str, Any]:
    scenario = at_load(
        BENCHMARKED.replace(controllability_index=v, path_loss_exponent=alpha, blocks=BLOCKS), load
    )
    layout = scattered(LINKS, 0, scenario.density, scenario.link_distance, cluster)
    policy = POLICIES.get(name) or optimize(scenario)
    table = predict(scenario, policy, layout=layout)
    truth, links = simulated(scenario, policy, layout)
    own = predict_links(scenario, policy, layout=layout)[["ever_controllable", "controllable"]].T
    # A mean over hardly any links is noise in the simulation.
    ratios = [
        (in_tens(table, column) / in_tens(truth, column) - 1)[
            truth[given].groupby((truth.index - 1) // 10).mean() > 0.003
        ]
        for column, given in LATENCIES.items()
    ]
    return {
        "policy": name,
        "v": v,
        "load": load,
        "alpha": alpha,
        "clustered": cluster > 1,
        "probability": (table - truth)[PROBABILITIES].abs().max().max(),
        "latency": pd.concat(ratios).abs().max(),
        "link_rms": np.sqrt(((own - links) ** 2).mean(axis=1)).max(),
        "worst_link": (own - links).abs().max().max(),
    }


@despite_jamming
def three_that_jam() -> pd.DataFrame:
    """The worst case that we know: P_O, predicted and simulated, of three crossing links."""
    corners = 5 * np.exp(2j * np.pi * np.arange(3) / 3).view(float).reshape(3, 2)
    arguments = BENCHMARKED.replace(sinr_threshold=1, blocks=100), (0.3, 0, 1)
    layout = Layout(corners, -corners)
    tables = {
        "predicted": predict(*arguments, layout=layout),
        "simulated": simulate(*arguments, layout=layout, replications=RUNS, progress=False),
    }
    last_rows = pd.DataFrame({name: table.iloc[-1] for name, table in tables.items()})
    return last_rows.filter(like="ever", axis=0)


def main() -> None:
    print(three_that_jam().round(3))
    print(pd.DataFrame(in_order(errors, CASES, None)).round(4).to_string(index=False))


if __name__ == "__main__":
    main()
