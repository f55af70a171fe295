"""Turn the positions of a site into metres, from other lengths or from longitude and latitude."""

import numpy as np

from paperlib.base.arrays import FloatArray
from paperlib.base.validation import InputError, shown

_METRIC = {"": 1.0, "milli": 1e-3, "centi": 1e-2, "kilo": 1e3}
METRES_IN = {
    "m": 1.0,
    "mm": 1e-3,
    "cm": 1e-2,
    "km": 1e3,
    **{
        prefix + word: metres
        for prefix, metres in _METRIC.items()
        for word in ("metre", "metres", "meter", "meters")
    },
    **dict.fromkeys(("ft", "foot", "feet"), 0.3048),
    **dict.fromkeys(("in", "inch", "inches"), 0.0254),
    **dict.fromkeys(("yd", "yard", "yards"), 0.9144),
}
# WGS 84: the equatorial radius in metres, and the square of the eccentricity.
_RADIUS, _ECCENTRICITY = 6_378_137.0, 6.694_379_990_14e-3
_WIDEST_IN_DEGREES = 5e5


def metres_in(unit: str) -> float:
    if is_degrees(unit):
        raise InputError(
            "x and y cannot be in degrees; end the names of the longitudes in _lon instead, and "
            "those of the latitudes in _lat"
        )
    if unit not in METRES_IN:
        raise InputError(
            f"the unit {shown(unit)} is not known; convert the numbers to m, mm, cm, km, ft, in or "
            "yd, and name that unit"
        )
    return METRES_IN[unit]


def is_degrees(unit: str) -> bool:
    return unit in ("°", "°n", "°e", "deg", "degree", "degrees", "dd", "wgs84", "wgs_84")


def east_and_north(degrees: FloatArray) -> FloatArray:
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
