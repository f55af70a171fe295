"""How Algorithm 1 and the two plain Alohas fare as one value of the scenario changes."""

import textwrap
from collections.abc import Mapping, Sequence

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator
from tqdm import tqdm

from paperlib.base.numbers import parse_number
from paperlib.base.reading import PathLike
from paperlib.base.scenario import WORD_KEYS, Scenario, differences, given_fields
from paperlib.base.scenario_keys import UNITS
from paperlib.base.validation import InputError
from paperlib.base.wording import value_in_words, with_and
from paperlib.paper.search import optimize, search_grid
from paperlib.plots import style
from paperlib_extensions.tradeoff.baselines import ALOHAS, baseline
from paperlib_extensions.tradeoff.measures import judged
from paperlib_extensions.tradeoff.plots import METRIC_LABELS, THREE_POLICIES, plain_log_ticks
from paperlib_io.scenario_files import load_scenario

_MOST_TICKS = 6


class Sensitivity:
    """A scenario for each value of ``field``. All are checked here, before any work is done."""

    def __init__(
        self,
        field: str,
        values: Sequence[object],
        scenario_file: PathLike | None,
        settings: Mapping[str, str],
    ) -> None:
        if field in WORD_KEYS:
            raise InputError(f"{field} is a word; vary a key whose value is a number")
        if not values:
            raise InputError(f"give {field} at least one value")
        [varied] = given_fields(None, {field: str(values[0])})
        if varied in given_fields(None, settings):
            raise InputError(f"{varied} is both set and varied; keep only one")
        self.field, self.scenarios = field, dict[float, Scenario]()
        for text in map(str, values):
            scenario = load_scenario(scenario_file, {**settings, field: text})
            search_grid(scenario)
            self.scenarios[parse_number(field, text)] = scenario
        # The other values that are not the default.
        changed = differences(scenario, Scenario()).items()
        self.fixed = {key: value for key, (value, _) in changed if key != varied}

    def table(self, progress: bool = False) -> pd.DataFrame:
        """A row for each value and policy, with three of the columns of ``compare``."""
        rows: dict[tuple[float, str], pd.Series] = {}
        for value in tqdm(sorted(self.scenarios), unit="value", disable=not progress):
            scenario = self.scenarios[value]
            policies = {"algorithm_1": optimize(scenario)}
            policies |= {name: baseline(scenario, name) for name in ALOHAS}
            rows |= {(value, name): judged(scenario, policy) for name, policy in policies.items()}
        table = pd.DataFrame(rows).T.rename_axis(["value", "policy"])
        return table[list(METRIC_LABELS)].assign(field=self.field, **self.fixed)

    def figure(self, table: pd.DataFrame) -> Figure:
        figure, column = style.panels(3, 1, 4.6, 5.4, sharex=True)
        for axes, (metric, label) in zip(column, METRIC_LABELS.items(), strict=True):
            for name, look in THREE_POLICIES.items():
                axes.plot(table[metric].xs(name, level="policy"), **look)
            axes.set_ylabel(label)
            style.note_if_undefined(axes, table[metric], "links fall silent")
            if _spans(table[metric], 10):
                axes.set_yscale("log")
                plain_log_ticks(axes, (1,) if _spans(table[metric], 1000) else (1, 2, 5))
        values, bottom = pd.Series(list(self.scenarios)), column[-1]
        unit = f" ({UNITS[self.field].partition(',')[0]})" if self.field in UNITS else ""
        bottom.set(xscale="log" if _spans(values, 10) else "linear", xlabel=self.field + unit)
        bottom.xaxis.set(major_formatter="{x:g}", minor_locator=NullLocator())
        if len(values) <= _MOST_TICKS:
            bottom.set_xticks(values)
        figure.align_ylabels()
        style.shared_legend(figure, column[0])
        fixed = [f"{key}={value_in_words(value)}" for key, value in self.fixed.items()]
        others = f"Not the default: {with_and(fixed)}." if fixed else "Other values: the defaults."
        note = f"Mean-field model, measured with the corrected equations. {others}"
        style.footnote(figure, textwrap.fill(note, 95))
        return figure


def _spans(values: pd.Series, factor: float) -> bool:
    return bool(0 < factor * values.min() <= values.max())
