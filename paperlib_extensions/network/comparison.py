"""How far the mean-field model is from a static network, by load."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from paperlib.base.scenario import Scenario
from paperlib.paper.channel import load
from paperlib.paper.search import optimize
from paperlib_extensions.network.simulation import simulate


def at_load(scenario: Scenario, load_number: float) -> Scenario:
    return scenario.replace(density=scenario.density * load_number / load(scenario))


def mean_field_error(
    scenario: Scenario, loads: Sequence[float], indices: Sequence[int], **size: Any
) -> pd.DataFrame:
    """The largest relative error of the mean-field P_O over the blocks, under Algorithm 1."""
    rows = []
    for v in indices:
        for load_number in loads:
            case = at_load(scenario.replace(controllability_index=v), load_number)
            analysis = optimize(case)
            static = simulate(case, analysis, **size)
            quotient = analysis["ever_controllable"] / static["ever_controllable"]
            worst = quotient.index[int((quotient - 1).abs().argmax())]
            error = quotient * static["ever_controllable_se"] / static["ever_controllable"]
            rows.append((v, load_number, quotient[worst] - 1, error[worst], worst))
    columns = ["controllability_index", "load", "error", "error_se", "at_block"]
    return pd.DataFrame(rows, columns=columns).set_index(columns[:2])
