"""Figs. 4 and 5."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, NullLocator

from paperlib.base.scenario import Scenario
from paperlib.plots import style

_LATENCY_LABEL = r"$\mathbb{E}[\Theta^{\rm pcl}]$ (blocks)"
_GIVEN_A_RUN = r"$\mathbb{E}[\Theta^{\rm pcl}_k \mid \tilde O_k=1]$ (blocks)"
ACCESS_LABELS = {
    "block_access": r"$\delta_{\rm B}$",
    "slot_access": r"$\delta_{\rm S}$",
    "post_access": r"$\delta_{\rm C}$",
}
_SHARES = {
    "controllable": r"$P_{\tilde{\mathrm{O}}}$",
    "ever_controllable": r"$P_{\rm O}$",
}
_Y_LABELS = (
    "Access\nprobability",
    "Controllability",
    "Current latency\n" r"$\Theta^{\rm curr}$ (slots)",
    f"Control latency\n{_LATENCY_LABEL}",
)


def draw_probabilities(axes: Axes, table: pd.DataFrame, labels: Mapping[str, str]) -> None:
    """Those of the labelled columns that the table has. Each keeps its colour in every figure."""
    for order, (name, label) in enumerate(labels.items()):
        if name in table:
            look = style.line(order) | style.points([*ACCESS_LABELS, *_SHARES].index(name))
            # Markers of three sizes stay visible where the curves coincide at 0 or 1.
            look |= {"markersize": (2.6, 3.8, 2.2)[order], "markeredgewidth": 0.7, "linewidth": 0.9}
            axes.plot(table[name], label=label, markevery=_marked(axes, len(table)), **look)
    axes.set(ylim=(-0.07, 1.07), yticks=[0, 0.5, 1])


def _marked(axes: Axes, count: int) -> list[int]:
    """The points that get a marker: on a logarithmic axis, every block for which there is room."""
    if axes.get_xscale() == "log":
        blocks = [1]
        while (following := max(blocks[-1] + 1, int(1.33 * blocks[-1]))) <= count:
            blocks.append(following)
        return [block - 1 for block in blocks]
    return list(range(0, count, 1 + count // 30))


def _draw_column(column: Sequence[Axes], table: pd.DataFrame) -> None:
    """The four stacked panels of Fig. 4, against the table's index."""
    draw_probabilities(column[0], table, ACCESS_LABELS)
    if "on_air" in table:
        column[0].plot(
            table["on_air"], color="#cccccc", linewidth=4, zorder=1, label="share on air"
        )
    draw_probabilities(column[1], table, _SHARES)
    undefined = {"current_latency": "nothing arrives", "control_latency": "no run occurs"}
    for axes, (name, reason) in zip(column[2:], undefined.items(), strict=True):
        axes.plot(table[name], color="k", marker="." if len(table) <= 60 else "")
        style.note_if_undefined(axes, table[name], reason)
    if column[-1].get_xscale() == "linear":
        style.whole_ticks(column[-1])


def _from_zero(axes: Axes, values: pd.Series) -> None:
    axes.set_ylim(0, 1.15 * values.max() if values.max() > 0 else 1)


@style.for_a_journal()
def blocks_figure(table: pd.DataFrame, scenario: Scenario, footer: bool = True) -> Figure:
    """Fig. 4(a) and (b)."""
    figure, column = style.panels(4, height=6.6, sharex=True)
    _draw_column(column, table)
    for axes, label in zip(column, _Y_LABELS, strict=True):
        axes.set_ylabel(label)
    style.legend_above(column[0], 2)
    style.legend_above(column[1])
    _from_zero(column[2], table["current_latency"])
    _from_zero(column[3], table["control_latency"])
    column[-1].set(xlabel="Block $k$", xlim=(0, len(table) + 1))
    figure.suptitle(f"Algorithm 1 at $v={table['controllability_index'].iloc[0]}$")
    figure.align_ylabels()
    if footer:
        style.provenance(figure, scenario)
    return figure


@style.for_a_journal()
def indices_figure(table: pd.DataFrame, scenario: Scenario, footer: bool = True) -> Figure:
    """Fig. 4(c), with the earlier block on the left and the last one on the right."""
    figure, grid = style.panels(4, 2, height=6.2, sharex=True, sharey="row")
    blocks = table.index.get_level_values("block")
    for column, block, name in zip(
        grid.T, (blocks.min(), blocks.max()), ("Earlier", "Last"), strict=True
    ):
        _draw_column(column, table[blocks == block].droplevel("block"))
        column[0].set_title(f"{name} block, $k={block}$")
        column[-1].set_xlabel("Index $v$")
        column[-1].margins(x=0.08)
    for axes, label in zip(grid[:, 0], _Y_LABELS, strict=True):
        axes.set_ylabel(label)
    _from_zero(grid[2, 0], table["current_latency"])
    _latency_axis(grid[3, 0], table["control_latency"].max())
    handles = [*grid[0, 0].get_lines(), *grid[1, 0].get_lines()]
    # A legend fills its columns first, and this order makes its rows read across.
    handles = [handles[at] for at in (0, 3, 1, 4, 2, 5)]
    figure.legend(handles=handles, loc="outside upper center", ncols=3)
    figure.align_ylabels()
    if footer:
        style.provenance(figure, scenario)
    return figure


