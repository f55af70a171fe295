"""The public names as a Python user meets them: their help, and what wrong input gives."""

import dataclasses
import doctest
import inspect
import re
import subprocess
import sys
import tempfile
from itertools import product

import pandas as pd
import pytest
import yaml
from scipy.signal import StateSpace

import paperlib
from paperlib import Layout, Plant, Scenario, evaluate, predict_links, simulate_links
from paperlib.base.locations import ROOT
from paperlib.base.outputs import csv_bytes
from paperlib.paper.control_latency import control_latency_limit
from paperlib_io.commands.cli import main

PUBLIC = {name: getattr(paperlib, name) for name in paperlib.__all__}
PUBLIC |= {
    f"{cls.__name__}.{name}": method
    for cls in (Scenario, Layout, Plant)
    for name, method in inspect.getmembers(cls, inspect.isroutine)
    if not name.startswith("_")
}
SITE, SHORT = Layout([[0, 0]], [[20, 5]]), Scenario(blocks=2)
# A right value for each parameter that has no default.
RIGHT = {
    "name": "slot_aloha",
    "scenario": SHORT,
    "policy": (1, 1, 1),
    "history": [0.5],
    "block_length": 2,
}
RIGHT |= {"run_length": 2, "x": 0.5, "p": 0.5, "active_fraction": 0.5, "A": 1.2, "B": 1}
RIGHT |= {"controllers": [[0, 0]], "actuators": [[20, 5]], "system": StateSpace(1.2, 1, 1, 0, dt=1)}
FILES = {
    "Scenario.from_file": "blocks: 2",
    "Plant.from_file": "A: 1.2\nB: 1\ndiscrete: true",
    "Layout.from_file": "controller_x,controller_y,actuator_x,actuator_y\n0,0,20,5",
    "read_policy": "block_access,slot_access,post_access\n1,1,1",
}
SMALL = {"links": 60, "replications": 2, "workers": 1, "progress": False}


def parameters_of(name):
    return {k: p for k, p in inspect.signature(PUBLIC[name]).parameters.items() if k != "self"}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_help_describes_each_parameter_and_the_result(name):
    _, *parts = re.split(r"(?m)^(\w+)\n-{4,}\n", inspect.getdoc(PUBLIC[name]))
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    described = re.findall(r"(?m)^\**(\w[\w, ]*)", sections.get("Parameters", ""))
    assert sorted(" ".join(described).replace(",", "").split()) == sorted(parameters_of(name))
    assert inspect.isclass(PUBLIC[name]) or "Returns" in sections


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs_as_shown(name, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert failed == 0 < attempted


def test_the_signature_of_a_scenario_has_its_fields_with_their_types_and_defaults():
    fields = [(field.name, field.type, field.default) for field in dataclasses.fields(Scenario)]
    assert [(k, p.annotation, p.default) for k, p in parameters_of("Scenario").items()] == fields


def test_every_place_shows_the_one_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out.split() == ["paperlib", paperlib.__version__]
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_bytes())
    assert citation["version"] == paperlib.__version__


def test_a_checkout_that_is_not_installed_knows_its_version():
    command = [sys.executable, "-S", "-c", "import paperlib; print(paperlib.__version__)"]
    assert subprocess.check_output(command, cwd=ROOT, text=True).strip() == paperlib.__version__


@pytest.mark.parametrize("name", PUBLIC)
def test_a_signature_spells_out_no_type_of_numpy(name):
    assert "numpy._typing" not in str(inspect.signature(PUBLIC[name]))


def test_the_help_of_evaluate_names_every_column():
    assert all(f"``{name}``" in evaluate.__doc__ for name in evaluate(SHORT, (1, 1, 1)))


# The few places in which one of our wrong values is a right one.
ALLOWED = [
    *product(("name", "source"), ("paper.yaml", None, -1.5)),
    *product(("A", "B", "target", "transmit_power_dbm"), [-1.5]),
    # A function of each entry maps an empty array to an empty one, and a mapping lists its keys.
    *product(("x", "p", "active_fraction"), [[[]]]),
    ("names", {"a": 1}),
]


def is_allowed(parameter, value):
    is_optional = parameter.default is None or isinstance(parameter.default, bool)
    is_required_name = parameter.name == "name" and parameter.default is parameter.empty
    is_listed = (parameter.name, value) in ALLOWED and not is_required_name
    return (value is None and is_optional) or is_listed


@pytest.mark.parametrize("name", PUBLIC)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_wrong_argument_raises_a_value_error(name, write):
    function, parameters = PUBLIC[name], parameters_of(name)
    if "self" in inspect.signature(function).parameters:
        function = function.__get__(
            SHORT if name.startswith("Scenario") else Plant(1.2, 1, discrete=True)
        )
    named = [key for key, each in parameters.items() if each.kind != each.VAR_KEYWORD]
    known = RIGHT | {"path": write(FILES.get(name, ""))}
    right = {key: known[key] for key in named if parameters[key].default is inspect.Parameter.empty}
    right |= {key: SMALL[key] for key in named if key in SMALL}
    right |= {"discrete": True} if name == "Plant" else {}
    function(**right)
    accepted = []
    for key, wrong in product(named, ("paper.yaml", None, {"a": 1}, -1.5, [[]], object())):
        if not is_allowed(parameters[key], wrong):
            try:
                function(**right | {key: wrong})
            except ValueError:
                continue
            accepted.append((key, wrong))
    assert not accepted, accepted


@pytest.mark.parametrize(
    ("call", "cure"),
    [
        (lambda: paperlib.optimize("paper.yaml"), "Scenario.from_file"),
        (lambda: Scenario("paper.yaml"), "Scenario.from_file"),
        (lambda: paperlib.simulate({"blocks": 2}, (1, 1, 1)), "Scenario.from_file"),
        (lambda: evaluate(SHORT, "policy.csv"), "read_policy"),
        (lambda: Plant.from_file(3), "path"),
    ],
)
def test_a_likely_slip_names_its_cure(call, cure):
    with pytest.raises(ValueError, match=cure):
        call()


@pytest.mark.parametrize("function", [predict_links, simulate_links])
def test_a_table_of_links_says_that_it_used_no_equations(function, write):
    table = function(SHORT, (1, 1, 1), layout=SITE, **SMALL)
    assert pd.read_csv(write(csv_bytes(table)))["equations"].str.startswith("none").all()


@pytest.mark.parametrize("policy", [(1, 0, 0.8), (1, 0, 0, 0.5), (1, 0, 0.5, 0.3)])
def test_the_limit_is_where_the_control_latency_settles(policy):
    scenario = Scenario(controllability_index=2, equations="corrected")
    table = evaluate(scenario, policy)
    assert control_latency_limit(scenario, table) == pytest.approx(table["control_latency"][400])
