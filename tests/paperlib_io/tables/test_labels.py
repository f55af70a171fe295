"""Labels, masks and units are read or refused, and never dropped."""

from collections import namedtuple

import numpy as np
import pandas as pd
import pytest

from paperlib import Layout, Plant, Scenario, control_latency_pmf, evaluate, optimize, predict_links
from paperlib.base.validation import InputError

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
SCENARIO, IN_ORDER = Scenario(blocks=2), (0.2, 0.5, 0.9)
REVERSED = {"post_access": 0.9, "slot_access": 0.5, "block_access": 0.2}
CONTROLLERS = pd.DataFrame({"x": [0, 60], "y": [5, 10]}, ["pump", "valve"])
ACTUATORS = pd.DataFrame({"x": [20, 48], "y": [7, 28]}, ["pump", "valve"])


class ColumnTable:
    """What polars and Arrow offer: columns by name, and an array with no names."""

    def __init__(self, columns):
        self.columns, self._values = list(columns), columns

    def __getitem__(self, name):
        return self._values[name]

    def __array__(self, *options, **named):
        return np.transpose(list(self._values.values()))


class LabelledArray:
    """What xarray offers."""

    dims = coords = ("link", "axis")

    def __init__(self, table):
        self.to_pandas, self.__array__ = table.copy, table.__array__


class InFeet(np.ndarray):
    """What pint offers."""

    units = "foot"


@pytest.mark.parametrize(
    "policy",
    [
        REVERSED,
        pd.Series(REVERSED),
        pd.Series(REVERSED).rename(str.upper),
        pd.Series(REVERSED | {"objective": 0.7}),
        namedtuple("Row", REVERSED)(**REVERSED),
        [REVERSED, pd.Series(REVERSED)],
        {name: [value, value] for name, value in REVERSED.items()},
        pd.Series(IN_ORDER),
        ColumnTable({name: [value] for name, value in REVERSED.items()}),
        LabelledArray(pd.Series(REVERSED)),
    ],
)
def test_a_policy_is_read_by_its_labels(policy):
    for function in (evaluate, control_latency_pmf):
        np.testing.assert_array_equal(function(SCENARIO, policy), function(SCENARIO, IN_ORDER))


def test_a_row_of_a_result_holds_for_every_block():
    row = optimize(Scenario(blocks=9)).reset_index().iloc[-1]
    table = evaluate(SCENARIO, row)
    assert table["post_access"].tolist() == [row["post_access"]] * 2


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        (pd.Series(IN_ORDER, ["post_access", "slot_access", "b"]), "lacks the label block_access"),
        (pd.Series(IN_ORDER, ["S", "B", "C"]), "unknown 's'"),
        (pd.Series(REVERSED | {"score": 0.7}), "unknown 'score'"),
        (np.ma.array(IN_ORDER, mask=[0, 1, 0]), "slot_access"),
        ([IN_ORDER, np.ma.array(IN_ORDER, mask=[0, 0, 1])], "block 2: post_access"),
        (pd.Series(IN_ORDER, ["block_access"] * 3), "block_access twice"),
        (REVERSED | {"post_blok_access": 0.5}, "did you mean 'post_block_access'"),
        (REVERSED | {"block_access": [1, 1], "slot_access": [1]}, "equal length"),
    ],
)
def test_labels_that_leave_a_doubt_are_refused(policy, words):
    with pytest.raises(InputError, match=words):
        evaluate(SCENARIO, policy)


@pytest.mark.parametrize("order", [["pump", "valve"], ["valve", "pump"]])
def test_access_for_each_link_goes_by_name_and_needs_names_or_positions(order):
    ends = CONTROLLERS.loc[order], ACTUATORS.loc[order]
    policy = {
        "slot_access": [0, 1],
        "block_access": [0, 0],
        "link": [1, 0],
        "name": ["valve", "pump"],
    }
    links = predict_links(SCENARIO, policy, layout=Layout(*ends, names=order)).set_index("name")
    assert links["block_success"].round(3).to_dict() == {"pump": 1, "valve": 0}
    with pytest.raises(InputError, match="its own name"):
        predict_links(SCENARIO, policy, layout=Layout(*ends))