@style.for_a_journal()
def three_panel_figure(table: pd.DataFrame, scenario: Scenario, footer: bool = True) -> Figure:
    """Fig. 4, from ``Study.three_panels``. Its panels stand in a row, as in the paper."""
    layout = {"sharex": "col", "width_ratios": [36, 36, 28]}
    figure, grid = style.panels(4, 3, style.PAGE, 5.7, **layout)
    for column, panel in zip(grid.T, "abc", strict=True):
        curves, title, x_label = one_panel(table, panel)
        if panel != "c":
            # The start takes a few blocks and the settling takes dozens, and this shows both.
            _log_blocks(column[-1])
        _draw_column(column, curves)
        column[0].set_title(title)
        column[-1].set_xlabel(x_label)
        _from_zero(column[2], table["current_latency"])
        if panel == "c":
            _latency_axis(column[3], curves["control_latency"].max())
            column[3].margins(x=0.08)
        else:
            _from_zero(column[3], curves["control_latency"])
    for axes, label in zip(grid[:, 0], _Y_LABELS, strict=True):
        axes.set_ylabel(label)
    names = ("whole block", "each slot", "after a run", "a run in this block", "a run so far")
    lines = [*grid[0, 0].get_lines(), *grid[1, 0].get_lines()]
    labels = [f"{line.get_label()}: {name}" for line, name in zip(lines, names, strict=True)]
    # A legend fills its columns first, and this order makes its rows read across.
    lines, labels = ([each[at] for at in (0, 3, 1, 4, 2)] for each in (lines, labels))
    figure.legend(lines, labels, loc="outside upper center", ncols=3)
    figure.align_ylabels()
    if footer:
        style.provenance(figure, scenario)
    return figure


def one_panel(table: pd.DataFrame, panel: str) -> tuple[pd.DataFrame, str, str]:
    """One panel of Fig. 4: its curves along its x-axis, its title, and the label of that axis."""
    rows = pd.DataFrame(table.loc[panel])
    v, block = rows.index[0]
    if panel == "c":
        return rows.droplevel("block"), f"(c) block {block}", "Controllability index $v$"
    return rows.droplevel("controllability_index"), f"({panel}) $v={v}$", "Block $k$"


def _log_blocks(axes: Axes) -> None:
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes.xaxis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())


def _latency_axis(axes: Axes, largest: float) -> None:
    """A logarithmic axis, unless the latencies span too little for one to have ticks."""
    largest = max(1.0, float(np.nan_to_num(largest)))
    if largest < 6:
        margin = 0.1 * max(largest - 1, 0.1)
        axes.set_ylim(1 - margin, largest + margin)
        return
    axes.set_ylim(0.8, 1.8 * largest)
    axes.set_yscale("log")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_locator(NullLocator())


@style.for_a_journal()
def control_latency_figure(curves: pd.DataFrame, scenario: Scenario, footer: bool = True) -> Figure:
    """Fig. 5."""
    figure, axes = style.panels(height=3.3)
    # A limit far above any latency that the horizon allows would flatten every curve.
    limits = curves["limit"].where(curves["limit"] <= 1e3 * scenario.blocks)
    _latency_axis(axes, pd.concat([curves["control_latency"], limits]).max())
    # Curves that settle at once would be squeezed against the edge of an even axis.
    unsettled = (curves["control_latency"] / curves["limit"] - 1).abs() > 0.01
    moving = curves.index.get_level_values("block")[unsettled]
    if len(moving) and moving.max() < scenario.blocks / 10:
        _log_blocks(axes)
        axes.set_xlim(1, scenario.blocks)
        marked = [2**power - 1 for power in range(scenario.blocks.bit_length())]
    else:
        style.whole_ticks(axes, 5)
        axes.set_xlim(0, scenario.blocks + 1)
        every = max(1, scenario.blocks // 8)
        marked = list(range(every // 2, scenario.blocks, every))
    for order, v in enumerate(curves.index.unique("controllability_index")):
        curve, look = curves.loc[v], style.points(order)
        axes.plot(curve["control_latency"], label=f"$v={v}$", markevery=marked, **look)
        limit = limits.loc[v].iloc[0]
        if np.isfinite(limit):
            axes.axhline(limit, color=look["color"], linestyle="--", linewidth=0.8)
    _label_limits(axes, limits.groupby("controllability_index").first().dropna().unique())
    axes.plot([], [], "k--", linewidth=0.8, label=r"limit $1/\chi(\delta_{\rm C}\varrho)$")
    style.note_if_undefined(axes, curves["control_latency"], "no run occurs")
    axes.set(xlabel="Block $k$", ylabel=_GIVEN_A_RUN)
    style.legend_above(axes, 3)
    if footer:
        style.provenance(figure, scenario)
    return figure


def _label_limits(axes: Axes, limits: Iterable[float]) -> None:
    """Write each limit beside its line, and move it up if it would cover the one below."""
    to_height = axes.transScale + axes.transLimits
    lowest_free = 0.0
    for limit in sorted(limits):
        height = max(to_height.transform((1, limit))[1], lowest_free)
        axes.text(1.01, height, f"{limit:.4g}", transform=axes.transAxes, va="center")
        lowest_free = height + 0.075
