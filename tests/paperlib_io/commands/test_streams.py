"""A command finishes its files or fails, whatever becomes of its standard streams."""

import errno
import json
import os
import resource
import subprocess
import sys
import warnings

import pytest

from paperlib_io.commands.exits import run_guarded


@pytest.mark.tooling
def test_the_report_is_written_although_nobody_reads_the_messages(project):
    statements = {"small": {"a": ["holds", "A"]}}
    project.statements(statements)
    project.notebook(
        "small",
        "from paperlib.checks.comparison import Check\n"
        "from paperlib.notebook.verdicts import conclude\n"
        "conclude('a', Check('x', 0, 1))",
    )
    process = project.start("verify", PYTHONUNBUFFERED="1")
    process.stdout.close()
    assert process.wait(timeout=200) == 0
    assert json.loads((project.root / "build/verify/report.json").read_bytes())["passed"]


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_table_that_is_cut_short_is_a_failure(tmp_path, unbuffered):
    with (tmp_path / "table.csv").open("wb") as table:
        result = subprocess.run(
            [sys.executable, "-B", "-m", "paperlib", "optimize"],
            stdout=table,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        )
    assert (result.returncode, len(result.stderr.splitlines())) == (1, 1)


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL, None])
def test_a_closed_stream_in_each_of_its_forms(tmp_path, monkeypatch, code):
    def refuse(text):
        raise OSError(code, os.strerror(code))

    def work():
        print("first")
        (tmp_path / "result").touch()

    with (tmp_path / "stream").open("w") as stream:
        stream.write = refuse
        monkeypatch.setattr(sys, "stdout", stream if code else None)
        assert run_guarded(work) == 0
    assert (tmp_path / "result").exists()


def test_any_other_broken_pipe_is_a_failure():
    def lose_a_worker():
        raise BrokenPipeError(errno.EPIPE, "Broken pipe")

    assert run_guarded(lose_a_worker) == 1


def test_a_command_shows_our_warning_but_no_notice_for_developers(capsys):
    class Notice(UserWarning, DeprecationWarning):
        """As pyparsing gives to an older Matplotlib."""

    def action():
        warnings.warn("an old name", Notice, stacklevel=1)
        warnings.warn("a doubtful cell", stacklevel=1)

    assert run_guarded(action) == 0
    assert capsys.readouterr().err == "paperlib: warning: a doubtful cell\n"
