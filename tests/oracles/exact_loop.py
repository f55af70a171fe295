"""E[M ⊗ M] from every slot string, in 80 digits or more. It shares no code with paperlib."""

from itertools import product

import mpmath
import numpy as np


def enumerated_radius(A, B, v, p, T, digits=80):
    """``p`` is the chance of an arrival in each slot, or a function from string to chance."""
    with mpmath.workdps(digits):
        A, B = (np.vectorize(mpmath.mpf, otypes=[object])(np.array(x, float)) for x in (A, B))
        n, m = B.shape
        psi = np.hstack([np.linalg.matrix_power(A, v - 1 - j) @ B for j in range(v)])
        inverse = np.array((mpmath.matrix((psi @ psi.T).tolist()) ** -1).tolist())
        gain = -psi.T @ inverse @ np.linalg.matrix_power(A, v)
        total = 0
        for string in product((0, 1), repeat=T):
            error, delivered = np.eye(n, dtype=object), 0
            for arrived in string:
                if delivered == v:
                    break
                if delivered == 0:
                    plan = gain @ error
                error = A @ error + arrived * B @ plan[delivered * m : (delivered + 1) * m]
                delivered = (delivered + 1) * arrived
            if callable(p):
                chance = mpmath.mpf(p(string))
            else:
                chance = mpmath.mpf(p) ** sum(string) * (1 - mpmath.mpf(p)) ** (T - sum(string))
            total = total + np.kron(error, error) * chance
        return float(max(map(abs, mpmath.eig(mpmath.matrix(total.tolist()))[0])))
