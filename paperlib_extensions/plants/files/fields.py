"""Read the arguments of ``Plant`` from a file, together with the time base that was asked for.

YAML and JSON are typed by hand, so any key that we do not know is refused. A .npz or .mat file is
a workspace that may hold other variables, so ``workspace`` searches it for the plant.
"""

import os
import re
from pathlib import Path
from typing import Any

from paperlib.base.numbers import parse_number
from paperlib.base.reading import PathLike, plain_key, read_mapping
from paperlib.base.validation import InputError, one_of, require_known, shown
from paperlib_extensions.plants.files.array_files import read_variables
from paperlib_extensions.plants.files.workspace import OPTIONS, TEXTS, fields_from

# The output matrices of a state-space model play no part in Eq. (1).
_IGNORED = ("c", "d")
_UNITS = {
    "sample_time": "the length of a slot in the time unit of A and B, which is usually the second",
    "noise_covariance": "variances, which are the squares of standard deviations",
}
BOTH_TIME_BASES = (
    "a sample_time says that A and B are continuous-time, but they are also called discrete. If "
    "they are already sampled, remove the sample_time; if not, do not call them discrete"
)


def read_plant_fields(path: PathLike, sample_time: float | None, discrete: bool) -> dict[str, Any]:
    if not isinstance(path, str | os.PathLike):
        raise InputError("is not a usable file path")
    if Path(path).suffix.lower() in (".npz", ".mat"):
        fields = fields_from(read_variables(path), Path(path), sample_time is not None, discrete)
    else:
        fields = _typed_fields(read_mapping(path))
    if discrete and "sample_time" in fields:
        raise InputError(BOTH_TIME_BASES)
    if sample_time is not None:
        fields["sample_time"] = sample_time
    if discrete:
        fields["discrete"] = True
    fields.setdefault("name", Path(path).stem)
    return fields


def _typed_fields(mapping: dict[str, object]) -> dict[str, Any]:
    # A program that writes these files leaves null for what it does not have.
    entries = {k: v for k, v in mapping.items() if v not in ("null", "~") and k not in _IGNORED}
    for key in ("ts", "dt"):
        if key in entries:
            raise InputError(
                f"{shown(key)} is ambiguous; write 'discrete: true' in its place if A and B are "
                "discrete-time, or call it sample_time if they are continuous-time"
            )
    require_known("key", entries, ("a", "b", *OPTIONS), _UNITS)
    for key in ("a", "b"):
        if key not in entries:
            raise InputError(f"the matrix {key.upper()} is missing; add it")
    fields: dict[str, Any] = {}
    for key, value in entries.items():
        if key in TEXTS:
            if not isinstance(value, str):
                raise InputError(f"{key} must be text; put it in quotes")
            fields[key] = value
        elif key == "discrete":
            fields[key] = one_of(key, plain_key(str(value)), ("true", "false")) == "true"
        else:
            name = key.upper() if key in ("a", "b") else key
            fields[name] = _numbers(name, value)
    return fields


def _numbers(name: str, value: object) -> object:
    """A number, or lists of them. ``name`` gains the place of each entry, for the messages."""
    value = _from_matlab(value)
    if isinstance(value, list):
        return [_numbers(f"{name}[{at}]", item) for at, item in enumerate(value, start=1)]
    return parse_number(name, value, _UNITS.get(name, ""))


def _from_matlab(value: object) -> object:
    """YAML reads [1, .5; 0, 1] as a list of three texts. Join them, and split as MATLAB does."""
    if isinstance(value, str) and re.fullmatch(r"\[[^][]*\];?", value.strip()):
        value = [value.strip("[]; \n").replace("\n", ";").replace(",", " ")]
    if not (isinstance(value, list) and all(isinstance(item, str) for item in value)):
        return value
    text = " ".join(value).replace("...", " ")
    rows = [row.split() for row in text.split(";") if row.strip()]
    if len(rows) > 1:
        return rows
    # Where commas part the numbers, a space inside one is a mistake, as in [1 000, 2].
    return rows[0] if len(value) == 1 and rows else value
