"""A workbook's cells are taken as they are, or refused by their address."""

import datetime
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pytest

from paperlib import Layout, Scenario, read_policy
from paperlib.base.validation import InputError
from paperlib_extensions.fit.readings import read_readings
from paperlib_io.commands.cli import main
from tests.oracles.workbooks import (
    DIVISION_BY_ZERO,
    FORMATS,
    NOT_AVAILABLE,
    UNCALCULATED,
    HiddenRow,
    Merged,
    Percent,
    Shown,
    write_workbook,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
LAYOUT = ["name", "controller_x", "controller_y", "actuator_x", "actuator_y", "delivery"]
POLICY = ["block_access", "slot_access", "post_access"]
PUMP, VALVE = ["pump", 3, 7, 20, 5], ["valve", 60, 10, 48, 28]


@pytest.fixture(params=FORMATS)
def workbook(request, tmp_path):
    path = tmp_path / f"book{request.param}"
    return lambda hidden=(), **sheets: write_workbook(path, sheets, hidden)


def edited(path, part, old, new):
    with ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    parts[part] = parts[part].replace(old, new)
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def test_a_number_is_never_parsed_whatever_the_text_around_it(workbook):
    rows = [LAYOUT, [7, 1.125, 1100.5, 21.375, "1.130,5", Percent(0.875)]]
    layout = Layout.from_file(workbook(Site=rows), decimal="comma")
    assert layout.controllers.tolist() == [[1.125, 1100.5]]
    assert layout.actuators.tolist() == [[21.375, 1130.5]]
    assert (layout.names, layout.delivery.tolist()) == (("7",), [0.875])


def test_a_percentage_is_divided_by_100_once(workbook):
    rows = [[f"{name} (%)" for name in POLICY], [Percent(0.5), 1, "25%"]]
    assert read_policy(workbook(Policy=rows)).to_numpy().tolist() == [[0.5, 0.01, 0.25]]


def test_a_tolerance_that_is_shown_in_percent_is_relative(workbook):
    rows = [["figure", "curve", "v", "value", "tolerance"]]
    rows += [[5, "limit", 3, 200, Percent(0.05)], [5, "limit", 4, 200, 0.05]]
    assert read_readings(workbook(Points=rows), Scenario())["tolerance"].tolist() == [10, 0.05]


@pytest.mark.parametrize("column", [0, 2, 5])
@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (DIVISION_BY_ZERO, "the error '#DIV/0!'"),
        (datetime.date(2020, 1, 2), "a date"),
        (UNCALCULATED, "a formula that was never calculated"),
    ],
)
def test_a_cell_with_no_value_is_refused_by_its_address(workbook, cell, words, column):
    faulty = ["valve", 60, 10, 48, 28, 0.9]
    faulty[column] = cell
    path = workbook(Site=[["Site"], LAYOUT, ["pump", 0, 0, 20, 5, 0.8], faulty])
    if path.suffix == ".xls" and cell == UNCALCULATED:
        pytest.skip("this format does not record that")
    with pytest.raises(InputError, match=f"cell {'ABCDEF'[column]}4, .* holds {words}"):
        Layout.from_file(path)


def test_a_formula_with_a_placeholder_of_0_is_refused(tmp_path):
    path = write_workbook(tmp_path / "p.xlsx", {"Policy": [POLICY, [1, UNCALCULATED, 1]]})
    with pytest.raises(InputError, match=r"cell B2, .* never calculated"):
        read_policy(edited(path, "xl/worksheets/sheet1.xml", b"<v />", b"<v>0</v>"))
    calculated = edited(path, "xl/workbook.xml", b'fullCalcOnLoad="1"', b"")
    assert read_policy(calculated).to_numpy().tolist() == [[1, 0, 1]]


