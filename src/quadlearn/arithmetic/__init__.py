"""Number theory of real quadratic fields, on arrays. docs/mathematics.md has the proofs.

The modules that export these names need only NumPy. They import the compiled kernels (factoring,
sieve, continued_fraction, l_series) on first use, so a run on cached data need not load numba.
"""

from quadlearn.arithmetic.characters import coefficients, kronecker, partial_sums
from quadlearn.arithmetic.discriminants import (
    MAX_DISCRIMINANT,
    field_discriminant,
    is_fundamental,
    is_squarefree,
    ramified_primes,
    require_fundamental,
)
from quadlearn.arithmetic.fields import continued_fraction_steps, invariants, tabulate
from quadlearn.arithmetic.primes import primes_up_to

__all__ = [
    "MAX_DISCRIMINANT",
    "coefficients",
    "continued_fraction_steps",
    "field_discriminant",
    "invariants",
    "is_fundamental",
    "is_squarefree",
    "kronecker",
    "partial_sums",
    "primes_up_to",
    "ramified_primes",
    "require_fundamental",
    "tabulate",
]
