"""Drawings that explain: a network, and the boxes and arrows of a recursion."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from paperlib.base.scenario import Scenario
from paperlib.plots import style


def network_figure(scenario: Scenario, share_on_air: float) -> Figure:
    """One slot of a Poisson network, around the actuator that we follow."""
    rng, r0 = np.random.default_rng(0), scenario.link_distance
    # Wide enough for our link, and for about twenty others.
    half = max(2 * r0, np.sqrt(10 / scenario.density))
    count = rng.poisson(scenario.density * 2 * half**2)
    senders = rng.uniform(-half, half, count) + 0.5j * rng.uniform(-half, half, count)
    receivers = senders + r0 * np.exp(2j * np.pi * rng.random(count))
    on_air = rng.random(count) < share_on_air
    figure, axes = style.panels(width=5.6, height=3.3)
    groups = {
        "silent": (senders[~on_air], receivers[~on_air], "#bbbbbb", 4),
        "on air": (senders[on_air], receivers[on_air], style.RED, 4),
        "our link": (np.array([-r0 + 0j]), np.array([0j]), style.BLUE, 8),
    }
    for name, (start, end, colour, size) in groups.items():
        look = {"color": colour, "markersize": size}
        axes.plot([start.real, end.real], [start.imag, end.imag], color=colour, linewidth=size / 4)
        axes.plot(start.real, start.imag, "o", label=name, **look)
        axes.plot(end.real, end.imag, "s", markerfacecolor="white", **look)
    for order, sender in enumerate(sorted(senders[on_air], key=abs)[:3]):
        label = "" if order else "loudest interference"
        axes.plot([sender.real, 0], [sender.imag, 0], "k:", linewidth=0.8, label=label, zorder=1)
    axes.set(xlim=(-half, half), ylim=(-half / 2, half / 2), aspect="equal")
    axes.set(xlabel="East (m)", ylabel="North (m)")
    axes.grid(False)
    style.legend_above(axes)
    style.footnote(figure, "Each dot is a controller, and the square beside it is its actuator.")
    return figure


def flow_figure(boxes: Sequence[str], arrows: Mapping[tuple[int, int], str]) -> Figure:
    """Boxes in a row. An arrow runs between two of them, by position, or from one to itself."""
    back, loops = (any(test(a, b) for a, b in arrows) for test in (int.__gt__, int.__eq__))
    bottom, top = -1.25 if back else -0.4, 1.15 if loops else 0.4
    figure, axes = style.panels(width=6.2, height=0.8 * (top - bottom) + 0.1)
    axes.set(xlim=(-0.5, len(boxes) - 0.5), ylim=(bottom, top))
    axes.axis("off")
    frame = {"boxstyle": "round,pad=0.5", "facecolor": "#e3f0f8", "edgecolor": style.BLUE}
    centred = {"ha": "center", "va": "center"}
    drawn = [axes.text(at, 0, text, bbox=frame, **centred) for at, text in enumerate(boxes)]
    for (a, b), label in arrows.items():
        arrow: dict[str, object] = {"arrowstyle": "-|>", "color": "k", "linewidth": 0.8}
        arrow |= {"patchA": drawn[a].get_bbox_patch(), "patchB": drawn[b].get_bbox_patch()}
        if a < b:
            start, end, place = (a + 0.0, 0.0), (b + 0.0, 0.0), ((a + b) / 2, 0.06)
        elif a == b:
            side = 0.025 * len(boxes)
            start, end, place = (a - side, 0.3), (a + side, 0.3), (a, 0.72)
            arrow["connectionstyle"] = "arc3,rad=-1.7"
        else:
            depth = 0.35 + 0.3 * (a - b)
            start, end, place = (
                (a, -0.2),
                (b, -0.2),
                ((a + b) / 2, -depth - 0.25 if a - b > 1 else 0.15 - depth),
            )
            arrow["connectionstyle"] = f"arc3,rad={-0.25 * (depth - 0.2) * len(boxes) / (a - b)}"
        axes.annotate("", end, start, arrowprops=arrow, zorder=4)
        axes.text(*place, label, ha="center", va="bottom", fontsize=7.5)
    return figure
