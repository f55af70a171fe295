"""Run notebooks through papermill, on this interpreter, and leave no kernel behind."""

import asyncio
import logging
import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from subprocess import Popen
from typing import Any, NamedTuple

import joblib
import nbformat
import papermill
import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from traitlets.config import Config

from paperlib.base.locations import IS_CHECKOUT, ROOT
from paperlib.base.outputs import PAPER_FIGURES
from paperlib.base.scenario import SCENARIO_KEYS, Scenario, differences
from paperlib.base.validation import require_known
from paperlib.base.wording import in_place_of
from paperlib.notebook.parameters import SCENARIO_KEY
from paperlib_io.commands.anonymity import anonymous_notebook
from paperlib_io.commands.exits import RunError
from paperlib_io.commands.notebook_files import parameter_names, read_notebook
from paperlib_io.commands.notebook_paths import notebook_path
from paperlib_io.commands.own_settings import python_path, without_personal_settings
from paperlib_io.scenario_files import scenario_yaml

_POSIX = os.name == "posix"
_MOST_KERNELS = 8
# A running kernel keeps about 30 files and sockets open in this process.
_FILES_A_KERNEL = 40


class Run(NamedTuple):
    name: str
    notebook: Any
    files: dict[Path, bytes]
    """What the notebook wrote below its ``output_dir``."""
    failure: str | None
    seconds: float


def fresh_outputs(run: Run) -> Iterator[Any]:
    for cell in run.notebook.cells if run.notebook else []:
        # After a failure the later cells still hold their stored outputs, which count for nothing.
        if cell.metadata.get("papermill", {}).get("status") in ("completed", "failed"):
            yield from (output for output in cell.get("outputs", []) if "metadata" in output)


def scenarios_used(run: Run) -> list[Scenario]:
    """What the notebook says that it used: as it loads its values, and with each saved figure."""
    proofs = (output.metadata.get(SCENARIO_KEY) for output in fresh_outputs(run))
    return [Scenario(**proof) for proof in proofs if proof]


def with_scenario_checked(run: Run, asked: Scenario) -> Run:
    """The run, turned into a failure if it used any other scenario than the one asked for.

    A figure of the user's own may fix its own values.
    """
    if run.name.startswith("figures/") and run.name not in PAPER_FIGURES:
        return run
    for used in scenarios_used(run):
        if used != asked and not run.failure:
            wrong = in_place_of(differences(used, asked))
            return run._replace(files={}, failure=f"{run.name}.ipynb used {wrong}")
    return run


def notebook_bytes(notebook: Any) -> bytes:
    return f"{nbformat.writes(notebook)}\n".encode()  # type: ignore[no-untyped-call]


def run_notebooks(
    jobs: Mapping[str, Mapping[str, object]], echo: bool = False, with_checks: bool = True
) -> list[Run]:
    """Execute notebooks side by side, given their parameters.

    A notebook that is passed ``output_dir`` writes to a scratch folder instead, so the caller
    sees its files only when it has run to the end. A ``scenario_file`` may be a ``Scenario``.
    ``echo`` passes on a notebook's standard error, such as a progress bar. If ``with_checks`` is
    false, each notebook stops at its heading "The checks".
    """
    for name, parameters in jobs.items():
        if parameters:
            own = parameter_names(name)
            keys = SCENARIO_KEYS if "scenario_file" in own else ()
            require_known(f"parameter of {name}.ipynb", parameters, [*sorted(own), *keys])
    # Failures are reported once, through Run.failure.
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    notebooks = {name: read_notebook(notebook_path(name)) for name in jobs}
    if not with_checks:
        for notebook in notebooks.values():
            notebook.cells = _before_the_checks(notebook.cells)
    kernels = _Kernels()
    with ThreadPoolExecutor(_kernels_at_once()) as pool:
        try:
            running = [pool.submit(_run, n, notebooks[n], jobs[n], kernels, echo) for n in jobs]
            for count, future in enumerate(_as_finished(running), start=1):
                run = future.result()
                state = "FAILED" if run.failure else "done"
                print(
                    f"[{count}/{len(jobs)}] {run.name} {state} ({run.seconds:.0f} s)",
                    file=sys.stderr,
                )
            return [future.result() for future in running]
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            kernels.kill_all()


def _before_the_checks(cells: list[Any]) -> list[Any]:
    """The cells above the heading "The checks", or all cells if one below it saves a figure."""
    kept = list(takewhile(lambda cell: not cell.source.startswith("## The checks"), cells))
    return cells if any("save_figure" in cell.source for cell in cells[len(kept) :]) else kept


def _as_finished(futures: Iterable[Future[Run]]) -> Iterator[Future[Run]]:
    """Each wait has a timeout, because on Windows Ctrl-C cannot interrupt an endless one."""
    pending = set(futures)
    while pending:
        finished, pending = wait(pending, timeout=0.2, return_when=FIRST_COMPLETED)
        yield from finished


