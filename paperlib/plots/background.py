"""The pictures for the field's own words: the Poisson process, the meta distribution, the age."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from paperlib.base.arrays import FloatArray
from paperlib.paper.trace import measure, sawtooth
from paperlib.plots import style
from paperlib.plots.traces import draw_slots


def typical_point_figure(points: FloatArray, radius: float, link_distance: float = 81) -> Figure:
    """``points`` are the rows (x, y) of a Poisson process in a square around the origin."""
    figure, row = style.panels(1, 2, 5.6, 3, sharex=True, sharey=True)
    titles = "A Poisson point process", "The same, with the typical link added"
    for axes, title in zip(row, titles, strict=True):
        axes.plot(*points.T, "o", color=style.GREY)
        axes.set(title=title, xlabel="East (m)", aspect="equal")
        axes.grid(False)
    row[0].set_ylabel("North (m)")
    row[1].plot([0, link_distance], [0, 0], color=style.BLUE)
    row[1].plot(0, 0, "s", color=style.BLUE, markersize=5, label="typical actuator")
    row[1].plot(link_distance, 0, "o", color=style.BLUE, markersize=5, label="its controller")
    row[1].plot([], [], "o", color=style.GREY, label="other controllers")
    style.shared_legend(figure, row[1])
    row[1].add_patch(Circle((0, 0), radius, fill=False, edgecolor=style.BLUE))
    return figure


def meta_distribution_figure(success: FloatArray) -> Figure:
    """``success`` has each link's own chance that a sent packet arrives."""
    figure, axes = style.panels(width=4.8)
    levels = np.linspace(0, 1, 101)
    above = (success > levels[:, None]).mean(axis=1)
    axes.plot(levels, above, label="static network", **style.SOURCE_LOOKS["static"])
    mean = success.mean()
    as_one = [0, mean, mean, 1], [1, 1, 0, 0]
    axes.plot(*as_one, label="the mean field", **style.SOURCE_LOOKS["corrected"])
    axes.set(xlabel="Chance that a sent packet arrives", xlim=(0, 1))
    axes.set_ylabel("Share of links that do better")
    style.legend_above(axes)
    return figure


def average_and_peak_figure(slots: str) -> Figure:
    curve = sawtooth(slots)
    figure, axes = style.panels(width=5.4)
    teeth = curve[["age_before", "age_after"]].to_numpy().ravel()
    axes.plot([0, *np.repeat(curve.index, 2)], [teeth[0] - 1, *teeth], color=style.BLUE)
    peaks = curve[curve["age_after"] < curve["age_before"]]["age_before"]
    axes.plot(peaks, "o", color=style.RED, label="peaks")
    mean_peak = measure(slots)["peak_age"].mean()
    axes.axhline(mean_peak, color=style.RED, linestyle="--", label=f"mean peak: {mean_peak:.1f}")
    # Within a slot the age climbs by one, so its mean there is half a slot below its last value.
    average = curve["age_before"].mean() - 0.5
    axes.axhline(average, color="k", linestyle=":", label=f"average: {average:.1f}")
    draw_slots(axes, slots, -1.6, 1.2)
    axes.set(xlabel="Time (slots); each tick starts a block, and green slots bring a packet")
    axes.set(ylabel="Age (slots)", ylim=(-2, None))
    axes.set_xticks(range(0, len(curve) + 1, len(curve) // len(measure(slots))))
    style.legend_above(axes)
    return figure
