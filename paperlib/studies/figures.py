"""Algorithm 1 across controllability indices: the data behind Figs. 4 and 5."""

import copy
from collections.abc import Callable, Sequence
from typing import Self

import pandas as pd

from paperlib.base.policy import Access, schedule
from paperlib.base.scenario import Scenario
from paperlib.base.validation import whole
from paperlib.paper.block import Past
from paperlib.paper.channel import active_fraction
from paperlib.paper.control_latency import control_latency_limit
from paperlib.paper.horizon import follow
from paperlib.paper.search import optimize
from paperlib.paper.table import evaluate

PAPER_INDICES = (2, 3, 4, 5)
PLOTTED = [
    *("block_access", "slot_access", "post_access", "on_air", "ever_controllable"),
    *("controllable", "current_latency", "control_latency"),
]


class Study:
    """One scenario, optimised for each index on first use."""

    def __init__(
        self, scenario: Scenario, search: Callable[[Scenario], pd.DataFrame] = optimize
    ) -> None:
        self.scenario, self._search = scenario, search
        self._tables: dict[int, pd.DataFrame] = {}
        T, own = scenario.block_length, scenario.controllability_index
        self.indices = sorted({v for v in PAPER_INDICES if v <= T} | {own})
        # Fig. 4(a) and (b) show v = 2 and 3, unless T is shorter or the scenario has another v.
        larger = min(T, max(3, own))
        self.pair = max(1, min(2, own, larger - 1)), larger
        # The block at which Fig. 4(c) is drawn and judged. The paper does not name one.
        self.panel_block = scenario.blocks

    def showing(self, block: int) -> Self:
        """The same study with Fig. 4(c) at another block, or at the last if there are fewer."""
        other = copy.copy(self)
        other.panel_block = min(whole("early_block", block), self.scenario.blocks)
        return other

    def at(self, v: int) -> Scenario:
        return self.scenario.replace(controllability_index=v)

    def table(self, v: int) -> pd.DataFrame:
        if v not in self._tables:
            table = self._search(self.at(v))
            ever = table["ever_controllable"].shift(fill_value=0.0).to_numpy()
            access = Access(*table[PLOTTED[:3]].to_numpy().T)
            self._tables[v] = table.assign(on_air=active_fraction(1 - ever, ever, access))
        return self._tables[v]

    def limit(self, v: int) -> float:
        return control_latency_limit(self.at(v), self.table(v))

    def past(self, v: int, block: int) -> Past:
        """What Algorithm 1 knows as it enters ``block``."""
        run = follow(*schedule(self.at(v), self.table(v).loc[:block]))
        return Past(*pd.DataFrame(run.past).iloc[:, -1].tolist())

    def over_blocks(self, v: int, shown_blocks: int) -> pd.DataFrame:
        """Fig. 4(a) or (b)."""
        table = self.table(v).loc[: whole("shown_blocks", shown_blocks), PLOTTED]
        return table.assign(controllability_index=v)

    def over_indices(self, early_block: int) -> pd.DataFrame:
        """Fig. 4(c): the last block and an early one."""
        blocks = {
            self.scenario.blocks,
            min(whole("early_block", early_block), self.scenario.blocks),
        }
        return self.stacked([self.table(v).loc[sorted(blocks), PLOTTED] for v in self.indices])

    def three_panels(self, shown_blocks: int) -> pd.DataFrame:
        """The three panels of Fig. 4, with only the curves that its text names."""
        by_block = [self.table(v).loc[: whole("shown_blocks", shown_blocks)] for v in self.pair]
        panels = [
            pd.concat({v: table}, names=["controllability_index"])
            for v, table in zip(self.pair, by_block, strict=True)
        ]
        panels.append(self.stacked([self.table(v).loc[[self.panel_block]] for v in self.indices]))
        named = [column for column in PLOTTED if column != "on_air"]
        return pd.concat(panels, keys=["a", "b", "c"], names=["panel"])[named]

    def latency_curves(self) -> pd.DataFrame:
        """Fig. 5."""
        curves = [
            self.table(v)[["control_latency"]].assign(limit=self.limit(v)) for v in self.indices
        ]
        return self.stacked(curves)

    def stacked(self, tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
        return pd.concat(tables, keys=self.indices, names=["controllability_index"])


def by_kind_of_access(scenario: Scenario) -> pd.DataFrame:
    """The settled metrics by share on air, under slot access alone and block access alone."""
    settled, rows = scenario.replace(blocks=60, equations="corrected"), {}
    for share in (step / 20 for step in range(5, 21)):
        rows["slot", share] = evaluate(settled, (0, share, share)).iloc[-1]
        # The fourth probability is block access after the first run.
        rows["block", share] = evaluate(settled, (share, 0, 0, share)).iloc[-1]
    return pd.DataFrame(rows).T.sort_index()
