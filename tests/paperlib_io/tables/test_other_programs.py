"""Tables as R, MATLAB, Julia and NumPy write them."""

import io
from itertools import product

import numpy as np
import pytest

from paperlib import Layout, read_policy

NAMES = ["controller_x", "controller_y", "actuator_x", "actuator_y"]
LINKS = [[3, 1, 25, 9], [50, 7, 61.5, 30], [90, -14, 77, -2]]
ACCESS = [[0.25, 0, 0.125], [0, 1, 0.75]]


def read(path):
    layout = Layout.from_file(path)
    return np.hstack([layout.controllers, layout.actuators])


def as_r_writes(names, rows, separator, row_names="123", quote='"'):
    def cell(value):
        return f"{quote}{value}{quote}" if isinstance(value, str) else str(value)

    lines = [names, *([name, *row] for name, row in zip(row_names, rows, strict=False))]
    return "".join(separator.join(map(cell, line)) + "\n" for line in lines)


@pytest.mark.parametrize(
    ("separator", "row_names"), list(product(" \t,;", ["123", "725", ["pump", "fan", "a b"]]))
)
@pytest.mark.parametrize("last", [{}, {"note": ""}, {"note": "new"}, {"floor_plan": 12}])
@pytest.mark.filterwarnings("ignore:ignored")
def test_the_row_names_of_r(write, separator, row_names, last):
    rows = [[*link, *last.values()] for link in LINKS]
    text = as_r_writes([*NAMES, *last], rows, separator, row_names)
    assert read(write(text)).tolist() == LINKS


def test_row_names_before_names_and_before_a_policy(write):
    rows = [[name, *link] for name, link in zip("abc", LINKS, strict=True)]
    for quote in ('"', ""):
        path = write(as_r_writes(["name", *NAMES], rows, " ", quote=quote))
        assert (Layout.from_file(path).names, read(path).tolist()) == (tuple("abc"), LINKS)
    text = as_r_writes(["block_access", "slot_access", "post_access"], ACCESS, " ")
    assert read_policy(write(text)).to_numpy().tolist() == ACCESS


@pytest.mark.parametrize("separator", " ,\t")
def test_bare_row_numbers_may_be_positions_so_the_header_must_tell(write, separator):
    text = as_r_writes(NAMES, LINKS, separator, quote="")
    with pytest.raises(ValueError, match="row names"):
        read(write(text))
    assert read(write(f"row{separator}{text}")).tolist() == LINKS


@pytest.mark.parametrize("last", ["note", "pdr"])
@pytest.mark.parametrize("row_names", ["123", "312", "257"])
def test_bare_row_numbers_before_an_empty_last_column_are_refused(write, last, row_names):
    text = as_r_writes([*NAMES, last], [[*link, ""] for link in LINKS], ",", row_names, quote="")
    with pytest.raises(ValueError, match="row name"):
        read(write(text))
    assert read(write(f"row,{text}")).tolist() == LINKS


@pytest.mark.parametrize("first", [{}, {"name": '"{}"'}, {"link": "{}"}])
@pytest.mark.filterwarnings("error")
def test_a_separator_at_the_end_of_each_row_is_no_row_name(write, first):
    rows = [[*(form.format(n) for form in first.values()), *row] for n, row in enumerate(LINKS, 1)]
    lines = [",".join([*first, *NAMES]), *(",".join(map(str, row)) + "," for row in rows)]
    assert read(write("\n".join(lines))).tolist() == LINKS


def test_quotes_around_a_first_position_make_no_row_name(write):
    lines = [f'"{x}",{",".join(map(str, rest))},7,' for x, *rest in reversed(LINKS)]
    assert read(write("\n".join([",".join([*NAMES, "cost"]), *lines]))).tolist() == LINKS[::-1]


@pytest.mark.parametrize("form", ["{}..{}.", "{}.{}.", "{}_{}_", "{}..in.{}."])
@pytest.mark.parametrize(("unit", "metres"), [("ft", 0.3048), ("in", 0.0254), ("m", 1)])
@pytest.mark.parametrize("joint", "_.")
def test_a_unit_whose_brackets_were_replaced(write, form, unit, metres, joint):
    names = [form.format(name.replace("_", joint), unit) for name in NAMES]
    text = "\n".join(",".join(map(str, row)) for row in [names, *LINKS])
    assert read(write(text)) == pytest.approx(np.array(LINKS) * metres)


@pytest.mark.parametrize("word", ["missing", "nothing", "<missing>", "<NA>"])
def test_a_word_for_not_measured(write, word):
    text = f"{','.join(NAMES)},delivery\n0,0,9,9,{word}\n50,0,60,9,0.7"
    np.testing.assert_equal(Layout.from_file(write(text)).delivery, [np.nan, 0.7])


@pytest.mark.parametrize("delimiter", [",", ", ", ";", "\t", " "])
@pytest.mark.parametrize("comments", ["# ", ""])
def test_savetxt_with_spaces_in_its_header(write, delimiter, comments):
    text, header = io.StringIO(), "block_access slot_access post_access"
    np.savetxt(text, ACCESS, delimiter=delimiter, header=header, comments=comments)
    assert read_policy(write(text.getvalue())).to_numpy().tolist() == ACCESS
