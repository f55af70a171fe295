"""Predict a static network, link by link, without simulating it.

Given how its neighbours send, a link's slots are independent, and every metric of a block is a
polynomial in its slot success. So the mean of a metric needs only the *moments* of that success:
for each n, the chance that n sent packets all arrive. ``pairs`` supplies those, and this module
turns them into the same counts that the simulator takes.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial
from scipy import special

from paperlib.base.arrays import FloatArray, IntArray, ratio
from paperlib.base.policy import Policy, share_on_air
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError, flag, whole
from paperlib.base.wording import listed
from paperlib.paper.adaptive_latency import AgeRecursion, BlockEnds, Group
from paperlib.paper.latency import arrival_coefficients
from paperlib.paper.runs import run_coefficients
from paperlib_extensions import limits
from paperlib_extensions.network.arrivals import binomial, static_arrivals
from paperlib_extensions.network.interference import (
    FEWEST_KEPT,
    Interference,
    of_poisson_layout,
    of_site,
)
from paperlib_extensions.network.layout import Layout, link_label
from paperlib_extensions.network.link_policy import LinkAccess, beside_policy
from paperlib_extensions.network.pairs import Neighbourhood, Senders, links_that_jam_in_threes
from paperlib_extensions.network.parallel import in_order, progress_bar
from paperlib_extensions.network.request import Request
from paperlib_extensions.network.tallies import COUNTS, RATIOS, estimates, link_table

# Near controllers, summed over the links and the distinct blocks, that cost about a second.
_KEPT_IN_ALL = 4e6


class _BlockMeans(NamedTuple):
    """What one block yields. Each field is by (group, link), for a link that is in that group."""

    run: FloatArray
    heard: FloatArray
    """The chance of any arrival."""
    waited: FloatArray
    """The failures before the first arrival, counted as 0 in a block that has none."""
    trailing_if_run: FloatArray
    """The failures that end the block, counted as 0 in a block with no run."""
    trailing_if_not: FloatArray
    """The same, counted as 0 in a block with a run."""
    sent: FloatArray
    arrived: FloatArray


def _block_polynomials(T: int, v: int) -> FloatArray:
    """The first five ``_BlockMeans`` as polynomials in the arrival rate, by (field, power)."""
    q = Polynomial([1, -1])
    run_within = [Polynomial(run_coefficients(t, v) if t >= v else [0]) for t in range(T + 1)]
    # At least j failures end the block if the last j slots fail. The first T - j decide the run.
    polynomials: list[Any] = [
        run_within[T],
        *map(Polynomial, arrival_coefficients(T)),
        sum(q**j * run_within[T - j] for j in range(1, T + 1)),
        sum(q**j * (1 - run_within[T - j]) for j in range(1, T + 1)),
    ]
    return np.array([np.pad(each.coef, (0, T + 1))[: T + 1] for each in polynomials])


def _block_means(
    polynomials: FloatArray, all_arrive: FloatArray, on_air: FloatArray
) -> _BlockMeans:
    """The mean of a polynomial needs only the mean of each power of the arrival rate.

    Those are ``all_arrive``: by (group, n, link), the chance that n given slots all bring a packet.
    """
    T = all_arrive.shape[1]
    means = polynomials[:, :1] + polynomials[:, 1:] @ all_arrive
    # The sums alternate, so round-off can take a mean just outside its range.
    run, heard, waited, trailing_if_run, trailing_if_not = np.maximum(means, 0).transpose(1, 0, 2)
    return _BlockMeans(
        run=np.minimum(run, 1),
        heard=np.minimum(heard, 1),
        waited=waited,
        trailing_if_run=trailing_if_run,
        trailing_if_not=trailing_if_not,
        sent=T * on_air,
        arrived=T * all_arrive[:, 0],
    )


def _sends_in_all(senders: Senders, block_length: int) -> FloatArray:
    """By (group, n, 1): the chance that a controller sends in n given slots."""
    n = np.arange(1, block_length + 1)[:, None]
    return np.array(
        [sum(chance * access**n for chance, access in senders.modes(group)) for group in (0, 1)]
    )


class _History:
    """What the metrics of a block need to know about each link's past.

    This is the state of the corrected Theorems 1 to 4, for each link.
    """

    def __init__(self, links: int, block_length: int) -> None:
        self.block_number = 1
        # By (group, link), the chance of being in that group.
        self.share = np.array([np.ones(links), np.zeros(links)])
        self.ages = AgeRecursion(block_length)
        # For group 1 alone, and weighted by its share. Group 0 counts its gap from block 0.
        self.blocks_since_run = np.zeros(links)

    def _group(self, block: _BlockMeans, group: int) -> Group:
        ends = BlockEnds(
            heard=block.heard[group],
            waited=block.waited[group],
            silent_if_run=0.0,
            silent_if_not=1 - block.heard[group],
            trailing_if_run=block.trailing_if_run[group],
            trailing_if_not=block.trailing_if_not[group],
        )
        return Group(self.share[group], ends)

    def play(self, block: _BlockMeans) -> FloatArray:
        """The mean of ``tallies.COUNTS`` for each link in this block, which then joins the past."""
        share, groups = self.share, (self._group(block, 0), self._group(block, 1))
        first, again = share * block.run  # the two terms of Eq. (15)
        peaks = self.ages.peaks(*groups)
        counts = {
            "links": np.ones(len(first)),
            "sent": (share * block.sent).sum(axis=0),
            "arrived": (share * block.arrived).sum(axis=0),
            "never": share[0],
            "first": first,
            "ever": share[1] + first,  # Eq. (10)
            "controllable": first + again,
            "heard": peaks.heard,
            "leading_failures": peaks.waited,
            "peak_latency": peaks.latency,
            "peak_age": peaks.age,
            "control_latency": self.block_number * first + self.blocks_since_run * block.run[1],
        }
        self.ages.advance(*groups)
        # A block with no run adds one to the gap, and a run starts a new gap at 1.
        longer = (self.blocks_since_run + share[1]) * (1 - block.run[1])
        self.blocks_since_run = longer + first + again
        self.share = np.array([share[0] - first, np.minimum(share[1] + first, 1)])
        self.block_number += 1
        return np.array([counts[name] for name in COUNTS])


def _expected_counts(
    scenario: Scenario, senders: list[Senders], interference: Interference
) -> Iterator[FloatArray]:
    """For each block in turn, the mean of ``tallies.COUNTS`` for each link."""
    polynomials = _block_polynomials(scenario.block_length, scenario.controllability_index)
    last_unlike = _last_unlike(senders)
    neighbourhood = Neighbourhood(interference, polynomials[0, 1:], paired=last_unlike > 0)
    history = _History(interference.links, scenario.block_length)
    for k, now in enumerate(senders, start=1):
        # Once the groups send alike, a block differs from the last only if the policy does.
        if k <= max(last_unlike, 1) or now != senders[k - 2]:
            sends = _sends_in_all(now, scenario.block_length)
            survive = neighbourhood.moments(now, history.share[1])
            block = _block_means(polynomials, sends * survive, sends[:, 0])
        if k < last_unlike:
            neighbourhood.advance(now)
        yield history.play(block)


def _counts_with_link_access(
    scenario: Scenario, access: LinkAccess, interference: Interference
) -> Iterator[FloatArray]:
    """``_expected_counts`` where each link has its own access, so that all blocks are alike."""
    T = scenario.block_length
    arrivals = static_arrivals(interference, *access, T)
    counts = binomial(arrivals.rate, T) if arrivals.counts is None else arrivals.counts
    # If k of the T slots bring a packet, n given slots all do with the chance C(k,n)/C(T,n).
    k, n = np.arange(T + 1), np.arange(1, T + 1)[:, None]
    all_arrive = special.comb(k, n) / special.comb(T, n) @ counts.T
    polynomials = _block_polynomials(T, scenario.controllability_index)
    on_air = np.asarray(share_on_air(*access))
    block = _block_means(polynomials, np.array([all_arrive, all_arrive]), on_air)
    history = _History(interference.links, T)
    for _ in range(scenario.blocks):
        yield history.play(block)


def _last_unlike(senders: list[Senders]) -> int:
    """The last block in which the two groups send differently, or 0 if there is none.

    Block 1 does not count, since everyone is then in group 0.
    """
    return max((k for k, now in enumerate(senders, 1) if k > 1 and not now.alike), default=0)


def _refuse_jamming(layout: Layout, interference: Interference, order: IntArray) -> None:
    jamming = np.sort(order[links_that_jam_in_threes(interference)])
    if len(jamming):
        labels = [link_label(layout, link) for link in jamming]
        raise InputError(
            f"the links {listed(labels)} lie in groups of three or more that all jam each other. "
            "Under a policy that changes with a link's first run, the prediction would be far off "
            "there; use simulate"
        )


class _Prediction(Request):
    """A request to predict, with what all of its layouts have in common."""

    def __init__(
        self,
        scenario: Scenario,
        policy: Policy,
        layout: Layout | None,
        links: int,
        replications: int,
        seed: int,
    ) -> None:
        replications = whole("replications", replications)
        # Nothing is sampled on a user's site, so one replication says all.
        super().__init__(
            scenario, policy, layout, links, replications if layout is None else 1, seed
        )
        K, T = self.scenario.blocks, self.scenario.block_length
        limits.PREDICTED_BLOCK_LENGTH.check(T)
        limits.PREDICTED_LINK_SLOTS.check(self.links * T)
        limits.LINK_ROWS.check(self.links * self.replications)
        limits.PREDICTION_WORK.check(self.links * K * T * self.replications)
        if isinstance(self.policy, LinkAccess):
            last_unlike, distinct_blocks = 0, 1
        else:
            self.senders = [Senders.of(row) for row in self.policy]
            last_unlike = _last_unlike(self.senders)
            distinct_blocks = last_unlike + len(set(self.senders[last_unlike:]))
        # The fewer blocks must be worked out afresh, the more interferers can be kept one by one.
        self.kept = max(FEWEST_KEPT, int(_KEPT_IN_ALL / self.links / max(distinct_blocks, T / 2)))
        method = "pair approximation" if last_unlike else "exact"
        self.attrs = {"equations": "none (predicted)", "method": method}
        if layout:
            self.site = of_site(self.scenario, layout, self.kept)
            if last_unlike:
                _refuse_jamming(layout, *self.site)

    def one_layout(self, replication: int) -> tuple[FloatArray, pd.DataFrame]:
        """``COUNTS`` by block, and the table of its links."""
        s, layout = self.scenario, self.layout
        if layout:
            interference, order = self.site
            actuators = layout.actuators
        else:
            rng = self.generator(replication)
            interference, places = of_poisson_layout(s, self.links, self.kept, rng)
            order, actuators = np.arange(self.links), ratio(places, np.sqrt(s.density))
        by_block, by_link = np.empty((s.blocks, len(COUNTS))), np.zeros((len(COUNTS), self.links))
        first_blocks, first = np.zeros(self.links), COUNTS.index("first")
        if isinstance(self.policy, LinkAccess):
            access = LinkAccess(self.policy.block[order], self.policy.slot[order])
            every_block = _counts_with_link_access(s, access, interference)
        else:
            every_block = _expected_counts(s, self.senders, interference)
        for k, counts in enumerate(every_block, start=1):
            by_block[k - 1] = counts.sum(axis=1)
            by_link += counts
            first_blocks += k * counts[first]
        as_in_layout = np.argsort(order)
        by_link, first_blocks = by_link[:, as_in_layout], first_blocks[as_in_layout]
        table = link_table(by_link, actuators, layout.names if layout else None)
        table["first_controllable_block"] = ratio(first_blocks, by_link[first])
        before = list(table).index("first_controllable_block")
        table.insert(before, "ever_controllable", np.minimum(by_link[first], 1))
        return by_block, table

    def run(self, workers: int | None, progress: bool) -> Iterator[tuple[FloatArray, pd.DataFrame]]:
        """``one_layout`` for each replication in turn."""
        calls = [(self, r) for r in range(self.replications)]
        # The peak memory of one worker, fitted to measurements. The terms are for a link's far
        # interferers, for the pairs that are followed, and for its near interferers.
        T = self.scenario.block_length
        bytes_each = self.links * (2000 + 1100 * T + self.kept * 16 * T)
        results = in_order(_Prediction.one_layout, calls, workers, bytes_each)
        is_shown = flag("progress", progress) and len(calls) > 1
        yield from progress_bar(len(calls), "layout", is_shown, results)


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
    """Compute what ``simulate`` would measure on a static network, without simulating it.

    Parameters
    ----------
    scenario : Scenario
        The parameters of the network.
    policy : array_like, mapping or pandas.DataFrame
        The three access probabilities, for all blocks or for each, as for ``evaluate``.
    layout : Layout, optional
        Your own site. ``links`` and the scenario's ``density`` and ``link_distance`` then do not
        apply, and the policy may have one row a link. Without it, the links are placed at random.
    links : int
        The links in one random network.
    replications : int
        The number of independent networks. With a layout, nothing is sampled.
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
        A table like that of ``simulate``. Its ``attrs["method"]`` is "exact" or "pair
        approximation".

    Examples
    --------
    >>> from paperlib import Layout, Scenario, predict
    >>> site = Layout([[0, 0], [30, 0]], [[0, 40], [30, 40]], names=["pump", "valve"])
    >>> table = predict(Scenario(blocks=2), (1, 1, 1), layout=site, progress=False)
    >>> table["ever_controllable"].round(3).tolist(), table.attrs["method"]
    ([0.945, 0.997], 'exact')
    """
    prediction = _Prediction(scenario, policy, layout, links, replications, seed)
    means = estimates(np.array([counts for counts, _ in prediction.run(workers, progress)]))
    if layout:
        # Nothing was sampled, so every mean that is defined has no sampling error.
        for name in RATIOS:
            means[f"{name}_se"] = np.where(means[name].isna(), np.nan, 0.0)
    table = beside_policy(prediction.policy, means)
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
    """Predict the same networks as ``predict``, and give a row for each link.

    Parameters
    ----------
    scenario, policy, layout, links, replications, seed, workers, progress
        As for ``predict``.

    Returns
    -------
    pandas.DataFrame
        Each link's means over the blocks, and its ``ever_controllable`` at the last block. Its
        ``first_controllable_block`` is a mean given that it has had a run by then.

    Examples
    --------
    >>> from paperlib import Layout, Scenario, predict_links
    >>> site = Layout([[0, 0], [30, 0]], [[0, 40], [30, 40]], names=["pump", "valve"])
    >>> links = predict_links(Scenario(blocks=2), (1, 1, 1), layout=site, progress=False)
    >>> links["slot_success"].round(3).tolist()
    [0.951, 0.951]
    """
    prediction = _Prediction(scenario, policy, layout, links, replications, seed)
    tables = [table for _, table in prediction.run(workers, progress)]
    table = tables[0] if layout else pd.concat(dict(enumerate(tables)), names=["replication"])
    table.attrs = dict(prediction.attrs.items())
    return table
