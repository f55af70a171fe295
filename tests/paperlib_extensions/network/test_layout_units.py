"""Thousands, units and measured links in a layout's file, and what a command says of them."""

import re
import warnings

import numpy as np
import pytest

from paperlib import Layout, Scenario, predict_links, simulate_links
from paperlib.base.validation import InputError
from paperlib_io.commands.cli import main

HEADER = "controller_x,controller_y,actuator_x,actuator_y"


@pytest.fixture
def read(tmp_path):
    def from_text(text):
        (tmp_path / "site.csv").write_text(text, encoding="utf-8")
        return Layout.from_file(tmp_path / "site.csv")

    return from_text


def with_unit(form):
    return ",".join(name + form for name in HEADER.split(","))


@pytest.mark.parametrize(
    ("text", "x"),
    [
        (f'{HEADER}\n900.5,0,"2,030.5",0', 2030.5),
        (f'{HEADER}\n900.5,0,"2,030",0', 2030),
        (f'{HEADER}\n"0,5",0,"2,030",0', 2.03),
        (f"{HEADER}\n1.000,1.000,2.030,1.000", 2.03),
        (f"{HEADER}\n900;0,5;2.030;0".replace(",", ";", 3), 2030),
        (f"{HEADER}\n1,000;1,000;2,030;1,000".replace(",", ";", 3), 2.03),
        (f"{HEADER}\n0,0,2'030,0", 2030),
        (f"{HEADER}\n0,0,2.030,0\n0,9,2.040,9", 2.03),
        (f"{with_unit(' (km)')}\n1.010,1.010,1.040,1.010", 1040),
        (f"#,{HEADER},notes\n1,5,0,30,0,".replace(",", "\t"), 30),
        (f"#,{HEADER}\n5,0,30,0".replace(",", "\t"), 30),
        (f"{with_unit(' (m)')}\n0,0,0.3,0", 0.3),
        (f"{with_unit(' [mm]')}\n0,0,7000,0", 7),
        (with_unit("\uff08cm\uff09") + "\n0,0,700,0", 7),
        (f"{with_unit('_ft')}\n0,0,100,0", 30.48),
        (f"{with_unit(' in km')}\n0,0,0.04,0", 40),
        (f"{HEADER},Unit\n0,0,7000,0,mm", 7),
    ],
)
@pytest.mark.filterwarnings("error")
def test_the_actuator_is_where_the_file_says(read, text, x):
    assert read(text).actuators[0, 0] == pytest.approx(x)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f'{HEADER}\n900,0,"2,030",0', "actuator_x '2,030' is ambiguous: it may be 2030 or 2.03"),
        (f"{HEADER}\n900;0;2.030;0".replace(",", ";", 3), "'2.030' is ambiguous"),
        (f'{HEADER}\n0.5,"0,5","2,030",0', "'2,030' is ambiguous"),
        (f"{HEADER}\n0;0;2,030;0".replace(",", ";", 3), "'2,030' is ambiguous"),
        (f"{HEADER},mass\n0|0|2,030|0|7,5".replace(",", "|", 4), "'2,030' is ambiguous"),
        (f"{HEADER},unit\n0,0,9,0,Fuß", "no unit that we know"),
        (f'{HEADER}\n0,0,"2,03.5",0', "not '2,03.5'"),
        (f"{HEADER},notes\n0,0,9,0,\n900,0,2,030,7,", "row 3: has more cells"),
        (f"#,{HEADER},notes\n1,5,0,30,0".replace(",", "\t"), "lone #"),
        (f"{with_unit(' (furlong)')}\n0,0,1,0", "unit 'furlong' is not known"),
        (f"{with_unit('_px')}\n0,0,1,0", "known name"),
        (f"{HEADER},controller_z_px,actuator_z_px\n0,0,9,0,1,1", "unit 'px' is not known"),
        (f"{with_unit(' (deg)')}\n0,0,1,0", "cannot be in degrees"),
        (f"{HEADER} (mm)\n0,0,9,0", "actuator_x has no unit"),
        (f"{with_unit(' (m)')},unit\n0,0,9,0,mm", "disagree"),
        (f"{HEADER},unit\n0,0,9,0,m\n0,0,9,0,rod", "row 3: the unit 'rod'"),
        (f"{HEADER}\n10,60,10.2,60", "look like degrees"),
        (f"{HEADER}\n0,0,50%,0", "not '50%'"),
        (f"{HEADER},pdr\n0,0,9,0,0.5\n5,0,9,0,50", "both below and above 1"),
        (f"{HEADER},pdr\n0,0,9,0,120%", "from 0 to 100%, not '120%'"),
        (f"{HEADER},pdr,prr\n0,0,9,0,0.5,0.6", "duplicate column delivery"),
    ],
)
def test_what_could_mean_two_things_is_refused(read, text, words):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert words in str(refusal.value)


