import io

import numpy as np
import pandas as pd
import pytest

from paperlib import Scenario, evaluate, read_policy, simulate
from paperlib_io.commands.cli import main

HEADER = "block_access,slot_access,post_access\n"
CLEAN = HEADER + "0.5,0.25,0\n1,0,0.125\n"
ROWS = [[0.5, 0.25, 0], [1, 0, 0.125]]
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        SEMICOLONS,
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", "   ").replace(".", ","),
        "Uses block_access slot_access post_access and post_block_access\n" + CLEAN,
        "# " + CLEAN + "# the end\n",
        "# " + HEADER + CLEAN.removeprefix(HEADER).replace(",", " "),
        "# block " + HEADER.replace(",", " ") + "2e0 1 0 0.125\n1e0 0.5 0.25 0\n",
        "blocks," + HEADER + "400,0.5,0.25,0\n400,1,0,0.125\n",
        "sep=;\n" + SEMICOLONS,
        ("Politique d'été, v2; final\n\n" + SEMICOLONS + ";;\n").encode("cp1252"),
        CLEAN.replace("\n", "\n\n,,\n"),
        CLEAN.replace(",", " , ").upper(),
        HEADER + '"0,5",2.5E−1,0.0,\n100%,0,12.5 %',
        'note,Post Access,block,slot_access,block_access\n"a, b",0.125,2,0,1\n,0,1.0,.25,.5\n',
    ],
)
def test_ordinary_files_read_like_clean_ones(write, content):
    assert read_policy(write(content, "p.csv")).to_numpy().tolist() == ROWS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + "0.5,,0", "row 2: slot_access is empty"),
        (HEADER + "0.5,0.5", "row 2: post_access is empty"),
        ("title\n" + HEADER + "\n0,0,NaN", "row 4: post_access must be a finite number"),
        (HEADER + "0,1.5,0", r"row 2: slot_access.*\[0, 1\]"),
        (HEADER + "0,5,0,25,0", "row 2: has more cells"),
        (HEADER + "0,0,=1/2", "post_access must be a finite number"),
        (CLEAN.replace("slot_access", "slot_acess"), "did you mean 'slot_access'"),
        (HEADER[:-1] + ",post_block_acess\n0,0,0,1", "did you mean 'post_block_access'"),
        (HEADER[:-1] + ",Slot_Access\n0,0,0,1", "duplicate column slot_access"),
        ("block_access,post_access\n0,0", "lacks the column slot_access"),
        ("block," + HEADER + "1,0,0,0\n3,0,0,0", "block 2 is missing"),
        ("block," + HEADER + "1,0,0,0\n1,0,0,0", "block 1 appears twice"),
        (HEADER[:-1] + ',note\n0,0,0,"open\n1,1,1,x\n', "open quote"),
        ("0.5,0.25,0", "no header"),
        (HEADER[:-1] + ",post_block\n0,0,0,1", "did you mean 'post_block_access'"),
        ("blok," + HEADER + "2,0,0,0\n1,1,1,1", "did you mean 'block'"),
        (HEADER.replace(",", " ") + "0.5 0", "row 2: has 2 cells under 3 names"),
        (b"PK\x03\x04" + bytes(30), "is no workbook"),
        (HEADER, "no rows"),
        pytest.param(HEADER + "0,0,0\n" * 100_001, "past the limit", id="long"),
    ],
)
def test_a_wrong_file_exits_2_with_its_name_and_the_cause(write, capsys, content, message):
    path = write(content, "p.csv")
    with pytest.raises(ValueError, match=f"p.csv: .*{message}") as refusal:
        read_policy(path)
    assert main(["evaluate", "--policy", str(path)]) == 2
    assert capsys.readouterr() == ("", f"paperlib: {refusal.value}\n")


def test_the_command_evaluates_a_file(write, capsys):
    assert main(["evaluate", "--policy", str(write(SEMICOLONS, "p.csv"))]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="block")
    expected = evaluate(Scenario(), ROWS)
    pd.testing.assert_frame_equal(table[expected.columns], expected, check_dtype=False, rtol=1e-11)
    assert set(table["equations"]) == {"corrected"}


@pytest.mark.parametrize("flags", [[], ["--post-block-access"]])
def test_evaluate_reads_what_optimize_prints(write, capsys, flags):
    scenario = [
        "--scenario",
        str(write("blocks: 30\nlatency_weight: 0.01\ncontrol_latency_weight: 0.9")),
    ]
    assert main(["optimize", *scenario, *flags]) == 0
    printed = capsys.readouterr().out
    assert ("post_block_access" in printed) == bool(flags)
    assert main(["evaluate", *scenario, "--policy", str(write(printed, "p.csv"))]) == 0
    assert capsys.readouterr().out == printed


def test_one_row_holds_for_all_blocks(write, capsys):
    path, scenario = write(HEADER + "0.5,0.2,0.3", "p.csv"), Scenario(blocks=7)
    for policy in (read_policy(path), pd.read_csv(path)):
        assert evaluate(scenario, policy).equals(evaluate(scenario, (0.5, 0.2, 0.3)))
        assert len(simulate(scenario, policy, links=100, replications=1)) == 7
    assert main(["evaluate", "--policy", str(path)]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 401


def test_an_array_of_one_row_or_a_slice_stays_one_block(write):
    longer = read_policy(write(CLEAN, "p.csv"))
    result = evaluate(Scenario(), longer)
    for policy in (np.array(ROWS[:1]), longer.loc[:1], result.loc[:1], result.iloc[-1:, :3]):
        assert len(evaluate(Scenario(), policy)) == 1


def test_a_dataframe_is_read_as_its_file_is():
    scenario, names = Scenario(equations="corrected"), HEADER.strip().split(",")
    frame = pd.DataFrame(ROWS[::-1], columns=names).assign(
        block=[2, 1], Post_Block_Access=["25%", 0]
    )
    expected = evaluate(scenario, [[*ROWS[0], 0], [*ROWS[1], 0.25]])
    for policy in (frame, frame.set_index("block")):
        assert evaluate(scenario, policy).equals(expected)
    for wrong, message in [
        (frame.rename(columns={"Post_Block_Access": "post_blok_access"}), "did you mean"),
        (frame.assign(block=[1, 3]), "block 2 is missing"),
        (frame.assign(slot_access=[0, np.nan]), "row 2: slot_access must be a finite number"),
        (frame.assign(Slot_Access=0), "duplicate column"),
    ]:
        with pytest.raises(ValueError, match=message):
            evaluate(scenario, wrong)