def raise_failures(runs: Iterable[Run]) -> None:
    if failures := [run.failure for run in runs if run.failure]:
        raise RunError("\n".join(failures))


def _kernels_at_once() -> int:
    """One a core, as far as the limit on open files allows. On macOS that is 256."""
    most = min(int(joblib.cpu_count()), _MOST_KERNELS)
    open_files = os.sysconf("SC_OPEN_MAX") if _POSIX else -1
    return most if open_files < 0 else max(1, min(most, open_files // _FILES_A_KERNEL - 1))


class _Kernels:
    """The live kernels of one batch, so that an interrupt in the main thread can end them."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.processes: set[Popen[bytes]] = set()
        self.closed = False

    def add(self, process: Popen[bytes]) -> None:
        with self.lock:
            self.processes.add(process)
        if self.closed:
            self.kill(process)

    def kill(self, process: Popen[bytes]) -> None:
        with self.lock, suppress(OSError):
            if process in self.processes:
                self.processes.remove(process)
                if _POSIX:
                    # A kernel leads its own process group, which holds any workers that it started.
                    os.killpg(process.pid, signal.SIGKILL)
                else:
                    process.kill()

    def kill_all(self) -> None:
        self.closed = True
        for process in list(self.processes):
            self.kill(process)


def _kernel_environment(scratch: Path) -> dict[str, str]:
    environment = without_personal_settings(os.environ, scratch)
    # The kernels already fill the cores.
    environment |= dict.fromkeys(
        ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"
    )
    if IS_CHECKOUT:
        environment["PYTHONPATH"] = python_path(ROOT)
    return environment


def _connection(scratch: Path) -> Config:
    config = Config()
    config.KernelManager.connection_file = str(scratch / "kernel.json")
    if _POSIX:
        # Socket files in a private folder cannot race for ports.
        config.KernelManager.update(transport="ipc", ip=str(scratch / "socket"))
    elif zmq.has("curve") and hasattr(AsyncKernelManager, "transport_encryption"):
        # Windows needs ports, and a kernel warns of eavesdropping unless they are encrypted.
        config.KernelManager.transport_encryption = "auto"
    return config


def _run(
    name: str, source: Any, parameters: Mapping[str, object], kernels: _Kernels, echo: bool
) -> Run:
    started, processes, event_loops = time.monotonic(), [], []
    # A socket's path may have about 100 bytes, which a deep TMPDIR would exceed.
    parent = "/tmp" if _POSIX and len(tempfile.gettempdirb()) > 60 else None
    with tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True) as folder:
        scratch = Path(folder)

        class OwnKernel(AsyncKernelManager):
            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                event_loops.append(asyncio.get_running_loop())
                # With no folders to search, only this interpreter's own kernel is found.
                self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
                await super().start_kernel(**options, cwd=folder, env=_kernel_environment(scratch))
                processes.append(self.provisioner.process)  # type: ignore[union-attr]
                kernels.add(processes[0])

            async def shutdown_kernel(self, **options: Any) -> None:  # type: ignore[override]
                # The inherited method first interrupts the idle kernel, which may log an error.
                await self.request_shutdown()
                await self.finish_shutdown()

        if "output_dir" in parameters:
            parameters = {**parameters, "output_dir": "out"}
        if isinstance(scenario := parameters.get("scenario_file"), Scenario):
            # A path from the kernel's own folder says nothing about this machine.
            (scratch / "scenario.yaml").write_text(scenario_yaml(scenario), encoding="utf-8")
            parameters = {**parameters, "scenario_file": "scenario.yaml"}
        executed = scratch / "executed.ipynb"
        failure = None
        try:
            papermill.execute_notebook(
                source,
                # Papermill treats a path as a format string.
                str(executed).replace("{", "{{").replace("}", "}}"),
                dict(parameters),
                kernel_name="python3",
                progress_bar=False,
                stderr_file=sys.stderr if echo else None,
                request_save_on_cell_execute=False,
                kernel_manager_class=OwnKernel,
                config=_connection(scratch),
            )
        except papermill.PapermillExecutionError as error:
            first_line = error.source.strip().partition("\n")[0]
            failure = (
                f"{name}.ipynb failed in cell In [{error.exec_count}], which starts "
                f"`{first_line}`\n  {error.ename}: {error.evalue}"
            ).replace(folder, ".")
        except RuntimeError as error:
            failure = f"{name}.ipynb stopped: {error}"
        finally:
            for process in processes:
                kernels.kill(process)
            # Jupyter opens an event loop for this thread, and never closes it. The thread must
            # also forget the closed loop, because it may go on to run another notebook.
            for loop in event_loops:
                loop.close()
            asyncio.set_event_loop(None)
        written = [] if failure else [p for p in (scratch / "out").rglob("*") if p.is_file()]
        files = {path.relative_to(scratch / "out"): path.read_bytes() for path in written}
        notebook = (
            anonymous_notebook(read_notebook(executed), scratch) if executed.exists() else None
        )
    return Run(name, notebook, files, failure, time.monotonic() - started)
