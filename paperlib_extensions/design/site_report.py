"""The tables of a design report for a user's own site, with access for each link.

For each control law we give every link its own access, with a safety margin. For comparison we
also find the best access that all links could share, with no margin. A simulation then checks
that the loops which were called stable really are.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from paperlib.base.arrays import BoolArray, FloatArray
from paperlib.base.limits import BLOCKS
from paperlib.base.policy import share_on_air
from paperlib.base.scenario import Scenario
from paperlib_extensions import limits
from paperlib_extensions.design import gain_tables
from paperlib_extensions.design.common_access import Choice, Loops
from paperlib_extensions.design.criterion import Criterion, WithMargin
from paperlib_extensions.design.error_size import ErrorSize
from paperlib_extensions.design.link_access import allocate, served, serves_enough
from paperlib_extensions.design.report import Report, percent
from paperlib_extensions.design.simulation_check import arrivals_on_site
from paperlib_extensions.design.spare_capacity import NotConvergedError, with_least_error
from paperlib_extensions.network.arrivals import Arrivals, sent_success, static_arrivals
from paperlib_extensions.network.interference import FEWEST_KEPT, of_site
from paperlib_extensions.network.layout import Layout, link_lengths
from paperlib_extensions.network.link_policy import LinkAccess, positions_table
from paperlib_extensions.network.prediction import predict_links
from paperlib_extensions.network.simulation import simulate_links
from paperlib_extensions.plants.plant import Plant

# Up to this many (link, interferer) pairs, no interferers are lumped together.
_EXACT_PAIRS = 4e6
_SIMULATED_LINK_SLOTS, _FEWEST_SLOTS, _MOST_SLOTS = 25_000_000, 10_000, 250_000


class SiteResult(NamedTuple):
    """What one control law achieves on the site."""

    access: LinkAccess
    served: BoolArray
    common: Choice
    """The best access for all links alike."""
    stable_with_common: int
    setback: str
    """Why the spare capacity was not spent, or "" if it was."""


class SiteDesign(Report):
    """Inside, links are in the order that ``of_site`` gives. Every table is in the layout's."""

    CRITERION = WithMargin
    CHANGEABLE = ("sinr_threshold",)

    def __init__(
        self,
        plant: Plant,
        scenario: Scenario,
        layout: Layout,
        seed: int,
        control_law: str = "paper",
        progress: bool = False,
    ) -> None:
        limits.DESIGN_LINKS.check(len(layout))
        super().__init__(plant, scenario, seed, control_law, progress)
        self.layout, self.count = layout, len(layout)
        self.lumped, self.order = of_site(scenario, layout, FEWEST_KEPT)
        self.exact, _ = of_site(scenario, layout, int(_EXACT_PAIRS / self.count))
        self.results = {name: self._design(each) for name, each in self.criteria.items()}

    def _design(self, criterion: Criterion) -> SiteResult:
        self.announce(f"Choosing access for {self.count} links under {criterion.law.title}")
        no_margin = Criterion(criterion.law)
        exact_loops = Loops(no_margin, self.exact)
        common = exact_loops.recommended(Loops(no_margin, self.lumped).best())
        stable_with_common = int(exact_loops.stable(common).sum())
        common_with_margin = Loops(criterion, self.lumped).best()
        access = allocate(criterion, self.lumped, self.exact, common_with_margin)
        size, setback = ErrorSize(self.plant, criterion.law), ""
        try:
            access = with_least_error(criterion, size, self.lumped, self.exact, access)
        except NotConvergedError as error:
            setback = str(error)
        stable = served(criterion, self.exact, access)
        return SiteResult(access, stable, common, stable_with_common, setback)

    def own_cautions(self) -> list[str]:
        return [
            f"under {self.laws[name].title} {result.setback}, so the served links keep one common "
            "rate or access, and some may have a larger error than they need"
            for name, result in self.results.items()
            if result.setback
        ]

    def find_access(self, criterion: Criterion, scenario: Scenario) -> str | None:
        interference = self.lumped
        if scenario != self.scenario:
            interference, _ = of_site(scenario, self.layout, FEWEST_KEPT)
        return "access for each link" if serves_enough(criterion, interference) else None

    def share(self, control_law: str) -> float:
        return float(self.results[control_law].served.mean())

    def arrivals(self, control_law: str) -> Arrivals:
        return static_arrivals(self.exact, *self.results[control_law].access, self.law.block_length)

    def typical_rate(self, control_law: str) -> float:
        rates = self.arrivals(control_law).rate
        if not rates.any():
            return self.criteria[control_law].needed_rate
        return float(np.median(rates[rates > 0]))

    def headline(self) -> str:
        counts = {name: int(result.served.sum()) for name, result in self.results.items()}
        results = {
            name: f"{n} of {self.count} loops ({percent(n / self.count)}) are stable"
            for name, n in counts.items()
        }
        for other in self.other_laws:
            if other.stable_when_silent:
                on_air = np.count_nonzero(self.arrivals(other.name).rate)
                results[other.name] += f", with {on_air} on air"
        name = self.law.name
        alike = self.results[name].stable_with_common
        text = self.with_errors(
            f"On this site under {self.law.title}, {results[name]}, with a safety margin, if each "
            f"link has its own access. If all share one setting, "
            f"{alike} {'is' if alike == 1 else 'are'}, with no margin."
        )
        return f"{text} {self.other_laws_in_words(results)}"

    def left_alone(self) -> str | None:
        criterion = self.criteria[self.law.name]
        assert isinstance(criterion, WithMargin)
        silent = int((self.arrivals(self.law.name).rate == 0).sum())
        if not silent:
            return None
        loops = f"{silent} of {self.count} loops"
        if criterion.never_helps:
            why = "even a perfect link would give a larger error"
        elif criterion.needed_rate > criterion.safe_rate:
            lost = f"{100 * (1 - criterion.needed_rate):.2g}%"
            why = f"sending is sure to beat silence only if at most {lost} of the slots are lost"
        else:
            return f"We silence {loops}, for which we found no access with a safety margin."
        return (
            f"Under {self.law.title}, {loops} {'is' if silent == 1 else 'are'} better left alone "
            f"and will stay silent, because {why}."
        )

    def margin(self) -> str:
        """How much safety the stable loops have, in words."""
        criterion, stable = self.criteria[self.law.name], self.links[self.links["stable"]]
        assert isinstance(criterion, WithMargin)
        if stable["block_access"].any():
            sentences = [
                "A loop that is on air is marked stable only with a radius below "
                f"{criterion.largest_radius:.4g}."
            ]
        else:
            digits = 4 if criterion.needed_rate < 0.9999 else 8
            sentences = [
                f"The edge of stability is at an arrival rate of {self.law.needed_rate:.4f}.",
                f"A loop is marked stable only from {criterion.needed_rate:.{digits}f} up.",
            ]
        if self.law.stable_when_silent:
            sentences.append("A silent loop is stable too, since the plant is stable by itself.")
        rates = stable["arrival_rate"][stable["arrival_rate"] > 0]
        if len(rates):
            sentences.append(f"Here the lowest rate of a served link is {rates.min():.4f}.")
        if len(stable):
            sentences.append(f"The largest radius is {stable['radius'].max():.4g}.")
        return " ".join(sentences)

    def facts(self) -> pd.DataFrame:
        return self.facts_table({"Site": f"{self.count} links, T = {self.law.block_length}"})

    def policies(self) -> pd.DataFrame:
        """For each law, access for each link beside the best common access."""
        rows = {
            self.laws[name].title: {
                "stable with access for each link": int(result.served.sum()),
                "stable with common access": result.stable_with_common,
                "common block_access": result.common.block_access,
                "common slot_access": result.common.slot_access,
            }
            for name, result in self.results.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("law")

    @cached_property
    def links(self) -> pd.DataFrame:
        """The table of ``links.csv``."""
        result, arrivals = self.results[self.law.name], self.arrivals(self.law.name)
        on_air = np.asarray(share_on_air(*result.access))
        columns = {
            "block_access": result.access.block,
            "slot_access": result.access.slot,
            "radius": self.law.radius(arrivals),
            "stable": result.served,
            "arrival_rate": arrivals.rate,
            "slot_success": sent_success(self.exact, on_air),
            **self._worst_neighbours(on_air),
        }
        table = pd.DataFrame(columns, pd.Index(self.order, name="link")).sort_index()
        if self.layout.names:
            table.insert(0, "name", self.layout.names)
        positions = positions_table(self.layout)
        return table.join([self._error_columns(), self._delays(table.join(positions)), positions])

    @cached_property
    def _errors(self) -> FloatArray:
        return self.error_size.of(self.arrivals(self.law.name))

    def stable_errors_with(self, size: ErrorSize) -> FloatArray:
        name = size.law.name
        errors = self._errors if size.law is self.law else size.of(self.arrivals(name))
        return errors[self.results[name].served]

    def _error_columns(self) -> pd.DataFrame:
        size = self.error_size
        columns = {
            "rms_error": self._errors,
            "rms_error_on_perfect_link": size.on_perfect_link,
            "error_ratio": size.ratios(self._errors),
            "noise": "given" if size.has_noise else "unit",
        }
        return pd.DataFrame(columns, self.order)

    def _delays(self, policy: pd.DataFrame) -> pd.DataFrame:
        """Each link's mean latencies and age over the scenario's blocks. A silent link has none."""
        scenario, layout = self.scenario, self.layout
        if scenario.block_length <= limits.PREDICTED_BLOCK_LENGTH.most:
            table = predict_links(scenario, policy, layout=layout, progress=False)
        else:
            table = simulate_links(
                scenario, policy, layout=layout, replications=1, seed=self.seed, progress=False
            ).droplevel("replication")
        return table[["peak_latency", "peak_age", "control_latency"]]

    def _worst_neighbours(self, on_air: FloatArray) -> dict[str, object]:
        """For each link, the controller that destroys the most of its packets, and what share."""
        destroyed = on_air[self.exact.near] * self.exact.harm
        most = destroyed.max(axis=0, initial=0)
        worst = np.zeros(self.count, int)
        if len(destroyed):
            worst = self.order[self.exact.near[destroyed.argmax(axis=0), np.arange(self.count)]]
        # Where no neighbour is on air, the cell is left empty.
        return {"worst_neighbour": pd.arrays.IntegerArray(worst, most == 0), "neighbour_harm": most}

    def unserved(self) -> pd.DataFrame:
        """The links that are left out, with what keeps them from being served."""
        names = self.layout.names

        def label(link: int) -> str:
            return f"{names[link]} (link {link})" if names else f"link {link}"

        table = self.links.assign(length_m=link_lengths(self.layout))[~self.links["stable"]]
        neighbours = ["none" if pd.isna(at) else label(at) for at in table["worst_neighbour"]]
        shown = ["name", "length_m", "slot_success", "worst_neighbour", "neighbour_harm"]
        return table.assign(worst_neighbour=neighbours).filter(shown)

    def simulated(self) -> pd.DataFrame:
        """How many of the loops that were called stable are stable on simulated arrivals."""
        self.announce("Checking by simulation")
        links = self.links
        slots = min(max(_SIMULATED_LINK_SLOTS // self.count, _FEWEST_SLOTS), _MOST_SLOTS)
        blocks = min(slots // self.law.block_length, int(BLOCKS.most))
        rates, scenario = links["arrival_rate"].to_numpy(), self.scenario.replace(blocks=blocks)
        arrived = arrivals_on_site(scenario, self.layout, links, self.seed)
        confirmed = self.law.stable_in_simulation(arrived, rates) & links["stable"]
        row = {
            "blocks": blocks,
            "loops called stable": links["stable"].sum(),
            "of those, stable in simulation": confirmed.sum(),
            "largest error in an arrival rate": np.abs(arrived.mean(axis=(0, 1)) - rates).max(),
        }
        return pd.DataFrame([row])

    def gains(self) -> pd.DataFrame:
        """If the chosen law uses a gain, the table has a row for each link that is on air."""
        if not self.law.uses_gain:
            return super().gains()
        on_air = self.links[self.links["arrival_rate"] > 0]
        gains = gain_tables.as_rows(self.law, on_air["arrival_rate"].to_numpy())
        return on_air.filter(["name"]).join(gains.set_index(on_air.index))

    def save(self, output_dir: str) -> None:
        if output_dir:
            common = self.results[self.law.name].common
            self.write_files(output_dir, common, {"links.csv": self.links})
