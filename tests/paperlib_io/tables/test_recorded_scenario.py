"""A table that we write says which scenario it is for, and is not run in another by oversight."""

from io import StringIO

import pandas as pd
import pytest

from paperlib import Scenario, evaluate
from paperlib.base.locations import DATA
from paperlib_io.commands.cli import main

SMALL = ["--links=200", "--replications=1", "--workers=1"]


@pytest.fixture
def best_for(write, capsys):
    def optimized(scenario_text):
        scenario = write(scenario_text, "mine.yaml")
        assert main(["optimize", f"--scenario={scenario}"]) == 0
        return write(capsys.readouterr().out, "best.csv"), scenario

    return optimized


def test_a_table_has_a_column_for_each_value_that_is_not_the_default(best_for):
    best, _ = best_for("density: 2e-4\nblocks: 5\nlink_distance: 81")
    recorded = pd.read_csv(best).loc[0, "objective":].iloc[1:].to_dict()
    usual = {"equations": "corrected", "cdf_reading": "threshold"}
    assert recorded == {"density": 2e-4, "blocks": 5} | usual


@pytest.mark.parametrize("command", [["evaluate"], ["compare"], ["predict"], ["simulate", *SMALL]])
@pytest.mark.parametrize("line", ["density: 0.0002", "cdf_reading: rank", "block_length: 4"])
def test_with_no_scenario_named_a_table_for_another_is_refused(best_for, capsys, command, line):
    best, _ = best_for(f"{line}\nblocks: 5")
    assert main([*command, f"--policy={best}"]) == 2
    output = capsys.readouterr()
    setting = line.replace(": ", "=")
    assert (output.out, setting in output.err, "--scenario" in output.err) == ("", True, True)


def test_a_named_scenario_is_used_whichever_the_table_was_made_for(best_for, capsys):
    best, mine = best_for("density: 4e-4\nblocks: 10")
    stored = pd.read_csv(best)
    elsewhere = evaluate(Scenario(), stored)["ever_controllable"].tolist()
    for named, expected in {
        mine: stored["ever_controllable"].tolist(),
        DATA / "scenarios/corrected.yaml": elsewhere,
    }.items():
        assert main(["evaluate", f"--policy={best}", f"--scenario={named}"]) == 0
        table = pd.read_csv(StringIO(capsys.readouterr().out))
        assert table["ever_controllable"].tolist() == pytest.approx(expected)
    assert elsewhere[-1] > stored["ever_controllable"].iloc[-1] + 0.2


def test_a_table_sets_its_own_number_of_blocks(best_for):
    assert main(["evaluate", f"--policy={best_for('blocks: 5')[0]}"]) == 0


def test_the_record_survives_a_spreadsheet_with_decimal_commas(best_for, write, capsys):
    best, _ = best_for("sinr_threshold: 0.25\nblocks: 5")
    saved = write(pd.read_csv(best).to_csv(sep=";", decimal=",", index=False), "saved.csv")
    assert main(["evaluate", f"--policy={saved}"]) == 2
    assert "sinr_threshold=0.25" in capsys.readouterr().err


def test_a_remark_under_the_name_of_a_key_is_no_record(write):
    policy = write("block_access,slot_access,post_access,density\n0.5,0,0.6,high", "mine.csv")
    assert main(["evaluate", f"--policy={policy}"]) == 0
