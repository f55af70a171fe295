"""Simulate the protocol on independent networks. No formula of the paper is used.

An ``Experiment`` checks a request and plays its replications, on several cores if there are any.
``simulate`` pools their counts by block, and ``simulate_links`` by link.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np
import pandas as pd

from paperlib.base.arrays import BoolArray, FloatArray
from paperlib.base.policy import Access, Policy, ReactingPolicy
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError, one_of
from paperlib_extensions import limits
from paperlib_extensions.network.field import Network, Site
from paperlib_extensions.network.layout import Layout
from paperlib_extensions.network.link_policy import LinkAccess, beside_policy
from paperlib_extensions.network.parallel import in_order, on_a_cluster, progress_bar, worker_count
from paperlib_extensions.network.protocol import GEOMETRIES, Outcome, play
from paperlib_extensions.network.request import LARGEST_BIAS, Request
from paperlib_extensions.network.tallies import (
    COUNTS,
    block_counts,
    estimates,
    link_counts,
    link_table,
)

Result = TypeVar("Result")
_EQUATIONS = "none (simulated)"


class Experiment(Request):
    """A request to simulate, and the network that it is played on."""

    def __init__(
        self,
        scenario: Scenario,
        policy: Policy,
        geometry: str,
        links: int,
        replications: int,
        seed: int,
        layout: Layout | None = None,
    ) -> None:
        self.reacting = ReactingPolicy(policy) if callable(policy) else None
        # A policy that reacts may come to put everyone on air, so the network must allow for that.
        in_advance = (1, 1, 1) if self.reacting else policy
        super().__init__(scenario, in_advance, layout, links, replications, seed)
        self.geometry = one_of("geometry", geometry, GEOMETRIES)
        limits.LINKS.check(self.links)
        self.network: Network | Site
        if layout is None:
            self.network = Network(self.scenario, self.links, self.busiest)
        elif geometry == "static":
            limits.SIMULATED_SITE.check(self.links)
            self.network = Site(self.scenario, layout)
        else:
            raise InputError("a layout is always static; leave out geometry")

        K, T = self.scenario.blocks, self.scenario.block_length
        pairs = self.links * self.network.neighbours
        layouts = {"static": 1, "per_block": K, "per_slot": K * T}[geometry]
        limits.BLOCK_LINK_SLOTS.check(self.links * T)
        limits.NEAR_PAIRS.check(pairs)
        limits.LINK_SLOTS.check(self.links * K * T * self.replications)
        limits.LAYOUT_WORK.check(pairs * layouts * self.replications)
        # What one worker holds: the couplings, the draws of a block, and the state of each link.
        self.bytes_each = pairs * (32 if layout else 14) + self.links * (250 + 22 * T)
        if self.network.far_variance > LARGEST_BIAS:
            raise InputError(
                f"{self.links} links make too small a torus for this load; use more links"
            )

    def outcomes(self, replication: int) -> Iterator[Outcome]:
        policy = self.reacting.start() if self.reacting else self._planned_access
        return play(self.scenario, policy, self.network, self.geometry, self.generator(replication))

    def _planned_access(self, block: int, finished: float) -> Access | LinkAccess:
        return (
            self.policy if isinstance(self.policy, LinkAccess) else Access(*self.policy[block - 1])
        )

    def run(
        self,
        measure: Callable[[Experiment, Iterator[Outcome]], Result],
        workers: int | None = None,
        progress: bool = False,
    ) -> list[Result]:
        """``measure`` of each replication, in order."""
        K, count = self.scenario.blocks, self.replications
        is_serial = min(worker_count(workers, self.bytes_each), count) == 1
        with progress_bar(K * count, "block", progress) as bar:

            def counted(outcomes: Iterator[Outcome]) -> Iterator[Outcome]:
                for outcome in outcomes:
                    yield outcome
                    if outcome.tile.start == 0:
                        bar.update()

            # In this process the bar can move by block; other workers report by replication.
            if is_serial and not on_a_cluster(workers):
                return [measure(self, counted(self.outcomes(r))) for r in range(count)]
            results, calls = [], [(self, measure, r) for r in range(count)]
            for result in in_order(_replicate, calls, workers, self.bytes_each):
                results.append(result)
                bar.update(K)
            return results

    def counts(self, workers: int | None = None, progress: bool = False) -> FloatArray:
        """``COUNTS`` by replication and block."""
        return np.array(self.run(_by_block, workers, progress))


def _replicate(
    experiment: Experiment, measure: Callable[[Experiment, Iterator[Outcome]], Result], index: int
) -> Result:
    return measure(experiment, experiment.outcomes(index))


def slot_outcomes(experiment: Experiment, outcomes: Iterator[Outcome]) -> BoolArray:
    """Every arrival of one replication, by (block, slot, link)."""
    scenario = experiment.scenario
    arrived = np.empty((scenario.blocks, scenario.block_length, experiment.links), bool)
    for outcome in outcomes:
        arrived[outcome.block, :, outcome.tile] = outcome.arrived
    return arrived


def _by_block(experiment: Experiment, outcomes: Iterator[Outcome]) -> FloatArray:
    """``COUNTS`` by block, followed by the four access probabilities if the policy reacts."""
    rows = np.zeros((experiment.scenario.blocks, len(COUNTS) + 4 * bool(experiment.reacting)))
    for outcome in outcomes:
        rows[outcome.block, : len(COUNTS)] += np.array(block_counts(outcome), dtype=float)
        if experiment.reacting:
            rows[outcome.block, len(COUNTS) :] = outcome.access
    return rows


def _table_of_links(experiment: Experiment, outcomes: Iterator[Outcome]) -> pd.DataFrame:
    totals = np.zeros((len(COUNTS), experiment.links))
    for outcome in outcomes:
        totals[:, outcome.tile] += link_counts(outcome)
        last_positions = outcome.positions
    stays_put = experiment.geometry == "static" and experiment.scenario.density > 0
    metres = 1 / math.sqrt(experiment.scenario.density) if stays_put else math.nan
    if experiment.layout:
        return link_table(totals, experiment.layout.actuators, experiment.layout.names)
    return link_table(totals, last_positions.actuators * metres)


def simulate(
    scenario: Scenario,
    policy: Policy,
    *,
    layout: Layout | None = None,
    geometry: str = "static",
    links: int = 2000,
    replications: int = 16,
    seed: int = 0,
    workers: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Measure the paper's metrics on simulated networks, without using any of its formulas.

    A *link* is one controller with its machine. ``help(evaluate)`` explains the metrics.

    Parameters
    ----------
    scenario : Scenario
        The parameters of the network.
    policy : array_like, mapping, pandas.DataFrame or callable
        The three access probabilities, as for ``evaluate``. A function is told the share of its own
        network that has had a run, and the table then has the mean access over the networks.
    layout : Layout, optional
        Your own site. ``links`` and the scenario's ``density`` and ``link_distance`` then do not
        apply, and the policy may have one row a link. Without it, the links are placed at random.
    geometry : {"static", "per_block", "per_slot"}
        How often the positions are drawn anew. The paper describes "static", and its formulas
        describe "per_slot". A layout is always static.
    links : int
        The links in one random network.
    replications : int
        The number of independent networks. With a layout, each plays that site anew.
    seed : int
        The same seed gives the same result, whatever ``workers`` is.
    workers : int, optional
        The number of processes, where -1 is one for each core. Without it, there is one for each
        core as long as they fit into about 3 GB.
    progress : bool
        Whether to show a progress bar.

    Returns
    -------
    pandas.DataFrame
        A row for each block, with the metrics of ``evaluate``. Beside each is its standard error,
        in a column whose name ends in ``_se``.

    Examples
    --------
    >>> from paperlib import Scenario, simulate
    >>> table = simulate(Scenario(blocks=1), (1, 1, 1), workers=1, progress=False)
    >>> round(float(table.loc[1, "slot_success"]), 2)
    0.34
    """
    experiment = Experiment(scenario, policy, geometry, links, replications, seed, layout)
    rows = experiment.counts(workers, progress)
    played = rows[..., len(COUNTS) :].mean(axis=0) if experiment.reacting else experiment.policy
    table = beside_policy(played, estimates(rows))
    table.attrs = {
        "equations": _EQUATIONS,
        "geometry": geometry,
        "far_field_variance": experiment.network.far_variance,
    }
    return table


