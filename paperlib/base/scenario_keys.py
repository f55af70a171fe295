"""The other ways in which people name a scenario's values: in other units, or by their symbols."""

import math
import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from paperlib.base.numbers import parse_number
from paperlib.base.reading import plain_key
from paperlib.base.validation import InputError, positive, real, require_known, shown

# The unit of each key, worded to complete the message "It takes ...".
UNITS = {
    "block_length": "a number of slots",
    "controllability_index": "a number of packets",
    "density": "controllers per m²",
    "sinr_threshold": "a linear ratio, which is 10^(dB/10)",
    "sinr_threshold_db": "dB",
    "transmit_power_dbm": "dBm, of which 30 are one watt",
    "transmit_power_w": "watts",
    "noise_power_w": "watts",
    "noise_power_dbm": "dBm, of which 30 are one watt",
    "latency_threshold": "a number of slots or blocks",
    "blocks": "a number of blocks",
    "link_distance": "metres",
}
# The paper's symbols are written here in lower case and without underscores, as in r0.
_FIELD_OF_SYMBOL = {
    symbol: field
    for field, symbols in {
        "block_length": "t",
        "controllability_index": "v",
        "blocks": "k",
        "density": "λ lambda",
        "path_loss_exponent": "α alpha",
        "sinr_threshold": "γ gamma",
        "transmit_power_dbm": "ξ xi",
        "noise_power_w": "n0",
        "latency_threshold": "η eta",
        "link_distance": "r0",
        "latency_weight": "ρ1 rho1",
        "control_latency_weight": "ρ2 rho2",
    }.items()
    for symbol in symbols.split()
}


class OtherUnit(NamedTuple):
    """A key that a file may give in place of a field."""

    field: str
    unit: str
    convert: Callable[[str, float], float]


def _from_db(key: str, decibels: float, reference: float = 0) -> float:
    """The linear value, which is 1 at ``reference`` decibels."""
    return float(10 ** ((real(key, decibels, -1000, 1000) - reference) / 10))


OTHER_UNITS = {
    "sinr_threshold_db": OtherUnit("sinr_threshold", "dB", _from_db),
    "noise_power_dbm": OtherUnit("noise_power_w", "dBm", lambda key, dbm: _from_db(key, dbm, 30)),
    "transmit_power_w": OtherUnit(
        "transmit_power_dbm", "W", lambda key, watts: 10 * math.log10(positive(key, watts)) + 30
    ),
}


def require_known_keys(kind: str, given: Collection[str], known: Collection[str]) -> None:
    cures = []
    for name in given:
        if field := _FIELD_OF_SYMBOL.get(plain_key(name).replace("_", "")):
            cures.append(f"{field} for {name}" + (f" ({UNITS[field]})" if field in UNITS else ""))
    if cures:
        raise InputError(f"the paper's symbols are not {kind}s; write {'; '.join(cures)}")
    require_known(kind, given, known, UNITS)


def field_and_number(key: str, text: object) -> tuple[str, float]:
    """The field that a file's key sets, and its value in that field's unit."""
    for other_key, other in OTHER_UNITS.items():
        number = re.fullmatch(rf"(.*\d) *{other.unit}", str(text), re.IGNORECASE)
        if number and key == other.field:
            raise InputError(
                f"{key} is not in {other.unit}, so it cannot be {shown(text)}; write "
                f"{shown(f'{other_key}: {number[1]}')} in its place"
            )
    value = parse_number(key, text, UNITS.get(key, ""))
    if key in OTHER_UNITS:
        return OTHER_UNITS[key].field, OTHER_UNITS[key].convert(key, value)
    return key, value