def test_a_command_names_everything_that_it_left_out(workbook, capsys):
    rows = [["Plan"], [*POLICY, "checked"], [1, 1, 1, datetime.date(2020, 1, 2), "", "stray"]]
    assert main(["evaluate", f"--policy={workbook(Notes=[['block']], Policy=rows)}"]) == 0
    assert capsys.readouterr().err == (
        "Policy: one row, for every block. Sheet read: 'Policy'. Columns ignored: 'checked', "
        "column F, which has no name. Rows skipped: the title 'Plan' in row 1. "
        "Sheets ignored: 'Notes'.\n"
    )


def test_two_sheets_with_a_table_are_both_named(workbook):
    with pytest.raises(InputError, match="sheets 'Old', 'New'"):
        read_policy(workbook(Old=[POLICY, [0, 0, 0]], New=[POLICY, [1, 1, 1]]))


def test_a_workbook_that_was_cut_short_gets_a_message(workbook):
    path = workbook(Policy=[POLICY, [1, 1, 1]])
    path.write_bytes(path.read_bytes()[:400])
    with pytest.raises(InputError, match="is damaged"):
        read_policy(path)


def test_a_far_stray_cell_is_refused_by_its_address(tmp_path):
    rows = [POLICY, [1, 1, 1], *[[]] * 8_997, [""] * 9_999 + ["stray"]]
    for suffix in (".xlsx", ".ods"):
        with pytest.raises(InputError, match=r"'Policy'.*NTP9000.*limit"):
            read_policy(write_workbook(tmp_path / f"p{suffix}", {"Policy": rows}))


def test_a_row_that_is_repeated_a_billion_times_is_refused(tmp_path):
    path = write_workbook(tmp_path / "p.ods", {"Policy": [POLICY]})
    repeated = b'<table:table-row table:number-rows-repeated="1000000000">'
    with pytest.raises(InputError, match=r"rows.* 1,000,000,000"):
        read_policy(edited(path, "content.xml", b"<table:table-row>", repeated))


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#¡VALOR!"])
def test_an_error_that_excel_saved_as_zero_is_refused(tmp_path, error):
    path = write_workbook(tmp_path / "p.ods", {"Policy": [POLICY, [1, 0, 1]]})
    too_narrow = edited(path, "content.xml", b">0<", b">###<")
    assert read_policy(too_narrow).to_numpy().tolist() == [[1, 0, 1]]
    with pytest.raises(InputError, match=f"cell B2, .* the error '{error}'"):
        read_policy(edited(path, "content.xml", b"###", error.encode()))


def test_not_available_means_not_measured_as_in_a_csv(workbook):
    layout = Layout.from_file(workbook(Site=[LAYOUT, [*PUMP, NOT_AVAILABLE], [*VALVE, 0.9]]))
    np.testing.assert_equal(layout.delivery, [np.nan, 0.9])


def test_a_unit_in_the_number_format_is_applied(workbook):
    row = ["pump", 0, Shown(0, "ft"), Shown(100, "ft"), Shown(250, "cm"), Shown(0.5, "%")]
    layout = Layout.from_file(workbook(Site=[LAYOUT, row]))
    assert (layout.actuators.tolist(), layout.delivery.tolist()) == ([[30.48, 2.5]], [0.005])


def test_a_format_that_shows_thousands_does_not_change_the_unit(workbook):
    row = ["pump", *(Shown(metres, "km", in_thousands=True) for metres in (1200, 300, 1250, 340))]
    assert Layout.from_file(workbook(Site=[LAYOUT[:5], row])).actuators.tolist() == [[1250, 340]]


def test_a_length_with_no_unit_among_feet_is_refused(workbook):
    in_feet = ["pump", *(Shown(feet, "ft") for feet in PUMP[1:])]
    with pytest.raises(InputError, match="cell E3 has no unit"):
        Layout.from_file(workbook(Site=[LAYOUT, in_feet, [*in_feet[:4], 9]]))


@pytest.mark.parametrize(
    ("typed", "unit", "words"), [(" (m)", "ft", "shows another"), ("", "px", "'px'")]
)
def test_a_format_that_cannot_be_applied_is_refused(workbook, typed, unit, words):
    rows = [[name + typed for name in LAYOUT[1:5]], [Shown(x, unit) for x in PUMP[1:]]]
    with pytest.raises(InputError, match=words):
        Layout.from_file(workbook(Site=rows))


