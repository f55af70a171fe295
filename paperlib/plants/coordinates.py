"""Coordinates in which round-off does not move repeated or clustered poles.

An error of 1e-16 moves a k-fold pole by its k-th root. It does no such harm if the matrix is
triangular and its small entries keep their own digits. So the change of coordinates is made in
long decimals and rounded once, and a matrix is rescaled before its eigenvalues are taken.
"""

import decimal
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from paperlib.base.arrays import FloatArray, IntArray

Decimals = NDArray[Any]
_MOST_PASSES = 30


def long_decimals(states: int) -> AbstractContextManager[decimal.Context]:
    """The standard library's numbers, since mpmath's are several times slower."""
    return decimal.localcontext(decimal.Context(prec=80 + 6 * states))


def decimals(matrix: FloatArray) -> Decimals:
    return np.asarray(np.frompyfunc(decimal.Decimal, 1, 1)(matrix))


def _balance(sizes: FloatArray) -> FloatArray:
    # LAPACK stops once the diagonal dominates, which is just where the work begins here.
    np.fill_diagonal(sizes, 0)
    return np.asarray(linalg.lapack.dgebal(sizes, scale=1, permute=0)[3])


def grading(matrix: FloatArray, groups: IntArray) -> FloatArray:
    """Powers of 2 by which to divide the rows and multiply the columns.

    ``groups`` labels the coordinates of each complex pair, which no scaling can part.
    """
    sizes = np.abs(matrix)
    scale = _balance(sizes)
    if groups.max() + 1 < len(groups):
        members = np.eye(groups.max() + 1)[groups]
        scale *= _balance(members.T @ (sizes / scale[:, None] * scale) @ members)[groups]
    return scale


def cholesky(square: Decimals) -> tuple[Decimals, Decimals]:
    """The upper triangular R with R·Rᵀ = ``square``, and its inverse."""
    n, left = len(square), square.copy()
    triangle, inverse = decimals(np.eye(n)), decimals(np.eye(n))
    for i in reversed(range(n)):
        column = triangle[: i + 1, i] = left[: i + 1, i] / left[i, i].sqrt()
        left[: i + 1, : i + 1] -= column[:, None] * column
        inverse[i] /= column[i]
        inverse[:i] -= column[:i, None] * inverse[i]
    return triangle, inverse


def positive_inverse(square: Decimals) -> Decimals:
    root = cholesky(square)[1]
    return np.asarray(root.T @ root)


class Triangular(NamedTuple):
    """A in the new coordinates, the map into them, and a label that each complex pair shares."""

    A: Decimals
    into: Decimals
    groups: IntArray


def triangular(A: FloatArray, spread: Decimals) -> Triangular:
    """The real Schur form, in coordinates where the covariance ``spread`` is the identity.

    Call it within ``long_decimals``, which it lengthens. Each pass refines the poles.
    """
    form, into, groups = decimals(A), decimals(np.eye(len(A))), np.arange(len(A))
    poles = np.full(len(A), np.inf)
    for _ in range(_MOST_PASSES):
        scale = decimals(grading(form.astype(float), groups))
        # The last step undoes this scaling in a square, which costs twice its digits.
        decimal.getcontext().prec += 2 * (scale.max() / scale.min()).adjusted()
        form, into = form / scale[:, None] * scale, into / scale[:, None]
        schur, axes = linalg.schur(form.astype(float))
        turn = decimals(axes.T)
        turn = cholesky(turn @ turn.T)[1] @ turn
        form, into = turn @ form @ turn.T, turn @ into
        groups = np.append(0, np.cumsum(schur.diagonal(-1) == 0))
        before, poles = poles, np.sort(np.abs(np.linalg.eigvals(schur)))
        if np.abs(poles - before).max() <= 1e-13 * max(poles[-1], 1):
            break
    triangle, inverse = cholesky(into @ spread @ into.T)
    return Triangular(inverse @ form @ triangle, inverse @ into, groups)


def spectral_radius(matrices: FloatArray, groups: IntArray) -> FloatArray:
    """Of each matrix in a stack; infinite where its entries have overflowed."""
    finite = np.flatnonzero((np.abs(matrices) < 1e300).all(axis=(1, 2)))
    radii = np.full(len(matrices), np.inf)
    for at in finite:
        scale = grading(matrices[at], groups)
        radii[at] = np.abs(np.linalg.eigvals(matrices[at] / scale[:, None] * scale)).max()
    return radii
