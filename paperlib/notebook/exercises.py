"""An exercise in which the reader writes a function from nothing, and has it checked."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from html import escape
from typing import Any

import numpy as np

from paperlib.notebook.cells import emit


class Exercise:
    """``reference`` gives the right answer for each of the ``cases``, which are its arguments."""

    def __init__(self, reference: Callable[..., Any], cases: Sequence[tuple[Any, ...]]) -> None:
        self.reference, self.cases = reference, cases

    def check(self, attempt: Callable[..., Any]) -> None:
        """Tell the reader how they did. It never stops the notebook."""
        text = self.mistake(attempt) or f"Right: {attempt.__name__} passes all the test cases."
        emit({"text/html": f"<p>{escape(text)}</p>", "text/plain": text})

    def mistake(self, attempt: Callable[..., Any]) -> str | None:
        """What goes wrong in the first case that fails, or None if all pass."""
        for case in self.cases:
            call = f"{attempt.__name__}({', '.join(map(repr, case))})"
            try:
                # Each call gets a copy, because a function may change the list that it is given.
                answer = attempt(*deepcopy(case))
            # Whatever a reader's unfinished code raises, they should get a hint and carry on.
            except Exception as error:
                return f"Not yet: {call} raises {type(error).__name__}: {error}"
            if answer is None:
                return f"Write {attempt.__name__} above, and this line will check it."
            expected = np.asarray(self.reference(*deepcopy(case)), float)
            if not _is_close(answer, expected):
                return f"Not yet: {call} gives {answer}, but it should give {expected.round(6)}."
        return None


def _is_close(answer: Any, expected: Any) -> bool:
    try:
        values = np.asarray(answer, float)
    except (TypeError, ValueError):
        return False
    return values.shape == expected.shape and bool(np.allclose(values, expected, 1e-6, 1e-9))
