"""A printed curve beside its corrected one."""

import pandas as pd
from matplotlib.figure import Figure

from paperlib.plots import style


def comparison_figure(curves: pd.DataFrame, label: str, shown_blocks: int) -> Figure:
    indices = curves.index.unique("controllability_index")
    figure, grid = style.panels(1, len(indices), style.PAGE, 2.2, squeeze=False)
    for axes, v in zip(grid[0], indices, strict=True):
        for order, name in enumerate(curves):
            axes.plot(curves.loc[v].loc[:shown_blocks, name], label=name, **style.line(order))
        axes.set(title=f"$v={v}$", xlabel="Block $k$")
        style.whole_ticks(axes, 4)
    grid[0, 0].set_ylabel(label)
    style.shared_legend(figure, grid[0, 0])
    return figure
