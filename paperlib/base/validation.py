"""Checks on the values that a user supplies, each with a message that names the cause."""

import difflib
import math
import numbers
import reprlib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from paperlib.base.arrays import FloatArray


class InputError(ValueError):
    """The user can fix this. The command prints the message alone and exits with status 2."""

    def __init__(self, cause: str, cure: str = "") -> None:
        super().__init__(f"{cause}; {cure}" if cure else cause)
        self.cause = cause


@contextmanager
def naming_failure(place: str) -> Iterator[None]:
    """Report whatever a user's own function raises as bad input, with its place and its cause."""
    try:
        yield
    except Exception as error:
        kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
        raise InputError(f"{place}: {kind}{error}") from error


def shown(value: object) -> str:
    """A value as it can safely stand in a message: quoted, escaped and short."""
    brief = reprlib.Repr()
    brief.maxstring = 60
    return brief.repr(value.item() if isinstance(value, np.generic) else value)


def real(name: str, value: object, least: float = -math.inf, most: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {shown(value)}")
    try:
        number = float(value)
    except OverflowError:
        raise InputError(f"{name} is too large to hold in a float") from None
    if not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {number}")
    if not least <= number <= most:
        allowed = f"at least {least:g}" if most == math.inf else f"in [{least:g}, {most:g}]"
        raise InputError(f"{name} must be {allowed}, not {number:.15g}")
    return number


def positive(name: str, value: object) -> float:
    number = real(name, value)
    if number <= 0:
        raise InputError(f"{name} must be above 0, not {number:g}")
    return number


def whole(name: str, value: object, least: int = 1) -> int:
    number = real(name, value, least)
    if not number.is_integer():
        raise InputError(f"{name} must be a whole number, not {number!r}")
    return int(value) if isinstance(value, int | np.integer) else int(number)


def flag(name: str, value: object) -> bool:
    """Python would take any text, even "no", for true. None counts as false."""
    if not isinstance(value, numbers.Real | np.bool_ | None) or value not in (0, 1, None):
        raise InputError(f"{name} must be True or False, not {shown(value)}")
    return bool(value)


def label(name: str, value: object) -> str:
    """Text for a person to read. A number, a path or a date will do, but not a list of things."""
    # Such an object would be shown only by its class and its address in memory.
    has_no_text = type(value).__repr__ is object.__repr__ and type(value).__str__ is object.__str__
    if has_no_text or isinstance(value, list | dict | set):
        raise InputError(f"{name} must be text, not {shown(value)}")
    return "" if pd.isna(value) is True else str(value)


def as_pandas(given: Any) -> Any:
    """A table of xarray, polars or Arrow as one of pandas. NumPy would drop its labels."""
    if isinstance(given, pd.DataFrame | pd.Series):
        return given
    with naming_failure("the table cannot be read"):
        if hasattr(given, "dims"):
            is_dataset = isinstance(given, Mapping)
            _refuse_units("it", list(given.values()) if is_dataset else given)
            return given.to_pandas() if is_dataset or given.coords else given
        if names := getattr(given, "column_names", None) or getattr(given, "columns", None):
            _refuse_units("it", [given[name] for name in names])
            return pd.DataFrame({name: np.asarray(given[name]) for name in names})
    return given


def _refuse_units(name: str, values: Any) -> None:
    """NumPy would drop the unit of a quantity from pint, astropy or xarray."""
    if isinstance(values, pd.DataFrame | pd.Series):
        values = list(pd.DataFrame(values).dtypes)
    if isinstance(values, list | tuple):
        for part in values:
            if not isinstance(part, float | int):
                _refuse_units(name, part)
    elif unit := str(getattr(values, "units", None) or getattr(values, "unit", None) or ""):
        raise InputError(
            f"{name} has the unit {shown(unit)}; convert it to the unit that help() names, and "
            "give the plain numbers"
        )


def real_array(name: str, values: object) -> FloatArray:
    """A masked value becomes NaN."""
    _refuse_units(name, values)
    try:
        array: Any = np.ma.masked_array(values)
        if array.dtype.kind not in "biufO":
            raise TypeError
        return np.asarray(array.astype(float, copy=False).filled(np.nan))
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold real numbers, in rows of equal length") from None


def probabilities(name: str, values: ArrayLike) -> FloatArray:
    array = real_array(name, values)
    outside = ~((array >= 0) & (array <= 1))
    if outside.any():
        raise InputError(f"{name} must be a probability in [0, 1], not {array[outside].flat[0]}")
    return array


def one_of(name: str, value: object, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {', '.join(options)}, not {shown(value)}")
    return value


def conversion_advice(takes: str) -> str:
    return f"It takes {takes}, so convert a value in any other unit"


def require_known(
    kind: str, given: Collection[str], known: Collection[str], takes: Mapping[str, str] = {}
) -> None:
    """``takes`` has the units, because renaming ``distance_ft`` would also change its meaning."""
    for name in given:
        if name not in known:
            nearest = difflib.get_close_matches(name[:100], known, n=1)
            cure = f"did you mean '{nearest[0]}'?" if nearest else f"use {', '.join(known)}"
            if nearest and nearest[0] in takes:
                cure += f" {conversion_advice(takes[nearest[0]])}"
            raise InputError(f"unknown {kind} {shown(name)}; {cure}")
