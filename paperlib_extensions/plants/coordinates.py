"""Coordinates in which round-off does not move repeated or clustered poles.

An error of 1e-16 in a matrix moves a k-fold pole by about the k-th root of 1e-16. It does no such
harm if the matrix is triangular and its small entries keep their own digits. So we change to
triangular coordinates in long decimal numbers, and round to floats once at the end. A matrix is
also rescaled before its eigenvalues are taken.

A real matrix with a complex pair of poles cannot be quite triangular: the pair occupies two
coordinates. ``pole_labels`` gives each coordinate a number, which the two of a pair share.
"""

import decimal
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from paperlib.base.arrays import FloatArray, IntArray
from paperlib.base.validation import InputError

Decimals = NDArray[Any]
Result = TypeVar("Result")
_MOST_PASSES = 30
# This many digits must survive a subtraction, for its result to fill a float with room to spare.
_DIGITS_KEPT = 25


def in_long_decimals(compute: Callable[[], Result], states: int) -> Result:
    """Run ``compute`` with enough digits, trying again with more whenever it runs out.

    A mode that dies within one slot leaves entries such as 1e-40 in A, and the powers of those
    need far more digits than usual. The standard library's decimals are several times faster
    than mpmath's.
    """
    usual = 80 + 6 * states
    for digits in (usual, 4 * usual, 16 * usual, 64 * usual):
        with decimal.localcontext(decimal.Context(prec=digits)):
            try:
                return compute()
            except ArithmeticError:
                continue
    raise InputError(
        "the plant's modes and inputs differ too much in size to be computed with",
        "rescale its states and inputs, or remove the modes that die out within a slot",
    )


def decimals(matrix: FloatArray) -> Decimals:
    return np.asarray(np.frompyfunc(decimal.Decimal, 1, 1)(matrix))


def cholesky(square: Decimals) -> tuple[Decimals, Decimals]:
    """The upper triangular R with R·Rᵀ = ``square``, and the inverse of R."""
    n, remainder = len(square), square.copy()
    triangle, inverse = decimals(np.eye(n)), decimals(np.eye(n))
    for i in reversed(range(n)):
        if remainder[i, i] <= square[i, i].scaleb(_DIGITS_KEPT - decimal.getcontext().prec):
            raise ArithmeticError("the digits have cancelled")
        column = remainder[: i + 1, i] / remainder[i, i].sqrt()
        triangle[: i + 1, i] = column
        remainder[: i + 1, : i + 1] -= column[:, None] * column
        inverse[i] /= column[i]
        inverse[:i] -= column[:i, None] * inverse[i]
    return triangle, inverse


def positive_inverse(square: Decimals) -> Decimals:
    """The inverse of a positive definite matrix."""
    _, inverse_root = cholesky(square)
    return np.asarray(inverse_root.T @ inverse_root)


def balancing_scales(matrix: FloatArray, pole_labels: IntArray) -> FloatArray:
    """Powers of 2 that even out a matrix, if they divide its rows and multiply its columns."""
    sizes = np.abs(matrix)
    scales = _lapack_scales(sizes)
    poles = pole_labels.max() + 1
    if poles < len(pole_labels):
        # The two coordinates of a complex pair hold each other in place. So balance again, with
        # each pair counted as one coordinate.
        members = np.eye(poles)[pole_labels]
        by_pole = members.T @ (sizes / scales[:, None] * scales) @ members
        scales *= _lapack_scales(by_pole)[pole_labels]
    return scales


def _lapack_scales(sizes: FloatArray) -> FloatArray:
    # LAPACK stops once the diagonal dominates, but it is the small entries that matter here.
    np.fill_diagonal(sizes, 0)
    return np.asarray(linalg.lapack.dgebal(sizes, scale=1, permute=0)[3])


class Triangular(NamedTuple):
    A: Decimals
    """The matrix in the new coordinates."""
    into: Decimals
    """Multiplying a state by this gives its new coordinates."""
    pole_labels: IntArray


def triangular(A: FloatArray, covariance: Decimals) -> Triangular:
    """The real Schur form of A, in coordinates where ``covariance`` becomes the identity.

    Call it within ``in_long_decimals``. Each pass finds the Schur form of the last one in floats,
    and applies that rotation in decimals. The passes end when the poles stop moving.
    """
    form, into, pole_labels = decimals(A), decimals(np.eye(len(A))), np.arange(len(A))
    pole_sizes = np.full(len(A), np.inf)
    for _ in range(_MOST_PASSES):
        scales = decimals(balancing_scales(form.astype(float), pole_labels))
        # The last step undoes this scaling in a square, which costs twice its digits.
        decimal.getcontext().prec += 2 * (scales.max() / scales.min()).adjusted()
        form, into = form / scales[:, None] * scales, into / scales[:, None]

        schur, axes = linalg.schur(form.astype(float))
        rotation = _made_orthogonal(decimals(axes.T))
        form, into = rotation @ form @ rotation.T, rotation @ into
        # A coordinate starts a new pole unless an entry below the diagonal ties it to the last.
        pole_labels = np.append(0, np.cumsum(schur.diagonal(-1) == 0))

        sizes_before, pole_sizes = pole_sizes, np.sort(np.abs(np.linalg.eigvals(schur)))
        if np.abs(pole_sizes - sizes_before).max() <= 1e-13 * max(pole_sizes[-1], 1):
            break
    # A triangular change of coordinates keeps the form triangular.
    triangle, inverse = cholesky(into @ covariance @ into.T)
    return Triangular(inverse @ form @ triangle, inverse @ into, pole_labels)


def _made_orthogonal(rotation: Decimals) -> Decimals:
    """A rotation that is exact only in floats, corrected to all the digits of the decimals."""
    _, correction = cholesky(rotation @ rotation.T)
    return np.asarray(correction @ rotation)


def spectral_radius(matrices: FloatArray, pole_labels: IntArray) -> FloatArray:
    """The largest eigenvalue in size of each matrix in a stack; infinite if it has overflowed."""
    radii = np.full(len(matrices), np.inf)
    for at in np.flatnonzero((np.abs(matrices) < 1e300).all(axis=(1, 2))):
        scales = balancing_scales(matrices[at], pole_labels)
        # Both scales are applied at once, since either alone could overflow.
        _, powers = np.frexp(scales)
        balanced = np.ldexp(matrices[at], powers - powers[:, None])
        radii[at] = np.abs(np.linalg.eigvals(balanced)).max()
    return radii
