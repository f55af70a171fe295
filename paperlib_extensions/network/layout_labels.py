"""Apply the labels of the DataFrames, Series and mappings that a ``Layout`` is built from."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from paperlib.base.reading import naming, plain_key
from paperlib.base.validation import InputError, real_array, require_known, shown
from paperlib_extensions.network.layout_file import AXES
from paperlib_extensions.network.units import METRES_IN
from paperlib_io.tables.labels import labelled_parts, order_by_labels
from paperlib_io.tables.table_header import keys_and_units

_AXIS_OF = {word: {"lon": "x", "lat": "y"}.get(axis, axis) for word, axis in AXES.items()}
_AXIS_OF |= {"easting": "x", "northing": "y"}
_POSITION = re.compile(rf"({'|'.join(_AXIS_OF)})(?:_({'|'.join(METRES_IN)}))?")
_NO_POSITIONS = ("name", "link", "delivery")


def in_one_order(controllers: Any, actuators: Any, names: Any, delivery: Any) -> tuple[Any, ...]:
    """The four arguments of a ``Layout``, as rows of x, y and z in the same order of links."""
    links = None
    if names is not None:
        if not isinstance(names, Iterable):
            raise InputError(f"names must be a list with one name a link, not {shown(names)}")
        names = list(_in_order_of(_row_names(controllers), names))
        links = _distinct_names(names)
    ordered = _in_order_of(links, controllers)
    partners = _in_order_of(_row_names(ordered) or links, actuators)
    ends = _by_axis("controller", ordered), _by_axis("actuator", partners)
    # If both ends were picked from one list of nodes, the row labels name nodes and not links.
    if partners is not actuators and np.array_equal(*ends):
        ends = _by_axis("controller", controllers), _by_axis("actuator", actuators)
    return *ends, names, _by_link(delivery, links, _row_names(ordered))


def _distinct_names(labels: Any) -> list[str] | None:
    """The labels, if all are text and none repeats. Numbers are no names: pandas adds its own."""
    names = list(labels)
    are_names = all(isinstance(name, str) for name in names) and len(set(names)) == len(names)
    return names if are_names else None


def _row_names(given: Any) -> list[str] | None:
    return _distinct_names(given.index) if isinstance(given, pd.Series | pd.DataFrame) else None


def _in_order_of(links: list[str] | None, given: Any) -> Any:
    own = _row_names(given)
    return given.loc[links] if links and own and own != links and set(own) == set(links) else given


def _by_link(delivery: Any, names: list[str] | None, rows: list[str] | None) -> Any:
    """The ratios in the order of the links, with None for a link that has none."""
    if not isinstance(delivery, Mapping) and not _row_names(delivery):
        return delivery
    for links in filter(None, (names, rows)):
        if set(delivery.keys()) <= set(links):
            return [delivery.get(link) for link in links]
    if isinstance(delivery, Mapping):
        if not (known := names or rows):
            raise InputError("delivery goes by name, so give each link its own name in names")
        require_known("link in delivery", list(map(str, delivery)), known)
    return delivery


def _by_axis(end: str, given: Any) -> Any:
    """Columns or points with labels become rows of x, y and z in metres."""
    if isinstance(given, list | tuple) and given and all(map(labelled_parts, given)):
        return [_by_axis(end, point) for point in given]
    parts = labelled_parts(given) or []
    axes, scales = _axes_and_scales(end, [label for label, _ in parts])
    if not set(axes) & set("xyz"):
        return given
    with naming(f"{end}s"):
        order = order_by_labels(axes, ["x", "y", "z"], required=2)
    columns = real_array(f"{end}s", [parts[at][1] for at in order])
    return columns.T * [scales[at] for at in order]


def _axes_and_scales(end: str, labels: Sequence[object]) -> tuple[list[str], list[float]]:
    keys = [plain_key(str(label)) for label in labels]
    # A whole table has the columns of both ends, and a part of one may have those of either.
    prefix = end if any(key.startswith(f"{end}_") for key in keys) else "controller|actuator"
    names, units = keys_and_units([re.sub(f"^({prefix})_", "", key) for key in keys], _AXIS_OF)
    axes, scales = [], []
    for name, unit in zip(names, units, strict=True):
        position = _POSITION.fullmatch(name)
        axes.append(_AXIS_OF[position[1]] if position else "" if name in _NO_POSITIONS else name)
        scales.append(METRES_IN.get(position[2] or unit, 1.0) if position else 1.0)
    return axes, scales
