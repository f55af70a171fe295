"""Maps of the objective J over the grid of one block."""

import numpy as np
from matplotlib.figure import Figure

from paperlib.base.arrays import FloatArray
from paperlib.plots import style
from paperlib.plots.study import ACCESS_LABELS


def score_map(values: FloatArray, scores: FloatArray, block: int) -> Figure:
    """``scores`` is by (δ_B, δ_C), each of which takes the ``values``, and δ_S is 0."""
    figure, axes = style.panels(width=4.4, height=3.2)
    filled = axes.contourf(values, values, scores.T, 12, cmap="cividis")
    best = values[list(np.unravel_index(scores.argmax(), scores.shape))]
    axes.plot(*best, "*", color="white", markeredgecolor="k", markersize=13, clip_on=False)
    axes.set_xlabel(f"Block access of the waiting, {ACCESS_LABELS['block_access']}")
    axes.set_ylabel(f"Access after a run, {ACCESS_LABELS['post_access']}")
    figure.colorbar(filled, label=f"Objective $J$ in block {block}", format="{x:.2f}")
    return figure
