"""Run compiled code on a user's file in a process of its own, where a crash harms nothing."""

import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from paperlib.base.validation import InputError

Result = TypeVar("Result")
_MOST_BYTES = 3 * 10**9
# The child must find the same packages as its parent before it can load the job.
_CHILD = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from paperlib_io.tables.isolation import answer_parent; answer_parent()"
)


class ReaderError(Exception):
    """The reader failed on the file in a way that it had not foreseen."""


def read_in_own_process(reader: Callable[[bytes], Result], content: bytes) -> Result:
    """``reader(content)``. It raises the reader's ``InputError``, and ``ReaderError`` otherwise."""
    job = pickle.dumps(sys.path) + pickle.dumps((reader, content))
    child = subprocess.run([sys.executable, "-I", "-c", _CHILD], input=job, capture_output=True)
    if child.returncode:
        raise ReaderError("it crashed the program that reads it")
    outcome: Result = pickle.loads(child.stdout)
    if isinstance(outcome, InputError | ReaderError):
        raise outcome
    return outcome


def answer_parent() -> None:
    if sys.platform == "linux":
        import resource

        # A small file can unpack to any size. A stricter limit that is already set stays.
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
    try:
        reader, content = pickle.load(sys.stdin.buffer)
        answer = pickle.dumps(reader(content))
    except InputError as error:
        answer = pickle.dumps(error)
    except Exception as error:
        answer = pickle.dumps(ReaderError(str(error)))
    sys.stdout.buffer.write(answer)
