"""Policies side by side, in the paper's mean-field model and on static networks."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import pandas as pd

from paperlib.base.policy import Policy, schedule
from paperlib.base.reading import naming
from paperlib.base.scenario import Scenario, require_scenario
from paperlib.base.validation import InputError, shown, whole
from paperlib.paper.table import evaluate
from paperlib_extensions.network.parallel import progress_bar, worker_count
from paperlib_extensions.network.simulation import Experiment
from paperlib_extensions.tradeoff.baselines import BUILT_IN, require_comparable
from paperlib_extensions.tradeoff.look_ahead import best_constant, look_ahead
from paperlib_extensions.tradeoff.measures import as_scored, measures
from paperlib_extensions.tradeoff.static_scores import StaticScore, static_score


class Comparison:
    """The table of ``compare``, and what is behind it: the policies and their blocks."""

    def __init__(
        self,
        scenario: Scenario,
        policies: Mapping[str, Policy] | None = None,
        *,
        links: int = 0,
        replications: int = 16,
        seed: int = 0,
        workers: int | None = None,
        progress: bool = True,
    ) -> None:
        require_scenario(scenario)
        own, scored = _own_policies(scenario, policies), as_scored(scenario)
        links, replications = whole("links", links, 0), whole("replications", replications)
        seed = whole("seed", seed, 0)
        worker_count(workers)
        require_comparable(scenario)

        def on_static_networks(policy: Policy) -> Experiment:
            return Experiment(scored, policy, "static", links, replications, seed)

        if links:
            # No policy needs more than this one, so a request that is too large is refused here.
            on_static_networks((0, 1, 1))
        self.by_block: dict[str, pd.DataFrame] = {}
        self.static: dict[str, StaticScore] = {}
        rows = {}
        searches = BUILT_IN | {
            "best_constant": partial(best_constant, progress=progress),
            "look_ahead": partial(look_ahead, progress=progress),
        }
        for name in progress_bar(len(BUILT_IN) + len(own), "policy", progress, [*BUILT_IN, *own]):
            policy = own[name] if name in own else searches[name](scenario)
            self.by_block[name] = evaluate(scored, policy)
            rows[name] = measures(scored, self.by_block[name])
            if links:
                with naming(f"policy {shown(name)}"):
                    self.static[name] = static_score(on_static_networks(policy), workers, progress)
                rows[name] |= self.static[name].columns
        self.table = pd.DataFrame.from_dict(rows, orient="index", dtype=float).rename_axis("policy")
        self.table.attrs = {"equations": scored.equations, "cdf_reading": scored.cdf_reading}


def _own_policies(scenario: Scenario, policies: object) -> dict[str, Policy]:
    if policies is None:
        return {}
    if not isinstance(policies, Mapping):
        raise InputError(
            "policies must be a mapping from names to policies, such as {'mine': (1, 0, 0.5)}, "
            f"not {shown(policies)}"
        )
    own = dict(policies)
    for name, policy in policies.items():
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"the name of a policy must be text, not {shown(name)}")
        if name in BUILT_IN:
            raise InputError(f"{name} is the name of a built-in policy; give yours another name")
        with naming(f"policy {shown(name)}"):
            # A function is tried once, so that its mistakes show before the long work.
            tried = evaluate(as_scored(scenario), policy) if callable(policy) else policy
            _, rows = schedule(scenario, tried)
            if len(rows) < scenario.blocks:
                raise InputError(
                    f"it ends after block {len(rows):,}, but the scenario has {scenario.blocks:,} "
                    f"blocks; add rows, or set blocks to {len(rows)}"
                )
        own[name] = policy if callable(policy) else rows[: scenario.blocks]
    return own


def compare(
    scenario: Scenario,
    policies: Mapping[str, Policy] | None = None,
    *,
    links: int = 0,
    replications: int = 16,
    seed: int = 0,
    workers: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Set the paper's policy beside five others, and beside your own.

    ``help(evaluate)`` explains policies, blocks, runs and the objective J. Every policy is
    measured with the corrected equations and the ``threshold`` reading, whatever the scenario says.

    Parameters
    ----------
    scenario : Scenario
        The parameters of the network, the weights of the objective and the number of blocks.
    policies : mapping, optional
        From a name to anything that ``evaluate`` takes. A policy with a row for each block needs
        at least ``scenario.blocks`` rows, and only that many are used.
    links : int
        The links in one simulated static network. With 0, nothing is
        simulated, and the table is for the paper's mean-field model alone.
    replications, seed, workers, progress
        As for ``simulate``. All the policies run on the same networks.

    Returns
    -------
    pandas.DataFrame
        A row for each policy, with your own last. ``help(baseline)`` explains the first six.

        The columns for the mean-field model are:

        - ``total_score``: the sum of J over the blocks. Higher is better.
        - ``mean_first_run``: the mean blocks to a first run. With none, a link counts all blocks.
        - ``runs_per_link``: the mean number of controllable blocks, which are those with a run.
        - ``blocks_to_99_percent``: the block by which 99% have had a run, or NaN if there is none.
        - ``early_age``, ``late_age``: the mean peak age in slots, over the first 25 blocks and
          over the last quarter of the blocks. It is NaN if the gaps between arrivals cover less
          than 90% of that time, because the mean then leaves out the links that fell silent.

        With ``links`` there are also ``static_total_score``, ``static_mean_first_run``,
        ``static_runs_per_link``, ``static_early_age`` and ``static_late_age``, and two more:

        - ``static_no_run``: the share of the links with no run at all.
        - ``static_no_late_run``: the share with none in the last half of the blocks.

        Each has its standard error in a column whose name ends in ``_se``. That is NaN unless two
        networks have something to count.

    Examples
    --------
    >>> from paperlib import Scenario, compare
    >>> table = compare(Scenario(blocks=20), {"mine": (0.5, 0, 0.5)})
    >>> table.loc[["algorithm_1", "mine"], "mean_first_run"].round(1).tolist()
    [3.5, 5.4]
    """
    size = {"links": links, "replications": replications, "seed": seed}
    return Comparison(scenario, policies, **size, workers=workers, progress=progress).table
