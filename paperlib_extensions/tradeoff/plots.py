"""Age against controllability: for single links, and for whole policies."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from paperlib.plots import style
from paperlib_extensions.tradeoff.baselines import ALOHAS
from paperlib_extensions.tradeoff.comparison import Comparison
from paperlib_extensions.tradeoff.measures import EARLY_BLOCKS
from paperlib_extensions.tradeoff.verdict import quickest

_COLUMNS = {"": "Mean field", "static_": "Static network"}
LABELS = {
    "always_send": "always send",
    "best_constant": "best constant",
    "algorithm_1": "Algorithm 1",
    "look_ahead": "look ahead",
    "two_phases": "two phases",
    "two_phases_static": "two phases, static",
}
# An orange curve all but coincides with looking ahead, so it is drawn wider.
_POLICY_LOOKS: dict[str, dict[str, Any]] = {
    "always_send": {"color": style.GREY, "linestyle": ":"},
    "best_constant": {"color": style.GREEN, "linestyle": "-."},
    "algorithm_1": {"color": style.PURPLE, "linestyle": "--"},
    "look_ahead": {"color": "k"},
    "two_phases": {"color": style.ORANGE, "linewidth": 3, "zorder": 1.5},
    "two_phases_static": {"color": style.BLUE, "linestyle": (0, (5, 1, 1, 1, 1, 1))},
}
# The three things by which the paper judges a policy, as ``compare`` names them.
METRIC_LABELS = {
    "mean_first_run": "Time to the first run\n(blocks)",
    "runs_per_link": "Controllable blocks\nper link",
    "late_age": "Peak age\n(slots)",
}
# Algorithm 1 ends as slot Aloha, so its markers are larger, to stay visible where they coincide.
THREE_POLICIES: dict[str, dict[str, Any]] = {
    "algorithm_1": {"label": "Algorithm 1", "color": style.PURPLE, "marker": "D", "markersize": 6},
    "slot_aloha": {"label": "slot Aloha", "marker": "s", **style.ACCESS_LOOKS["slot"]},
    "block_aloha": {"label": "block Aloha", "marker": "o", **style.ACCESS_LOOKS["block"]},
}
# Two of the readings all but coincide, so their markers differ in size.
_READING_LOOKS: dict[str, dict[str, Any]] = {
    "threshold": {"label": "Algorithm 1, threshold", "marker": "D", "markersize": 7},
    "empirical": {"label": "Algorithm 1, empirical", "marker": "+", "markersize": 5},
    "rank": {"label": "Algorithm 1, rank", "marker": "^", "markersize": 7},
}
_BY_BLOCK = {
    "ever_controllable": "Still waiting for\na first run (%)",
    "peak_age": "Peak age (slots)",
}
_QUANTILES = {"median": ("the median link", "-"), "p95": ("the unlucky link", ":")}
_OWN_VALUES = {
    "peak_age": "Its own peak age\n(slots)",
    "control_latency": "Its own control latency\n(blocks)",
}


def plain_log_ticks(axes: Axes, in_each_decade: tuple[int, ...] = (1, 2, 5)) -> None:
    """Label a logarithmic y axis with plain numbers, such as 20 in place of 2 × 10¹."""
    axes.yaxis.set_major_locator(LogLocator(subs=in_each_decade))
    axes.yaxis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())


def by_link_figure(table: pd.DataFrame, v: int, mean_field: tuple[float, float]) -> Figure:
    """From ``spread_over_links``. ``mean_field`` is the paper's peak age and control latency."""
    figure, grid = style.panels(2, 2, 6.2, 4.2, sharex=True, sharey="row")
    for row, (quantity, label), by_paper in zip(grid, _OWN_VALUES.items(), mean_field, strict=True):
        for axes, family in zip(row, ("slot", "block"), strict=True):
            curves = table.xs((family, v, quantity), level=[0, 2, 3]).loc[0.1:0.95]
            for column, (_, dashes) in _QUANTILES.items():
                axes.plot(curves[column], **style.ACCESS_LOOKS[family] | {"linestyle": dashes})
        row[0].plot(0.95, by_paper, "k+", markersize=9, label="the paper's formulas")
        row[0].set(ylabel=label, yscale="log", xlim=(0, 1))
    for column, family in zip(grid.T, ("slot", "block"), strict=True):
        column[0].set_title(f"{family.capitalize()} access")
        column[1].set_xlabel(f"Access probability δ for a {family}")
    for name, dashes in _QUANTILES.values():
        grid[0, 0].plot([], [], color="k", linestyle=dashes, label=name)
    grid[0, 0].set_ylim(5, 100)
    plain_log_ticks(grid[0, 0])
    figure.align_ylabels()
    style.shared_legend(figure, grid[0, 0])
    style.footnote(
        figure,
        f"A static network, with v = {v}. One link in twenty does worse than the unlucky "
        "link. Lower is better.",
    )
    return figure


