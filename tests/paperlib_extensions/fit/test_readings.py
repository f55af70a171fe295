import pytest

from paperlib import Scenario
from paperlib.base.locations import DATA
from paperlib_extensions.fit.readings import read_readings

HEADER = "figure,curve,v,block,value\n"
CLEAN = HEADER + "4b,block_access,3,1.25,0.5\n4c,controllable,4,,1\n5,limit,3,,10.5\n"
ROWS = [
    ["4b", "block_access", 3, 1.25, 0.5],
    ["4c", "controllable", 4, 0, 1],
    ["5", "limit", 3, 0, 10.5],
]
# As WebPlotDigitizer writes it: names over pairs of columns, then the axes, then ragged rows.
EXPORT = "4b block_access,,Fig. 4(c) controllable,,5 limit v3,\n"
EXPORT += "X,Y,X,Y,X,Y\n1.25,0.5,3.97,1.02,212.4,10.5\n"


def read(path):
    table = read_readings(path, Scenario()).fillna(0)
    return table[["figure", "curve", "v", "block", "value"]].to_numpy().tolist()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        ("Relevé\n" + CLEAN.replace(",", ";").replace(".", ",")).encode("cp1252"),
        CLEAN.upper().replace("4B", "Fig. 4(b)").replace("_", " ").replace("\n5,", "\n5.0,"),
        CLEAN.replace("access,3,", "access,,") + "5,limit,4,,\n",
        EXPORT,
        EXPORT.replace(",", ";").replace(".", ",").replace("Fig,", "Fig").encode("utf-8-sig"),
    ],
)
def test_ordinary_files_read_like_clean_ones(write, content):
    assert read(write(content, "r.csv")) == ROWS


def test_datasets_of_different_lengths(write):
    rows = read(write(EXPORT + "2.1,-0.01,,,,\n", "r.csv"))
    assert rows == [ROWS[0], ["4b", "block_access", 3, 2.1, 0], *ROWS[1:]]


def test_tolerances(write):
    text = "figure,curve,v,value,tolerance\n5,limit,3,10,\n5,limit,3,10,2\n5,limit,3,10,5%\n"
    table = read_readings(write(text + "4c,controllable,3,0.5,\n", "r.csv"), Scenario())
    assert table["tolerance"].tolist() == pytest.approx([0.6, 2, 0.5, 0.06])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + "6,limit,3,,10", "row 2: figure must be one of 4a, 4b, 4c, 5"),
        (HEADER + "5,limits,3,,10", "did you mean 'limit'"),
        (HEADER + "5,limit,,,10", "v is empty"),
        (HEADER + "5,limit,2.5,,10", "v must be a whole number from 1 to 5"),
        (HEADER + "5,limit,3,,0", "limit must be above 0"),
        (HEADER + "4a,controllable,2,3,35", "a probability"),
        (HEADER + "4a,controllable,2,,0.3", "block is empty"),
        (HEADER + "5,control_latency,2,500,3", "block must be in"),
        (HEADER + "4c,controllable,2,9,0.3", "leave block empty"),
        (HEADER[:-1] + ",tolerence\n5,limit,3,,10,1", "did you mean 'tolerance'"),
        (
            EXPORT.replace("4b block_access", "Default Dataset"),
            "name the dataset 'Default Dataset'",
        ),
        (EXPORT.replace("X,Y", "Y,X"), "in pairs"),
        (EXPORT + "2.1,,,,,\n", "row 4, column 2 is empty"),
        (EXPORT.replace(" v3", ""), "column 5: v is empty"),
        ((DATA / "readings/template.csv").read_text(), "has no readings"),
    ],
)
def test_a_wrong_file_is_named_with_its_cause(write, content, message):
    with pytest.raises(ValueError, match=f"r.csv: .*{message}"):
        read(write(content, "r.csv"))


@pytest.mark.parametrize(
    "text",
    [
        "Default Dataset,,5 limit v3,\nX,Y,X,Y\n,,200,7.5\n",
        "5 limit (v=3),\nX,Y\n200,7.5\n",
        '"Fig. 5: limit, v = 3",\nX,Y\n200,7.5\n',
        "5 limit [3],\nX,Y\n200,7.5\n",
        "4c control_latency,\nLabel,Y\nv=3,7.5\n",
        "x,5 limit v3\n200,7.5\n",
        "x,Curve1\nx,5 limit v3\n200,7.5\n",
    ],
)
def test_a_digitisers_export_is_read_as_it_is(tmp_path, text):
    (tmp_path / "export.csv").write_text(text)
    table = read_readings(tmp_path / "export.csv", Scenario())
    assert table[["v", "value"]].to_numpy().tolist() == [[3, 7.5]]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"1.5, 0.8\n2.5, 0.1\n", "single dataset.*Export All Data"),
        (b'{"version":[4,2],"datasetColl":[]}', "project.*Export All Data"),
        (b"wpd/".ljust(257, b"\0") + b"ustar", "project.*Export All Data"),
        (b"4c controllable,\nLabel,Y\nBar0,0.4\n", "'Bar0' has no position.*X-Y"),
        (b"x,Curve1\n2,0.4\n", "name the dataset 'Curve1'"),
    ],
)
def test_any_other_file_of_a_digitiser_is_told_what_to_export(tmp_path, content, words):
    (tmp_path / "export").write_bytes(content)
    with pytest.raises(ValueError, match=words):
        read_readings(tmp_path / "export", Scenario())


def test_engauge_curves_that_share_their_x_are_refused(tmp_path):
    (tmp_path / "export.csv").write_text("x,4b block_access,4b slot_access\n2,0.8,0.1\n")
    with pytest.raises(ValueError, match="One curve on each line"):
        read_readings(tmp_path / "export.csv", Scenario())


@pytest.mark.filterwarnings("error")
def test_limits_with_three_decimals_get_no_warning_from_the_whole_numbers_beside_them(write):
    text = "figure,curve,v,block,value\n5,limit,2,,1.219\n5,limit,3,,1.875\n"
    assert read_readings(write(text, "r.csv"), Scenario())["value"].tolist() == [1.219, 1.875]