def simulate_links(
    scenario: Scenario,
    policy: Policy,
    *,
    layout: Layout | None = None,
    geometry: str = "static",
    links: int = 2000,
    replications: int = 16,
    seed: int = 0,
    workers: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Simulate the same networks as ``simulate``, and give a row for each link.

    Parameters
    ----------
    scenario, policy, layout, geometry, links, replications, seed, workers, progress
        As for ``simulate``.

    Returns
    -------
    pandas.DataFrame
        By replication and link: the actuator's ``x`` and ``y`` in metres if it is static, the
        ``first_controllable_block``, and the link's means over the blocks.

    Examples
    --------
    >>> from paperlib import Layout, Scenario, simulate_links
    >>> site = Layout([[0, 0], [30, 0]], [[0, 40], [30, 40]], names=["pump", "valve"])
    >>> links = simulate_links(Scenario(), (1, 1, 1), layout=site, workers=1, progress=False)
    >>> links.groupby("name")["slot_success"].mean().round(2).to_dict()
    {'pump': 0.95, 'valve': 0.95}
    """
    experiment = Experiment(scenario, policy, geometry, links, replications, seed, layout)
    limits.LINK_ROWS.check(experiment.links * experiment.replications)
    tables = experiment.run(_table_of_links, workers, progress)
    table = pd.concat(tables, keys=range(len(tables)), names=["replication", "link"])
    table.attrs = {"equations": _EQUATIONS}
    return table
