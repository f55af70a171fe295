"""A user's own site: where each controller and its actuator stand."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from paperlib.base.arrays import FloatArray
from paperlib.base.reading import PathLike, naming
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError, label, real_array, shown
from paperlib_extensions import limits
from paperlib_extensions.network.layout_file import (
    DEGREES,
    LENGTH_ZERO,
    read_layout,
    typical_span_if_degrees,
)
from paperlib_extensions.network.layout_labels import in_one_order
from paperlib_extensions.network.radio import radio_in_words


class Layout:
    """Your own site: where each controller and its actuator stand.

    A *controller* sends commands by radio to the *actuator* of its machine. The pair is a *link*.

    Parameters
    ----------
    controllers, actuators : array_like or pandas.DataFrame
        The two ends of each link in metres, with a row for each link, and the columns x and y, or
        x, y and z. A gateway is repeated for each actuator that it serves. Labels such as ``x`` or
        ``y (ft)`` count. If both have the same names as row labels, rows are paired by name.
    names : sequence of str, optional
        A name for each link, which the tables repeat.
    delivery : array_like or mapping, optional
        The measured share of each link's packets that arrive while all other links are silent,
        from 0 to 1. It is None, NaN or masked for a link that was not measured. A mapping or a
        Series may give it by the links' names.

    Examples
    --------
    >>> from paperlib import Layout
    >>> Layout([[0, 0], [30, 0]], [[0, 40], [30, 40]], names=["pump", "valve"])
    <Layout: 2 links in 2 dimensions>
    """

    def __init__(
        self,
        controllers: ArrayLike,
        actuators: ArrayLike,
        *,
        names: Sequence[str] | None = None,
        delivery: ArrayLike | None = None,
    ) -> None:
        controllers, actuators, names, delivery = in_one_order(
            controllers, actuators, names, delivery
        )
        self.controllers = _positions("controllers", controllers)
        self.actuators = _positions("actuators", actuators)
        if self.controllers.shape != self.actuators.shape:
            raise InputError(
                f"controllers has shape {self.controllers.shape} and actuators "
                f"{self.actuators.shape}; give both a row a link, repeating a shared gateway"
            )
        self.names = None if names is None else tuple(label("a name", name) for name in names)
        if self.names is not None and len(self.names) != len(self):
            raise InputError(f"names has {len(self.names)} entries for {len(self)} links")
        self.delivery = None if delivery is None else _delivery(delivery, len(self))
        self._left_out = ""
        self._check_lengths()

    def _check_lengths(self) -> None:
        lengths = link_lengths(self)
        if lengths.min() == 0:
            raise InputError(f"link {link_label(self, lengths.argmin())} {LENGTH_ZERO}")
        if typical_span_if_degrees(self.controllers, self.actuators) < 0.02:
            raise InputError(
                "most links are under 2 cm long, so x and y look like degrees; if they are, "
                f"give a file with the columns {', '.join(DEGREES)}"
            )
        if lengths.max() > 100 * np.quantile(lengths, 0.5, method="lower"):
            warnings.warn(
                f"link {link_label(self, lengths.argmax())} is {lengths.max():,.0f} m long, "
                "over 100 times as long as most; check its positions",
                stacklevel=3,
            )

    @classmethod
    def from_file(cls, path: PathLike, *, decimal: str | None = None) -> Self:
        """Read a layout from a workbook or a CSV.

        Parameters
        ----------
        path : str or os.PathLike
            A table with one row for each link, and its positions in a unit of length or in degrees.
        decimal : {"point", "comma"}, optional
            How the numbers of a text file are written. Without it, the file must show that.

        Returns
        -------
        Layout
            The site, in metres.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> from paperlib import Layout
        >>> path = pathlib.Path(tempfile.mkdtemp(), "site.csv")
        >>> _ = path.write_text("controller_x,controller_y,actuator_x,actuator_y\\n0,0,20,5")
        >>> Layout.from_file(path).actuators.tolist()
        [[20.0, 5.0]]
        """
        with naming(path):
            read = read_layout(path, decimal)
            layout = cls(read.controllers, read.actuators, names=read.names, delivery=read.delivery)
        layout._left_out = read.left_out
        return layout

    def __len__(self) -> int:
        return len(self.controllers)

    def __repr__(self) -> str:
        return f"<Layout: {len(self)} links in {self.controllers.shape[1]} dimensions>"


def link_label(layout: Layout, link: int | np.intp) -> str:
    """How a message refers to a link: by its name in quotes, or else by its number."""
    return shown(layout.names[link]) if layout.names else str(link)


def measured_delivery(layout: Layout) -> FloatArray:
    """Each link's measured delivery ratio, with NaN where there is none."""
    return np.full(len(layout), np.nan) if layout.delivery is None else layout.delivery


def layout_in_words(layout: Layout, scenario: Scenario) -> str:
    """One line that says how a layout was understood, so that a user can spot a misreading."""
    lengths = link_lengths(layout)
    links = "1 link" if len(layout) == 1 else f"{len(layout):,} links"
    heights = "heights used" if layout.controllers.shape[1] == 3 else "no heights"
    parts = [f"Layout: {links}, {_range(lengths)} m long, {heights}."]
    delivery = measured_delivery(layout)
    measured = delivery[~np.isnan(delivery)]
    if len(measured):
        parts.append(f"Delivery measured on {len(measured):,}: {_range(100 * measured)}%.")
    parts.append(f"Radio: {radio_in_words(scenario)}")
    return " ".join([*parts, layout._left_out]).rstrip()


def _range(values: FloatArray) -> str:
    low, high = (f"{float(f'{end:.3g}'):,g}" for end in (values.min(), values.max()))
    return low if low == high else f"{low} to {high}"


def link_lengths(layout: Layout) -> FloatArray:
    return np.asarray(np.linalg.norm(layout.controllers - layout.actuators, axis=1))


def require_layout(layout: object) -> Layout:
    if not isinstance(layout, Layout):
        raise InputError(
            f"layout must be a Layout, such as Layout.from_file(path), not {shown(layout)}"
        )
    return layout


def _positions(name: str, given: ArrayLike) -> FloatArray:
    points = real_array(name, given).copy()
    if points.ndim != 2 or points.shape[1] not in (2, 3) or not len(points):
        raise InputError(f"{name} must be N×2 or N×3, a row a link; its shape is {points.shape}")
    limits.LAYOUT_LINKS.check(len(points))
    if not (np.abs(points) < 1e12).all():
        raise InputError(f"{name} must hold finite positions in metres")
    points.flags.writeable = False
    return points


def _delivery(given: ArrayLike, links: int) -> FloatArray:
    if isinstance(given, list | tuple | pd.Series | pd.api.extensions.ExtensionArray):
        given = [np.nan if entry is pd.NA or entry is np.ma.masked else entry for entry in given]
    ratios = real_array("delivery", given).copy()
    if ratios.shape != (links,):
        raise InputError(f"delivery must have {links} entries, one a link, not {ratios.shape}")
    if ((ratios < 0) | (ratios > 1)).any():
        raise InputError(
            "delivery must hold fractions from 0 to 1; divide percentages by 100, and give None "
            "for a link that was not measured"
        )
    ratios.flags.writeable = False
    return ratios
