"""The abstract's claim that Algorithm 1 is effective, judged from the table of its versions.

The abstract gives no measure. We ask that its total is not below that of plain slot Aloha or plain
block Aloha, which it sets out to improve on.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from paperlib.base.wording import with_and
from paperlib.checks.comparison import Check
from paperlib.notebook.verdicts import CONDITIONAL, HOLDS, NOT_REPRODUCED, Finding
from paperlib_extensions.tradeoff.baselines import ALOHAS
from paperlib_extensions.tradeoff.versions import BASELINES

KEYS = {"mean_field": "adaptive-is-effective", "static": "adaptive-is-effective-static"}
MODEL_NAMES = {"mean_field": "mean field", "static": "static"}
OUTCOMES = {1: "higher", 0: "unresolved", -1: "lower"}


def leads_of(table: pd.DataFrame) -> pd.DataFrame:
    """By version and baseline: the ``lead``, its ``margin`` of error, and its resolved ``sign``.

    ``relative`` is the lead as a fraction of the baseline's total.
    """
    versions = table.drop(list(BASELINES), level="policy")
    # Student's t, at the confidence of three standard errors. An exact lead has only round-off.
    errors = stats.t.ppf(stats.norm.cdf(3), versions["networks"].fillna(2) - 1)
    parts = {}
    for name in BASELINES:
        lead = versions[f"lead_over_{name}"]
        margin = 1e-6 + errors * versions[f"lead_over_{name}_se"].fillna(0)
        sign = np.sign(lead.where(lead.abs() > margin, 0))
        parts[name] = pd.DataFrame({"lead": lead, "margin": margin, "sign": sign})
        parts[name]["relative"] = lead / (versions["total_score"] - lead)
    return pd.concat(parts, names=["baseline"])


def against_aloha(leads: pd.DataFrame, column: str = "sign") -> pd.DataFrame:
    """A column of the leads over the better plain Aloha, by (distance, v) and (model, version)."""
    least = pd.concat([leads.loc[name][column] for name in ALOHAS], axis=1).min(axis=1)
    return pd.DataFrame(least.unstack(["model", "policy"], sort=False))


def _best_first(leads: pd.DataFrame, distance: float, model: str) -> dict[str, pd.Series]:
    """Each version's signs by v. The best loses at the fewest v, and then wins at the most."""
    signs: Any = against_aloha(leads).loc[distance][model]
    return dict(sorted(signs.items(), key=lambda pair: (sum(pair[1] < 0), -sum(pair[1] > 0))))


def claim_finding(leads: pd.DataFrame, distance: float, model: str) -> Finding:
    """The claim holds under a condition if even its best version loses at some v."""
    best, *_ = _best_first(leads, distance, model)
    own = leads.xs((distance, model, best), level=["link_distance", "model", "policy"])
    checks = []
    for v, rows in own.loc[list(ALOHAS)].groupby("controllability_index"):
        lead, margin = min(rows[["lead", "margin"]].to_numpy().tolist(), key=sum)
        checks.append(Check(f"{best}: lead over plain Aloha at v = {v!s}", lead, -margin, "≥"))
    met = [check.passed for check in checks]
    verdict = HOLDS if all(met) else CONDITIONAL if any(met) else NOT_REPRODUCED
    return Finding(KEYS[model], verdict, [("" if c.passed else "does not hold", c) for c in checks])


def claim_in_words(leads: pd.DataFrame, distance: float, model: str) -> str:
    """The result at every v under the most favourable reading, and then under the others."""
    results = []
    for name, signs in _best_first(leads, distance, model).items():
        by_sign = {word: list(signs.index[signs == sign]) for sign, word in OUTCOMES.items()}
        parts = [f"{word} at v = {with_and(at)}" for word, at in by_sign.items() if at]
        results.append((f'"{name}"', ", and ".join(parts)))
    (best, result), *others = results
    place = "On static networks" if model == "static" else "In the mean-field model"
    return (
        f"{place}, the most favourable reading is {best}. Against the better plain Aloha, "
        f"Algorithm 1's total is then {result}."
    ) + "".join(f" Under {name} it is {result}." for name, result in others)


def aloha_table(leads: pd.DataFrame, distance: float) -> pd.DataFrame:
    """A row for each v, with the lead in percent of the better plain Aloha's total.

    A star marks a cell whose outcome, such as "higher", differs between the link distances.
    """
    signs: Any = against_aloha(leads)
    moves = signs.groupby("controllability_index").nunique() > 1
    relative: Any = against_aloha(leads, "relative").loc[distance]
    sizes = relative.abs().map("{:.1%} ".format).replace("0.0% ", "slightly ")
    sizes = sizes.where(signs.loc[distance] != 0, "")
    stars = moves.map(lambda moved: "*" if moved else "")
    words = sizes + signs.loc[distance].replace(OUTCOMES) + stars
    words.columns = [f"{MODEL_NAMES[model]}: {version}" for model, version in signs.columns]
    return pd.DataFrame(words).rename_axis("v")
