"""The result against one value of the scenario, and ``make vary``."""

import math
import subprocess
import sys

import pandas as pd
import pytest

from paperlib import Scenario, baseline, compare
from paperlib_extensions.tradeoff.sensitivity import Sensitivity

METRICS = ["mean_first_run", "runs_per_link", "late_age"]


def test_with_no_interference_every_policy_has_a_run_in_every_block():
    table = Sensitivity("blocks", [8, 4], "", {"density": "0"}).table()
    assert table.index.unique("value").tolist() == [4, 8]
    for (blocks, _), row in table.iterrows():
        # A packet arrives in every first slot, so the peak age is T + 1.
        assert row[METRICS].tolist() == pytest.approx([1, blocks, 6])


def test_always_sending_has_the_values_worked_by_hand():
    """With v = T = 2 and a load under 1/2, both Alohas send in every slot."""
    settings = {"block_length": "2", "controllability_index": "2", "blocks": "60"}
    table = Sensitivity("link_distance", [40], "", settings).table()
    load = 1e-4 * math.pi * 40**2 * 0.1 ** (2 / 3) * (2 * math.pi / 3) / math.sin(2 * math.pi / 3)
    p = math.exp(-load)
    for name in ("slot_aloha", "block_aloha"):
        expected = [1 / p**2, 60 * p**2, 2 + 1 / p]
        assert table.loc[(40, name), METRICS].tolist() == pytest.approx(expected, rel=1e-6)


@pytest.mark.tooling
def test_make_vary_writes_the_rows_of_compare(tmp_path, write):
    file = write("blocks: 30\nsinr_threshold: 5\nequations: printed")
    words = ["--field=sinr_threshold_db", "--values=-5 -10", f"--scenario={file}"]
    command = [sys.executable, "-m", "tools.vary", *words, "--set=grid_step=0.25"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    folder = tmp_path / "build/vary/sinr_threshold_db"
    table = pd.read_csv(folder / "data/sensitivity.csv", index_col=["value", "policy"])
    scenario = Scenario(blocks=30, sinr_threshold=10**-0.5, equations="printed", grid_step=0.25)
    alohas = {name: baseline(scenario, name) for name in ("slot_aloha", "block_aloha")}
    expected = compare(scenario, alohas).loc[["algorithm_1", *alohas], METRICS]
    pd.testing.assert_frame_equal(table.loc[-5, METRICS], expected)
    assert len(table) == 6
    assert set(table) - set(METRICS) == {"field", "blocks", "equations", "grid_step"}
    assert (folder / "figures/sensitivity.pdf").stat().st_size > 0
    assert str(tmp_path) not in (folder / "sensitivity.ipynb").read_text()
    (folder / "data/sensitivity.csv").write_text("mine")
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 2


@pytest.mark.parametrize(
    ("field", "values", "settings", "named"),
    [
        ("densty", [1], {}, "density"),
        ("equations", ["printed"], {}, "equations"),
        ("density", [], {}, "density"),
        ("density", [1e-4, -1], {}, "density"),
        ("density", [1e-4, "many"], {}, "many"),
        ("blocks", [10, 2.5], {}, "blocks"),
        ("link_distance", [80, 1e6], {}, "link_distance"),
        ("sinr_threshold_db", [0], {"sinr_threshold": "1"}, "sinr_threshold"),
    ],
)
def test_a_bad_key_or_value_is_refused_before_the_work(field, values, settings, named):
    with pytest.raises(ValueError, match=named):
        Sensitivity(field, values, "", settings)
