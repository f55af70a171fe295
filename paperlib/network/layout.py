"""A user's own site: where each controller and its actuator stand."""

import re
import warnings
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from paperlib.base import limits
from paperlib.base.arrays import FloatArray
from paperlib.base.reading import PathLike, naming, read_bytes, warn_of_guessed_names
from paperlib.base.tables import cell_number, column_positions, read_table
from paperlib.base.validation import InputError, real, real_array, shown

_ENDS = ("controller", "actuator")
_METRES, _DEGREES, _HEIGHTS = (
    [f"{end}_{axis}" for end in _ENDS for axis in axes] for axes in ("xy", ("lon", "lat"), "z")
)
_NODE_COLUMNS = ("x", "y", "lat", "lon", "latitude", "longitude", "easting", "northing")
_NEEDED = (
    f"give one row a link, with {', '.join(_METRES)} in metres, or {', '.join(_DEGREES)} in degrees"
)
_LENGTH_ZERO = (
    "has length zero, with both ends at one point; correct it, or if they differ in height, "
    f"add {' and '.join(_HEIGHTS)}"
)
# WGS 84: the equatorial radius in metres, and the square of the eccentricity.
_RADIUS, _ECCENTRICITY = 6_378_137.0, 6.694_379_990_14e-3
_WIDEST_IN_DEGREES = 5e5
_SUM = r"(grand |sub)?totals?:?|sum:?"
_NOT_MODELLED = r"channel|freq|power|dbm|height|altitude|elevation|^z$"


class Layout:
    """Row i of each array is one end of link i, in metres, in two or three dimensions."""

    def __init__(
        self, controllers: ArrayLike, actuators: ArrayLike, *, names: Sequence[str] | None = None
    ) -> None:
        self.controllers = _positions("controllers", controllers)
        self.actuators = _positions("actuators", actuators)
        if self.controllers.shape != self.actuators.shape:
            raise InputError(
                f"controllers has shape {self.controllers.shape} and actuators "
                f"{self.actuators.shape}; give both a row a link, repeating a shared gateway"
            )
        self.names = None if names is None else tuple(map(str, names))
        if self.names is not None and len(self.names) != len(self):
            raise InputError(f"names has {len(self.names)} entries for {len(self)} links")
        self._check_lengths()

    def _check_lengths(self) -> None:
        lengths = link_lengths(self)
        shortest, longest = (
            shown(self.names[link]) if self.names else link
            for link in (lengths.argmin(), lengths.argmax())
        )
        if lengths.min() == 0:
            raise InputError(f"link {shortest} {_LENGTH_ZERO}")
        # Seen from above, since heights are in metres either way.
        apart = np.abs(self.controllers - self.actuators)[:, :2].max(axis=1)
        on_the_globe = np.abs(self.controllers[:, :2]).max() <= 360
        if on_the_globe and apart.any() and np.median(apart[apart > 0]) < 0.02:
            raise InputError(
                "most links are under 2 cm long, so x and y look like degrees; if they are, "
                f"give a file with the columns {', '.join(_DEGREES)}"
            )
        if lengths.max() > 100 * lengths[lengths.argsort()[(len(self) - 1) // 2]]:
            warnings.warn(
                f"link {longest} is {lengths.max():,.0f} m long, over 100 times as long as most; "
                "check its positions",
                stacklevel=3,
            )

    @classmethod
    def from_file(cls, path: PathLike) -> Self:
        """From a table with one row a link, in metres or in degrees."""
        with naming(path):
            return cls(**_read(path))

    def __len__(self) -> int:
        return len(self.controllers)

    def __repr__(self) -> str:
        return f"<Layout: {len(self)} links in {self.controllers.shape[1]} dimensions>"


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


def _short(name: str) -> str:
    name = re.sub(r"_(height|alt|altitude|elevation)$", "_z", name)
    return re.sub(r"_(longitude|long|lng)$", "_lon", name).replace("_latitude", "_lat")


def _read(path: PathLike) -> dict[str, Any]:
    spelt_out = [f"{end}_{axis}" for end in _ENDS for axis in ("latitude", "longitude")]
    known = (*_METRES, *_DEGREES, *spelt_out, *_NODE_COLUMNS)
    header, rows, _ = read_table(path, known, ",".join(_METRES))
    header = [_short(name) for name in header]
    if not set(header) & {*_METRES, *_DEGREES}:
        raise InputError(f"lists nodes, and does not pair a controller with an actuator; {_NEEDED}")
    in_degrees = len(set(header) & set(_DEGREES)) > len(set(header) & set(_METRES))
    needed = (_DEGREES if in_degrees else _METRES) + _HEIGHTS * bool(set(header) & set(_HEIGHTS))
    # Beside controller_x, a column such as controller_id is no misspelling.
    others = [name for name in header if not name.endswith(("_x", "_y", "_z", "_lat", "_lon"))]
    at = column_positions(header, needed, ["name"], [*known, *others])
    limits.LAYOUT_LINKS.check(len(rows))
    if unused := [name for name in others if re.search(_NOT_MODELLED, name)]:
        warnings.warn(
            f"ignored {', '.join(map(shown, unused))}: all links share one channel and the "
            "scenario's power, and heights go under controller_z and actuator_z",
            stacklevel=3,
        )
    if not rows:
        raise InputError(f"has a header but no rows; {_NEEDED}")
    values = []
    for place, cells in rows:
        with naming(place):
            if re.fullmatch(_SUM, cells[at.get("name", 0)].strip(), re.IGNORECASE):
                raise InputError(
                    "looks like a spreadsheet's total, not a link; delete or rename it"
                )
            values.append([_coordinate(name, cells[at[name]]) for name in needed])
            if values[-1][0:2] + values[-1][4:5] == values[-1][2:4] + values[-1][5:6]:
                raise InputError(f"the link {_LENGTH_ZERO}")
    table = np.array(values)
    flat = table[:, :4].reshape(-1, 2, 2)
    if in_degrees:
        flat = _east_and_north(flat)
    points = np.concatenate([flat, table[:, 4:].reshape(len(rows), 2, -1)], axis=2)
    names = [cells[at["name"]].strip() for _, cells in rows] if "name" in at else None
    warn_of_guessed_names(path, read_bytes(path, limits.CSV_BYTES), "".join(names or []))
    return {"controllers": points[:, 0], "actuators": points[:, 1], "names": names}


def _coordinate(name: str, cell: str) -> float:
    value, most = cell_number(name, cell.replace("°", "")), {"lat": 90, "lon": 360}.get(name[-3:])
    return real(f"{name}, in degrees,", value, -most, most) if most else value


def _east_and_north(degrees: FloatArray) -> FloatArray:
    """From longitude and latitude to metres on the plane that touches the Earth at the site."""
    lon, lat = np.moveaxis(np.radians(degrees), -1, 0)
    up = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)
    curvature = _RADIUS / np.sqrt(1 - _ECCENTRICITY * np.sin(lat) ** 2)
    points = up * curvature[..., None] * [1, 1, 1 - _ECCENTRICITY]
    points -= points.mean(axis=(0, 1))
    if np.linalg.norm(points, axis=-1).max() > _WIDEST_IN_DEGREES:
        raise InputError(
            "spans over 1,000 km; look for a missing position given as 0, or a swapped pair"
        )
    vertical = up.mean(axis=(0, 1))
    bearing = np.arctan2(vertical[1], vertical[0])
    east = np.array([-np.sin(bearing), np.cos(bearing), 0])
    north = np.cross(vertical / np.linalg.norm(vertical), east)
    return np.stack([points @ east, points @ north], axis=-1)
