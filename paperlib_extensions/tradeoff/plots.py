"""Age against controllability: for single links, for whole policies, and as Pareto fronts."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from paperlib.plots import style
from paperlib_extensions.tradeoff.comparison import Comparison
from paperlib_extensions.tradeoff.fronts import EARLY_BLOCKS, FAMILIES

_ROWS = {
    "time_to_control": ("Time to the first run\n(blocks)", "log"),
    "control_latency": ("Control latency\n(blocks)", "log"),
    "starved": ("Share of links\nstarved", "linear"),
}
_COLUMNS = {"": "Mean field", "static_": "Static network"}
# Sizes differ so that families which share a policy stay visible on top of each other.
_MARKER_SIZES = (10, 6.5, 3.5, 5.5, 3.5)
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


def fronts_figure(table: pd.DataFrame, v: int, size: str) -> Figure:
    figure, grid = style.panels(3, 2, 6.2, 5.6, sharex=True, sharey="row")
    for row, (metric, (label, scale)) in zip(grid, _ROWS.items(), strict=True):
        for axes, prefix in zip(row, _COLUMNS, strict=True):
            for order, family in enumerate(FAMILIES):
                front = table.loc[[family]].sort_values("peak_age")
                x, y = f"{prefix}peak_age", prefix + metric
                errors = [2 * front[f"{name}_se"] if prefix else None for name in (y, x)]
                look = style.points(order) | {"markersize": _MARKER_SIZES[order], "linewidth": 0.7}
                # Only a family with one parameter is a curve.
                dashes = "-" if family.endswith("Aloha") else "none"
                axes.errorbar(front[x], front[y], *errors, label=family, linestyle=dashes, **look)
            axes.set(yscale=scale, xmargin=0.08, ymargin=0.12)
            if scale == "log":
                plain_log_ticks(axes, (1, 2, 3, 5, 7))
        row[0].set_ylabel(label)
    for column, title in zip(grid.T, _COLUMNS.values(), strict=True):
        column[0].set_title(f"{title}, $v={v}$")
        column[-1].set_xlabel("Peak age in the long run (slots)")
    figure.align_ylabels()
    style.shared_legend(figure, grid[0, 0])
    style.footnote(
        figure, f"Corrected equations; r₀ is inferred. {size} Bars: ± 2 standard errors."
    )
    return figure


def transient_figure(table: pd.DataFrame, v: int, size: str) -> Figure:
    """``table`` is indexed by ρ₁."""
    figure, row = style.panels(1, 2, 6.2, 2.8, sharex=True, sharey=True)
    for axes, (prefix, title) in zip(row, _COLUMNS.items(), strict=True):
        x, y = f"{prefix}early_age", f"{prefix}time_to_control"
        errors = [2 * table[f"{name}_se"] if prefix else None for name in (y, x)]
        axes.errorbar(table[x], table[y], *errors, **style.marked(0))
        for weight in table.index:
            place = table[x][weight], table[y][weight]
            # Neighbours lie close together, so their labels take opposite sides.
            right = weight not in table.index.sort_values()[1::2]
            offset, side = ((7, 0), "left") if right else ((-7, 0), "right")
            text = {"textcoords": "offset points", "fontsize": 7, "ha": side, "va": "center"}
            axes.annotate(f"ρ₁ = {weight:g}", place, offset, **text)
        axes.set(title=f"{title}, $v={v}$", yscale="log", xmargin=0.45, ymargin=0.12)
        axes.set_xlabel(f"Peak age over blocks 1 to {EARLY_BLOCKS} (slots)")
        plain_log_ticks(axes)
    row[0].set_ylabel("Time to the first run (blocks)")
    style.footnote(figure, f"Algorithm 1, corrected, ρ₂ = 0.01. {size} Bars: ± 2 standard errors.")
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
