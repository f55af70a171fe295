"""Lists and ranges as they stand in a sentence."""

from collections.abc import Mapping, Sequence

import pandas as pd

_MOST_LISTED = 12


def listed(names: Sequence[str]) -> str:
    """The first few names, separated by commas."""
    text = ", ".join(names[:_MOST_LISTED])
    return f"{text}, and others" if len(names) > _MOST_LISTED else text


def with_and(items: Sequence[object]) -> str:
    """Such as "2, 3 and 4"."""
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def value_in_words(value: object) -> str:
    """A setting as it would be typed, without the ".0" of a whole number."""
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def in_place_of(changes: Mapping[str, Sequence[object]]) -> str:
    """From (value, usual value) by name to "link_distance 50 in place of 81"."""
    return with_and(
        [
            f"{name} {value_in_words(value)} in place of {value_in_words(usual)}"
            for name, (value, usual) in changes.items()
        ]
    )


def stretches(holds: "pd.Series[bool]") -> str:
    """Where a series is true, as text such as "62 to 71, 73"."""
    runs = holds[holds].groupby((~holds).cumsum()).groups.values()
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs)
