"""``paperlib figures`` on a copy of the project, with small notebooks."""

import json
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import nbformat
import pandas as pd
import psutil
import pytest

from paperlib import Scenario
from paperlib_io.commands.notebook_paths import notebook_path
from paperlib_io.publishing import publish
from paperlib_io.scenario_files import scenario_yaml

pytestmark = pytest.mark.tooling

WRITE = """import sys, pathlib
{imports}
pathlib.Path(output_dir, "figures").mkdir(parents=True)
pathlib.Path(output_dir, "figures", "{name}.txt").write_text({text})"""


def writer(name, text="'first'", imports=""):
    return WRITE.format(name=name, text=text, imports=imports)


def ran(result):
    status, output = result
    assert status == 0, output
    return sorted(
        line.split()[1].removeprefix("figures/")
        for line in output.splitlines()
        if " done (" in line
    )


def test_only_what_is_outdated_runs_again(project):
    label = project.root / "paperlib/plots/label.py"
    label.write_text("TEXT = 'old'")
    imports = "import paperlib\nfrom paperlib.plots.label import TEXT"
    project.notebook("figures/figure1", writer("one", "TEXT", imports))
    project.notebook("figures/figure5", writer("five"))
    assert ran(project.run("figures")) == ["figure1", "figure5"]
    assert ran(project.run("figures")) == []
    label.write_text("TEXT = 'newer'")
    assert ran(project.run("figures")) == ["figure1", "figure5"]
    assert (project.root / "figures/one.txt").read_text() == "newer"
    (project.root / "figures/one.txt").unlink()
    assert ran(project.run("figures")) == ["figure1"]


def test_another_scenario_never_touches_the_papers_outputs(project, write):
    project.notebook("figures/figure5", writer("five", "pathlib.Path(scenario_file).read_text()"))
    assert ran(project.run("figures", "--out", "mine")) == ["figure5"]
    for blocks in (7, 8):
        scenario = str(write(f"blocks: {blocks}", "paper.yaml"))
        assert ran(project.run("figures", "--scenario", scenario)) == ["figure5"]
        [made] = project.root.glob("build/scenarios/paper-*/figures/five.txt")
        assert f"blocks: {blocks}" in made.read_text()
    for out in (".", "mine", "mine/figures/.."):
        status, output = project.run("figures", "--scenario", scenario, "--out", out)
        assert (status, "[1/" in output) == (2, False)
    assert "blocks: 400" in (project.root / "mine/figures/five.txt").read_text()


def test_a_file_of_one_line_changes_one_value_of_the_default(project, write):
    project.notebook("figures/figure5", writer("five"))
    status, output = project.run("figures", f"--scenario={write('link_distance: 70')}", "--out=x")
    used = Scenario.from_file(project.root / "x/build/executed/scenario.yaml")
    assert (status, "warning" in output, used) == (0, False, Scenario(link_distance=70))


def test_a_bad_scenario_is_refused_before_any_kernel(project, write):
    project.notebook("figures/figure5", writer("five"))
    status, output = project.run("figures", "--scenario", str(write("path_loss_exponent: 2")))
    assert (status, len(output.splitlines())) == (2, 1)
    assert "path_loss_exponent" in output
    assert not (project.root / "build").exists()


