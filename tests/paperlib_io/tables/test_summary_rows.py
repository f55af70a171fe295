"""A spreadsheet's summary never becomes a link, and a regular table is read whole."""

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


@pytest.mark.parametrize("row", ["Total,65,18,69,44", "AVERAGE:,32.5,9,34.5,22", "Max,62,11,49,29"])
def test_the_name_of_a_summary_refuses_a_row_anywhere(count_links, row):
    for rows in ([*LINKS, row], [row, *LINKS]):
        with pytest.raises(InputError, match="is called"):
            count_links(*rows)
    assert count_links("Total station,65,18,69,44", *LINKS) == 3


@pytest.mark.parametrize(
    "summaries",
    [
        ["Yhteensä,65,18,69,44"],
        [",32.5,9,34.5,22"],
        ["Moyenne,32.5,9,34.5,22", "Somme,65,18,69,44", "Écart,41.7,2.8,19.1,9.9"],
        ["Deelsom,65,18,69,44", *(f"{name},{x},90,{x},70" for x, name in enumerate("stuvwxyz"))],
    ],
)
def test_a_sum_or_a_mean_under_any_other_name_is_refused_until_the_rows_are_numbered(
    count_links, summaries
):
    with pytest.raises(InputError, match=r"row 4 is the (sum|mean) .* a column named link"):
        count_links(*LINKS, *summaries)
    assert count_links(*LINKS, *summaries, numbered=True) == 2 + len(summaries)


@pytest.mark.parametrize("name", ["", "{}", "drive {}"])
@pytest.mark.parametrize("last", ["65,18,69,44", "32.5,9,34.5,22"])
def test_a_row_that_is_worded_like_the_others_is_a_link(count_links, name, last):
    places = [*(link[2:] for link in LINKS), last]
    assert count_links(*(f"{name.format(n)},{ends}" for n, ends in enumerate(places, 8))) == 3


@pytest.mark.parametrize("drives", [2, 4, 5, 20])
def test_a_line_of_named_links_is_read_whole(count_links, drives):
    rows = [f"{chr(96 + k)},0,0,{13.163 * k:.2f},{7.192 * k:.2f}" for k in range(1, drives + 1)]
    assert count_links(*rows) == drives


@pytest.mark.parametrize("blocks", [3, 5, 10, 400])
@pytest.mark.parametrize("first", [0, (1, 0.8, 0.37)], ids=["ramps", "constant"])
def test_a_regular_policy_is_read_without_a_word(write, blocks, first):
    frame = pd.DataFrame(np.linspace(first, (1, 0.8, 0.37), blocks), columns=POLICY)
    read = read_policy(write(frame.to_csv(index=False), "p.csv"))
    np.testing.assert_allclose(read, frame)


def test_a_ramp_whose_last_row_is_a_sum_is_read_whole(write):
    frame = pd.DataFrame(np.linspace(0, (0.9, 0.6, 0.3), 4), columns=POLICY)
    assert len(evaluate(Scenario(), frame)) == 4
    assert len(read_policy(write(frame.to_csv(index=False), "p.csv"))) == 4


def test_the_summary_of_a_dataframe_is_refused():
    policy, points = (
        pd.DataFrame([[0.0, 1.0, 1.0], [1.0, 0.0, 0.0]], columns=POLICY),
        pd.DataFrame({"x": [0, 9], "y": 5}, ["a", "b"]),
    )
    policy.loc["mean"], points.loc["Total"] = policy.mean(), points.sum()
    with pytest.raises(InputError, match="'mean'"):
        evaluate(Scenario(), policy)
    with pytest.raises(InputError, match="'Total'"):
        Layout(points, points + 20)
