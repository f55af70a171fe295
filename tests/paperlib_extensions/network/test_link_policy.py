"""Access for each link as a policy, and the refusal where the pair approximation fails."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from paperlib import Layout, Scenario, predict, predict_links, read_policy, simulate, simulate_links
from paperlib.base.outputs import csv_bytes
from paperlib_extensions.network.link_policy import positions_table
from paperlib_io.commands.cli import main
from tests.oracles import plain_site
from tools.benchmarks.sites import scattered

SITE = scattered(4, density=3e-4)
ACCESS = {"block_access": [0.5, 0, 1, 0], "slot_access": [0.2, 0.7, 0, 0]}
POLICY = positions_table(SITE).assign(**ACCESS).rename_axis("link")
SHORT = Scenario(block_length=3, controllability_index=2, blocks=30)


def test_the_chance_of_a_run_is_that_of_the_listed_strings():
    block, slot = map(np.array, ACCESS.values())
    runs = [(1, 1, 0), (0, 1, 1), (1, 1, 1)]
    expected = [
        sum(plain_site.string_chance(SITE, block, slot, link, string) for string in runs)
        for link in range(4)
    ]
    table = predict_links(SHORT, POLICY, layout=SITE)
    assert_allclose(table["controllable"], expected, rtol=1e-9, atol=1e-15)
    assert table.attrs["method"] == "exact"


@pytest.mark.parametrize("policy", [POLICY, POLICY.assign(block_access=0)])
def test_the_simulation_agrees_with_the_prediction(policy):
    seen = simulate(SHORT, policy, layout=SITE, replications=200, workers=1, progress=False)
    predicted = predict(SHORT, policy, layout=SITE)
    assert "block_access" not in {*seen, *predicted}
    for name in ("ever_controllable", "controllable", "peak_latency", "peak_age"):
        off = (seen[name] - predicted[name]) / seen[f"{name}_se"]
        assert off.loc[[2, 5]].abs().max() < 4.5, name
    each = simulate_links(SHORT, policy, layout=SITE, replications=1)
    assert each["block_success"].iloc[3] == 0


def test_a_file_is_read_in_any_order_of_rows_and_keeps_its_names(tmp_path):
    named = POLICY.assign(name=["=a", "007", "b", "c"])
    (tmp_path / "links.csv").write_bytes(csv_bytes(named[::-1]))
    policy = read_policy(tmp_path / "links.csv")
    assert list(policy["name"]) == list(named["name"])
    for form in (policy, pd.read_csv(tmp_path / "links.csv")):
        assert_allclose(predict(SHORT, form, layout=SITE), predict(SHORT, POLICY, layout=SITE))


@pytest.mark.parametrize(
    ("policy", "layout", "words"),
    [
        (POLICY, None, "give the layout"),
        (POLICY, scattered(5), "has 4 links, and the layout 5"),
        (POLICY, Layout(SITE.controllers[::-1], SITE.actuators[::-1]), "link 0 in another place"),
        (POLICY.drop(2), SITE, "link 2 is missing"),
        (POLICY.assign(slot_access=2), SITE, "slot_access, a probability"),
        (
            POLICY[list(ACCESS)].assign(name=list("abcd")),
            Layout(SITE.controllers, SITE.actuators, names=list("abxd")),
            "the layout's names",
        ),
    ],
)
@pytest.mark.parametrize("function", [predict, simulate])
def test_a_policy_for_another_layout_is_refused(function, policy, layout, words):
    with pytest.raises(ValueError, match=words):
        function(SHORT, policy, layout=layout)


def test_a_links_file_with_no_positions_is_taken_once_its_links_have_names(tmp_path, capsys):
    (tmp_path / "site.csv").write_text(
        "controller_x,controller_y,actuator_x,actuator_y\n0,0,10,0\n900,0,910,0"
    )
    (tmp_path / "links.csv").write_text(
        "link,block_access,slot_access,radius,stable,arrival_rate,slot_success,worst_neighbour,"
        "neighbour_harm\n0,0,0.5,0.2,True,0.5,1,,0\n1,0,0,1,False,0,1,0,1e-07\n"
    )
    files = [f"--layout={tmp_path}/site.csv", f"--policy={tmp_path}/links.csv"]
    assert main(["predict", "--per-link", *files]) == 2
    for file in tmp_path.glob("*.csv"):
        pd.read_csv(file).assign(name=["near", "far"]).to_csv(file, index=False)
    assert main(["predict", "--per-link", *files]) == 0
    printed = capsys.readouterr()
    assert f",{1 - 0.5**5}," in printed.out


def test_three_links_that_all_jam_each_other_are_left_to_the_simulator():
    ends = np.array([[10, 0], [-5, 8], [-5, -8], [500, 10]])
    starts = np.array([[0, 0], [0, 0], [0, 0], [500, 0]])
    three, two = Layout(starts, ends, names=list("abcd")), Layout(starts[1:], ends[1:])
    harsh = Scenario(sinr_threshold=1, blocks=5)
    with pytest.raises(ValueError, match=r"'a', 'b', 'c' lie in groups of three.*simulate"):
        predict(harsh, (0.3, 0, 1), layout=three)
    with warnings.catch_warnings(action="error"):
        predict(harsh, (0.3, 0, 1), layout=two)
        predict(harsh.replace(sinr_threshold=0.1), (0.3, 0, 1), layout=three)
        assert predict(harsh, (0, 0.5, 0.5), layout=three).attrs["method"] == "exact"
