"""The lessons' pictures: a formula over a simulation, the trade-off, and a plant's path."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from paperlib.plots import style

_SLOT_SHADES = {"1": (style.GREEN, "arrived"), "0": (style.RED, "lost")}


def over_simulation(
    formula: tuple[Any, Any],
    simulated: tuple[Any, Any, Any],
    how: str,
    *,
    bars: bool = False,
    **labels: Any,
) -> Figure:
    """``formula`` is (x, y), ``simulated`` is (x, mean, standard error), and ``how`` its method."""
    figure, axes = style.panels(width=4.8)
    x, mean, error = map(np.asarray, simulated)
    if bars:
        axes.bar(*formula, label="formula", color=style.SKY)
    else:
        axes.plot(*formula, label="formula", **style.line(0))
    axes.errorbar(x, mean, 2 * error, fmt="o", color="k", markersize=3, label="simulation")
    axes.set(**labels)
    if x.dtype.kind == "i":
        style.whole_ticks(axes)
    style.legend_above(axes)
    style.footnote(figure, f"{how} Whiskers: ± 2 standard errors, often smaller than the dots.")
    return figure


def mean_over_histogram(formula: float, samples: Any, label: str) -> Figure:
    """``samples`` are whole numbers."""
    figure, axes = style.panels(width=4.8)
    shares = np.bincount(samples) / len(samples)
    axes.bar(range(len(shares)), shares, color="#cccccc", label="simulation")
    axes.axvline(formula, color=style.BLUE, linewidth=2.5, label="formula")
    axes.axvline(np.mean(samples), color="k", linestyle=":", label="simulated mean")
    axes.set(xlabel=label, ylabel="Share of the peaks")
    style.whole_ticks(axes)
    style.legend_above(axes)
    style.footnote(figure, "The simulation draws independent slots.")
    return figure


def access_figure(table: pd.DataFrame, v: int) -> Figure:
    """The trade-off of the paper's title, from ``by_kind_of_access``."""
    figure, row = style.panels(1, 2, 6.2, 2.6)
    labels = {"peak_age": "Peak age (slots)", "controllable": "Share of blocks with a run"}
    for axes, (column, label) in zip(row, labels.items(), strict=True):
        for kind, how in {"slot": "spread out", "block": "in bursts"}.items():
            name = f"{kind} access: {how}"
            axes.plot(table.loc[kind][column], label=name, **style.ACCESS_LOOKS[kind])
        axes.set(xlabel="Share on air $d$", ylabel=label, ylim=(0, None))
    style.shared_legend(figure, row[0])
    style.footnote(figure, f"The paper's formulas in the long run, for runs of {v}.")
    return figure


def path_figure(slots: str, position: Any, notes: dict[int, str]) -> Figure:
    """``slots`` is a slot string, and ``notes`` says what happens at some of the times."""
    figure, axes = style.panels(width=6, height=2.7)
    symbols, handles = "".join(slots.split()), []
    for symbol, (colour, name) in _SLOT_SHADES.items():
        look: dict[str, Any] = {"facecolor": colour, "alpha": 0.2, "linewidth": 0}
        look |= {"hatch": "//", "edgecolor": colour} if name == "lost" else {}
        for at in np.flatnonzero(np.array(list(symbols)) == symbol):
            axes.axvspan(at + 0.03, at + 0.97, **look)
        handles.append(Patch(label=name, **look))
    axes.axhline(0, color=style.GREY, linewidth=0.8, label="target")
    axes.plot(position, color=style.BLUE, marker=".", label="position")
    for order, (time, note) in enumerate(notes.items()):
        place = (order + 0.5) / len(notes), 0.93
        arrow = {"arrowstyle": "-", "color": "k", "linewidth": 0.6}
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
        at_note = {"textcoords": "axes fraction", "ha": "center", "bbox": box, "arrowprops": arrow}
        axes.annotate(note, (time, position[time]), place, **at_note)
    axes.set(
        xlabel="Time (slots); the black lines divide the blocks",
        ylabel="Position (m)",
        ymargin=0.3,
        xlim=(0, len(symbols)),
    )
    axes.set_xticks(range(0, len(symbols) + 1, len(slots.split()[0])))
    axes.grid(axis="x", color="k", linewidth=0.7)
    handles = [*axes.get_legend_handles_labels()[0], *handles]
    figure.legend(handles=handles, loc="outside upper center", ncols=4)
    return figure
