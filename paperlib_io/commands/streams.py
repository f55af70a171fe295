"""Let a command finish its work when nobody reads its messages any more, as after ``| head``."""

import errno
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any

# Windows may report a closed pipe as an invalid argument.
_READER_HAS_GONE = (errno.EPIPE, errno.EINVAL)


class _Outlet:
    """A stream that discards what is written once its reader has gone. Other faults still raise."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @property
    def buffer(self) -> "_Outlet":
        return _Outlet(self._stream.buffer)

    def write(self, content: str | bytes) -> int:
        written: int | None = self._unless_gone(self._stream.write, content)
        return len(content) if written is None else written

    def flush(self) -> None:
        self._unless_gone(self._stream.flush)

    def _unless_gone(self, operation: Callable[..., Any], *arguments: object) -> Any:
        try:
            return operation(*arguments)
        except OSError as error:
            # What is still buffered must go somewhere, or Python complains again on exit.
            with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if error.errno not in _READER_HAS_GONE:
                raise
            return None


@contextmanager
def forgiving_streams() -> Iterator[None]:
    # A stream that was closed before the command began is None.
    with open(os.devnull, "w", encoding="utf-8") as nowhere:  # noqa: PTH123
        out: Any = _Outlet(sys.stdout or nowhere)
        errors: Any = _Outlet(sys.stderr or nowhere)
        with redirect_stdout(out), redirect_stderr(errors):
            yield


def printable(name: object) -> str:
    """A file's name, with an escape for each byte that is not UTF-8."""
    return str(name).encode(errors="surrogateescape").decode(errors="backslashreplace")
