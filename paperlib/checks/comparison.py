"""A comparison with its tolerance: the unit that every verdict is built from."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from paperlib.checks.sampling import estimate as estimate_of

EXACT = 1e-11
# The chance that one statistical check rejects a correct model, under its own error model.
FALSE_ALARM = 1e-5
# In place of a relation, this marks a check that could not run.
NOT_RUN = "not run"
# A sample may lack an outcome that is rare, and then its own spread is too small. So its error
# is widened by what this many further draws could do, which keeps to that rate of false alarms.
_UNSEEN_DRAWS = 3


class Check(NamedTuple):
    method: str
    deviation: float
    tolerance: float
    relation: str = "≤"

    @property
    def ran(self) -> bool:
        return self.relation != NOT_RUN

    @property
    def passed(self) -> bool:
        if self.relation == "≤":
            return bool(self.deviation <= self.tolerance)
        return bool(self.deviation >= self.tolerance)


def not_run(method: str, reason: str) -> Check:
    return Check(f"{method}, because {reason}", math.nan, 0.0, NOT_RUN)


def _pair(first: Any, second: Any) -> tuple[Any, Any]:
    a, b = np.broadcast_arrays(np.asarray(first, dtype=float), np.asarray(second, dtype=float))
    if a.size == 0:
        raise ValueError("a check needs at least one value to compare")
    return a, b


def agree(
    method: str, value: Any, reference: Any, tolerance: float = EXACT, unless: str = ""
) -> Check:
    """The largest relative difference. Two values that are both undefined agree.

    ``unless`` is the reason, if there is one, why the reference could not be computed.
    """
    if unless:
        return not_run(method, unless)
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


def within_draws(method: str, samples: Sequence[Any], truth: Any, span: Any = 1) -> Check:
    """``within_error`` for the means of bounded samples, which stays right for rare outcomes.

    There is one sample for each true value, and ``span`` is how far two of its draws can differ.
    A sample of fewer than two draws says nothing, and is left out.
    """
    counts = np.array([len(sample) for sample in samples])
    truths, spans = (np.broadcast_to(each, counts.shape) for each in (truth, span))
    kept = counts > 1
    if not kept.any():
        return not_run(method, "its outcome is too rare to be drawn")
    means, errors = np.transpose([estimate_of(sample) for sample in samples])[:, kept]
    widened = errors + _UNSEEN_DRAWS * spans[kept] / counts[kept]
    return within_error(method, means, widened, truths[kept].astype(float))
