"""How kernels are reached and ended. Windows is not run: its route is taken on this system."""

import gc
import os
import signal
import subprocess
import warnings
from unittest import mock

import pytest
from jupyter_client.manager import AsyncKernelManager

from paperlib_io.commands import kernels

pytestmark = pytest.mark.tooling


@pytest.mark.xdist_group("notebooks")
def test_the_route_for_windows_gives_no_warning(monkeypatch, capfd):
    monkeypatch.setattr(kernels, "_POSIX", False)
    [run] = kernels.run_notebooks({"figures/figure3": {}})
    assert run.failure is None
    # A jupyter_client that cannot encrypt belongs with an ipykernel that does not warn.
    if hasattr(AsyncKernelManager, "transport_encryption"):
        assert "eavesdropping" not in capfd.readouterr().err


@pytest.mark.xdist_group("notebooks")
def test_a_run_leaves_nothing_open():
    gc.collect()
    with warnings.catch_warnings(record=True, action="always", category=ResourceWarning) as caught:
        kernels.raise_failures(kernels.run_notebooks({"figures/figure3": {}}))
        gc.collect()
    assert [str(each.message) for each in caught if each.category is ResourceWarning] == []


def test_the_workers_of_an_ended_kernel_are_still_killed():
    ended = subprocess.Popen(["true"], start_new_session=True)
    ended.wait()
    batch = kernels._Kernels()
    batch.add(ended)
    with mock.patch.object(os, "killpg") as kill_group:
        batch.kill_all()
    kill_group.assert_called_once_with(ended.pid, signal.SIGKILL)
