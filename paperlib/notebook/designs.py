"""The parts that both design reports show."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from paperlib.base.reading import PathLike
from paperlib.network.arrivals import Arrivals
from paperlib.network.layout import Layout
from paperlib.notebook.cells import say, show_table, show_warning
from paperlib.plants.design_report import Design
from paperlib.plants.plant import Plant, time_base
from paperlib.plants.site_report import SiteDesign


@contextmanager
def _showing_warnings() -> Iterator[None]:
    with warnings.catch_warnings(record=True, action="always") as cautions:
        yield
    for caution in cautions:
        show_warning(caution.message)


def open_plant(path: PathLike, sample_time: float, discrete: int) -> Plant:
    """Say how it was read, ahead of all that rests on it."""
    with _showing_warnings():
        plant = Plant.from_file(path, sample_time=sample_time or None, discrete=bool(discrete))
        say(f"**Time base:** {time_base(plant)}")
    return plant


def open_layout(path: PathLike) -> Layout:
    with _showing_warnings():
        return Layout.from_file(path)


def show_headline(design: Design | SiteDesign) -> None:
    say(f"**{design.headline()}**")
    for caution in design.cautions():
        show_warning(caution)


def show_remedies(design: Design | SiteDesign) -> None:
    say(
        "## What would make 95% of loops stable\n\nAny one value under *Stable at* is enough. A "
        "lower `sinr_threshold` is a more robust receiver or a lower data rate. A new "
        "`sample_time` assumes the same channel in each slot, and needs a plant given in "
        "continuous time."
    )
    show_table(design.remedies())


def show_gain(design: Design | SiteDesign) -> None:
    if "loss_aware" not in design.laws:
        return
    rate = max(round(design.typical_rate(), 3), design.laws["loss_aware"].needed, 0.001)
    [radius] = design.laws["loss_aware"].radius(Arrivals(np.array([rate])))
    by_link = isinstance(design, SiteDesign) and design.law.name == "loss_aware"
    say(
        "## The loss-aware gain\n\nIn every slot, send u = ū − K(x̂ − target), where x̂ is the "
        "estimate of Eq. (4) and ū the input that holds the target. If the packet is lost, the "
        f"actuator applies ū. K minimises the sum of |x|² + |u|² in the plant's own units. Here it "
        f"is for a typical link, whose arrival rate is {rate:.3g} and radius {radius:.4g}. "
        + (
            "`gain.csv` has each link's own."
            if by_link
            else "`gain.csv` has the others: take the row at or just below a link's own rate, "
            "since a gain stays stable at every higher one."
        )
    )
    show_table(design.gain(rate))
