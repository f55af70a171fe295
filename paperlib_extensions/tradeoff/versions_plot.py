"""The one picture of how the versions of Algorithm 1 stand against the baselines."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from paperlib.plots import style
from paperlib_extensions.tradeoff.effectiveness import MODEL_NAMES

_TITLES = {
    "slot_aloha": "plain slot Aloha",
    "block_aloha": "plain block Aloha",
    "best_constant": "the best constant policy",
    "two_phases": "our rule in two phases",
}
# These differ in greyscale too.
_COLOURS = {"higher": "#3d9bd6", "lower": "#f9c784", "unresolved, or depends on the distance": "w"}


def versions_figure(leads: pd.DataFrame, note: str) -> Figure:
    """From ``leads_of``. A cell has the least and the greatest lead over the link distances."""
    figure, grid = style.panels(2, 2, style.PAGE, 4.3, sharex=True, sharey=True)
    higher, lower, neither = _COLOURS.values()
    for axes, (name, title) in zip(grid.flat, _TITLES.items(), strict=True):
        versions: Any = leads.loc[name].groupby(["model", "policy"], sort=False)
        for y, (_, rows) in enumerate(versions):
            for v, cell in rows.groupby("controllability_index"):
                colour = {1: higher, -1: lower}.get(cell["sign"].mean(), neither)
                axes.bar(v, 1, 1, y - 0.5, color=colour, edgecolor="#bbbbbb", linewidth=0.5)
                digits = 1 if cell["lead"].abs().max() < 10 else 0
                ends = (f"{end:+z.{digits}f}" for end in cell["lead"].agg(["min", "max"]))
                text = " to ".join(dict.fromkeys(ends)).replace("-", "−")
                axes.text(v, y, text, ha="center", va="center", fontsize=6)
        labels = [f"{MODEL_NAMES[model]}: {version}" for (model, version), _ in versions]
        axes.set_yticks(range(len(labels)), labels)
        axes.set(title=f"Against {title}", ylim=(len(labels) - 0.5, -0.5), xmargin=0)
        axes.grid(visible=False)
        style.whole_ticks(axes)
    for axes in grid[-1]:
        axes.set_xlabel("Packets in a run, $v$")
    patches = [Patch(fc=colour, ec="#999999", label=word) for word, colour in _COLOURS.items()]
    heading = "Algorithm 1's total objective, less that of the baseline"
    figure.legend(handles=patches, title=heading, loc="outside upper center", ncols=3)
    style.footnote(figure, note)
    return figure
