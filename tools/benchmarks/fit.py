"""How often ``paperlib fit`` recovers a hidden setting: a part of ``make bench``."""

import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from paperlib import Scenario
from paperlib_extensions.fit.climbs import WEIGHT_NAMES
from paperlib_extensions.fit.readings import read_readings
from paperlib_extensions.fit.result import Fit
from paperlib_extensions.fit.search import SEARCHED, search_settings
from paperlib_extensions.network.parallel import in_order
from tools.benchmarks.hidden_settings import hidden_setting, noisy_readings

# The search was developed on cases 0 to 5, on some of the standard ones, and on the limits of cases
# 200 and 300 to 419. Keep the fresh cases for confirming a change, and replace them once they have
# guided one.
STANDARD = [*range(100, 124), *range(1000, 1006)]
FRESH = [*range(200, 204), *range(1100, 1104)]
# Limits alone are quick, and only one set in ten is hard, so they get more cases.
FRESH_LIMITS = [*range(500, 600), *range(1200, 1220)]
GROUPS: dict[tuple[str, str], Sequence[int]] = {
    ("full set", "standard"): STANDARD,
    ("full set", "fresh"): FRESH,
    ("four limits", "standard"): STANDARD,
    ("four limits", "fresh"): FRESH_LIMITS,
    ("inconsistent", ""): range(100, 106),
}


def fitted(table: pd.DataFrame, workers: int | None = 1) -> Fit:
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(Path(folder, "readings.csv"), index=False)
        readings = read_readings(Path(folder, "readings.csv"), Scenario())
    return Fit(readings, search_settings(readings, Scenario(), workers=workers), ())


def inconsistent(case: int) -> pd.DataFrame:
    """Limits in reverse order; or Fig. 4 from one link distance and Fig. 5 from another."""
    truth = hidden_setting(case)
    if case % 2:
        limits = noisy_readings(truth, case, only_limits=True)
        return limits.assign(value=limits["value"].to_numpy()[::-1])
    near = noisy_readings(truth, case)
    far = noisy_readings(truth.replace(link_distance=truth.link_distance + 15), case)
    return pd.concat([near[near["figure"] != "5"], far[far["figure"] == "5"]])


def holds_truth(fit: Fit, truth: Scenario, name: str) -> bool:
    value, allowed = getattr(truth, name), fit.allowed(name)
    if name in ("link_distance", *WEIGHT_NAMES):
        return bool(allowed[0] <= value <= allowed[1])
    return value in allowed


def score(kind: str, case: int) -> tuple[dict[str, bool], float]:
    """What holds for this case, and the processor's seconds."""
    truth = hidden_setting(case)
    if kind == "inconsistent":
        table = inconsistent(case)
    else:
        table = noisy_readings(truth, case, only_limits=kind == "four limits")
    started = time.process_time()
    fit = fitted(table)
    row = {"fits": fit.fits, "no contradiction": fit.contradiction is None}
    if kind != "inconsistent":
        row["r0 within 2 m"] = abs(fit.scenario.link_distance - truth.link_distance) <= 2
        row["r0 in its range"] = holds_truth(fit, truth, "link_distance")
        row["all in their ranges"] = all(holds_truth(fit, truth, name) for name in SEARCHED)
    return row, time.process_time() - started


def main() -> None:
    cases = [(*group, case) for group, numbers in GROUPS.items() for case in numbers]
    calls, rows = [(kind, case) for kind, _, case in cases], []
    for case, (row, seconds) in zip(cases, in_order(score, calls, None), strict=True):
        rows.append({"kind": case[0], "cases": case[1], "of": 1} | row)
        unmet = [name for name, met in row.items() if not met]
        print(*case, f"{seconds:.0f} s, not:", *unmet, file=sys.stderr)
    counts = pd.DataFrame(rows).groupby(["kind", "cases"], sort=False).sum(min_count=1)
    print(counts.T.replace(np.nan, "-").to_string())


if __name__ == "__main__":
    main()
