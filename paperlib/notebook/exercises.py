"""An exercise in which the reader writes a function from nothing, and has it checked."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from html import escape
from typing import Any

import numpy as np

from paperlib.notebook.cells import emit


class Exercise:
    """``cases`` are the arguments to try, and ``answers`` the right result for each.

    A reference function would give the solution away to anyone who unfolds its cell.
    ``instead_of`` is the library's own function for the job, which an attempt may not call.
    """

    def __init__(
        self,
        cases: Sequence[tuple[Any, ...]],
        answers: Sequence[Any],
        instead_of: Callable[..., Any] | None = None,
    ) -> None:
        self.cases, self.answers, self.instead_of = cases, answers, instead_of

    def check(self, attempt: Callable[..., Any]) -> None:
        """Tell the reader how they did. It never stops the notebook."""
        text = self.mistake(attempt) or f"Right: {attempt.__name__} passes all the test cases."
        emit({"text/html": f"<p>{escape(text)}</p>", "text/plain": text})

    def mistake(self, attempt: Callable[..., Any]) -> str | None:
        """What goes wrong in the first case that fails, or None if all pass."""
        for case, right in zip(self.cases, self.answers, strict=True):
            call = f"{attempt.__name__}({', '.join(map(repr, case))})"
            try:
                with _files_called() as files:
                    # Each call gets a copy, because a function may change the list that it gets.
                    answer = attempt(*deepcopy(case))
            # Whatever a reader's unfinished code raises, they should get a hint and carry on.
            except Exception as error:
                return f"Not yet: {call} raises {type(error).__name__}: {error}"
            if self.instead_of and self.instead_of.__code__.co_filename in files:
                return f"Not yet: {call} asks paperlib for the answer. Work it out yourself."
            if answer is None:
                return f"Write {attempt.__name__} above, and this line will check it."
            expected = np.asarray(right, float)
            if not _is_close(answer, expected):
                return f"Not yet: {call} gives {answer}, but it should give {expected.round(6)}."
        return None


@contextmanager
def _files_called() -> Iterator[set[str]]:
    """The source files of all the functions that are called inside, however indirectly."""
    files, earlier = set[str](), sys.getprofile()
    sys.setprofile(lambda frame, *_: files.add(frame.f_code.co_filename))
    try:
        yield files
    finally:
        sys.setprofile(earlier)


def _is_close(answer: Any, expected: Any) -> bool:
    try:
        values = np.asarray(answer, float)
    except (TypeError, ValueError):
        return False
    return values.shape == expected.shape and bool(np.allclose(values, expected, 1e-6, 1e-9))
