"""Every cell of a table is used or reported, and each cure that a message offers works."""

import os
import re
import subprocess
import sys

import numpy as np
import pytest

from paperlib import Layout, Scenario, read_policy
from paperlib.base.validation import InputError
from paperlib_extensions.fit.readings import read_readings_file
from paperlib_io.commands.cli import main

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
LAYOUT = "name,controller_x,controller_y,actuator_x,actuator_y"
GERMAN = LAYOUT.replace(",", ";")
POLICY = "block_access,slot_access,post_access"
LINKS = "a,3,7,21,15\nb,62,11,48,29\n"


@pytest.fixture
def ends(write):
    def of_layout(text, **options):
        layout = Layout.from_file(write(text, "site.csv"), **options)
        return np.hstack([layout.controllers, layout.actuators]).tolist()

    return of_layout


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f'"Item\nno.",{LAYOUT},remarks\n9,a,0,0,20,5,', [[0, 0, 20, 5]]),
        (f"{LAYOUT},notes\n#1,0,0,20,5,new\n#2,6,1,48,28", [[0, 0, 20, 5], [6, 1, 48, 28]]),
        (f'{LAYOUT}\na,"7,12,345.5",0,"7,12,365",0', [[712345.5, 0, 712365, 0]]),
        (f'"Hall 2 of the yard\n{LAYOUT}\na,0,0,20,5', [[0, 0, 20, 5]]),
        (f"Positions in m\n{LAYOUT}\n# by tape\na,0,0,20,5", [[0, 0, 20, 5]]),
        (f"{LAYOUT},pdr\na,21.375,10.250,41.375,15.125,0.95", [[21.375, 10.25, 41.375, 15.125]]),
        (f"{LAYOUT},pdr\na,3,7,20.512,5.127,0.95", [[3, 7, 20.512, 5.127]]),
        (f"{LAYOUT}\na,3,7,20.512,5.120", [[3, 7, 20.512, 5.12]]),
        (f"Hall M, 12 links, 2025\n{LAYOUT}\n#old,5,5\na,0,0,20,5", [[0, 0, 20, 5]]),
        (f"{LAYOUT},pdr\na,3,7,20.512,5.127,0.95".replace(",", "\t"), [[3, 7, 20.512, 5.127]]),
        (f"# metres, accurate to 5 cm\n{LAYOUT}\na,0,0,20,5\n# version,2", [[0, 0, 20, 5]]),
        (f"{LAYOUT[5:]},name,note\n3,7,20,5,001,new\n6,4,48,8,002", [[3, 7, 20, 5], [6, 4, 48, 8]]),
        (f"{LAYOUT},id\na,3,7,20,5,001\nb,6,4,48,8,002", [[3, 7, 20, 5], [6, 4, 48, 8]]),
        (f",,,,,{LAYOUT}\n,,,,,a,3,7,20,5\n,,,,,# by tape", [[3, 7, 20, 5]]),
    ],
)
def test_a_sound_table_is_read_with_no_warning(ends, text, expected):
    assert ends(text) == expected


def test_a_percent_sign_may_stand_in_front_or_in_the_heading(write):
    text = "block_access (%);slot_access (%);post_access\n50;1.;%25,5"
    assert read_policy(write(text, "p.csv")).to_numpy().tolist() == [[0.5, 0.01, 0.255]]


def test_minutes_of_arc_are_not_joined_to_the_degrees(ends):
    header = "controller_lon,controller_lat,actuator_lon,actuator_lat"
    with pytest.raises(InputError, match=r"row 2: .*'6°5.10'; .*decimal degrees"):
        ends(f"{header}\n6°5.10,4°2.30,6°5.12,4°2.31")


@pytest.mark.parametrize("note", ["Source: survey,,,,", "Surveyed,2025-05-01 10:30"])
def test_a_note_is_skipped_and_named(ends, note):
    with pytest.warns(UserWarning, match="in row 4"):
        assert ends(f"{LAYOUT}\n{LINKS}{note}") == [[3, 7, 21, 15], [62, 11, 48, 29]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"z,1,2,3,4\n{LAYOUT}\n{LINKS}", "row 1 has numbers"),
        (f"Positions [ft]\n{LAYOUT}\n{LINKS}", "names the unit ft"),
        (f"1 unit = 1 mm\n{LAYOUT}\n{LINKS}", "names the unit mm"),
        (f",in,in,in,in\n{LAYOUT}\n{LINKS}", "names the unit in"),
        (f"{LAYOUT}\n{LINKS}# all in millimetres", "names the unit millimetres"),
    ],
)
def test_a_skipped_row_that_would_change_the_result_is_refused(ends, text, words):
    with pytest.raises(InputError, match=words):
        ends(text)


