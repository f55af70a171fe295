"""Figures of the simulated network."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from paperlib.plots import style
from paperlib_extensions.network.layout import Layout

_LABELS = {
    "ever_controllable": "Have had a run,\n" r"$P_{\rm O}$",
    "controllable": "Have a run now,\n" r"$P_{\tilde{\mathrm{O}}}$",
}
_SOURCE_NAMES = {
    "corrected": "mean field",
    "predicted": "our prediction",
    "per_block": "redrawn every block",
    "static": "static",
}


def shares_figure(tables: Mapping[str, pd.DataFrame], v: int, size: str) -> Figure:
    """The two shares of Theorem 1, from a table for each source."""
    figure, row = style.panels(1, 2, 6.2, 2.6)
    for axes, column in zip(row, _LABELS, strict=True):
        for source, table in tables.items():
            curve = table[column]
            # On a logarithmic axis, the noise of every late block would hide the other curves.
            curve = curve.loc[np.unique(np.geomspace(1, curve.index[-1], 30).round().astype(int))]
            axes.plot(curve, label=_SOURCE_NAMES[source], **style.SOURCE_LOOKS[source])
        axes.set(xlabel="Block $k$", ylabel=_LABELS[column], xscale="log", ylim=(0, None))
        axes.xaxis.set_major_formatter("{x:g}")
    style.shared_legend(figure, row[0])
    style.footnote(figure, f"The policy of Fig. 4 at v = {v}. {size}")
    return figure


def two_findings_figure(tables: Mapping[str, pd.DataFrame], v: int, size: str) -> Figure:
    """Fig. 5's curve, and the share with no run, in the paper and on a static network."""
    figure, (left, right) = style.panels(1, 2, 6.2, 2.7)
    for source, label in {"printed": "the paper's formulas", "static": "static network"}.items():
        rows = tables[source]
        look = style.SOURCE_LOOKS[source] | {"label": label, "linewidth": 1.5}
        # A single block has few runs, so a dot is the mean of twenty blocks.
        gaps = rows["control_latency"].reset_index().groupby((rows.index - 1) // 20).mean()
        left.plot(gaps["block"], gaps["control_latency"], marker=".", **look)
        right.plot(100 * (1 - rows["ever_controllable"]), **look)
    left.set(xlabel="Block $k$", ylabel="Mean gap before a run (blocks)", ylim=(0, None))
    right.set(xlabel="Block $k$", ylabel="Links with no run yet (%)", ylim=(0, 100))
    style.shared_legend(figure, left)
    style.footnote(figure, f"The policy of our Fig. 5, for runs of {v} packets. {size}")
    return figure


def network_map(links: pd.DataFrame, blocks: int, v: int) -> Figure:
    figure, axes = style.panels(width=4.8, height=4.1)
    first, x, y = links["first_controllable_block"], links["x"] / 1000, links["y"] / 1000
    dots = axes.scatter(
        x, y, c=first, s=11, norm=LogNorm(1, blocks), cmap="viridis_r", linewidths=0
    )
    starved = first.isna()
    label = f"no run of {v} in {blocks} blocks ({starved.mean():.1%} of this network)"
    axes.scatter(
        x[starved], y[starved], s=22, marker="x", color=style.RED, linewidths=1.1, label=label
    )
    axes.set(xlabel="East (km)", ylabel="North (km)", aspect="equal")
    axes.grid(False)
    figure.colorbar(dots, label="First controllable block", shrink=0.8)
    style.legend_above(axes)
    return figure


def reliability_figure(histogram: pd.DataFrame, mean_field: float) -> Figure:
    figure, axes = style.panels(width=4.5)
    edges = np.append(histogram.index, 1)
    for geometry in map(str, histogram):
        look = style.SOURCE_LOOKS[geometry] | {"linewidth": 1.2}
        axes.stairs(histogram[geometry], edges, label=_SOURCE_NAMES[geometry], **look)
    axes.axvline(mean_field, color="k", linewidth=0.8, label="mean field")
    axes.set(xlabel="A link's share of packets that arrive", ylabel="Share of links", xlim=(0, 1))
    axes.set(yscale="log", ylim=(1e-3, 1.2))
    style.legend_above(axes)
    return figure


def validity_figure(errors: pd.DataFrame, size: str) -> Figure:
    percent = 100 * errors["error"].unstack()
    figure, axes = style.panels(width=5.6, height=2.9)
    # Clipped, so that black text stays legible on the darkest cell.
    shade = percent.clip(-60, 60)
    axes.imshow(shade, cmap="PuOr_r", vmin=-110, vmax=110, origin="lower", aspect="auto")
    for (row, column), value in np.ndenumerate(percent.to_numpy()):
        axes.text(
            column, row, f"{value:+.1f}".replace("-", "−"), ha="center", va="center", fontsize=7
        )
        if abs(value) < 5:
            corner = column - 0.45, row - 0.42
            axes.add_patch(
                Rectangle(corner, 0.9, 0.84, fill=False, edgecolor=style.BLUE, linewidth=1.3)
            )
    axes.set_xticks(range(percent.shape[1]), [f"{load:g}" for load in percent.columns])
    axes.set_yticks(range(len(percent)), percent.index)
    axes.set(xlabel="Load $a$", ylabel="Index $v$")
    axes.set_title(
        r"Worst error of the mean-field $P_{\rm O}$ over the blocks (%); boxed if under 5%"
    )
    axes.grid(False)
    style.footnote(figure, f"Static network under Algorithm 1's policy. {size}")
    return figure


def site_map(layout: Layout, blocks_to_control: pd.Series) -> Figure:
    """Each link from its controller to its actuator, which is coloured by its time to control."""
    figure, axes = style.panels(width=6, height=3.1)
    start, end = layout.controllers[:, :2].T, layout.actuators[:, :2].T
    axes.plot([start[0], end[0]], [start[1], end[1]], color="#bbbbbb", zorder=1)
    axes.plot(*start, "k.", label="controller")
    scale = LogNorm(1, max(10, blocks_to_control.max()))
    look = {"cmap": "viridis_r", "norm": scale, "marker": "s", "edgecolors": "k", "linewidths": 0.4}
    squares = axes.scatter(*end, c=blocks_to_control, s=55, label="actuator", zorder=3, **look)
    slowest = int(blocks_to_control.argmax())
    note = f"{blocks_to_control.iloc[slowest]:.0f} blocks"
    axes.annotate(note, end[:, slowest], (7, -3), textcoords="offset points")
    axes.set(xlabel="East (m)", ylabel="North (m)", aspect="equal")
    axes.grid(False)
    figure.colorbar(squares, label="Mean block of the first run", shrink=0.8, format="{x:g}")
    style.legend_above(axes)
    return figure