def test_heights_keep_their_own_unit(read):
    layout = read(f"{with_unit(' (m)')},controller_height [ft],actuator_z (cm)\n0,0,9,0,10,150")
    assert [layout.controllers[0, 2], layout.actuators[0, 2]] == pytest.approx([3.048, 1.5])


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("Channel", "11 26"), ("frequency (MHz)", "868 915"), ("tx_power", "0 14"),
        ("power (dBm)", "0 14"), ("height", "2 12"), ("tx_z", "2 12"), ("floor", "1 4"),
        ("packet_success", "0.5 0.5"), ("packet loss (%)", "3 40"), ("PER", "1% 9%"),
    ],
)  # fmt: skip
def test_a_column_that_would_change_the_result_is_refused(read, name, cells):
    with pytest.raises(InputError, match=re.escape(name)):
        read("{},{}\n0,0,9,0,{}\n50,0,60,0,{}".format(HEADER, name, *cells.split()))


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("channel", "11 11"), ("RSSI", "-80 -71"), ("unit", "boiler press"), ("floor", "2 2"),
        ("delivery", "May June"), ("motor_power_kw", "3 7.5"), ("cost_per_unit", "3 4"),
    ],
)  # fmt: skip
@pytest.mark.filterwarnings("error")
def test_any_other_column_is_ignored(read, name, cells):
    layout = read("{},{}\n0,0,9,0,{}\n50,0,60,0,{}".format(HEADER, name, *cells.split()))
    assert (layout.actuators.tolist(), layout.delivery) == ([[9, 0], [60, 0]], None)


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("delivery", ["0.25", "", "1"]),
        ("PDR", ["25%", "n/a", "100%"]),
        ("prr (%)", ["25", "", "100"]),
        ("pdr_pct", ["25", "-", "100"]),
        ("delivery ratio", ["25", "", "100"]),
    ],
)
def test_a_delivery_ratio_may_be_a_fraction_a_percentage_or_missing(read, name, cells):
    rows = "\n".join(f"{100 * at},0,{100 * at},9,{cell}" for at, cell in enumerate(cells))
    np.testing.assert_array_equal(read(f"{HEADER},{name}\n{rows}").delivery, [0.25, np.nan, 1])


def test_a_measured_ratio_replaces_the_noise_and_keeps_the_interference():
    ends = [[0, 0], [30, 0]], [[10, 0], [30, 10]]
    layout, scenario = Layout(*ends, delivery=[0.25, None]), Scenario(noise_power_w=0.02)
    # The first link is 10 m long, and 20 m from the other controller. The second link is 10 m
    # long, √1000 m from the other controller, and keeps its noise term of 0.1·0.02·10³/10.
    expected = [0.25 / (1 + 0.1 / 8), np.exp(-0.2) / (1 + 100 / 1000**1.5)]
    predicted = predict_links(scenario, (1, 1, 1), layout=layout)["slot_success"]
    assert list(predicted) == pytest.approx(expected)
    seen = simulate_links(scenario, (1, 1, 1), layout=layout, workers=1)["slot_success"]
    by_link = seen.groupby("link")
    assert (abs(by_link.mean() - expected) < 4 * by_link.sem()).all()


@pytest.mark.parametrize("delivery", [[25], [-0.1], [0.5, 0.5], ["good"], 0.5])
def test_a_wrong_delivery_is_refused_by_name(delivery):
    with pytest.raises(InputError, match="delivery"):
        Layout([[0, 0]], [[9, 0]], delivery=delivery)


def test_a_command_says_in_one_line_what_it_understood(tmp_path, capsys):
    (tmp_path / "site.csv").write_text(f"{HEADER},owner,pdr\n0,0,9,0,ops,\n0,0,0,50000,ops,0.3")
    (tmp_path / "policy.csv").write_text("block_access,slot_access,post_access\n1,1,1")
    with warnings.catch_warnings(action="ignore"):
        main(["predict", f"--layout={tmp_path}/site.csv", f"--policy={tmp_path}/policy.csv"])
    of_policy, *_, line = capsys.readouterr().err.splitlines()
    assert of_policy == "Policy: one row, for every block. Columns ignored: none."
    for words in ["2 links, 9 to 50,000 m", "no heights", "on 1: 30%", "(10 W)", "1e-17 W"]:
        assert words in line
    assert line.endswith("Columns ignored: 'owner'.")


@pytest.mark.parametrize("links", [200_001, 300_000])
def test_an_oversize_layout_is_refused_in_words_about_layouts(read, links):
    with pytest.raises(InputError, match=r"layout.*split the site"):
        read(HEADER + "\n0,0,9,0" * links)
