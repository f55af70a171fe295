"""Labels that we know count wherever they stand. Anything else goes by its position."""

from collections import namedtuple

import numpy as np
import pandas as pd
import pytest

from paperlib import Layout, Scenario, control_latency_pmf, evaluate, optimize, predict_links
from paperlib.base.validation import InputError

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
SCENARIO, IN_ORDER = Scenario(blocks=2), (0.2, 0.5, 0.9)
REVERSED = {"post_access": 0.9, "slot_access": 0.5, "block_access": 0.2}
CONTROLLERS = pd.DataFrame({"x": [0, 60], "y": [5, 10]}, ["pump", "valve"])
ACTUATORS = pd.DataFrame({"x": [20, 48], "y": [7, 28]}, ["pump", "valve"])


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
        pd.Series(IN_ORDER, ["B", "S", "C"]),
    ],
)
def test_a_policy_is_read_by_its_labels(policy):
    for function in (evaluate, control_latency_pmf):
        np.testing.assert_array_equal(function(SCENARIO, policy), function(SCENARIO, IN_ORDER))


def test_a_row_of_a_result_holds_for_every_block():
    row = optimize(Scenario(blocks=9)).reset_index().iloc[-1]
    table = evaluate(SCENARIO, row)
    assert table["post_access"].tolist() == [row["post_access"]] * 2


def test_an_unknown_label_keeps_its_position_with_a_warning():
    policy = pd.Series([0.5, 0.2, 0.9], ["slot_access", "block_access", "later"])
    with pytest.warns(UserWarning, match="'later' .* post_access"):
        assert evaluate(SCENARIO, policy).iloc[0, :3].tolist() == list(IN_ORDER)


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        (pd.Series(IN_ORDER, ["post_access", "slot_access", "b"]), "lacks the label block_access"),
        (pd.Series(IN_ORDER, ["block_access"] * 3), "block_access twice"),
        (REVERSED | {"post_blok_access": 0.5}, "did you mean 'post_block_access'"),
        (REVERSED | {"block_access": [1, 1], "slot_access": [1]}, "equal length"),
    ],
)
def test_labels_that_leave_a_doubt_are_refused(policy, words):
    with pytest.raises(InputError, match=words):
        evaluate(SCENARIO, policy)


def test_a_mapping_may_give_each_link_its_access():
    layout = Layout(CONTROLLERS, ACTUATORS)
    policy = {"slot_access": [0, 1], "block_access": [0, 0], "link": [1, 0]}
    with pytest.warns(UserWarning, match="no positions"):
        links = predict_links(SCENARIO, policy, layout=layout)
    assert links["block_success"].round(3).tolist() == [1, 0]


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
        ACTUATORS.set_axis(["u", "w"], axis=1),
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


def test_delivery_for_an_unknown_link_is_refused():
    with pytest.raises(InputError, match="'valve'"):
        Layout(CONTROLLERS, ACTUATORS, delivery={"valv": 0.5})
