"""Split a plant into the part that its inputs reach, and the rest."""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from paperlib.base.arrays import FloatArray, IntArray


class Parts(NamedTuple):
    A: FloatArray
    B: FloatArray
    """The controllable part, whose coordinates are the plant's own ``states``."""
    states: IntArray
    steps: int
    """The controllability index."""
    rest: FloatArray
    """How the combinations ``hidden`` of the states move, whatever the input."""
    hidden: FloatArray


def _staircase(A: FloatArray, B: FloatArray) -> tuple[FloatArray, int]:
    """An orthonormal basis of what cannot be reached, and the steps that reach all the rest.

    The rank of [B, AB, ...] would do in exact arithmetic, but powers soon align in floats.
    """
    n, sizes = len(A), np.abs(B).max(axis=0)
    step = B / np.where(sizes > 0, sizes, 1)
    round_off = 1e3 * n * np.finfo(float).eps
    unreached, tolerance, index = np.eye(n), round_off, 0
    while unreached.size:
        directions, strengths, _ = linalg.svd(unreached.T @ step)
        rank = int((strengths > tolerance).sum())
        if rank == 0:
            break
        step, unreached = A @ unreached @ directions[:, :rank], unreached @ directions[:, rank:]
        tolerance, index = round_off * linalg.norm(A, 2), index + 1
    return unreached, max(index, 1)


def feeds(A: FloatArray) -> FloatArray:
    """Entry (i, j) is 1 if a chain of non-zero entries leads from state j to state i."""
    return np.asarray(np.sign(np.linalg.matrix_power((A != 0) + np.eye(len(A)), len(A))))


def split(A: FloatArray, B: FloatArray) -> Parts:
    # States that no input feeds are set aside exactly, and leave the staircase less to guess.
    n, fed = len(A), np.flatnonzero(feeds(A) @ np.abs(B).max(axis=1))
    others, index = np.setdiff1d(np.arange(n), fed), 1
    hidden = np.eye(n)[others]
    if len(fed):
        inner, steering = A[np.ix_(fed, fed)], B[fed]
        # Balancing keeps the units of the states from deciding what counts as zero. In a stiff
        # plant an entry such as e⁻⁵⁰ misleads it, unless the diagonal is raised.
        raised = np.abs(inner) + np.eye(len(fed))
        scales = [linalg.lapack.dgebal(sizes, scale=1, permute=0)[3] for sizes in (inner, raised)]
        views = [
            (*_staircase(inner / scale[:, None] * scale, steering / scale[:, None]), scale)
            for scale in scales
        ]
        unreached, index, scale = min(views, key=lambda view: (view[0].size, view[1]))
        if unreached.size:
            chosen = linalg.qr(unreached.T, pivoting=True)[2][: unreached.shape[1]]
            rows = np.linalg.solve(unreached[chosen].T, unreached.T)
            rows = np.where(np.abs(rows) > 1e-14, rows, 0) * scale[chosen, None] / scale
            others = np.append(others, fed[chosen])
            hidden = np.vstack([hidden, rows @ np.eye(n)[fed]])
    states = np.setdiff1d(np.arange(n), others)
    # Where ``hidden`` is zero, the other states follow from those that are kept.
    reached = A[states][:, states] - A[states][:, others] @ hidden[:, states]
    return Parts(reached, B[states], states, index, hidden @ A[:, others], hidden)
