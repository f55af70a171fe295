"""Apply the labels of the DataFrames, Series and mappings that a ``Layout`` is built from."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from paperlib.base.reading import naming, plain_key
from paperlib.base.validation import InputError, as_pandas, real_array, require_known, shown
from paperlib_extensions.network.layout_file import AXES
from paperlib_extensions.network.units import METRES_IN, metres_in
from paperlib_io.tables.labels import labelled_parts, order_by_labels
from paperlib_io.tables.summary_rows import refuse_summary_names
from paperlib_io.tables.table_header import keys_and_units

_AXIS_OF = {word: {"lon": "x", "lat": "y"}.get(axis, axis) for word, axis in AXES.items()}
_AXIS_OF |= {"easting": "x", "northing": "y"}
_POSITION = re.compile(rf"({'|'.join(_AXIS_OF)})(?:_({'|'.join(METRES_IN)}))?")
_NO_POSITIONS = ("name", "link", "delivery")


def in_one_order(controllers: Any, actuators: Any, names: Any, delivery: Any) -> tuple[Any, ...]:
    """The four arguments of a ``Layout``, as rows of x, y and z in the same order of links."""
    controllers, actuators, names, delivery = map(
        as_pandas, (controllers, actuators, names, delivery)
    )
    _require_one_numbering(controllers, actuators, names)
    row_labels = _row_names(controllers) or []
    refuse_summary_names((("a row of controllers", label) for label in row_labels), "link")
    links, partners_of_delivery = None, (controllers, names)
    if names is not None:
        if not isinstance(names, Iterable):
            raise InputError(f"names must be a list with one name a link, not {shown(names)}")
        names = list(_in_order_of(_row_names(controllers), names))
        links = _distinct_names(map(str, names))
    ordered = _in_order_of(links, controllers)
    partners = _in_order_of(_row_names(ordered) or links, actuators)
    ends = _by_axis("controller", ordered), _by_axis("actuator", partners)
    # If both ends were picked from one list of nodes, the row labels name nodes and not links.
    if partners is not actuators and np.array_equal(*ends):
        ends = _by_axis("controller", controllers), _by_axis("actuator", actuators)
    # Columns that were cut from one table are in one order already.
    numbers = _row_numbers(delivery)
    if not numbers or numbers not in map(_row_numbers, partners_of_delivery):
        delivery = _by_link(delivery, links, _row_names(ordered))
        _require_one_numbering(*partners_of_delivery, delivery)
    return *ends, names, delivery


def _distinct_names(labels: Iterable[Any]) -> list[str] | None:
    """The labels, if all are text and none repeats."""
    names = list(labels)
    are_names = all(isinstance(name, str) for name in names) and len(set(names)) == len(names)
    return names if are_names else None


def _row_names(given: Any) -> list[str] | None:
    return _distinct_names(given.index) if isinstance(given, pd.Series | pd.DataFrame) else None


def _row_numbers(given: Any) -> list[int] | None:
    is_numbered = isinstance(given, pd.Series | pd.DataFrame) and given.index.dtype.kind in "iuf"
    return list(given.index) if is_numbered else None


def _require_one_numbering(*arguments: Any) -> None:
    """Numbers may name the links, or be left over from sorting, so we pair no rows by them."""
    for first, second in combinations(filter(None, map(_row_numbers, arguments)), 2):
        if first != second and sorted(first) == sorted(second):
            raise InputError(
                "two arguments have the same row numbers in different orders; use sort_index() "
                "to pair the rows by number, or to_numpy() to pair them by position"
            )


def _in_order_of(links: list[str] | None, given: Any) -> Any:
    own = _row_names(given)
    return given.loc[links] if links and own and own != links and set(own) == set(links) else given


def _by_link(delivery: Any, names: list[str] | None, rows: list[str] | None) -> Any:
    """The ratios in the order of the links, with None for a link that has none."""
    if not isinstance(delivery, Mapping | pd.Series):
        return delivery
    by_name = {str(label): ratio for label, ratio in delivery.items()}
    # pandas gives the labels 0, 1, 2 to anything unlabelled, so those count as none.
    if _row_numbers(delivery) == list(range(len(delivery))):
        return delivery
    for links in filter(None, (names, rows)):
        if set(by_name) <= set(links) and len(by_name) == len(delivery):
            return [by_name.get(link) for link in links]
    if (known := names or rows) and not _row_numbers(delivery):
        require_known("link in delivery", by_name, known)
    if isinstance(delivery, Mapping):
        raise InputError("delivery goes by name, so give each link its own name in names")
    return delivery


def _by_axis(end: str, given: Any) -> Any:
    """Columns or points with labels become rows of x, y and z in metres."""
    if type(given) in (list, tuple):
        return [_by_axis(end, as_pandas(point)) for point in given]
    if (parts := labelled_parts(given)) is None:
        return given
    axes, scales = _axes_and_scales(end, [label for label, _ in parts])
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
        scales.append(metres_in(position[2] or unit or "m") if position else 1.0)
    return axes, scales
