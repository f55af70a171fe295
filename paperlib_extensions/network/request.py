"""What the simulator and the prediction are both asked for."""

import math

import numpy as np

from paperlib.base.arrays import FloatArray
from paperlib.base.policy import Access, Policy, share_on_air
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError, whole
from paperlib_extensions import limits
from paperlib_extensions.network.field import Network
from paperlib_extensions.network.layout import Layout, require_layout
from paperlib_extensions.network.link_policy import LinkAccess, network_schedule

_FEWEST_LINKS = 10
# The relative error in the slot success that a network's finite size may cause.
LARGEST_BIAS = 0.01


def most_on_air(rows: FloatArray) -> float:
    """The largest chance of sending in a slot that any block of a policy gives to a controller."""
    access = Access(*rows.T)
    before_a_run = share_on_air(access.block_access, access.slot_access)
    after_a_run = share_on_air(access.post_block_access, access.post_access)
    return float(max(np.max(before_a_run), np.max(after_a_run)))


def fewest_links(scenario: Scenario, busiest: float = 1.0) -> int:
    """With N links in place of a Poisson number, the slot success is too low by about a²/2N."""
    load = Network(scenario, _FEWEST_LINKS).load * busiest
    return math.ceil(load**2 / (2 * LARGEST_BIAS))


class Request:
    """A validated policy and network. Without a ``layout``, each replication draws its own."""

    def __init__(
        self,
        scenario: Scenario,
        policy: Policy,
        layout: Layout | None,
        links: int,
        replications: int,
        seed: int,
    ) -> None:
        self.scenario, self.policy = network_schedule(scenario, policy, layout)
        self.layout, self.seed = layout, whole("seed", seed, 0)
        if layout is None:
            self.links = whole("links", links, _FEWEST_LINKS)
            # A policy with one row a link has already been refused, since it needs a layout.
            assert not isinstance(self.policy, LinkAccess)
            self.busiest = most_on_air(self.policy)
            if self.links < (needed := fewest_links(self.scenario, self.busiest)):
                limits.LINKS._replace(
                    quantity="number of links needed", cure="lower the load"
                ).check(needed)
                raise InputError(
                    f"{self.links} links are too few for this load, and would bias the results by "
                    f"over {LARGEST_BIAS:.0%}; use at least {needed:,}"
                )
        else:
            self.links = len(require_layout(layout))
        self.replications = whole("replications", replications)
        limits.REPLICATIONS.check(self.replications)
        limits.TALLIES.check(self.scenario.blocks * self.replications)

    def generator(self, replication: int) -> np.random.Generator:
        """The draws of a replication depend only on the seed and on its number."""
        return np.random.default_rng([self.seed, replication])
