"""What nbval cannot see: how notebooks are stored, and how they take other parameters."""

import json
import re
import runpy
import warnings
from types import SimpleNamespace
from unittest import mock

import pytest
from traitlets.config import Config

from paperlib import Scenario
from paperlib.base.locations import ROOT
from paperlib.notebook import lessons
from paperlib.notebook.lessons import lesson_scenario
from paperlib.notebook.parameters import Injected, injected_parameters
from paperlib.notebook.verdicts import RECORD_KEY
from paperlib_extensions.tradeoff import sensitivity
from paperlib_io.commands.kernels import fresh_outputs, run_notebooks, scenarios_used
from paperlib_io.commands.notebook_files import parameter_names, read_notebook, without_strays
from paperlib_io.commands.notebook_paths import notebook_names, notebook_path
from paperlib_io.scenario_files import scenario_yaml

USABLE = without_strays(notebook_names())
SCENARIO_FIGURES = [f"figures/{n}" for n in ("figure4ab", "figure4c", "figure5", "corrections")]


@pytest.mark.parametrize("name", USABLE)
def test_stored_executed_from_top_to_bottom(name):
    path = notebook_path(name)
    cells = [cell for cell in read_notebook(path).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    outputs = [output for cell in cells for output in cell.outputs]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert {output.get("name", output.output_type) for output in outputs} <= {
        "display_data",
        "stdout",
    }
    assert not re.search(
        r'"(papermill|execution)"|\d{4}-\d\d-\d\dT|["\s]/(home|tmp|Users)/', path.read_text()
    )


@pytest.mark.parametrize("name", USABLE)
def test_the_parameters_cell_holds_only_literals(name):
    first = next(
        cell for cell in read_notebook(notebook_path(name)).cells if cell.cell_type == "code"
    )
    assert first.metadata["tags"] == ["parameters"]
    assert all(re.fullmatch(r'\w+ = ["\[\d][^=]*', line) for line in first.source.splitlines())


@pytest.mark.parametrize(
    "scenario",
    [
        "block_length: 2\ncontrollability_index: 2\nblocks: 20",
        "block_length: 20\ncontrollability_index: 9\nblocks: 200\ngrid_step: 0.25",
        "block_length: 1\ncontrollability_index: 1\nblocks: 1\ncdf_reading: rank",
        "link_distance: 1000\ngrid_step: 0.5",
    ],
)
@pytest.mark.tooling
def test_the_figures_cope_with_any_scenario(write, scenario, tmp_path, capsys, caplog):
    parameters = {"scenario_file": str(write(scenario)), "output_dir": str(tmp_path / "out")}
    # In this process, because starting a kernel for each would take as long as the drawing.
    for name in SCENARIO_FIGURES:
        cells = read_notebook(notebook_path(name)).cells
        defaults, *others = (cell.source for cell in cells if cell.cell_type == "code")
        namespace = {}
        exec(defaults, namespace)
        with warnings.catch_warnings(action="error"):
            # An older Matplotlib calls pyparsing by deprecated names. A kernel hides the warnings.
            warnings.filterwarnings(
                "ignore", category=DeprecationWarning, module="matplotlib|pyparsing"
            )
            exec("\n".join(others), namespace | parameters)
    assert len(list(tmp_path.glob("out/*/*"))) == 18
    assert (capsys.readouterr().err, caplog.text) == ("", "")


def test_a_bad_parameter_fails_the_notebook():
    jobs = {
        "figures/figure4c": ({"early_block": -1}, "early_block must be at least 1"),
        "figures/figure1": ({"slots": 1010}, "slots must be like"),
        "derivations/lemma1": ({"path_loss_exponent": "1e-4"}, "path_loss_exponent must exceed 2"),
    }
    with pytest.raises(ValueError, match="run_length"):
        run_notebooks({"figures/figure3": {"run_lenght": 2}})
    for run in run_notebooks({name: parameters for name, (parameters, _) in jobs.items()}):
        assert jobs[run.name][1] in run.failure


@pytest.mark.parametrize("name", USABLE)
def test_jupyterlab_would_save_every_number_as_it_is_stored(name):
    """JavaScript writes 1.0 as 1."""
    floats = []
    json.loads(
        notebook_path(name).read_bytes(), parse_float=lambda text: floats.append(float(text))
    )
    assert [number for number in floats if number.is_integer()] == []


def test_saving_from_jupyterlab_keeps_the_stored_kernel_and_the_readers_edits():
    settings = runpy.run_path(ROOT / "tools/lab_settings.py", {"get_config": Config})["c"]
    stored = json.loads(notebook_path("start_here").read_bytes())
    edited = stored | {"cells": []}
    kernel = {"kernelspec": {"name": "python3"}, "language_info": {"version": "3.12.1"}}
    model = {"type": "notebook", "content": edited | {"metadata": kernel}}
    manager = SimpleNamespace(root_dir=ROOT)
    settings.ContentsManager.pre_save_hook(model, "/notebooks/start_here.ipynb", manager)
    assert model["content"] == edited


def test_rare_outcomes_and_long_blocks_fail_no_check_and_what_did_not_run_is_named(write):
    at_25 = str(write(scenario_yaml(Scenario.paper().replace(link_distance=25))))
    jobs = {
        "derivations/theorem4": {"controllability_index": 5, "trials": 1000},
        "derivations/theorem2": {"block_length": 8, "trials": 1000},
        "derivations/theorem1": {"scenario_file": at_25, "controllability_index": 3},
    }
    runs = run_notebooks(jobs)
    assert [run.failure for run in runs] == [None] * 3
    outputs = [[out for out in fresh_outputs(run) if "data" in out] for run in runs]
    notices = [each[0].data["text/plain"] for each in outputs]
    names = "controllability_index 5", "block_length 8", "link_distance 25"
    assert all(name in notice for name, notice in zip(names, notices, strict=True))
    records = [record for out in outputs[1] for record in out.metadata.get(RECORD_KEY, [])]
    skipped = {r["key"] for r in records if any(c["role"] == "not run" for c in r["checks"])}
    assert skipped == {"eq-29-30", "theorem-2"}


def injected_after(*cells):
    """What ``injected_parameters`` makes of a kernel that has run these cells."""
    namespace = {"In": ["", *cells]}
    exec("\n".join(cell for cell in cells if "get_ipython" not in cell), namespace)
    shell = SimpleNamespace(user_ns=namespace)
    with mock.patch("IPython.core.getipython.get_ipython", return_value=shell):
        own, settings = injected_parameters()
    return {name: value for name, (value, _) in own.items()} | settings


def test_injected_values_take_the_types_of_their_defaults_also_below_another_cell():
    cells = "get_ipython().system('pip')", "ratios: list = [0.01, 1]\nblocks = 3"
    given = "# Parameters\nratios = ['1e-4', 1]\nblocks = '1e2'"
    assert injected_after(*cells, given) == {"ratios": [1e-4, 1], "blocks": 100}
    for wrong, named in {
        "block = 4": "blocks",
        "ratios = '[1, 2]'": "-y",
        "ratios = 2": "-y",
    }.items():
        with pytest.raises(ValueError, match=named):
            injected_after(*cells, f"# Parameters\n{wrong}")
    with pytest.raises(ValueError, match="tag"):
        injected_after("# Parameters\nblocks = 4", "blocks = 3")


def test_the_order_and_the_repeats_of_the_history_do_not_matter():
    defaults, set_up = "blocks = 3", "start = 'up'"
    given, edited = "# Parameters\nblocks = 4", "# Parameters\nblocks = 5"
    paths = "\nPAPERMILL_INPUT_PATH = 'a'\nPAPERMILL_OUTPUT_PATH = 'b'"
    assert injected_after(defaults, given + paths) == {"blocks": 4}
    assert injected_after(defaults, given, set_up, "x = 1", edited, set_up) == {"blocks": 5}
    headed = f"# Parameters\n{defaults}"
    assert injected_after(headed, set_up) == injected_after(headed, set_up, headed, set_up) == {}
    assert injected_after(headed, given, set_up) == {"blocks": 4}
    with pytest.raises(ValueError, match="blocs"):
        injected_after(headed, "# Parameters\nblocs = 4", set_up)


def test_a_parameter_wins_over_the_file_only_if_it_was_given_or_edited(write):
    file = str(write(scenario_yaml(Scenario.paper().replace(link_distance=25))))
    assert [lesson_scenario(file, link_distance=r).link_distance for r in (81, 40)] == [25, 40]
    given = Injected({}, {"link_distance": "81"})
    with mock.patch.object(lessons, "injected_parameters", return_value=given):
        assert lesson_scenario(file, link_distance=81).link_distance == 81


def test_only_a_notebook_with_a_scenario_file_takes_the_keys_of_a_scenario():
    given = "# Parameters\ndensity = 5e-05\nsinr_threshold_db = -5"
    # The last cell uses one of the names for something else.
    found = injected_after('scenario_file = ""', given, "density = len")
    assert found == {"density": "5e-05", "sinr_threshold_db": "-5"}
    for defaults, wrong, named in [
        ("seed = 0", given, "density|sinr_threshold_db"),
        ('scenario_file = ""', "# Parameters\ndensty = 1", "density"),
        (
            'scenario_file = ""\nrun_length = 3',
            "# Parameters\nrun_length = 2\ncontrollability_index = 4",
            "controllability_index",
        ),
    ]:
        with pytest.raises(ValueError, match=named):
            injected_after(defaults, wrong)


@pytest.mark.parametrize("name", [n for n in USABLE if "scenario_file" in parameter_names(n)])
def test_every_notebook_with_a_scenario_file_takes_any_key(name):
    defaults, *others = (
        c.source for c in read_notebook(notebook_path(name)).cells if "outputs" in c
    )
    given = "# Parameters\nnoise_power_dbm = -100\nblocks = '2e1'"
    namespace, made = {"In": ["", defaults, given]}, []

    def stop_at_the_first_scenario(**fields):
        made.append(Scenario(**fields))
        if fields:
            raise StopIteration
        return made[-1]

    shell = SimpleNamespace(user_ns=namespace)
    with (
        mock.patch("IPython.core.getipython.get_ipython", return_value=shell),
        mock.patch.object(lessons, "Scenario", stop_at_the_first_scenario),
        mock.patch.object(sensitivity, "search_grid", lambda s: lessons.Scenario(**vars(s))),
        pytest.raises(StopIteration),
    ):
        exec("\n".join([defaults, given, *others]), namespace)
    assert (made[-1].blocks, made[-1].noise_power_w) == (20, pytest.approx(1e-13))
    is_lesson = name.partition("/")[2] not in ("design", "site_design", "fit", "sensitivity")
    assert made[-1].equations == ("printed" if is_lesson else "corrected")
    assert made[-1].link_distance == 81


def test_a_short_block_still_suits_the_lessons_on_one_history():
    [run] = run_notebooks({"derivations/theorem3": {"block_length": 2, "history": "0.5 0.1"}})
    assert run.failure is None
    assert {each.block_length for each in scenarios_used(run)} == {2}