@pytest.mark.parametrize(
    "actuators",
    [
        ACTUATORS[["y", "x"]],
        ACTUATORS[["y", "x"]].add_prefix("Actuator "),
        ACTUATORS[["y", "x"]].set_axis(["northing", "easting"], axis=1),
        ACTUATORS[["y", "x"]].add_suffix(" (cm)") * 100,
        ACTUATORS[::-1],
        ACTUATORS.reset_index(names="name"),
        CONTROLLERS.add_prefix("controller_").join(ACTUATORS.add_prefix("actuator_")),
        {"y": [7, 28], "x": [20, 48]},
        [{"y": 7, "x": 20}, pd.Series({"y": 28, "x": 48})],
        ColumnTable({"y (cm)": [700, 2800], "x (cm)": [2000, 4800]}),
        LabelledArray(ACTUATORS[["y", "x"]][::-1]),
        ACTUATORS.set_axis([1, 0]),
    ],
)
def test_positions_are_read_by_their_labels(actuators):
    np.testing.assert_allclose(Layout(CONTROLLERS, actuators).actuators, [[20, 7], [48, 28]])


def test_ends_that_are_picked_from_one_list_of_nodes_pair_by_position():
    layout = Layout(CONTROLLERS, CONTROLLERS[::-1])
    assert layout.actuators.tolist() == [[60, 10], [0, 5]]


@pytest.mark.parametrize(
    "delivery", [{"valve": 0.5}, pd.Series({"valve": 0.5, "pump": None}), pd.Series([None, 0.5])]
)
def test_delivery_goes_by_the_names_of_the_links(delivery):
    by_index = Layout(CONTROLLERS, ACTUATORS, delivery=delivery)
    by_names = Layout(
        CONTROLLERS.values, ACTUATORS[::-1], names=["pump", "valve"], delivery=delivery
    )
    for layout in (by_index, by_names):
        np.testing.assert_equal(layout.delivery, [np.nan, 0.5])
        assert layout.actuators.tolist() == [[20, 7], [48, 28]]


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_delivery_for_an_unknown_link_is_refused(kind):
    with pytest.raises(InputError, match="'valve'"):
        Layout(CONTROLLERS, ACTUATORS, delivery=kind({"pump": 0.9, "valv": 0.5}))


@pytest.mark.parametrize(
    "delivery",
    [
        np.ma.array([0, 5]) / np.ma.array([0, 10]),
        [pd.NA, 0.5],
        pd.Series([None, 0.5], dtype="Float64"),
        pd.Series([0.5, None], [102, 101]),
        {102: 0.5},
    ],
)
def test_a_missing_delivery_is_not_measured_and_numbers_may_be_names(delivery):
    layout = Layout(CONTROLLERS.values, ACTUATORS.values, names=[101, 102], delivery=delivery)
    np.testing.assert_equal(layout.delivery, [np.nan, 0.5])


def test_columns_of_one_sorted_table_stay_in_its_order():
    site = pd.DataFrame({"id": [1, 0], "x": [0, 60], "y": 5, "pdr": [0.2, 0.9]})[::-1]
    ends = site[["x", "y"]], site[["x", "y"]] + 20
    layout = Layout(*ends, names=site["id"], delivery=site["pdr"])
    assert (layout.names, layout.delivery.tolist()) == (("0", "1"), [0.9, 0.2])
    with pytest.raises(InputError, match="sort_index"):
        Layout(*ends, delivery=site["pdr"].sort_index())


def test_a_missing_name_is_no_name():
    assert Layout(CONTROLLERS, ACTUATORS, names=pd.Series(["pump", None])).names == ("pump", "")


@pytest.mark.parametrize(
    ("actuators", "words"),
    [
        (ACTUATORS.to_numpy().view(InFeet), "foot"),
        (list(ACTUATORS.to_numpy().view(InFeet)), "foot"),
        (ACTUATORS.add_suffix(" (rod)"), "rod"),
        (ACTUATORS.set_axis(["north_ft", "east_ft"], axis=1), "north_ft"),
    ],
)
def test_positions_that_we_would_misread_are_refused(actuators, words):
    with pytest.raises(InputError, match=words):
        Layout(CONTROLLERS, actuators)


def test_the_states_of_a_plant_must_be_in_one_order():
    states = ["place", "speed"]
    A, B = pd.DataFrame([[1, 1], [0, 1]], states, states), pd.Series([0.5, 1], states)
    assert Plant(A, B, discrete=True).B.ravel().tolist() == [0.5, 1]
    with pytest.raises(InputError, match="order"):
        Plant(A, B[::-1], discrete=True)
