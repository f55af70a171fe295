"""Predict a network that stays put, link by link, without simulating it.

The slots of a block are exchangeable. So the chance that n of them all succeed, for each n, fixes
the law of a link's slot string, and every metric of the block is linear in those moments.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

from paperlib.base import limits
from paperlib.base.arrays import FloatArray, ratio
from paperlib.base.policy import Policy, policy_table, schedule
from paperlib.base.scenario import Scenario
from paperlib.base.validation import whole
from paperlib.network.harms import FEWEST_KEPT, Harms, poisson_harms, site_harms
from paperlib.network.layout import Layout, require_layout
from paperlib.network.pairs import Neighbourhood, Senders
from paperlib.network.parallel import in_order, progress_bar
from paperlib.network.tallies import COUNTS, estimates, link_table
from paperlib.paper.runs import run_coefficients

# Near controllers, summed over the links and the distinct blocks, that cost about a second.
_KEPT_IN_ALL = 4e6


def _block_terms(T: int, v: int) -> FloatArray:
    """As polynomials in the slot success: the chance of a run and of an arrival, E[X; Z=1], and
    the failures that end the block, with a run and without."""
    p, q = Polynomial([0, 1]), Polynomial([1, -1])
    run = [Polynomial(run_coefficients(t, v) if t >= v else [0]) for t in range(T + 1)]
    ending = [
        sum(q**j * chance[T - j] for j in range(1, T + 1)) for chance in (run, [1 - r for r in run])
    ]
    terms = [run[T], 1 - q**T, sum(j * p * q**j for j in range(T)), *ending]
    return np.array([np.pad(term.coef, (0, T + 1))[: T + 1] for term in terms])  # type: ignore[union-attr]


def _expected_counts(
    scenario: Scenario, senders: list[Senders], harms: Harms
) -> Iterator[FloatArray]:
    """By block, the mean of ``tallies.COUNTS`` for each link."""
    T, links = scenario.block_length, len(harms.noise)
    terms, packets = _block_terms(T, scenario.controllability_index), np.arange(1, T + 1)
    last_unlike = _last_unlike(senders)
    neighbourhood = Neighbourhood(harms, terms[0, 1:], paired=last_unlike > 0)
    # By group, as in Theorems 2 and 3: its share, and that times its idle slots and empty blocks.
    share, idle, failed = np.zeros((3, 2, links))
    share[0], gaps, previous = 1, np.zeros(links), None
    for k, now in zip(count(1), senders):
        if k <= last_unlike or now != previous:
            moments = neighbourhood.moments(now, share[1])
            own = np.array([sum(w * a**packets for w, a in now.modes(group)) for group in (0, 1)])
            means = terms[:, :1] + (terms[:, 1:] * own[:, None]) @ moments
            run, heard, waited, end_if_run, end_if_not = np.maximum(means, 0).transpose(1, 0, 2)
            run, heard, previous = np.minimum(run, 1), np.minimum(heard, 1), now
        if k < last_unlike:
            neighbourhood.advance(now)

        sent = T * share * own[:, :1]
        first, again = share * run
        arrival, leading = (share * heard).sum(axis=0), (share * waited).sum(axis=0)
        yield np.array(
            [
                *(np.ones(links), sent.sum(axis=0), (sent * moments[:, 0]).sum(axis=0)),
                *(share[0], first, share[1] + first, first + again, arrival, leading),
                (heard * idle).sum(axis=0) + leading + arrival,
                T * (heard * failed).sum(axis=0) + leading + (T + 1) * arrival,
                k * first + gaps * run[1],
            ]
        )
        gaps = (gaps + share[1]) * (1 - run[1]) + first + again
        idle = (1 - heard) * idle + share * end_if_not
        idle[1] += (share * end_if_run).sum(axis=0)
        failed = (1 - heard) * (failed + share)
        share = np.array([share[0] - first, np.minimum(share[1] + first, 1)])


def _last_unlike(senders: list[Senders]) -> int:
    """The last block in which the two groups send differently. In block 1 there is only one."""
    return max((k for k, now in enumerate(senders, 1) if k > 1 and not now.alike), default=0)


class _Prediction:
    """A validated request. Poisson layout r depends only on the seed and on r."""

    def __init__(
        self,
        scenario: Scenario,
        policy: Policy,
        layout: Layout | None,
        links: int,
        replications: int,
        seed: int,
    ) -> None:
        self.scenario, self.rows = schedule(scenario, policy)
        self.layout, self.seed = layout, whole("seed", seed, 0)
        self.links = whole("links", links, 10) if layout is None else len(require_layout(layout))
        replications = whole("replications", replications)
        self.replications = replications if layout is None else 1
        K, T = self.scenario.blocks, self.scenario.block_length
        limits.PREDICTED_BLOCK_LENGTH.check(T)
        limits.PREDICTED_LINK_SLOTS.check(self.links * T)
        limits.REPLICATIONS.check(self.replications)
        limits.TALLIES.check(K * self.replications)
        limits.LINK_ROWS.check(self.links * self.replications)
        limits.PREDICTION_WORK.check(self.links * K * T * self.replications)
        self.senders = [Senders.of(row) for row in self.rows]
        last_unlike = _last_unlike(self.senders)
        distinct = last_unlike + len(set(self.senders[last_unlike:]))
        self.kept = max(FEWEST_KEPT, int(_KEPT_IN_ALL / self.links / max(distinct, T / 2)))
        method = "pair approximation" if last_unlike else "exact"
        self.attrs = {"equations": "none (predicted)", "method": method}

    def one_layout(self, replication: int) -> tuple[FloatArray, pd.DataFrame]:
        """``COUNTS`` by block, and the table of its links."""
        s, layout = self.scenario, self.layout
        if layout:
            (harms, order), actuators = site_harms(s, layout, self.kept), layout.actuators
        else:
            rng = np.random.default_rng([self.seed, replication])
            harms, actuators = poisson_harms(s, self.links, self.kept, rng)
            order, actuators = np.arange(self.links), ratio(actuators, np.sqrt(s.density))
        by_block, by_link = np.empty((s.blocks, len(COUNTS))), np.zeros((len(COUNTS), self.links))
        first_blocks, first = np.zeros(self.links), COUNTS.index("first")
        for k, counts in enumerate(_expected_counts(s, self.senders, harms), start=1):
            by_block[k - 1] = counts.sum(axis=1)
            by_link += counts
            first_blocks += k * counts[first]
        by_link[:, order], first_blocks[order] = by_link.copy(), first_blocks.copy()
        table = link_table(by_link, actuators, layout.names if layout else None)
        table["first_controllable_block"] = ratio(first_blocks, by_link[first])
        before = list(table).index("first_controllable_block")
        table.insert(before, "ever_controllable", np.minimum(by_link[first], 1))
        return by_block, table

    def run(self, workers: int | None, progress: bool) -> list[tuple[FloatArray, pd.DataFrame]]:
        calls, results = [(self, r) for r in range(self.replications)], []
        with progress_bar(len(calls), "layout", progress and len(calls) > 1) as bar:
            for result in in_order(_Prediction.one_layout, calls, workers if calls[1:] else 1):
                results.append(result)
                bar.update()
        return results


def predict(
    scenario: Scenario,
    policy: Policy,
    *,
    layout: Layout | None = None,
    links: int = 1000,
    replications: int = 16,
    seed: int = 0,
    workers: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """What ``simulate`` would measure. ``attrs["method"]`` says whether it is exact.

    With no ``layout`` it is the mean over Poisson layouts, with that mean's standard error.
    """
    prediction = _Prediction(scenario, policy, layout, links, replications, seed)
    means = estimates(np.array([counts for counts, _ in prediction.run(workers, progress)]))
    if layout:
        # Nothing was sampled.
        means.iloc[:, 1::2] = 0 * means.iloc[:, ::2].to_numpy()
    table = policy_table(prediction.rows).join(means)
    table.attrs = dict(prediction.attrs.items())
    return table


def predict_links(
    scenario: Scenario,
    policy: Policy,
    *,
    layout: Layout | None = None,
    links: int = 1000,
    replications: int = 16,
    seed: int = 0,
    workers: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """The same, one row a link: its means over the blocks, and its P_O at the last.

    ``first_controllable_block`` is a mean given a run, so read it beside ``ever_controllable``.
    """
    prediction = _Prediction(scenario, policy, layout, links, replications, seed)
    tables = [table for _, table in prediction.run(workers, progress)]
    table = tables[0] if layout else pd.concat(dict(enumerate(tables)), names=["replication"])
    table.attrs = dict(prediction.attrs.items())
    return table
