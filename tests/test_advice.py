"""Follow the advice of a message literally, and arrive at the value that was meant."""

import re

import pytest

from paperlib import Layout, Plant, Scenario, read_policy
from paperlib.base.scenario_keys import UNITS

POLICY = "block,block_access,slot_access,post_access\n"
LAYOUT = "controller_x,controller_y,actuator_x,actuator_y\n"


@pytest.fixture
def complaint(write):
    def of(read, text):
        with pytest.raises(ValueError, match="yaml: ") as error:
            read(write(text))
        return str(error.value).partition(".yaml: ")[2]

    return of


@pytest.mark.parametrize(
    ("field", "typed", "meant"),
    [
        ("sinr_threshold", "7 dB", 5.011872),
        ("sinr_threshold", "-20db", 0.01),
        ("noise_power_w", "-90 dBm", 1e-12),
        ("transmit_power_dbm", "0.1 W", 20),
    ],
)
def test_a_value_in_the_other_unit_gets_the_line_to_write(complaint, write, field, typed, meant):
    [line] = re.findall(r"write '(.*)'", complaint(Scenario.from_file, f"{field}: {typed}"))
    assert getattr(Scenario.from_file(write(line)), field) == pytest.approx(meant)


@pytest.mark.parametrize(
    ("field", "typed", "meant"),
    [
        ("blocks", "2,000", 2000),
        ("blocks", "12 000", 12000),
        ("link_distance", "1,200.5", 1200.5),
        ("link_distance", "12,5", 12.5),
        ("latency_weight", "1%", 0.01),
        ("density", "1,5e-4", 1.5e-4),
    ],
)
def test_a_number_in_another_format_gets_the_number_to_write(complaint, write, field, typed, meant):
    [number] = re.findall(r"write ([\d.e-]+)", complaint(Scenario.from_file, f"{field}: {typed}"))
    assert getattr(Scenario.from_file(write(f"{field}: {number}")), field) == meant


@pytest.mark.parametrize(
    ("line", "key"),
    [
        ("link_distance: 200 ft", "link_distance"),
        ("link_distance_km: 0.1", "link_distance"),
        ("density_per_km2: 100", "density"),
        ("transmit_power_mw: 100", "transmit_power_w"),
        ("transmit_power_dbm: 100 mW", "transmit_power_dbm"),
        ("noise_power_mw: 1e-9", "noise_power_w"),
    ],
)
def test_where_a_unit_would_be_lost_the_message_names_ours(complaint, line, key):
    assert UNITS[key] in complaint(Scenario.from_file, line)


def test_a_key_for_files_is_not_sent_to_the_field_without_its_unit():
    with pytest.raises(ValueError, match=re.escape(UNITS["sinr_threshold"])):
        Scenario(sinr_threshold_db=5)


def test_each_symbol_of_the_paper_gets_its_key(complaint, write):
    symbols = {"k": 7, "v": 2, "α": 4, "gamma": 0.3, "n_0": 1e-9, "r0": 30, "rho2": 0.5}
    text = complaint(Scenario.from_file, "\n".join(f"{k}: {v}" for k, v in symbols.items()))
    lines = [f"{key}: {symbols[symbol]}" for key, symbol in re.findall(r"(\w+) for (\w+)", text)]
    assert Scenario.from_file(write("\n".join(lines))) == Scenario(
        blocks=7,
        controllability_index=2,
        path_loss_exponent=4,
        sinr_threshold=0.3,
        noise_power_w=1e-9,
        link_distance=30,
        control_latency_weight=0.5,
    )


def test_a_power_in_watts(complaint, write):
    assert Scenario.from_file(write("transmit_power_w: 2")).transmit_power_dbm == pytest.approx(
        33.0103
    )
    assert "same" in complaint(Scenario.from_file, "transmit_power_w: 2\ntransmit_power_dbm: 33")
    with pytest.raises(ValueError, match="above 0"):
        Scenario.from_file(write("transmit_power_w: 0"))


@pytest.mark.parametrize("line", ["sample_time: 10 ms", "sample_time_ms: 10"])
def test_a_sample_time_keeps_its_unit(complaint, line):
    assert "second" in complaint(Plant.from_file, f"A: 1\nB: 1\n{line}")


def test_blocks_that_count_from_zero(complaint, write):
    [step] = re.findall(r"add (\d)", complaint(read_policy, POLICY + "1,0,1,1\n0,1,0,0"))
    policy = read_policy(write(POLICY + f"{1 + int(step)},0,1,1\n{step},1,0,0"))
    assert policy.to_numpy().tolist() == [[1, 0, 0], [0, 1, 1]]


def test_a_length_with_a_unit_in_its_cell(complaint, write):
    [unit] = re.findall(
        r"controller_x( \(\w+\))", complaint(Layout.from_file, LAYOUT + "0,0,10 ft,0")
    )
    header = re.sub(r"(_[xy])", rf"\1{unit}", LAYOUT)
    assert Layout.from_file(write(header + "0,0,10,0")).actuators.tolist() == [[3.048, 0]]