def test_notebooks_run_on_this_interpreter_whatever_jupyter_is_told(project, tmp_path):
    impostor = tmp_path / "jupyter/kernels/python3"
    impostor.mkdir(parents=True)
    (impostor / "kernel.json").write_text(json.dumps({"argv": ["false"], "display_name": "other"}))
    project.notebook("figures/figure5", writer("five", "sys.prefix"))
    assert ran(project.run("figures", JUPYTER_PATH=str(tmp_path / "jupyter"))) == ["figure5"]
    assert (project.root / "figures/five.txt").read_text() == sys.prefix


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("1 / 0", "cell In [4], which starts `1 / 0`"),
        ("import os; os.kill(os.getpid(), 9)", "Kernel died"),
    ],
)
def test_a_failure_is_named_and_keeps_the_earlier_figure(project, cell, message):
    earlier = project.root / "figures/five.txt"
    publish({earlier: b"earlier"})
    project.notebook("figures/figure5", writer("five"), cell)
    status, output = project.run("figures")
    assert (status, earlier.read_text()) == (1, "earlier")
    assert "figure5.ipynb" in output
    assert message in output
    assert "Traceback" not in output


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupt_leaves_no_kernel_and_the_next_run_recovers(project, tmp_path, stop):
    earlier, mark = project.root / "figures/five.txt", tmp_path / "pid"
    publish({earlier: b"earlier"})
    stall = (
        f"import os, time\nmark = pathlib.Path({str(mark)!r})\n"
        "if not mark.exists():\n    mark.write_text(str(os.getpid()))\n    time.sleep(500)"
    )
    project.notebook("figures/figure5", writer("five"), stall)
    process = project.start("figures")
    wait_for(lambda: mark.exists() and mark.read_text())
    process.send_signal(stop)
    process.communicate(timeout=60)
    wait_for(lambda: is_gone(int(mark.read_text())))
    assert process.returncode == (-9 if stop == signal.SIGKILL else 130)
    assert earlier.read_text() == "earlier"
    assert ran(project.run("figures")) == ["figure5"]
    assert earlier.read_text() == "first"


def test_a_home_folder_and_a_long_temporary_folder(project, tmp_path):
    project.notebook("figures/figure5", writer("five"))
    with tempfile.TemporaryDirectory(dir="/tmp") as short:
        # Few characters, but too many bytes for the path of a socket.
        wide = Path(short, "作業" * 15)
        wide.mkdir()
        result = project.run("figures", "--out=~/x", HOME=str(tmp_path), TMPDIR=str(wide))
    assert ran(result) == ["figure5"]
    assert (tmp_path / "x/figures/five.txt").read_text() == "first"
    assert not (project.root / "~").exists()


def test_many_cores_with_few_open_files(project):
    for number in range(9):
        project.notebook(f"figures/f{number}", writer(number), "import time; time.sleep(1)")
    script = (
        "import joblib, resource; joblib.cpu_count = lambda: 64;"
        "resource.setrlimit(resource.RLIMIT_NOFILE, (128, 128)); import paperlib.__main__"
    )
    subprocess.run([sys.executable, "-c", script, "figures"], cwd=project.root, check=True)
    assert len(list(project.root.glob("figures/*.txt"))) == 9


DRAW = """import pandas as pd
from matplotlib.figure import Figure
from paperlib import Scenario
from paperlib.notebook.cells import save_figure, start
from paperlib.notebook.lessons import figure_scenario
start()
scenario = {scenario}
data = pd.DataFrame({{"metres": [scenario.link_distance]}})
save_figure(Figure((1, 1)), data, "{name}", output_dir, scenario)"""


def drawer(name="figure5", scenario="figure_scenario({}, scenario_file, output_dir)"):
    return DRAW.format(name=name, scenario=scenario)


def metres_in(file):
    return pd.read_csv(file)["metres"].item()


def at_metres(write, metres):
    return str(write(scenario_yaml(Scenario.paper().replace(link_distance=metres))))


def edit(project, name, change):
    path = project.root / f"notebooks/{name}.ipynb"
    notebook = nbformat.read(path, 4)
    change(notebook.cells)
    nbformat.write(notebook, path)


@pytest.fixture
def manuscript(project, tmp_path):
    """Runs ``paperlib figures`` in a folder that is no checkout."""
    project.notebook("figures/figure5", drawer())
    folder = tmp_path / "manuscript"
    folder.mkdir()
    return folder, partial(project.run, "figures", cwd=folder)


@pytest.mark.parametrize("own", ["figures/figure5.pdf", "data/figure5.csv"])
def test_a_users_file_is_never_replaced(manuscript, own):
    folder, figures = manuscript
    publish({folder / own: b"mine"})
    status, output = figures()
    assert (status, own in output, "--out" in output, "[1/" in output) == (2, True, True, False)
    assert figures("--out", ".")[0] == 2
    assert (folder / own).read_bytes() == b"mine"


