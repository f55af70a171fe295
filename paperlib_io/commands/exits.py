"""How a command ends: a short message and an exit status, never a traceback for a known cause."""

import io
import signal
import sys
import warnings
from collections.abc import Callable

from paperlib.base.validation import InputError
from paperlib_io.commands.streams import forgiving_streams


class WorkerKilledError(MemoryError):
    """The system stopped a worker, which it does when the memory runs out."""


class RunError(RuntimeError):
    """The input was valid, but a notebook or a check failed."""


def run_guarded(action: Callable[[], object]) -> int:
    """0 for success, 1 for a failed run, 2 for bad input and 130 for an interrupt."""
    # A kill or a closed terminal must clean up as Ctrl-C does.
    stops = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    caught = [stop for stop in stops if signal.getsignal(stop) == signal.SIG_DFL]
    for stop in caught:
        signal.signal(stop, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Not every terminal can show Greek.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with forgiving_streams():
            return _status_of(action)
    finally:
        for stop in caught:
            signal.signal(stop, signal.SIG_DFL)


def _status_of(action: Callable[[], object]) -> int:
    try:
        with warnings.catch_warnings():
            # Our warnings are about the user's input, so PYTHONWARNINGS must not hide them.
            warnings.simplefilter("default", UserWarning)
            # Some libraries make their notices to developers a UserWarning too.
            warnings.simplefilter("ignore", DeprecationWarning)
            warnings.showwarning = lambda message, *where: _report(f"warning: {message}", 0)  # type: ignore[assignment]
            action()
        sys.stdout.flush()
    except InputError as error:
        return _report(str(error), 2)
    except (FileExistsError, NotADirectoryError, IsADirectoryError, PermissionError) as error:
        return _report(
            f"{error.filename}: {error.strerror}; choose a folder that you can write to", 2
        )
    except (RunError, WorkerKilledError, OSError) as error:
        return _report(str(error), 1)
    except ModuleNotFoundError as error:
        return _report(f"{error}; after an update, run make setup, or install paperlib again", 1)
    except MemoryError:
        # NumPy's own message is about the shape of an array, which means nothing to a user.
        return _report("out of memory; ask for a smaller run", 1)
    except KeyboardInterrupt:
        return _report("interrupted; earlier outputs are whole", 130)
    return 0


def _report(message: str, status: int) -> int:
    if message:
        print(f"paperlib: {message}", file=sys.stderr)
    return status
