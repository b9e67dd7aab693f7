"""How every kernel is compiled.

No fastmath, so each operation rounds as IEEE 754 says: the error bounds and the bits of R rely on
it. NumPy's error model drops the test for division by zero, which would keep loops out of vector
lanes. numba's cache watches only a kernel's own file, so a kernel never calls one in another file.
"""

import numba

kernel = numba.njit(cache=True, nogil=True, error_model="numpy")
