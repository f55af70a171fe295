"""Figs. 4 and 5."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from paperlib.base.scenario import Scenario
from paperlib.plots import style

LATENCY_LABEL = r"$\mathbb{E}[\Theta^{\rm pcl}]$ (blocks)"
ACCESS_LABELS = {
    "block_access": r"$\delta_{\rm B}$",
    "slot_access": r"$\delta_{\rm S}$",
    "post_access": r"$\delta_{\rm C}$",
}
_SHARES = {
    "controllable": r"$P_{\tilde{\mathrm{O}}}$",
    "ever_controllable": r"$P_{\rm O}$",
    "on_air": "share on air",
}
_Y_LABELS = ("Access probability", "Probability", r"$\Theta^{\rm curr}$ (slots)", LATENCY_LABEL)


def _draw_column(column: Sequence[Axes], table: pd.DataFrame) -> None:
    """The four stacked panels of Fig. 4, against the table's index."""
    every = 1 + len(table) // 30
    for axes, curves, first_look in ((column[0], ACCESS_LABELS, 0), (column[1], _SHARES, 3)):
        for order, (name, label) in enumerate(curves.items()):
            # Markers of three sizes stay visible where the curves coincide at 0 or 1.
            look = style.line(order) | style.points(first_look + order)
            look |= {"markersize": (3.6, 5, 2.6)[order], "markeredgewidth": 0.8, "linewidth": 0.9}
            axes.plot(table[name], label=label, markevery=every, **look)
        axes.set(ylim=(-0.07, 1.07), yticks=[0, 0.5, 1])
    undefined = {"current_latency": "nothing arrives", "control_latency": "no run occurs"}
    for axes, (name, reason) in zip(column[2:], undefined.items(), strict=True):
        axes.plot(table[name], color="k", marker="." if len(table) <= 60 else "")
        style.note_if_undefined(axes, table[name], reason)
    style.whole_ticks(column[-1])


def _from_zero(axes: Axes, values: pd.Series) -> None:
    axes.set_ylim(0, 1.15 * values.max() if values.max() > 0 else 1)


def blocks_figure(table: pd.DataFrame, scenario: Scenario) -> Figure:
    """Fig. 4(a) and (b)."""
    figure, column = style.panels(4, height=5.4, sharex=True, height_ratios=[1.2, 1.2, 0.9, 1.1])
    _draw_column(column, table)
    for axes, label in zip(column, _Y_LABELS, strict=True):
        axes.set_ylabel(label)
    style.legend_above(column[0])
    style.legend_above(column[1])
    _from_zero(column[2], table["current_latency"])
    _from_zero(column[3], table["control_latency"])
    column[-1].set(xlabel="Block $k$", xlim=(0, len(table) + 1))
    figure.suptitle(f"Algorithm 1 at $v={table['controllability_index'].iloc[0]}$", fontsize=9)
    figure.align_ylabels()
    style.provenance(figure, scenario)
    return figure


def indices_figure(table: pd.DataFrame, scenario: Scenario) -> Figure:
    """Fig. 4(c), with the last block on the left and the early one on the right."""
    figure, grid = style.panels(4, 2, height=5.6, sharex=True, sharey="row")
    blocks = table.index.get_level_values("block")
    for column, block, name in zip(
        grid.T, (blocks.max(), blocks.min()), ("Last", "Early"), strict=True
    ):
        _draw_column(column, table[blocks == block].droplevel("block"))
        column[0].set_title(f"{name} block, $k={block}$")
        column[-1].set_xlabel("Index $v$")
        column[-1].margins(x=0.08)
    for axes, label in zip(grid[:, 0], _Y_LABELS, strict=True):
        axes.set_ylabel(label)
    _from_zero(grid[2, 0], table["current_latency"])
    _log_latency(grid[3, 0], table["control_latency"].max())
    handles = [*grid[0, 0].get_lines(), *grid[1, 0].get_lines()]
    figure.legend(
        handles=[handles[i] for i in (0, 3, 1, 4, 2, 5)], loc="outside upper center", ncols=3
    )
    figure.align_ylabels()
    style.provenance(figure, scenario)
    return figure


def _log_latency(axes: Axes, largest: float) -> None:
    axes.set_ylim(0.8, max(10, 1.8 * np.nan_to_num(largest)))
    axes.set_yscale("log")


def control_latency_figure(curves: pd.DataFrame, scenario: Scenario) -> Figure:
    """Fig. 5."""
    figure, axes = style.panels(height=2.9)
    # A limit far above any latency that the horizon allows would flatten every curve.
    limits = curves["limit"].where(curves["limit"] <= 1e3 * scenario.blocks)
    _log_latency(axes, pd.concat([curves["control_latency"], limits]).max())
    for order, v in enumerate(curves.index.unique("controllability_index")):
        curve, look = curves.loc[v], style.points(order)
        every = max(1, len(curve) // 8)
        axes.plot(curve["control_latency"], label=f"$v={v}$", markevery=(every // 2, every), **look)
        limit = limits.loc[v].iloc[0]
        if np.isfinite(limit):
            axes.axhline(limit, color=look["color"], linestyle="--", linewidth=0.8)
            axes.text(
                1.01,
                limit,
                f"{limit:.4g}",
                transform=axes.get_yaxis_transform(),
                va="center",
                fontsize=7,
            )
    axes.plot([], [], "k--", linewidth=0.8, label=r"limit $1/\chi(\delta_{\rm C}\varrho)$")
    style.note_if_undefined(axes, curves["control_latency"], "no run occurs")
    axes.set(xlabel="Block $k$", ylabel=LATENCY_LABEL, xlim=(0, scenario.blocks + 1))
    style.whole_ticks(axes)
    style.legend_above(axes, 3)
    style.provenance(figure, scenario)
    return figure
