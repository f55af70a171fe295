"""Algorithm 1 against plain slot Aloha and plain block Aloha, by the paper's own metrics.

The paper's text allows several *readings* of Algorithm 1. Its objective tests the latencies in one
of three ways, and its access is either *planned* from the formulas or chosen with *feedback* from
the network. In the mean-field model feedback changes nothing.
"""

from collections.abc import Callable, Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from paperlib.base.locations import DATA
from paperlib.base.policy import Policy
from paperlib.base.scenario import CHOICES, Scenario
from paperlib.base.wording import with_and
from paperlib.paper.search import optimize
from paperlib.studies.figures import PAPER_INDICES
from paperlib_extensions.network.parallel import in_order
from paperlib_extensions.network.request import fewest_links
from paperlib_extensions.network.simulation import Experiment
from paperlib_extensions.tradeoff.baselines import ALOHAS
from paperlib_extensions.tradeoff.feedback import feedback_policy
from paperlib_extensions.tradeoff.measures import as_scored, judged
from paperlib_extensions.tradeoff.static_scores import static_score

VERDICT_FILE = DATA / "extensions/verdict.csv"
METRICS = ["mean_first_run", "runs_per_link", "late_age"]
CASE = ["link_distance", "latency_weight", "control_latency_weight", "controllability_index"]
# Distances and weights at which the figures meet at least 23 of the paper's 24 claims about them.
# At 79 m they need a finer grid for that.
FITTING = (
    *((79, 0.1, 0.1), (81, 0.1, 0.1), (85, 0.1, 0.1), (89, 0.1, 0.1)),
    *((81, 0.07, 0.01), (81, 0.12, 0.9), (85, 0.15, 0.1)),
)
# A row's name is its policy, and the reading of Algorithm 1 or the access probability of an Aloha.
Policies = Mapping[tuple[str, str], Policy]


class Sample(NamedTuple):
    """Static networks, which are the same for every policy. A heavy load gets more links."""

    links: int
    networks: int
    seed: int


def readings(case: Scenario, with_feedback: bool = False) -> Policies:
    policies: dict[tuple[str, str], Policy] = {}
    for name in CHOICES["cdf_reading"]:
        read = case.replace(cdf_reading=name)
        policies["algorithm_1", name] = optimize(read)
        if with_feedback:
            policies["algorithm_1", f"{name}, with feedback"] = feedback_policy(read)
    return policies


def alohas(accesses: int) -> Policies:
    """Each Aloha at so many access probabilities, in equal steps up to 1."""
    steps = np.arange(1, accesses + 1) / accesses
    return {(name, f"{d:g}"): aloha(d) for name, aloha in ALOHAS.items() for d in steps}


def _rows(policies: Policies, measure: Callable[[Policy], pd.Series]) -> pd.DataFrame:
    rows = {name: measure(policy) for name, policy in policies.items()}
    return pd.DataFrame(rows).T.rename_axis(["policy", "variant"])


def in_mean_field(case: Scenario) -> pd.DataFrame:
    policies = {**readings(case), **alohas(20)}
    return _rows(policies, lambda policy: judged(case, policy))[[*METRICS, "early_age"]]


def on_static_networks(case: Scenario, policies: Policies, sample: Sample) -> pd.DataFrame:
    size = max(sample.links, fewest_links(case)), sample.networks, sample.seed

    def simulated(policy: Policy) -> pd.Series:
        score = static_score(Experiment(as_scored(case), policy, "static", *size), 1, False)
        return pd.Series(score.columns).rename(lambda name: name.removeprefix("static_"))

    kept = product([*METRICS, "early_age", "no_run", "no_late_run"], ["", "_se"])
    return _rows(policies, simulated)[[name + suffix for name, suffix in kept]]


def _in_both_models(case: Scenario, sample: Sample) -> pd.DataFrame:
    policies = {**readings(case, with_feedback=True), **alohas(10)}
    static = on_static_networks(case, policies, sample)
    return pd.concat({"mean_field": in_mean_field(case), "static": static}, names=["model"])


def verdict_table(sample: Sample, workers: int | None) -> pd.DataFrame:
    """The stored table: a row for each fitting setting, v, model, policy and variant."""
    places = [(*setting, v) for setting in FITTING for v in PAPER_INDICES]
    cases = [Scenario.paper().replace(**dict(zip(CASE, place, strict=True))) for place in places]
    parts = in_order(_in_both_models, [(case, sample) for case in cases], workers)
    return pd.concat(list(parts), keys=places, names=CASE).sort_index()


def stored_verdict() -> pd.DataFrame:
    return pd.read_csv(VERDICT_FILE, index_col=[*CASE, "model", "policy", "variant"]).sort_index()


def quickest(rows: pd.DataFrame, aloha: str) -> pd.Series:
    """Among the rows of one case, this Aloha's row with the earliest first run."""
    own = pd.DataFrame(rows.xs(aloha, level="policy"))
    return own.sort_values("mean_first_run", kind="stable").iloc[0]


def over_algorithm_1(table: pd.DataFrame, aloha: str) -> pd.DataFrame:
    """For each case and reading: the ``quickest`` Aloha's metrics divided by Algorithm 1's."""
    by_case = table.groupby(table.index.names[:-2], group_keys=False)
    return by_case.apply(
        lambda rows: quickest(rows, aloha)[METRICS] / rows.query("policy == 'algorithm_1'")[METRICS]
    )


def span(values: Any) -> str:
    """The least and the greatest, to two digits or to a whole number, such as "2.5 to 31"."""
    ends = pd.Series(values, dtype=float).agg(["min", "max"]).dropna()
    words = (f"{end:.0f}" if end >= 9.95 else f"{end:#.2g}" for end in ends)
    return " to ".join(dict.fromkeys(words)) or "undefined"


def verdict_in_words(by_index: pd.DataFrame, blocks: int) -> str:
    """What is true under every reading, from the rows of ``in_mean_field`` for each v."""
    slot, block = (over_algorithm_1(by_index, aloha) for aloha in ALOHAS)

    def indices_with(is_true: pd.Series) -> list[int]:
        always = is_true.groupby("controllability_index").all()
        return list(always.index[always])

    sooner = indices_with(slot["mean_first_run"] > 1.01)
    is_general = len(sooner) in (0, len(by_index.index.unique("controllability_index")))
    scope = f"Over {blocks} blocks" + ("" if is_general else f" and for v = {with_and(sooner)}")
    brings = "brings" if sooner else "does not reliably bring"
    text = f"{scope}, Algorithm 1 {brings} the first run sooner than slot Aloha does"
    text += ". Once every controller has had a run, the algorithm is plain slot Aloha."
    if more := indices_with((block["runs_per_link"] >= 2) & (block["late_age"] > 1)):
        text += (
            f" For v = {with_and(more)}, block Aloha gives at least twice as many runs as "
            "Algorithm 1, with older information."
        )
    return text
