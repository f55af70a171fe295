"""Algorithm 1 across controllability indices: the data behind Figs. 4 and 5."""

from collections.abc import Callable, Sequence

import pandas as pd

from paperlib.base.policy import Access, schedule
from paperlib.base.scenario import Scenario
from paperlib.base.validation import whole
from paperlib.paper.block import Past
from paperlib.paper.channel import active_fraction
from paperlib.paper.control_latency import control_latency_limit
from paperlib.paper.horizon import follow
from paperlib.paper.search import optimize

PAPER_INDICES = (2, 3, 4, 5)
PLOTTED = [
    *("block_access", "slot_access", "post_access", "on_air", "ever_controllable"),
    *("controllable", "current_latency", "control_latency"),
]
# Short enough for a table of them all to fit a page.
HEADINGS = dict(
    zip(PLOTTED, ("δB", "δS", "δC", "on air", "run so far", "run now", "wait", "gap"), strict=True)
)


class Study:
    """One scenario, optimised for each index on first use."""

    def __init__(
        self, scenario: Scenario, search: Callable[[Scenario], pd.DataFrame] = optimize
    ) -> None:
        self.scenario, self._search = scenario, search
        self._tables: dict[int, pd.DataFrame] = {}
        T, own = scenario.block_length, scenario.controllability_index
        self.indices = sorted({v for v in PAPER_INDICES if v <= T} | {own})
        # The paper's 2 and 3, moved only as far as it takes to fit T and to include the own v.
        larger = min(T, max(3, own))
        self.pair = max(1, min(2, own, larger - 1)), larger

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

    def latency_curves(self) -> pd.DataFrame:
        """Fig. 5."""
        curves = [
            self.table(v)[["control_latency"]].assign(limit=self.limit(v)) for v in self.indices
        ]
        return self.stacked(curves)

    def stacked(self, tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
        return pd.concat(tables, keys=self.indices, names=["controllability_index"])
