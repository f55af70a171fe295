"""Which claims of Section IV hold at which values of the omitted parameters."""

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from paperlib.base.scenario import CHOICES, Scenario
from paperlib.plots import style


def claims_figure(by_distance: pd.DataFrame) -> Figure:
    """``by_distance`` is indexed by link distance and equations, with a column for each claim."""
    layout = {"sharex": True, "sharey": "row", "height_ratios": [1, 4]}
    figure, grid = style.panels(2, 2, style.PAGE, 4.8, **layout)
    rows, colours = np.arange(by_distance.shape[1]), ListedColormap(["none", "#bbbbbb", style.BLUE])
    for (top, bottom), equations in zip(grid.T, CHOICES["equations"], strict=True):
        held = pd.DataFrame(by_distance.xs(equations, level="equations"))
        top.plot(held.index, (held != 0).sum(axis=1), color="black", drawstyle="steps-mid")
        top.set_title(f"{equations.capitalize()} equations, every {np.diff(held.index)[0]} m")
        bottom.pcolormesh(held.index, rows, held.fillna(0.5).T, cmap=colours, vmin=0, vmax=1)
        bottom.hlines(rows + 0.5, 0, 160, color="white", linewidth=2)
        bottom.set(xlabel="Link distance $r_0$ (m)", xlim=(9.5, 150.5))
        for axes in (top, bottom):
            axes.axvline(Scenario().link_distance, color=style.ORANGE, linewidth=0.8, zorder=0.9)
    grid[0, 0].set(ylabel=f"Not missed,\nof {len(rows)}", ylim=(8, len(rows)))
    grid[1, 0].set(yticks=rows, yticklabels=by_distance.columns, ylim=(len(rows) - 0.5, -0.5))
    style.footnote(
        figure,
        "Blue: holds. Grey: undecidable. The line is our default. Other parameters as inferred.",
    )
    return figure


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
            axes.set_title(f"{equations.capitalize()} equations, {reading} reading")
            axes.grid(False)
        row[0].set_yticks(range(len(panel)), [f"{a:g}, {b:g}" for a, b in panel.index])
        row[0].set_ylabel(r"Weights $\rho_1$, $\rho_2$")
    for axes in grid[-1]:
        axes.set_xticks(range(counts.shape[1])[1::2], counts.columns[1::2])
        axes.set_xlabel("Link distance $r_0$ (m)")
    style.footnote(figure, "Claims that hold or are undecidable, at grid step 0.05.")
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
    style.footnote(figure, f"Printed equations, v = {v}. Other parameters as inferred.")
    return figure
