import multiprocessing
import os
import re
import shutil
import signal
import subprocess
import sys
import uuid

import nbformat
import pytest
import yaml
from hypothesis import HealthCheck, settings

from paperlib.base.locations import ROOT

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)  # fmt: skip
settings.load_profile("seeded")

# Loading the libraries takes longer than most commands, so one process loads them for all.
FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload(["joblib", "nbconvert", "papermill", "scipy.stats", "sympy", "pandas",
                              "matplotlib.figure", "IPython"])  # fmt: skip
AS_THE_COMMAND = """
import os, runpy, sys, tempfile
stream = os.open(log, os.O_WRONLY | os.O_CREAT)
os.dup2(stream, 1), os.dup2(stream, 2)
os.chdir(cwd)
os.environ.update(environment)
tempfile.tempdir, sys.argv[1:] = None, arguments
sys.path.insert(0, str(root))
runpy.run_module("paperlib", run_name="__main__")
"""


class Project:
    """A copy of the project, without the extensions, with notebooks of the test's own making."""

    def __init__(self, root):
        self.root = root
        for package in ("paperlib", "paperlib_io"):
            shutil.copytree(ROOT / package, root / package)
        shutil.copy(ROOT / "tests/no_extensions/paperlib_extensions.py", root)
        shutil.copytree(ROOT / "data/scenarios", root / "data/scenarios")
        for name in ("statements.yaml", "calibration_scan_described.csv"):
            shutil.copy(ROOT / "data" / name, root / "data")

    def statements(self, by_notebook, **further_errata):
        """These in place of the paper's, with only the errata that they name."""
        listed = yaml.safe_load((ROOT / "data/statements.yaml").read_bytes())
        named = re.findall(r"erratum: (\S+)", yaml.safe_dump(by_notebook))
        errata = {key: entry for key, entry in listed["errata"].items() if key in named}
        listed |= {"statements": by_notebook, "errata": errata | further_errata}
        (self.root / "data/statements.yaml").write_text(yaml.safe_dump(listed, sort_keys=False))

    def notebook(self, name, *cells):
        parameters = nbformat.v4.new_code_cell('scenario_file = ""\noutput_dir = ""\nseed = 0')
        parameters.metadata["tags"] = ["parameters"]
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        notebook = nbformat.v4.new_notebook(metadata={"kernelspec": kernel})
        notebook.cells = [parameters, *map(nbformat.v4.new_code_cell, cells)]
        path = self.root / "notebooks" / f"{name}.ipynb"
        path.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, path)

    def start(self, *arguments, cwd=None, **environment):
        return subprocess.Popen(
            [sys.executable, "-m", "paperlib", *arguments],
            cwd=cwd or self.root,
            env=os.environ | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            # A test run in the background ignores Ctrl-C, and would pass that on.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def run(self, *arguments, cwd=None, **environment):
        """The exit status and the output of the command, in a process of its own."""
        log = self.root.parent / f"{uuid.uuid4()}.log"
        given = {"root": self.root, "cwd": cwd or self.root, "log": log, "arguments": arguments}
        given["environment"] = os.environ | environment
        process = FORKS.Process(target=exec, args=(AS_THE_COMMAND, given))
        process.start()
        process.join(200)
        return process.exitcode, log.read_text("utf-8")


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "my prøject {x}")


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="données 1.yaml"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file
