"""Square matrices of small integers, of size 2 to 7: a seeded sample. Order: size.

General, sparse, nonnegative, symmetric, skew-symmetric and Gram matrices are drawn in turn.
"""

from itertools import permutations
from random import Random

import numpy as np
from scipy.optimize import linear_sum_assignment
from sympy import Matrix, Poly, Symbol


def sample(size: int, kind: int, random: Random) -> np.ndarray:
    def draw(values: list[int]) -> np.ndarray:
        return np.array(random.choices(values, k=size * size)).reshape(size, size)

    general, factor = draw([-3, -2, -1, 0, 1, 2, 3]), draw([-1, 0, 1])
    upper = np.triu(general, 1)
    return [
        general,
        draw([-1, 0, 0, 0, 0, 1, 2]),
        draw([0, 0, 0, 1, 1, 2, 3]),
        np.triu(general) + upper.T,
        upper - upper.T,
        factor @ factor.T,
    ][kind]


def measure(matrix: np.ndarray) -> dict[str, float]:
    size = len(matrix)
    exact = Matrix(matrix).to_DM()
    polynomial = Poly(exact.charpoly(), Symbol("x"))
    eigenvalues = np.roots([int(c) for c in polynomial.sqf_part().all_coeffs()])
    singular_values = np.linalg.svd(matrix, compute_uv=False)
    diagonals = matrix[np.arange(size), np.array(list(permutations(range(size))))]
    is_symmetric = (matrix == matrix.T).all()
    return {
        "size": size,
        "rank": exact.rank(),
        "term_rank": np.count_nonzero(matrix[linear_sum_assignment(matrix == 0)]),
        "determinant": int(exact.det()),
        "permanent": diagonals.prod(axis=1).sum(),
        "trace": matrix.trace(),
        "diagonal_product": matrix.diagonal().prod(),
        "spectral_radius": abs(eigenvalues).max(),
        "spectral_norm": singular_values[0],
        "nuclear_norm": singular_values.sum(),
        "frobenius_norm": np.linalg.norm(matrix),
        "max_abs_entry": abs(matrix).max(),
        "max_abs_row_sum": abs(matrix).sum(axis=1).max(),
        "max_abs_column_sum": abs(matrix).sum(axis=0).max(),
        "min_row_sum": matrix.sum(axis=1).min(),
        "nonzero_entries": np.count_nonzero(matrix),
        "distinct_eigenvalues": len(eigenvalues),
        "is_symmetric": is_symmetric,
        "is_skew": (matrix == -matrix.T).all(),
        "is_nonnegative": (matrix >= 0).all(),
        "is_semidefinite": is_symmetric and eigenvalues.real.min() > -1e-9,
    }


random = Random(4)
rows = [measure(sample(size, i % 6, random)) for size in range(2, 8) for i in range(66 * size)]
print(",".join(rows[0]))
print(*dict.fromkeys(",".join(f"{v:.12g}" for v in row.values()) for row in rows), sep="\n")
