"""One look for every figure: column width, colour-blind-safe, and legible in greyscale."""

import re
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from paperlib.base.scenario import INFERRED, Scenario, differences
from paperlib.base.wording import value_in_words, with_and

COLUMN, PAGE = 3.5, 7.16
# The palette of Okabe and Ito.
BLUE, RED, GREEN, PURPLE, ORANGE, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
GREY = "#666666"
COLOURS = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY)
_MARKERS = "os^Dvx"
_LINES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (1, 3)))
# The two kinds of access have the looks of δ_B and δ_S in Fig. 4, wherever they are drawn.
ACCESS_LOOKS: dict[str, dict[str, Any]] = {
    "block": {"color": BLUE, "linestyle": "-"},
    "slot": {"color": RED, "linestyle": "--"},
}
# Likewise each model of the network has one look.
SOURCE_LOOKS: dict[str, dict[str, Any]] = {
    "printed": {"color": GREY, "linestyle": ":"},
    "corrected": {"color": "k", "linestyle": "-"},
    "predicted": {"color": BLUE, "linestyle": "-"},
    "static": {"color": RED, "linestyle": "--"},
    "per_block": {"color": GREEN, "linestyle": "-."},
}
# The footer names these fields whatever their values are.
_ALWAYS_NAMED = (
    *INFERRED,
    *("block_length", "equations", "cdf_reading", "block_success_reading", "tie_break"),
)
_CDF_READINGS = {
    "threshold": "tests each latency against its threshold",
    "empirical": "counts the policies that meet the threshold",
    "rank": "ranks the policies by their latencies",
}


def use_style() -> None:
    # Start from the defaults, so that a personal matplotlibrc cannot change a committed figure.
    matplotlib.style.use("default")
    matplotlib.rcParams.update(
        {
            "font.size": 8,
            "axes.titlesize": 8,
            # A fixed place spares Matplotlib from measuring every tick label to find one.
            "axes.titley": 1.0,
            "legend.fontsize": 7,
            "xtick.labelsize": 7,
            "ytick.labelsize": 7,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.grid": True,
            "axes.axisbelow": True,
            "grid.color": "#e8e8e8",
            "lines.linewidth": 1.1,
            "lines.markersize": 3.5,
            "legend.frameon": False,
            "legend.columnspacing": 1.2,
            "legend.handletextpad": 0.5,
            "pdf.fonttype": 42,
        }
    )


@contextmanager
def for_a_journal() -> Iterator[None]:
    """Draw with the 9 pt that IEEE asks of a figure's text. The lessons' pictures use less."""
    sized = "font.size", "axes.titlesize", "legend.fontsize", "xtick.labelsize", "ytick.labelsize"
    sizes: dict[Any, int] = dict.fromkeys(sized, 9)
    with matplotlib.rc_context(sizes):
        yield


def panels(
    rows: int = 1, columns: int = 1, width: float = COLUMN, height: float = 2.5, **options: Any
) -> tuple[Figure, Any]:
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def line(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % 6], "linestyle": _LINES[index % 6]}


def points(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % 6], "marker": _MARKERS[index % 6], "markerfacecolor": "none"}


def marked(index: int) -> dict[str, Any]:
    return line(index) | points(index)


def legend_above(axes: Axes, columns: int = 4) -> None:
    axes.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0, borderpad=0.2
    )


def shared_legend(figure: Figure, axes: Axes, columns: int = 5) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=columns)


def whole_ticks(axes: Axes, most: int = 8) -> None:
    axes.xaxis.set_major_locator(
        MaxNLocator(most, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10])
    )


def note_if_undefined(axes: Axes, values: Any, reason: str) -> bool:
    """Say so on a panel that has nothing to show, or whose curve stops. True if it has nothing."""
    defined = np.isfinite(np.asarray(values, dtype=float))
    middle: dict[str, Any] = {"va": "center", "transform": axes.transAxes}
    if not defined.any():
        axes.text(0.5, 0.5, f"undefined:\n{reason}", ha="center", **middle)
        axes.tick_params(axis="y", labelleft=False)
    elif not defined.all():
        # Upright at the edge, it stays clear of the curve.
        axes.text(0.98, 0.5, f"undefined if\n{reason}", ha="right", rotation=90, **middle)
    return not defined.any()


def with_symbols(text: str) -> str:
    """A label in which the paper's symbols, such as δ_B and Θ^curr, are typeset."""
    text = re.sub(r"\b([δΦP])_([BSCOÕ])\b", r"$\1_{\\rm \2}$", text)
    return re.sub(r"Θ\^(\w+)", r"$Θ^{\\rm \1}$", text)


def footnote(figure: Figure, text: str) -> None:
    figure.supxlabel(text, fontsize=6, color=GREY)


def provenance(figure: Figure, scenario: Scenario, lead: str = "") -> None:
    """Name a figure's equations, the values that the paper omits, and any that are not ours."""
    s = scenario
    is_inferred = all(getattr(s, name) == getattr(Scenario(), name) for name in INFERRED)
    is_exact = s.equations == "corrected" or s.block_success_reading == "exact"
    ties = "δ_S=1" if s.tie_break == "slot_access" else "δ_B=1 until P_O reaches 0.99"
    text = (
        f"{lead}{s.equations.capitalize()} equations, T = {s.block_length}. "
        f"{'Inferred' if is_inferred else 'Chosen'}: links of {s.link_distance:.12g} m, "
        f"weights {s.latency_weight:.12g} and {s.control_latency_weight:.12g}, grid step "
        f"{s.grid_step:.3g}. "
        f"The objective {_CDF_READINGS[s.cdf_reading]}, and takes "
        f"{'the true chance of an arrival' if is_exact else 'its arrivals from Eq. (19)'}. "
        f"Sending always is shown as {ties}."
    )
    others = [
        f"{name} = {value_in_words(value)}"
        for name, (value, _) in differences(s).items()
        if name not in _ALWAYS_NAMED
    ]
    text += f" Also changed: {with_and(others)}." if others else ""
    characters_an_inch = 21
    lines = textwrap.fill(text, round(characters_an_inch * figure.get_figwidth()))
    footnote(figure, with_symbols(lines))