def verdict_figure(by_index: pd.DataFrame, note: str) -> Figure:
    """From the rows of ``in_mean_field`` for each v: a column of panels for each."""
    indices = by_index.index.unique("controllability_index")
    figure, grid = style.panels(2, len(indices), 6.2, 4.4, sharex=True, squeeze=False)
    for column, v in zip(grid.T, indices, strict=True):
        rows: Any = by_index.loc[v]
        for axes, metric in zip(column, ("mean_first_run", "runs_per_link"), strict=True):
            for name in ALOHAS:
                curve = rows.loc[name].sort_index(key=lambda access: access.astype(float))
                look = THREE_POLICIES[name] | {"markersize": 2.5}
                axes.plot(curve["late_age"], curve[metric], **look)
            for reading, look in _READING_LOOKS.items():
                point = rows.loc["algorithm_1", reading][["late_age", metric]]
                axes.plot(*point, ls="", color=style.PURPLE, fillstyle="none", mew=1.4, **look)
        best = quickest(rows, "block_aloha")
        text = {"textcoords": "offset points", "ha": "center", "color": style.BLUE}
        peak = best["late_age"], best["runs_per_link"]
        column[1].annotate(f"δ = {best.name}", peak, (0, 5), **text)
        column[1].set(xscale="log", ylim=(0, 1.15 * rows["runs_per_link"].max() or 1))
        column[1].xaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5, 7)))
        column[1].xaxis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())
        column[0].set(yscale="log", ymargin=0.12)
        plain_log_ticks(column[0])
        column[0].set_title(f"Runs of $v={v}$")
        column[1].set_xlabel("Peak age in the long run (slots)")
    grid[0, 0].set_ylabel(METRIC_LABELS["mean_first_run"])
    grid[1, 0].set_ylabel(METRIC_LABELS["runs_per_link"])
    figure.align_ylabels()
    style.shared_legend(figure, grid[0, 0], 3)
    style.footnote(figure, note)
    return figure


def _draw_policies(row: Sequence[Axes], comparison: Comparison, column: str) -> None:
    """One column of every policy by block, in the mean field and on any simulated networks."""
    own = [name for name in comparison.by_block if name not in LABELS]
    for name, table in comparison.by_block.items():
        look = _POLICY_LOOKS.get(name)
        if look is None:
            marked = np.unique(np.geomspace(1, len(table), 8).astype(int) - 1).tolist()
            look = style.points(own.index(name) + 1) | {"markevery": marked, "linewidth": 1.4}
        # Matplotlib would hide a name that begins with _, and take a $ for mathematics.
        label = " " + LABELS.get(name, name).replace("$", r"\$")
        static = [comparison.static[name].by_block] if comparison.static else []
        for axes, curves, prefix in zip(row, [table, *static], _COLUMNS, strict=False):
            values = 100 * (1 - curves[column])
            if column == "peak_age":
                # Where many links are silent, the age of the few others would look the best.
                row_of_table = comparison.table.loc[name].notna()
                early, late = (row_of_table[f"{prefix}{part}_age"] for part in ("early", "late"))
                is_defined = np.where(curves.index <= EARLY_BLOCKS, early, late).astype(bool)
                values = curves[column].where(is_defined)
            axes.plot(values, label=label, **look)
    if not np.isfinite([axes.dataLim.y1 for axes in row]).any():
        row[0].set_ylim(1, 100)
    row[0].set(xscale="log", yscale="log", ylabel=_BY_BLOCK[column])
    row[0].xaxis.set_major_formatter("{x:g}")
    plain_log_ticks(row[0], (1, 2, 5) if column == "peak_age" else (1,))


def policies_figure(rows: Sequence[tuple[int, Comparison, str]], note: str) -> Figure:
    """A row of panels for each (v, comparison, column), and a column for each model."""
    shape = {"sharex": True, "sharey": "row", "squeeze": False}
    figure, grid = style.panels(
        len(rows), 1 + bool(rows[0][1].static), 6.2, 1 + 1.9 * len(rows), **shape
    )
    for row, (v, comparison, column) in zip(grid, rows, strict=True):
        if column == "ever_controllable":
            row[0].set_ylim(0.1, 120)
        _draw_policies(row, comparison, column)
        for axes, model in zip(row, _COLUMNS.values(), strict=False):
            axes.set_title(f"{model}, $v={v}$")
    for axes in grid[-1]:
        axes.set_xlabel("Block $k$")
    style.shared_legend(figure, grid[0, 0], 3)
    style.footnote(figure, f"Lower is better. {note}")
    return figure


def waiting_figure(by_index: Mapping[int, Comparison], size: str) -> Figure:
    rows = [(v, comparison, "ever_controllable") for v, comparison in by_index.items()]
    return policies_figure(rows, f"On the right: {size}")
