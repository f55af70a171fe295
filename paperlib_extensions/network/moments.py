"""Exact controllability when the positions hold for one block: the ``per_block`` geometry.

Slots that share a layout are correlated. But χ is a polynomial in a link's slot success, so its
mean needs only the chance that n slots all succeed, which Haenggi and Smarandache give
(arXiv:1306.1556). Block 1 of a static network is the same.

That chance is E[Sⁿ] = exp(−n·noise − a·D_n), where a is the load and D_n the *diversity
polynomial*. Each group of controllers that send alike adds its share times its own D_n.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import mpmath
import numpy as np
import pandas as pd

from paperlib.base.policy import Policy, policy_table, schedule
from paperlib.base.scenario import Scenario
from paperlib.base.validation import real
from paperlib.paper.channel import load, noise_exponent
from paperlib.paper.runs import run_coefficients
from paperlib_extensions import limits

# The sums alternate, with terms of up to 2^T. At this length doubles still leave 1e-12.
LONGEST_BLOCK_IN_DOUBLES = 12


def _arithmetic(block_length: int) -> Any:
    """An mpmath context with enough digits for this block length."""
    if block_length <= LONGEST_BLOCK_IN_DOUBLES:
        return mpmath.fp
    numbers = mpmath.mp.clone()
    # T bits can cancel in D_n, and T more in χ.
    numbers.prec = 80 + 2 * block_length
    return numbers


def diversity_polynomials(numbers: Any, alpha: float, access: float, count: int) -> list[Any]:
    """D_n(p) = Σ_j C(n,j)·C(2/α-1, j-1)·p^j for n = 0..count, by Pascal's rule.

    ``numbers`` is the mpmath context that does the arithmetic.
    """
    terms = [numbers.mpf(0), numbers.mpf(access)]
    for j in range(1, count):
        terms.append(terms[-1] * access * (2 / numbers.mpf(alpha) - j) / j)
    polynomials = []
    while terms:
        polynomials.append(terms[0])
        terms = [terms[j] + terms[j + 1] for j in range(len(terms) - 1)]
    return polynomials


def per_block_controllability(scenario: Scenario, policy: Policy) -> pd.DataFrame:
    """π, P_O and P_Õ by block when the positions are redrawn between blocks, exactly."""
    scenario, rows = schedule(scenario, policy)
    T = scenario.block_length
    limits.MOMENT_BLOCK_LENGTH.check(T)
    numbers = _arithmetic(T)
    coefficients = run_coefficients(T, scenario.controllability_index)
    a, noise = numbers.mpf(load(scenario)), numbers.mpf(noise_exponent(scenario))

    @lru_cache(maxsize=64)
    def diversity(access: float) -> list[Any]:
        return diversity_polynomials(numbers, scenario.path_loss_exponent, access, T)

    def mean_run(access: float, moments: Sequence[Any]) -> float:
        terms = (c * numbers.mpf(access) ** n * moments[n] for n, c in enumerate(coefficients))
        return min(float(numbers.fsum(terms)), 1.0)

    never, ever, results = 1.0, 0.0, []
    # ``post`` and ``post_block`` are the slot and the block access after a first run.
    for block, slot, post, post_block in rows.tolist():
        sender_groups = [
            (never * block + ever * post_block, diversity(1.0)),
            (never * (1 - block), diversity(slot)),
            (ever * (1 - post_block), diversity(post)),
        ]
        moments = [
            numbers.exp(-n * noise - a * sum(share * values[n] for share, values in sender_groups))
            for n in range(T + 1)
        ]
        with_block_access = mean_run(1.0, moments)
        first = block * with_block_access + (1 - block) * mean_run(slot, moments)
        again = post_block * with_block_access + (1 - post_block) * mean_run(post, moments)
        controllable = never * first + ever * again
        never, ever = never * (1 - first), ever + never * first
        results.append((first, ever, controllable))
    table = policy_table(rows)
    table[["first_controllable", "ever_controllable", "controllable"]] = np.array(results)
    table.attrs = {"equations": "joint moments"}
    return table


def share_of_links_below(scenario: Scenario, success: float) -> float:
    """The meta distribution with everyone on air: the share of links whose own S is below this.

    E[S^b] is the Laplace transform of -ln S, and D_b(1) is a ratio of gamma functions for any b.
    """
    a, power = load(scenario), 2 / mpmath.mpf(scenario.path_loss_exponent)
    # A link reaches this success if its interferers lower ln S by no more than the budget.
    log_budget = -mpmath.log(real("success", success, 1e-300, 1)) - noise_exponent(scenario)

    def transform(b: Any) -> Any:
        return mpmath.exp(-a * mpmath.gammaprod([b + power], [b, 1 + power])) / b

    return (
        1 - float(mpmath.invertlaplace(transform, log_budget, method="dehoog"))
        if log_budget > 0
        else 1.0
    )