@pytest.mark.parametrize("without_build", [False, True])
def test_a_folder_that_we_wrote_goes_on_working_until_the_user_edits_a_file(
    manuscript, without_build
):
    folder, figures = manuscript
    data = folder / "data/figure5.csv"
    assert ran(figures()) == ["figure5"]
    if without_build:
        shutil.rmtree(folder / "build")
        assert ran(figures()) == ["figure5"]
        shutil.rmtree(folder / "build")
    data.write_text(edited := data.read_text() + "1,90\n")
    status, output = figures()
    assert (status, "figure5.csv" in output, "figure5.pdf" in output) == (2, True, False)
    assert data.read_text() == edited


def test_an_annotated_parameter_still_gets_its_value(project, write):
    project.notebook("figures/figure5", drawer())
    source = 'scenario_file: str = ""\noutput_dir: str = ""'
    edit(project, "figures/figure5", lambda cells: cells[0].update(source=source))
    assert ran(project.run("figures", "--scenario", at_metres(write, 50), "--out", "o"))
    assert metres_in(project.root / "o/data/figure5.csv") == 50


def test_a_notebook_without_its_tag_is_refused_before_any_kernel(project, write):
    project.notebook("figures/figure5", drawer())
    edit(project, "figures/figure5", lambda cells: cells[0].metadata.clear())
    status, output = project.run("figures", "--scenario", at_metres(write, 50))
    assert (status, "figure5.ipynb" in output, "[1/" in output) == (2, True, False)


def test_a_run_that_drew_another_scenario_fails_and_the_folder_keeps_one_scenario(project, write):
    for name in ("figure4c", "figure5"):
        project.notebook(f"figures/{name}", drawer(name))
    assert ran(project.run("figures", "--scenario", at_metres(write, 25), "--out", "o"))
    project.notebook("figures/figure5", drawer(scenario="Scenario.paper()"))
    status, output = project.run("figures", "--scenario", at_metres(write, 50), "--out", "o")
    assert (status, "link_distance 81 in place of 50" in output) == (1, True)
    assert {*map(metres_in, project.root.glob("o/data/*.csv"))} == {25}
    assert Scenario.from_file(project.root / "o/build/executed/scenario.yaml").link_distance == 25


def test_a_run_that_made_no_figure_leaves_no_record_of_its_scenario(project, write):
    project.notebook("figures/figure5", drawer(), "assert scenario.link_distance == 50")
    assert project.run("figures", "--out", "o")[0] == 1
    assert list(project.root.glob("o/**/*.yaml")) == []
    assert ran(project.run("figures", "--scenario", at_metres(write, 50), "--out", "o"))


def test_of_two_runs_into_one_folder_the_second_waits(project):
    project.notebook("figures/figure5", writer("five"))
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(lambda _: ran(project.run("figures", "--out", "o")), range(2))
    assert sorted(results) == [[], ["figure5"]]


def test_figures_without_footers_are_drawn_anew_and_spare_those_of_a_checkout(project):
    project.notebook("figures/figure5", writer("five", "str(footer)"))
    source = 'output_dir = ""\nfooter = 1'
    edit(project, "figures/figure5", lambda cells: cells[0].update(source=source))
    for options in ([], ["--no-footer"], ["--out", "o"], ["--out", "o", "--no-footer"]):
        assert ran(project.run("figures", *options)) == ["figure5"]
    drawn = {
        p.relative_to(project.root).parts[0]: p.read_text() for p in project.root.rglob("*.txt")
    }
    assert drawn == {"figures": "1", "build": "0", "o": "0"}


def test_a_copy_or_a_stray_file_gets_one_line_and_the_papers_figure_stays(project):
    project.notebook("figures/figure5", drawer())
    project.notebook("figures/figure5-Copy1", drawer(scenario="Scenario(link_distance=9)"))
    folder = project.root / "notebooks/figures"
    nbformat.write(nbformat.v4.new_notebook(), folder / "Untitled.ipynb")
    (folder / "dangling.ipynb").symlink_to("absent.ipynb")
    shutil.copy(notebook_path("derivations/lemma1"), folder)
    publish({folder / "._figure5.ipynb": b"\0\5\26\7", folder / "broken.ipynb": b"<<<<<<<"})
    for _ in range(2):
        status, output = project.run("figures")
        skipped = " ".join(line for line in output.splitlines() if line.startswith("Skipped"))
        names = "figure5-Copy1", "Untitled", "broken", "lemma1", "._"
        assert (status, [skipped.count(name) for name in names]) == (0, [1, 1, 1, 1, 0]), output
        assert metres_in(project.root / "data/figure5.csv") == 81


