"""Figs. 1 to 3, drawn from a slot string. Every label is measured by ``paperlib.paper.trace``."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from paperlib.base.validation import InputError
from paperlib.paper.trace import measure, parse_slots, sawtooth
from paperlib.plots.style import BLUE, COLUMN, GREEN, GREY, PAGE, RED, for_a_journal, panels

_SLOT_LOOKS = {"1": (GREEN, "arrived"), "0": ("#dddddd", "lost"), "-": ("white", "not sent")}
# The colours of δ_B, δ_S and δ_C in Fig. 4, paled so that they also differ in greyscale.
_REGIME_SHADES = {"B": "#8fc1dd", "S": "#fbe6d4", "C": "#b5e3d2"}


def draw_slots(axes: Axes, slots: str, bottom: float, height: float) -> None:
    for at, symbol in enumerate(parse_slots(slots).ravel()):
        face = _SLOT_LOOKS[symbol][0]
        axes.add_patch(Rectangle((at, bottom), 1, height, facecolor=face, edgecolor=GREY, lw=0.5))


def slot_legend(slots: str) -> list[Patch]:
    looks = [look for symbol, look in _SLOT_LOOKS.items() if symbol in slots]
    return [Patch(facecolor=face, edgecolor=GREY, lw=0.5, label=name) for face, name in looks]


def span(axes: Axes, start: float, end: float, level: float, label: str, colour: str = "k") -> None:
    """A bracket with its label below it."""
    axes.plot([start, end], [level, level], color=colour, lw=0.8, marker="|", ms=4, clip_on=False)
    axes.annotate(
        label, ((start + end) / 2, level), (0, -3), textcoords="offset points",
        ha="center", va="top", color=colour,
    )  # fmt: skip


def _sawtooth_figure(slots: str, metric: str) -> tuple[Figure, Axes, pd.Series, int]:
    """The curve above its slots, with the last peak marked. Returns that block and its number."""
    blocks, curve = measure(slots), sawtooth(slots)
    heard = blocks[blocks["block_success"] == 1]
    if len(heard) < 2:
        raise InputError("slots must have a 1 in at least two blocks, to show a peak between them")
    k, T = int(heard.index[-1]), len(curve) // len(blocks)
    width = max(COLUMN, min(2 * PAGE, 0.14 * len(curve)))
    figure, (axes, strip) = panels(2, 1, width, 3.3, sharex=True, height_ratios=[1.4, 1])
    teeth = curve[[f"{metric}_before", f"{metric}_after"]].to_numpy().ravel()
    axes.plot([0, *np.repeat(curve.index, 2)], [teeth[0] - 1, *teeth], color=BLUE)
    peak = heard.iloc[-1]
    at, top = (k - 1) * T + peak["leading_failures"] + 1, peak[f"peak_{metric}"]
    axes.plot(at, top, "o", color=RED)
    axes.set(ylim=(0, 1.08 * teeth.max()), xlim=(-0.2, len(curve) + 0.2))
    axes.set_ylabel(f"{metric.capitalize()} (slots)")
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set_xticks(range(0, len(curve) + 1, T))
    axes.tick_params(labelbottom=True)
    axes.set_xlabel("Time (slots)", labelpad=1)
    strip.set(ylim=(-3.4, 2.1))
    strip.axis("off")
    draw_slots(strip, slots, 0, 1)
    names = {k: "$k$", k - int(peak["kappa"]): r"$k-\kappa$"}
    for block, name in names.items():
        label = f"block {name}" if T > 3 else name
        strip.text((block - 0.5) * T, 1.15, label, ha="center", va="bottom")
    strip.vlines(range(0, len(curve) + 1, T), -0.1, 1.5, color="k", lw=0.8)
    figure.legend(handles=slot_legend(slots), loc="outside lower center", ncols=3)
    return figure, axes, peak, k


def _mark_first_arrival(strip: Axes, start: int, leading: int) -> None:
    span(strip, start, start + leading, -0.6, f"$X_k={leading}$")
    span(strip, start + leading, start + leading + 1, -2.1, "$1$")


@for_a_journal()
def latency_figure(slots: str) -> Figure:
    """Fig. 1: the peak latency of Definition 2."""
    figure, axes, peak, k = _sawtooth_figure(slots, "latency")
    T, strip = parse_slots(slots).shape[1], figure.axes[1]
    kappa, W, X, total = peak[
        ["kappa", "trailing_failures", "leading_failures", "peak_latency"]
    ].astype(int)
    block_end = (k - kappa) * T
    span(strip, block_end - W, block_end, -0.6 if kappa > 1 else -2.1, rf"$W_{{k-\kappa}}={W}$")
    if kappa > 1:
        span(strip, block_end, (k - 1) * T, -2.1, rf"$T(\kappa-1)={T * (kappa - 1)}$")
    _mark_first_arrival(strip, (k - 1) * T, X)
    formula = r"\mathcal{L}^{\rm P}_{\kappa,k}=T(\kappa-1)+W_{k-\kappa}+X_k+1"
    axes.set_title(rf"${formula}={total}$ slots,  $\kappa={kappa}$", color=RED)
    return figure


@for_a_journal()
def age_figure(slots: str) -> Figure:
    """Fig. 2: the peak age of Definition 4."""
    figure, axes, peak, k = _sawtooth_figure(slots, "age")
    T, strip = parse_slots(slots).shape[1], figure.axes[1]
    kappa, X, total = peak[["kappa", "leading_failures", "peak_age"]].astype(int)
    span(strip, (k - kappa - 1) * T, (k - 1) * T, -2.1, rf"$\kappa T={kappa * T}$")
    _mark_first_arrival(strip, (k - 1) * T, X)
    formula = r"\Delta^{\rm P}_{\kappa,k}=\kappa T+X_k+1"
    axes.set_title(rf"${formula}={total}$ slots,  $\kappa={kappa}$", color=RED)
    return figure


def timing_table(slots: str, run_length: int) -> pd.DataFrame:
    """The measurements by block, and the regime that the string implies."""
    blocks = measure(slots, run_length)
    was_controllable = blocks["controllable"].cumsum().shift(fill_value=0) > 0
    skips = blocks["slots"].str.contains("-")
    return blocks.assign(regime=np.select([was_controllable, skips], ["C", "S"], "B"))


@for_a_journal()
def timing_figure(slots: str, run_length: int) -> Figure:
    """Fig. 3: sensing, access regime, slot outcomes, runs and the control latency."""
    blocks = timing_table(slots, run_length)
    K, T = parse_slots(slots).shape
    figure, axes = panels(width=max(PAGE, min(3 * PAGE, 1.1 * K)), height=2.8)
    regimes = {"S": "slot access", "B": "block access", "C": "after a run"}
    draw_slots(axes, slots, 2.6, 0.8)
    for k, block in enumerate(blocks.to_dict("records"), start=1):
        left, middle = (k - 1) * T, (k - 0.5) * T
        axes.annotate("", (left, 5.0), (left, 5.9), arrowprops={"arrowstyle": "-|>", "color": BLUE})
        axes.text(middle, 5.45, f"block {k}", ha="center", va="center")
        shade = _REGIME_SHADES[block["regime"]]
        axes.add_patch(Rectangle((left, 3.9), T, 0.9, facecolor=shade, edgecolor="white"))
        regime = rf"$\Phi_{{\rm {block['regime']}}}$: {regimes[block['regime']]}"
        axes.text(middle, 4.33, regime, ha="center", va="center")
        axes.text(
            middle, 1, rf"$\tilde O_{{{k}}}={block['controllable']:.0f}$", ha="center", va="center"
        )
        if block["controllable"]:
            start = left + block["slots"].index("1" * run_length)
            span(axes, start, start + run_length, 2.3, f"run of $v={run_length}$", RED)
            label = rf"$\Theta^{{\rm pcl}}_{{{k}}}={block['control_latency']:.0f}$"
            axes.text(middle, 0.1, label, ha="center", va="center")
    rows = {5.45: "State sensed", 4.35: "Regime", 3: "Outcome $G(t)$", 1: "Controllable"}
    rows[0.1] = "Control latency\n(blocks)"
    axes.set_yticks(list(rows), list(rows.values()))
    # In Section II-B block k begins at the time kT, so the time 0 belongs to the imagined block 0.
    axes.set_xticks(range(0, K * T + 1, T), [str(k * T) for k in range(1, K + 2)])
    axes.set(xlim=(-0.02 * K * T, K * T + 0.2), ylim=(-0.5, 6), xlabel="Time $t$ (slots)")
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.grid(axis="y", visible=False)
    figure.legend(handles=slot_legend(slots), loc="outside upper right", ncols=3)
    return figure