def test_between_spaces_a_name_may_begin_like_a_comment(write):
    rows = [LAYOUT, "#1,0,0,20,5", "# 2 0 0 9", "#2,6,1,48,28", "# old 5 5 9 9"]
    assert Layout.from_file(write("\n".join(rows).replace(",", " "))).names == ("#1", "#2")


def test_the_cure_for_a_unit_in_the_title_gives_that_unit(ends):
    with pytest.raises(InputError, match=r"as in 'controller_x \(feet\)'"):
        ends(f"Positions in feet\n{LAYOUT}\na,0,0,100,0")
    cured = re.sub(r"(_[xy])", r"\1 (feet)", LAYOUT)
    assert ends(f"Positions in feet\n{cured}\na,0,0,100,0") == [[0, 0, 30.48, 0]]


def test_a_row_with_another_separator_is_no_note(ends):
    with pytest.raises(InputError, match="row 4: controller_x is empty"):
        ends(f"{LAYOUT}\n{LINKS}c;1;2;30;40")


def test_a_thousands_comma_with_no_quotes_is_noticed(ends):
    split = f"{LAYOUT},notes\na,1,010,200,1030,205"
    with pytest.raises(InputError, match=r"row 2: 1,010 .* remove any commas between thousands"):
        ends(f"{split}\nb,900,300,920,310")
    with pytest.raises(InputError, match="row 2: 1,010 may be one number"):
        ends(split)
    assert ends(split.replace("1,010", "1010")) == [[1010, 200, 1030, 205]]


@pytest.mark.parametrize(
    ("text", "mark", "x"),
    [
        (f"{LAYOUT}\na,1.010,1.010,1.040,1.035", "comma", 1010),
        (re.sub(r"(_[xy])", r"\1 (m)", LAYOUT) + "\na,1.010,1.010,1.040,1.035", "comma", 1010),
        (f"{GERMAN}\na;1,010;990;1,020;1,035", "point", 1010),
        (f"{GERMAN}\na;1.010;990;1.020;1.035", "comma", 1010),
        (f"{GERMAN}\na;1.010;990;1.020;1.035", "point", 1.01),
        (f"{GERMAN};pdr\na;1.010;1.010;1.020;1.035;0,95", "comma", 1010),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(ends, text, mark, x):
    with pytest.raises(InputError, match=f"--decimal {mark}"):
        ends(text)
    assert ends(text, decimal=mark)[0][0] == x


def test_positions_do_not_follow_another_column_without_a_word(ends):
    text = f"{GERMAN};pdr\na;21.375;10.250;41.375;15.125;0,95"
    with pytest.raises(InputError, match="whole table"):
        ends(text)
    with pytest.raises(InputError, match="'0,95'; you named the decimal point"):
        ends(text, decimal="point")
    assert ends(text.replace("0,95", "0.95"))[0][0] == 21.375


def test_an_unknown_decimal_mark_is_refused(ends):
    with pytest.raises(InputError, match="point, comma"):
        ends(f"{LAYOUT}\n{LINKS}", decimal=",")


def test_readings_account_for_their_rows_too(write):
    text = "Mine\nfigure;curve;v;block;value;by\n5,00;limit;3,00;;4,700;me\n5;limit;4;;;"
    readings, words = read_readings_file(write(text, "r.csv"), Scenario(), "comma")
    assert readings[["figure", "v", "value"]].to_numpy().tolist() == [["5", 3, 4.7]]
    assert words == (
        "Readings: 1. Rows with no value: 1. Columns ignored: 'by'. "
        "Rows skipped: the title 'Mine' in row 1."
    )


def test_the_option_may_suit_the_layout_and_not_the_policy(write, capsys):
    site = write(f"{LAYOUT}\na,1.010,1.010,1.040,1.050", "site.csv")
    policy = write(f"{POLICY}\n0.5,0.5,0.5", "p.csv")
    assert main(["predict", f"--policy={policy}", f"--layout={site}", "--decimal=comma"]) == 0
    assert "1 link, 50 m long" in capsys.readouterr().err
    assert main(["evaluate", f"--policy={policy}", "--decimal=comma"]) == 2


def test_a_command_warns_whatever_pythonwarnings_says(write):
    policy = write(f"{POLICY}\n1,1,1\nSource: us", "p.csv")
    command = [sys.executable, "-m", "paperlib", "evaluate", f"--policy={policy}"]
    for setting in ("ignore", "error"):
        environment = os.environ | {"PYTHONWARNINGS": setting}
        run = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
        assert "warning: p.csv: skipped the note" in run.stderr
