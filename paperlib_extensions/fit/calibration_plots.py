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
