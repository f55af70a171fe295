"""Read a Series, a mapping or a DataFrame by its labels."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from paperlib.base.validation import InputError, shown


def labelled_parts(given: object) -> list[tuple[Any, Any]] | None:
    """Each label with its value or its column, or None if ``given`` has no labels."""
    if isinstance(given, pd.Series | pd.DataFrame | Mapping):
        parts = list(given.items())
        # pandas gives the labels 0, 1, 2 to anything unlabelled, so those count as none.
        is_numbered = not any(isinstance(label, str | tuple) for label, _ in parts)
        return None if is_numbered and not isinstance(given, Mapping) else parts
    if isinstance(given, tuple) and hasattr(given, "_fields"):
        return list(zip(given._fields, given, strict=True))
    return None


def order_by_labels(labels: Sequence[str], wanted: Sequence[str], required: int) -> list[int]:
    """Which label stands for each of ``wanted``, of which the first ``required`` must be there.

    A caller passes an empty label for an entry that it knows to be something else, such as a
    result. Any other label that we do not know could be meant for a place that is still free.
    """
    unknown = [label for label in labels if label not in ("", *wanted)]
    for place, name in enumerate(wanted):
        if labels.count(name) > 1:
            raise InputError(f"has the label {name} twice; keep only one")
        if name not in labels and unknown and len(labels) <= len(wanted):
            raise InputError(
                f"lacks the label {name}, and has the unknown {shown(unknown[0])}; name the values "
                f"{', '.join(wanted)}, or give them in that order with no labels"
            )
        if name not in labels and place < required:
            raise InputError(f"lacks the label {name}; add it")
    return [labels.index(name) for name in wanted if name in labels]
