"""It takes both signs of a summary to refuse a row. One gives a warning whose cure works."""

import numpy as np
import pandas as pd
import pytest

from paperlib import Layout, Scenario, evaluate, read_policy
from paperlib.base.validation import InputError

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
LINKS = ["a,3,7,21,15", "b,62,11,48,29"]
POLICY = ["block_access", "slot_access", "post_access"]


@pytest.fixture
def count_links(write):
    def of_rows(*rows, numbered=False):
        lines = ["name,controller_x,controller_y,actuator_x,actuator_y", *rows]
        if numbered:
            lines = [f"{line},{number or 'link'}" for number, line in enumerate(lines)]
        return len(Layout.from_file(write("\n".join(lines), "site.csv")))

    return of_rows


@pytest.mark.parametrize(
    ("row", "what"), [("Total,65,18,69,44", "sum"), ("AVERAGE:,32.5,9,34.5,22", "mean")]
)
def test_both_signs_refuse_a_row(count_links, row, what):
    with pytest.raises(InputError, match=f"row 4 is called .* and is the {what}"):
        count_links(*LINKS, row)


@pytest.mark.parametrize(
    ("rows", "what"),
    [
        ([*LINKS, "Yhteensä,65,18,69,44"], "sum"),
        ([*LINKS, ",32.5,9,34.5,22"], "mean"),
        # No order of these three is free of the sign, so moving the row would be no cure.
        (["a,0,0,10,5", "b,0,0,20,10", "c,0,0,30,15"], "sum"),
    ],
)
def test_the_arithmetic_alone_warns_until_the_rows_are_numbered(count_links, rows, what):
    with pytest.warns(UserWarning, match=f"row 4 is the {what} .* a column named link"):
        assert count_links(*rows) == 3
    assert count_links(*rows, numbered=True) == 3


def test_a_name_alone_warns_of_every_such_row(count_links):
    with pytest.warns(UserWarning, match=r"row 2 \('Total'\), row 5 \('Min'\), row 6 \('max'\)"):
        assert count_links("Total,65,18,69,44", *LINKS, "Min,3,7,21,15", "max,62,11,48,29") == 5
    assert count_links("Total station,65,18,69,44", *LINKS) == 3


@pytest.mark.parametrize("drives", [2, 4, 5, 20])
def test_only_the_last_row_is_tested(count_links, drives):
    rows = [f"d,0,0,{13.163 * k:.2f},{7.192 * k:.2f}" for k in range(1, drives + 1)]
    assert count_links(*rows) == drives


@pytest.mark.parametrize("blocks", [3, 5, 10, 400])
@pytest.mark.parametrize("first", [0, (1, 0.8, 0.37)], ids=["ramps", "constant"])
def test_a_regular_policy_is_read_without_a_word(write, blocks, first):
    frame = pd.DataFrame(np.linspace(first, (1, 0.8, 0.37), blocks), columns=POLICY)
    read = read_policy(write(frame.to_csv(index=False), "p.csv"))
    np.testing.assert_allclose(read, frame)


def test_a_dataframe_is_never_tested_by_arithmetic(write):
    frame = pd.DataFrame(np.linspace(0, (0.9, 0.6, 0.3), 4), columns=POLICY)
    assert len(evaluate(Scenario(), frame)) == 4
    with pytest.warns(UserWarning, match=r"row 5 is the sum .* a column named block"):
        read_policy(write(frame.to_csv(index=False), "p.csv"))
    assert len(read_policy(write(frame.assign(block=[1, 2, 3, 4]).to_csv(), "p.csv"))) == 4
    frame.loc["mean"] = frame.mean()
    with pytest.warns(UserWarning, match=r"row 5 \('mean'\)"):
        evaluate(Scenario(), frame)
