"""Which claims of Section IV hold at which values of the omitted parameters."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from paperlib.base.scenario import CHOICES, Scenario
from paperlib.plots import style


def claims_figure(by_distance: pd.DataFrame) -> Figure:
    """``by_distance`` is indexed by link distance and equations, with a column for each claim."""
    layout = {"sharex": True, "sharey": "row", "height_ratios": [1, 4]}
    figure, grid = style.panels(2, 2, style.PAGE, 4.8, **layout)
    for (top, bottom), equations in zip(grid.T, CHOICES["equations"], strict=True):
        held = pd.DataFrame(by_distance.xs(equations, level="equations"))
        _draw_claims(top, bottom, held, Scenario.paper().link_distance)
        top.set_title(f"{equations.capitalize()} equations, every {np.diff(held.index)[0]} m")
    grid[0, 0].set_ylabel(f"Not missed,\nof {by_distance.shape[1]}")
    style.footnote(
        figure,
        "Arrivals from Eq. (19). Blue: holds. Grey: depends on the tie-break. The line is at our "
        "link distance.",
    )
    return figure


def described_claims_figure(by_distance: pd.DataFrame) -> Figure:
    """``by_distance`` is indexed by link distance, with a column for each claim."""
    figure, (top, bottom) = style.panels(2, 1, style.PAGE, 4.8, sharex=True, height_ratios=[1, 4])
    distance = Scenario.paper().link_distance
    _draw_claims(top, bottom, by_distance, distance)
    top.set_ylabel(f"Claims met,\nof {by_distance.shape[1]}")
    style.footnote(
        figure, f"The reading of our Figs. 4 and 5. Blue: holds. The line is at {distance:g} m."
    )
    return figure


def _draw_claims(top: Axes, bottom: Axes, held: pd.DataFrame, marked_distance: float) -> None:
    """The count of claims above a stripe for each claim. NaN in ``held`` is drawn in grey."""
    rows, colours = np.arange(held.shape[1]), ListedColormap(["none", "#bbbbbb", style.BLUE])
    top.plot(held.index, (held != 0).sum(axis=1), color="black", drawstyle="steps-mid")
    top.set(ylim=(8, len(rows) + 1), yticks=[12, 18, len(rows)])
    bottom.pcolormesh(held.index, rows, held.fillna(0.5).T, cmap=colours, vmin=0, vmax=1)
    bottom.hlines(rows + 0.5, 0, 160, color="white", linewidth=2)
    bottom.set(xlabel="Link distance $r_0$ (m)", xlim=(9.5, 150.5), ylim=(len(rows) - 0.5, -0.5))
    bottom.set_yticks(rows, map(style.with_symbols, held.columns))
    bottom.tick_params(axis="y", labelsize=6)
    for axes in (top, bottom):
        axes.axvline(marked_distance, color=style.ORANGE, linewidth=0.8)


def weights_figure(counts: pd.DataFrame) -> Figure:
    """``counts`` has a row for each reading, equations and weights, and a column a distance."""
    figure, grid = style.panels(3, 2, style.PAGE, 5.4, sharex=True, sharey=True)
    least, most = counts.to_numpy().min(), counts.to_numpy().max()
    for row, reading in zip(grid, CHOICES["cdf_reading"], strict=True):
        for axes, equations in zip(row, CHOICES["equations"], strict=True):
            panel = counts.xs((reading, equations))
            axes.imshow(panel, cmap="cividis", vmin=least, vmax=most, aspect="auto")
            for (y, x), count in np.ndenumerate(panel.to_numpy()):
                colour = "black" if 2 * count > least + most else "white"
                axes.text(x, y, count, ha="center", va="center", fontsize=6, color=colour)
            axes.set_title(f"{equations.capitalize()} equations, {reading} CDF terms")
            axes.grid(False)
        row[0].set_yticks(range(len(panel)), [f"{a:g}, {b:g}" for a, b in panel.index])
        row[0].set_ylabel(r"Weights $\rho_1$, $\rho_2$")
    for axes in grid[-1]:
        axes.set_xticks(range(counts.shape[1])[1::2], counts.columns[1::2])
        axes.set_xlabel("Link distance $r_0$ (m)")
    style.footnote(figure, "Arrivals from Eq. (19). Claims that hold under some tie-break.")
    return figure


def grid_figure(by_step: pd.DataFrame, v: int) -> Figure:
    """``by_step`` is indexed by grid step and block."""
    labels = {
        "block_access": r"Block access $\delta_{\rm B}$",
        "post_access": r"Post access $\delta_{\rm C}$",
        "ever_controllable": r"Ever controllable $P_{\rm O}$",
    }
    figure, row = style.panels(1, 3, style.PAGE, 2.3, sharey=True)
    for axes, (column, label) in zip(row, labels.items(), strict=True):
        for order, (step, table) in enumerate(by_step.groupby("grid_step", sort=False)):
            blocks = table.index.get_level_values("block")
            axes.plot(blocks, table[column], label=f"step {step}", **style.marked(order))
        axes.set(xlabel="Block $k$", title=label)
        style.whole_ticks(axes)
    row[0].set_ylabel("Probability")
    style.shared_legend(figure, row[0])
    style.footnote(figure, f"The scenario of our Figs. 4 and 5, at v = {v}.")
    return figure
