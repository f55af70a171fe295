"""Algorithm 1 against the best constant policy, as the lesson of release d655c8d judges it.

A reader's copy of that lesson must still run. Today's verdict is in ``effectiveness``.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from paperlib.base.wording import with_and
from paperlib.checks.comparison import Check
from paperlib.checks.sampling import estimate
from paperlib.notebook.verdicts import CONDITIONAL, HOLDS, NOT_REPRODUCED, Finding
from paperlib_extensions.tradeoff.comparison import Comparison

MODELS = {
    "averaged": "In the mean-field model",
    "static": "On static networks, and with its access planned in advance",
}
_KEYS = {"averaged": "adaptive-is-effective", "static": "adaptive-is-effective-static"}
HIGHER, LEVEL, LOWER = "higher than", "unresolved against", "lower than"
# A smaller difference is round-off. A simulated one must exceed this many standard errors.
_LEAST_LEAD, _STANDARD_ERRORS = 1e-6, 3


def leads(by_index: Mapping[int, Comparison]) -> pd.DataFrame:
    """By model and v: Algorithm 1's total less the best constant policy's, and what that shows."""
    rows = {}
    for v, comparison in by_index.items():
        totals, static = comparison.table["total_score"], comparison.static
        rows["averaged", v] = totals["algorithm_1"] - totals["best_constant"], 0.0
        # The two policies ran on the same networks, so the difference is taken network by network.
        rows["static", v] = estimate(static["algorithm_1"].totals - static["best_constant"].totals)
    table = pd.DataFrame(list(rows.values()), pd.MultiIndex.from_tuples(rows), ["lead", "error"])
    margin = _LEAST_LEAD + _STANDARD_ERRORS * table["error"].fillna(np.inf)
    scores = np.select([table["lead"] > margin, table["lead"] < -margin], [HIGHER, LOWER], LEVEL)
    return table.assign(margin=margin, scores=scores).rename_axis(["model", "v"]).sort_index()


def share_of_gap_closed(totals: pd.Series) -> float:
    """How much of the way from the best constant policy to looking ahead Algorithm 1 goes.

    It is NaN if looking ahead gains nothing, so that there is no way to go.
    """
    gap = totals["look_ahead"] - totals["best_constant"]
    return (totals["algorithm_1"] - totals["best_constant"]) / gap if gap > _LEAST_LEAD else np.nan


def finding(table: pd.DataFrame, model: str) -> Finding:
    """From ``leads``. The claim holds under a condition if it holds at some v and not at others."""
    checks = [
        Check(f"at v = {v}, its lead over the best constant policy", lead, -margin, "≥")
        for v, lead, margin in table.loc[model][["lead", "margin"]].itertuples()
    ]
    met = [check.passed for check in checks]
    verdict = HOLDS if all(met) else CONDITIONAL if any(met) else NOT_REPRODUCED
    roles = [("" if check.passed else "does not hold", check) for check in checks]
    return Finding(_KEYS[model], verdict, roles)


def verdict_in_words(table: pd.DataFrame, model: str) -> str:
    """From ``leads``, a sentence that gives the result at every v."""
    scores = table.loc[model]["scores"]
    found = [word for word in (HIGHER, LEVEL, LOWER) if (scores == word).any()]
    names = ["the best constant policy", "it", "it"]
    parts = [
        f"{word} {name} at v = {with_and(list(scores.index[scores == word]))}"
        for word, name in zip(found, names, strict=False)
    ]
    listing = ", ".join([*parts[:-1], f"and {parts[-1]}"]) if parts[1:] else parts[0]
    return f"{MODELS[model]}, Algorithm 1 scores {listing}."


def gaps_in_words(by_index: Mapping[int, Comparison]) -> str:
    """A sentence on each v at which Algorithm 1 closes some of the gap, or "" if there is none."""
    shares = {v: share_of_gap_closed(each.table["total_score"]) for v, each in by_index.items()}
    closed = [
        f"{share:.{1 if 0.99 < share < 1 else 0}%} at v = {v}"
        for v, share in shares.items()
        if share > 0.005
    ]
    if not closed:
        return ""
    return f"Of the gap from that policy to one that looks ahead, it closes {with_and(closed)}."
