import numpy as np
import pytest
from numpy.testing import assert_allclose

from paperlib import Layout, Scenario, predict_links
from paperlib_extensions.network.layout import link_lengths

METRES = "controller_x,controller_y,actuator_x,actuator_y"
DEGREES = "controller_lat,controller_lon,actuator_lat,actuator_lon"
CLEAN = METRES + "\n0,0,30.5,0\n0,0,0,40\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.upper().replace("_", " ").replace(",", "\t").encode("utf-16"),
        ("Hall 3\n" + CLEAN.replace(",", ";").replace(".", ",")).encode("cp1252"),
        "# " + CLEAN.replace(",", " "),
        f"controller_id,{METRES},actuator_type,frame\ng,0,0,30.5,0,valve,1\ng,0,0,0,40,pump,1\n",
    ],
)
def test_ordinary_files_read_like_clean_ones(write, content):
    layout = Layout.from_file(write(content, "site.csv"))
    assert np.c_[layout.controllers, layout.actuators].tolist() == [[0, 0, 30.5, 0], [0, 0, 0, 40]]


def test_coordinates_in_the_millions_change_nothing():
    ends = np.array([[0, 0], [30, 5]]), np.array([[25, 0], [8, 9]])
    near, far = (
        predict_links(Scenario(blocks=5), (1, 1, 0), layout=Layout(*(end + shift for end in ends)))
        for shift in (0, np.array([512_345.6, 5_412_345.6]))
    )
    assert_allclose(near.iloc[:, 2:], far.iloc[:, 2:], rtol=1e-8)


@pytest.mark.parametrize("longitude", [4.37, 179.9995])
def test_degrees_become_metres(write, longitude):
    # On WGS 84 at 60° a degree is 111,412 m of latitude and 55,800 m of longitude.
    east = (longitude + 0.001 + 180) % 360 - 180
    rows = f"\n60,{longitude},60.001,{longitude}\n60,{longitude},60,{east}"
    layout = Layout.from_file(write(DEGREES.replace("_lon", "_longitude") + rows, "site.csv"))
    assert_allclose(layout.actuators - layout.controllers, [[0, 111.412], [55.8, 0]], atol=0.01)


def test_nodes_may_share_a_place_if_their_heights_differ(write):
    text = f"name,{METRES},controller_z,actuator_z\nhoist,5,5,5,5,9,1\n"
    layout = Layout.from_file(write(text, "site.csv"))
    assert (layout.names, link_lengths(layout).tolist()) == (("hoist",), [8])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "5,5,5,5", "row 4: the link has length zero.*controller_z"),
        (METRES + "\n4.3700,52.0010,4.3705,52.0012", "look like degrees.*controller_lon"),
        ("id,x,y\n1,0,0\n2,5,5", "lists nodes.*controller_x.*actuator_y"),
        ("node,latitude,longitude\n1,52,4", "lists nodes"),
        (METRES + ",controller_z\n0,0,1,1,3", "lacks the column actuator_z"),
        (METRES.removesuffix(",actuator_y") + "\n0,0,1", "lacks the column actuator_y"),
        (DEGREES + "\n5412345,512345,5412365,512345", "row 2: controller_lon, in degrees"),
        (DEGREES + "\n52,4,0,0", "spans over"),
        (CLEAN + "1,,2,2", "row 4: controller_y is empty"),
        (METRES, "no rows"),
    ],
)
def test_a_wrong_file_is_named_with_its_cause(write, content, message):
    with pytest.raises(ValueError, match=f"site.csv: .*{message}"):
        Layout.from_file(write(content, "site.csv"))


@pytest.mark.parametrize(
    ("ends", "names", "message"),
    [
        (([[0, 0]], [[0, 0]]), ["lift"], "'lift' has length zero"),
        (([[0, 0]], [[1, 0], [2, 0]]), None, "repeating a shared gateway"),
        (([0, 0], [1, 1]), None, "N×2 or N×3"),
        (([[0, np.nan]], [[1, 1]]), None, "finite"),
        (([[0, 0]], [[1, 1]]), ["a", "b"], "2 entries for 1 links"),
    ],
)
def test_wrong_arrays(ends, names, message):
    with pytest.raises(ValueError, match=message):
        Layout(*ends, names=names)


@pytest.mark.parametrize("word", ["height", "alt", "elevation"])
def test_heights_under_other_names_count(write, word):
    text = f"{METRES},controller_{word},actuator_{word}\n0,0,3,0,5,1\n"
    assert link_lengths(Layout.from_file(write(text, "site.csv"))).tolist() == [5]


def test_a_link_that_is_far_longer_than_the_others_is_pointed_out(write):
    with pytest.warns(UserWarning, match=r"link 1 is 111,2.. m long"):
        Layout.from_file(write(f"{DEGREES}\n48.1,11,48.1002,11\n48.1,11,49.1001,11", "site.csv"))


def test_degrees_are_noticed_in_arrays_and_beside_a_missing_position():
    with pytest.raises(ValueError, match="look like degrees"):
        Layout([[11.5, 48.1]] * 3, [[11.5, 48.1002], [11.5001, 48.1], [0, 0]])
