"""A comparison with its tolerance: the unit that every verdict is built from."""

import math
from typing import Any, NamedTuple

import numpy as np

EXACT = 1e-11
# The chance that one statistical check rejects a correct model, under its own error model.
FALSE_ALARM = 1e-5


class Check(NamedTuple):
    method: str
    deviation: float
    tolerance: float
    relation: str = "≤"

    @property
    def passed(self) -> bool:
        if self.relation == "≤":
            return bool(self.deviation <= self.tolerance)
        return bool(self.deviation >= self.tolerance)


def _pair(first: Any, second: Any) -> tuple[Any, Any]:
    a, b = np.broadcast_arrays(np.asarray(first, dtype=float), np.asarray(second, dtype=float))
    if a.size == 0:
        raise ValueError("a check needs at least one value to compare")
    return a, b


def agree(method: str, value: Any, reference: Any, tolerance: float = EXACT) -> Check:
    """The largest relative difference. Two values that are both undefined agree."""
    a, b = _pair(value, reference)
    same = (a == b) | (np.isnan(a) & np.isnan(b))
    with np.errstate(invalid="ignore"):
        relative = np.abs(a - b) / np.maximum(np.abs(a), np.abs(b))
    worst = np.where(same, 0, np.nan_to_num(relative, nan=math.inf)).max()
    return Check(f"{method} (relative difference)", float(worst), tolerance)


def vanishes(method: str, *expressions: Any) -> Check:
    """How many SymPy expressions fail to simplify to zero."""
    import sympy

    remaining = sum(sympy.simplify(expression) != 0 for expression in expressions)
    return Check(f"{method} (identities left open)", float(remaining), 0.0)


def differs(check: Check, at_least: float) -> Check:
    """A comparison that is meant to miss, outside what a statement claims."""
    return check._replace(tolerance=at_least, relation="≥")


def within_error(
    method: str, estimate: Any, error: Any, truth: Any, replications: int | None = None
) -> Check:
    """The largest miss in standard errors, against a bound that allows for their number.

    Give ``replications`` when the errors were estimated from that few independent runs.
    """
    from scipy import special

    measured, expected = _pair(estimate, truth)
    miss = np.abs(measured - expected)
    with np.errstate(divide="ignore", invalid="ignore"):
        scores = np.where(
            miss <= EXACT * np.abs(expected), 0, miss / np.asarray(error, dtype=float)
        )
    tail = FALSE_ALARM / (2 * scores.size)
    bound = -(special.stdtrit(replications - 1, tail) if replications else special.ndtri(tail))
    worst = np.nan_to_num(scores, nan=math.inf).max()
    return Check(f"{method} (standard errors)", float(worst), float(bound))