def test_a_hidden_sheet_never_wins_over_a_visible_table(workbook):
    sheets = {"New": [POLICY, [1, 1, 1]], "Old": [POLICY, [0, 0, 0]]}
    assert read_policy(workbook(["Old"], **sheets)).to_numpy().tolist() == [[1, 1, 1]]
    sheets["New"][0] = ["B", "S", "C"]
    with pytest.raises(InputError, match=r"hidden sheet 'Old'.*header"):
        read_policy(workbook(["Old"], **sheets))


def test_a_hidden_table_behind_a_cover_is_refused(workbook):
    with pytest.raises(InputError, match="hidden sheet 'Data'"):
        read_policy(workbook(["Data"], Cover=[["Plan", 2025]], Data=[POLICY, [1, 1, 1]]))


def test_a_hidden_link_is_refused_and_a_hidden_title_is_not(workbook):
    with pytest.raises(InputError, match=r"hidden.*\(row 3\)"):
        Layout.from_file(workbook(Site=[LAYOUT, PUMP, HiddenRow(VALVE)]))
    assert len(Layout.from_file(workbook(Site=[HiddenRow(["Draft"]), LAYOUT, PUMP, VALVE]))) == 2


def test_an_xls_formula_with_no_result_is_not_taken_for_an_empty_cell(tmp_path):
    path = write_workbook(tmp_path / "site.xls", {"Site": [LAYOUT, [*PUMP, UNCALCULATED]]})
    with pytest.raises(InputError, match=r"cell F2.*never calculated"):
        Layout.from_file(path)


def test_a_merged_cell_holds_for_every_link_that_it_covers(workbook):
    rows = [LAYOUT, [*PUMP, Merged(0.6, 2, 1)], VALVE, ["crane", Merged(9, 1, 2), "", 30, 70, 1]]
    layout = Layout.from_file(workbook(Site=rows))
    assert (layout.delivery.tolist(), layout.controllers[2].tolist()) == ([0.6, 0.6, 1], [9, 9])


def test_cells_that_are_merged_for_looks_add_no_link(workbook):
    tall = [Merged(cell, 2, 1) for cell in PUMP]
    rows = [[Merged("Site", 1, 5)], LAYOUT[:5], tall, [], VALVE, [Merged("# by tape", 1, 5)]]
    assert Layout.from_file(workbook(Site=rows)).names == ("pump", "valve")


@pytest.mark.parametrize("column", [1, 4, 30])
def test_a_table_may_start_in_any_column(workbook, column):
    rows = [[""] * column + row for row in (LAYOUT[:5], PUMP, ["# moved"], LAYOUT[:5], VALVE)]
    assert Layout.from_file(workbook(Site=rows)).names == ("pump", "valve")


def test_a_list_of_nodes_is_no_second_layout(workbook):
    nodes = [["name", "x", "y", "lat", "lon", "easting"], ["gateway", 3, 7, 50.1, 6.1, 1]]
    assert Layout.from_file(workbook(Nodes=nodes, Links=[LAYOUT[:5], PUMP])).names == ("pump",)


def test_a_note_may_have_a_date(workbook):
    rows = [POLICY, [1, 1, 1], [], ["Agreed", datetime.date(2025, 5, 1)]]
    with pytest.warns(UserWarning, match="the note 'Agreed 2025-05-01'"):
        assert len(read_policy(workbook(Policy=rows))) == 1


def test_a_heading_of_two_rows_is_named(workbook):
    ends = [Merged("name", 2, 1), Merged("Controller", 1, 2), "", Merged("Actuator", 1, 2)]
    with pytest.raises(InputError, match="two-row heading, which begins in row 1"):
        Layout.from_file(workbook(Site=[ends, ["", "x", "y", "x", "y"], PUMP]))
