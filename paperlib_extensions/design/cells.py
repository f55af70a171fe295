"""The parts of a page that the notebooks of both design reports show."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from paperlib.base.arrays import FloatArray
from paperlib.base.reading import PathLike
from paperlib.notebook.cells import as_html, emit, say, show_table
from paperlib_extensions.design import gain_tables
from paperlib_extensions.design.network_report import Design
from paperlib_extensions.design.site_report import SiteDesign
from paperlib_extensions.network.arrivals import Arrivals
from paperlib_extensions.network.layout import Layout
from paperlib_extensions.plants.plant import Plant, time_base


def show_warning(text: object) -> None:
    """Unlike ``say``, safe for text that holds a user's names."""
    html = f"<p><b>Warning:</b> {as_html(text)}.</p>"
    emit({"text/html": html, "text/plain": f"Warning: {text}."})


@contextmanager
def _showing_warnings() -> Iterator[None]:
    with warnings.catch_warnings(record=True, action="always") as cautions:
        # A library's notice to developers says nothing about the user's file.
        warnings.simplefilter("ignore", DeprecationWarning)
        yield
    for caution in cautions:
        show_warning(caution.message)


def open_plant(path: PathLike, sample_time: float, discrete: int) -> Plant:
    """Read the plant, and show how it was understood before any result that rests on that."""
    with _showing_warnings():
        plant = Plant.from_file(path, sample_time=sample_time or None, discrete=bool(discrete))
        say(f"**Time base:** {time_base(plant)}")
    return plant


def open_layout(path: PathLike, decimal: str = "") -> Layout:
    with _showing_warnings():
        return Layout.from_file(path, decimal=decimal or None)


def show_headline(design: Design | SiteDesign) -> None:
    say(f"**Channel:** {design.channel()}")
    say(f"**{design.headline()}**")
    for caution in design.cautions:
        show_warning(caution)


def show_remedies(design: Design | SiteDesign) -> None:
    say(
        "## What would make 95% of loops stable\n\nEach row takes the control law in its first "
        "column, and changes one setting. It gives the value at which 95% of the loops become "
        "stable, or says that we found none. A lower "
        "`sinr_threshold` means a more robust receiver, or a lower data rate. A shorter "
        "`sample_time` means shorter slots, and we assume that a packet arrives as often as "
        "before.\n\nTo make a change, use the flags `--control-law` and `--sample-time`, or put "
        "the other keys in a file for `--scenario`."
    )
    show_table(design.remedies())


def show_errors(design: Design | SiteDesign) -> None:
    text = (
        "## How large the error is\n\nA stable loop may still control its plant badly. The *rms "
        "error* is the root of the mean squared distance from the target, as a block begins. Noise "
        "leaves some error even on a perfect link, so the table compares with that. The error "
        "grows without bound as a link nears the edge of stability."
    )
    if not design.error_size.has_noise:
        text += (
            " **This plant has no `noise_covariance`,** so we took unit noise on every state. Only "
            "the ratios mean anything, and other noise would give other ratios."
        )
    say(text)
    show_table(design.errors(), 3)


def show_gain(design: Design | SiteDesign) -> None:
    law, plant = design.law_with_gain, design.plant
    if law is None:
        return
    needed = design.criteria[law.name].needed_rate
    rate = max(round(design.typical_rate(law.name), 3), needed, 0.001)
    [radius] = law.radius(Arrivals(np.array([rate])))

    paragraphs = [f"## The gain for {law.title}"]
    if law is not design.law:
        paragraphs.append(
            f"The access above is for {design.law.title}, which uses no gain. This section "
            f"applies if you design again with `--control-law {law.name}`."
        )
    paragraphs.append(
        "As a block begins, set the estimate x̂ to the measured state. In every slot, send "
        f"u = ū − K(x̂ − target). The target is {_vector(plant.target)}, and the input "
        f"ū = {_vector(plant.holding_input)} holds it. If the packet is lost, the actuator must "
        "apply ū, and must **not** keep its last input. Then step x̂ to Ax̂ + Bu, with the sampled "
        "A and B and the input that was applied."
    )
    if law is design.law and isinstance(design, SiteDesign):
        other_gains = "`gain.csv` has the gain of each link."
    else:
        other_gains = "`gain.csv` has the gains for all the rates that this law can serve."
    paragraphs.append(
        f"{law.gain_in_words()} The table "
        f"gives K for the median link that this law serves, which has the arrival rate {rate:.3g} "
        f"and the radius {radius:.4g}. {other_gains}"
    )
    say("\n\n".join(paragraphs))
    show_table(gain_tables.as_matrix(law, rate))


def _vector(values: FloatArray) -> str:
    # Adding 0 turns -0.0 into 0.0.
    return "(" + ", ".join(f"{round(value, 12) + 0:.6g}" for value in values) + ")"
