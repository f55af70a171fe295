"""A printed curve beside its corrected one."""

import pandas as pd
from matplotlib.figure import Figure

from paperlib.plots import style
from paperlib.studies.corrections import printed_error

_MOST_BLOCKS_ON_EVEN_AXIS = 50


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
