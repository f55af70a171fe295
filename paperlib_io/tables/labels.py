"""Read a Series, a mapping or a DataFrame by its labels, wherever we know them."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from paperlib.base.validation import InputError, shown


def labelled_parts(given: object) -> list[tuple[Any, Any]] | None:
    """Each label with its value or its column, or None if ``given`` has no labels."""
    if isinstance(given, pd.Series | pd.DataFrame | Mapping):
        return list(given.items())
    if isinstance(given, tuple) and hasattr(given, "_fields"):
        return list(zip(given._fields, given, strict=True))
    return None


def order_by_labels(labels: Sequence[str], wanted: Sequence[str], required: int) -> list[int]:
    """Which label stands for each of ``wanted``, of which the first ``required`` must be there.

    A label that we do not know keeps its position, if no known label takes that place and there
    are no more labels than places. An empty label never takes a place, so a caller passes one for
    an entry that it knows to be something else, such as a result.
    """
    order = []
    for place, name in enumerate(wanted):
        if labels.count(name) > 1:
            raise InputError(f"has the label {name} twice; keep only one")
        if name in labels:
            order.append(labels.index(name))
        elif place < len(labels) <= len(wanted) and labels[place] not in ("", *wanted):
            warnings.warn(
                f"the label {shown(labels[place])} is not known, and is taken for {name} because "
                f"of its position; rename it to {name}, or leave it out",
                stacklevel=1,
            )
            order.append(place)
        elif place < required:
            raise InputError(f"lacks the label {name}; add it")
    return order
