"""A printed curve beside its corrected one."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from paperlib.base.scenario import Scenario
from paperlib.plots import style
from paperlib.studies.corrections import printed_error

_MOST_BLOCKS_ON_EVEN_AXIS = 50
_PANELS = {
    "control_latency": ("Theorem 4", "Control latency (blocks)"),
    "current_latency": ("Eq. (20)", "Current latency (slots)"),
}


@style.for_a_journal()
def corrections_figure(table: pd.DataFrame, scenario: Scenario, footer: bool = True) -> Figure:
    """From ``with_simulation``: a row of panels for each formula, and a column for each v."""
    indices = table.index.unique("controllability_index")
    figure, grid = style.panels(2, len(indices), style.PAGE, 4.4, sharex=True, squeeze=False)
    letters, last = iter("abcd"), scenario.blocks
    for row, (quantity, (formula, label)) in zip(grid, _PANELS.items(), strict=True):
        for axes, v in zip(row, indices, strict=True):
            curves: Any = table.xs((quantity, v))
            axes.plot(curves["printed"], "--", color=style.RED, label="as printed")
            axes.plot(curves["corrected"], color=style.BLUE, label="corrected")
            dots = curves.index, curves["simulated"], 2 * curves["simulated_se"]
            axes.errorbar(*dots, fmt="ko", markersize=3, label="simulated, ± 2 standard errors")
            title = f"({next(letters)}) {formula}, $v={v}$"
            axes.set(title=title, ylabel=label, xscale="log", ylim=(0, None))
            axes.set_xticks([k for k in (1, 3, 10, 30, 100) if 2 * k <= last] + [last])
            axes.xaxis.set(major_formatter="{x:g}", minor_locator=NullLocator())
    for axes in grid[-1]:
        axes.set_xlabel("Block $k$")
    figure.align_ylabels()
    style.shared_legend(figure, grid[0, 0])
    if footer:
        style.provenance(figure, scenario, "The policy of Figs. 4 and 5. ")
    return figure


def error_figure(curves: pd.DataFrame, quantity: str, shown_blocks: int) -> Figure:
    """How far the printed value lies above the corrected one, with a curve for each index."""
    figure, axes = style.panels(width=5.4, height=2.6)
    errors = 100 * printed_error(curves)
    for order, v in enumerate(curves.index.unique("controllability_index")):
        axes.plot(errors.loc[v].loc[:shown_blocks], label=f"$v={v}$", **style.line(order))
    axes.axhline(0, color="k", linewidth=0.6)
    axes.set(xlabel="Block $k$", ylabel=f"Error of the printed\n{quantity} (%)")
    if shown_blocks > _MOST_BLOCKS_ON_EVEN_AXIS:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    else:
        style.whole_ticks(axes)
    style.legend_above(axes)
    style.footnote(
        figure, "Under the policy of Figs. 4 and 5. Below 0, the printed value is too low."
    )
    return figure
