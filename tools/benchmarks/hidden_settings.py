"""Readings made from a setting that the fit is not told, for the benchmark and the tests."""

import numpy as np
import pandas as pd

from paperlib import Scenario, optimize, run_probability

PLOTTED = [
    *("block_access", "slot_access", "post_access", "ever_controllable", "controllable"),
    *("current_latency", "control_latency"),
]


def hidden_setting(case: int) -> Scenario:
    """The cases take turns through both equations and all three readings of the CDF terms.

    From case 1000 on, they read the paper as our figures do, and take turns through the tie-breaks.
    """
    rng = np.random.default_rng([13, case])
    reading = ("threshold", "empirical", "rank")[case % 3]
    setting = Scenario(
        link_distance=round(rng.uniform(45, 110), 1),
        latency_weight=float(f"{10 ** rng.uniform(-1.7, -0.05):.2g}"),
        control_latency_weight=float(f"{10 ** rng.uniform(-1.7, -0.05):.2g}"),
        grid_step=rng.choice([0.1, 0.05, 0.02] if reading == "threshold" else [0.1, 0.05]),
        equations=("printed", "corrected")[case % 2],
        cdf_reading=reading,
        early_block=rng.choice([int(rng.integers(5, 25)), 400]),
        block_success_reading="eq19",
        tie_break="slot_access",
    )
    if case < 1000:
        return setting
    tie_break = ("slot_access", "block_access_first")[case % 2]
    return setting.replace(equations="printed", block_success_reading="exact", tie_break=tie_break)


def noisy_readings(setting: Scenario, seed: int, only_limits: bool = False) -> pd.DataFrame:
    """As a file would have them. Values are 2% off, and blocks not quite whole."""
    rng, rows = np.random.default_rng(seed), []
    for v in (2, 3, 4, 5):
        table = optimize(setting.replace(controllability_index=v))
        last = table.iloc[-1]
        again = run_probability(last["post_access"] * last["slot_success"], 5, v)
        rows += [("5", "limit", v, np.nan, 1 / again)] if again else []
        if only_limits:
            continue
        marks = [k for k in (10, 25, 50, 100, 200, 300, 400) if k <= setting.blocks]
        points = [("5", "control_latency", k) for k in marks]
        points += [("4c", name, setting.early_block) for name in PLOTTED]
        if panel := {2: "4a", 3: "4b"}.get(v):
            points += [(panel, name, k) for name in PLOTTED for k in (*range(1, 11), 15, 20)]
        for figure, name, k in points:
            block = np.nan if figure == "4c" else round(k + rng.normal(0, 0.05), 2)
            rows.append((figure, name, v, block, table[name][k]))
    readings = pd.DataFrame(rows, columns=["figure", "curve", "v", "block", "value"])
    noise, exact = rng.normal(0, 0.02, len(readings)), readings["value"]
    is_latency = readings["curve"].str.contains("latency|limit")
    values = np.where(is_latency, exact * np.exp(noise), exact + noise)
    return readings.assign(value=[float(f"{value:.4g}") for value in values]).dropna(subset="value")
