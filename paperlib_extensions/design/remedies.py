"""Look for one change, to the network or to the plant's timing, that makes enough loops stable.

Each search is given a function that says whether some access is enough in a changed setting.
"""

import math
import warnings
from collections.abc import Callable
from typing import NamedTuple

from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError
from paperlib_extensions.design.common_access import require_affordable
from paperlib_extensions.design.criterion import Criterion
from paperlib_extensions.plants.plant import Plant, law_for, resampled

# Describes an access with which enough loops are stable, or gives None if there is none.
FindAccess = Callable[[Criterion, Scenario], str | None]
_QUADRUPLINGS, _BISECTIONS = 12, 8


class Remedy(NamedTuple):
    value: float
    """From ``largest``, it is 0 if no value works, and infinite if every value does."""
    access: str | None = None


def largest(field: str, criterion: Criterion, scenario: Scenario, find: FindAccess) -> Remedy:
    """The largest value of a scenario's field that works, to about half a percent.

    Only values of three digits are tried, so the result works exactly as it is printed.
    """

    def attempt(value: float) -> Remedy:
        value = _rounded_down(value)
        return Remedy(value, find(criterion, scenario.replace(**{field: value})))

    # A density of 0 cannot be multiplied up, so the search then starts from the default.
    last = attempt(getattr(scenario, field) or getattr(Scenario(), field))
    works_now = last.access is not None
    for _ in range(_QUADRUPLINGS):
        further = attempt(last.value * 4 if works_now else last.value / 4)
        if (further.access is not None) != works_now:
            break
        last = further
    else:
        return Remedy(math.inf if works_now else 0.0)

    working, failing = (last, further) if works_now else (further, last)
    for _ in range(_BISECTIONS):
        middle = attempt(math.sqrt(working.value * failing.value))
        if middle.access is None:
            failing = middle
        else:
            working = middle
    return working


def block_length(
    plant: Plant, criterion: Criterion, scenario: Scenario, find: FindAccess
) -> Remedy | None:
    """The nearest block length that works, among all up to T + 10, and 2T, 4T, 8T and 16T.

    Lengths that are beyond the limits of a design are left out.
    """
    T, v = criterion.law.block_length, plant.controllability_index
    lengths = {*range(v, T + 11), 2 * T, 4 * T, 8 * T, 16 * T} - {T}
    for length in sorted(lengths, key=lambda length: (abs(length - T), length)):
        try:
            require_affordable(plant, length)
            law = law_for(plant, length, criterion.law.name)
            access = find(criterion.for_law(law), scenario)
        except InputError:
            continue
        if access is not None:
            return Remedy(length, access)
    return None


def sample_time(
    plant: Plant, criterion: Criterion, scenario: Scenario, find: FindAccess
) -> Remedy | None:
    """The nearest sample time that works, within a factor of 64. The channel stays the same."""
    assert plant.sample_time, "only a plant that was given in continuous time can be resampled"
    T = criterion.law.block_length
    for power in (-1, 1, -2, 2, -3, 3, -4, 4, -5, 5, -6, 6):
        time = plant.sample_time * 2.0**power
        try:
            # The warnings would be about a plant that the user never asked for.
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                changed = resampled(plant, time)
            require_affordable(changed, T)
            law = law_for(changed, T, criterion.law.name)
            # Huge inputs, or giving up control of a mode, are no remedy.
            if law.is_ill_conditioned() or len(law.dynamics.A) < len(criterion.law.dynamics.A):
                continue
            access = find(criterion.for_law(law), scenario)
        except InputError:
            continue
        if access is not None:
            return Remedy(time, access)
    return None


def _rounded_down(value: float) -> float:
    """To three significant digits."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 2)
    return float(f"{math.floor(value / unit * (1 + 1e-12)) * unit:.3g}")
