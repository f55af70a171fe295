"""What the simulator and the prediction are both asked for."""

import numpy as np

from paperlib.base.policy import Policy
from paperlib.base.scenario import Scenario
from paperlib.base.validation import whole
from paperlib_extensions import limits
from paperlib_extensions.network.layout import Layout, require_layout
from paperlib_extensions.network.link_policy import network_schedule

_FEWEST_LINKS = 10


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
        else:
            self.links = len(require_layout(layout))
        self.replications = whole("replications", replications)
        limits.REPLICATIONS.check(self.replications)
        limits.TALLIES.check(self.scenario.blocks * self.replications)

    def generator(self, replication: int) -> np.random.Generator:
        """The draws of a replication depend only on the seed and on its number."""
        return np.random.default_rng([self.seed, replication])