def test_a_figure_of_ones_own_fixes_its_values_and_runs_alone(project):
    own = "figure_scenario({'equations': 'corrected'}, scenario_file, output_dir)"
    project.notebook("figures/figure5", drawer(scenario=own))
    project.notebook("figures/figure6", drawer("figure6", own))
    assert ran(project.run("figures", "--only", "figure6")) == ["figure6"]
    assert pd.read_csv(project.root / "data/figure6.csv")["equations"].tolist() == ["corrected"]
    recorded = Scenario.from_file(project.root / "build/executed/figures/figure6.yaml")
    assert recorded == Scenario.paper().replace(equations="corrected")
    # The same change, left in a notebook of the paper, must not reach its figure.
    status, output = project.run("figures")
    assert (status, "equations corrected" in output) == (1, True)
    assert not (project.root / "data/figure5.csv").exists()
    assert project.run("figures", "--only", "figure7")[0] == 2


def test_an_output_may_be_a_link_into_the_folder_that_is_locked(project):
    project.notebook("figures/figure5", writer("five"))
    (project.root / "figures").mkdir()
    (project.root / "figures/five.txt").symlink_to("../five.txt")
    assert ran(project.run("figures", "--out", ".")) == ["figure5"]
    assert (project.root / "five.txt").read_text() == "first"


@pytest.mark.parametrize("name", ["measured", "extensions/findings"])
def test_a_figure_of_ones_own_spares_other_files_and_does_not_stop_the_papers(project, name):
    project.notebook("figures/figure5", drawer())
    project.notebook("figures/mine", drawer(name))
    project.notebook("figures/figure5-Copy1", drawer(), "1 / 0")
    publish({project.root / f"data/{name}.csv": b"mine", project.root / "data/figure5.csv": b"old"})
    assert project.run("figures")[0] == 1
    assert metres_in(project.root / "data/figure5.csv") == 81
    status, output = project.run("figures", "--only=mine")
    assert (status, f"{name}.csv" in output) == (2, True)
    assert (project.root / f"data/{name}.csv").read_bytes() == b"mine"
    assert not (project.root / f"figures/{name}.png").exists()


def test_a_folder_never_mixes_two_scenarios(project, write):
    for name in ("figure3", "figure5", "figure6"):
        project.notebook(f"figures/{name}", drawer(name))
    for metres in (50, 60):
        assert ran(
            project.run(
                "figures", "--only=figure5", "--out=o", "--scenario", at_metres(write, metres)
            )
        )
    assert project.run("figures", "--only=figure3", "--out=o")[0] == 2
    assert ran(project.run("figures", "--out=o", "--scenario", at_metres(write, 60))) == [
        "figure3",
        "figure6",
    ]
    (project.root / "notebooks/figures/figure6.ipynb").unlink()
    assert ran(project.run("figures", "--out=o", "--scenario", at_metres(write, 70)))
    assert sorted(map(metres_in, project.root.glob("o/data/*.csv"))) == [70, 70]


def test_a_script_with_the_name_of_a_module_of_python_harms_nothing(project):
    project.notebook("figures/figure5", drawer())
    for name in ("random", "signal", "queue", "select"):
        (project.root / f"{name}.py").write_text("raise SystemExit('my script')")
    process = project.start("figures", PYTHONPATH="")
    output = process.communicate(timeout=200)[0]
    assert ran((process.returncode, output)) == ["figure5"]


def test_a_conflict_in_a_notebook_is_not_blamed_on_a_lost_tag(project):
    publish({project.root / "notebooks/figures/figure5.ipynb": b"{\n<<<<<<< HEAD\n"})
    status, output = project.run("figures")
    assert (status, "conflict" in output, "nb-clean" in output) == (2, True, False)
