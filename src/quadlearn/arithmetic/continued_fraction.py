"""The regulator and the norm of the fundamental unit, from half a period of a continued fraction.

The complete quotients (P + sqrt(D)) / Q of the principal cycle multiply to the fundamental unit.
The cycle is a palindrome, so its middle is far enough: about 0.42 R steps. A step waits for one
division, so many fields advance side by side in vector lanes, and a lane takes the next field when
its own is done. P and Q are integers below 2^21, which float64 holds exactly.

Only +, -, *, / and sqrt are used, in an order fixed by D alone, so R has the same bits everywhere.
"""

import math

import numpy as np

from quadlearn.arithmetic.kernel import kernel

R_RELATIVE_ERROR = 1e-13
LEAST_NORMS = 8

LANES = 96
VECTOR = 8  # lanes in a cache line of 64 bytes, and in the widest vector
ROUND = 16  # steps between looks at the lanes; they multiply the product by less than 2^336
RESCALE_BITS = 400
RESCALE = 2.0**RESCALE_BITS  # a product starts each round below this, so it cannot overflow
LOG_2 = 0.6931471805599453
ATANH_SERIES = tuple(1 / k for k in range(21, 0, -2))


@kernel
def regulators(D: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """R and the norm of the fundamental unit of each field."""
    R, norm = np.empty(len(D)), np.empty(len(D), dtype=np.int8)
    # All are rows of one array, which lets the compiler see that they do not overlap.
    state = np.ones((6, LANES + VECTOR))
    skip = -np.int64(state.ctypes.data) // 8 % VECTOR  # to the start of a cache line
    root, P, Q, Q_before = state[0, skip:], state[1, skip:], state[2, skip:], state[3, skip:]
    product, waiting = state[4, skip:], state[5, skip:]
    field, bits = np.full(LANES, -1), np.zeros(LANES, dtype=np.int64)
    started, lanes, due = 0, min(LANES, len(D)), 1
    while lanes:
        for i in range(lanes - 1 if due else -1, -1, -1):  # most rounds of a large D end no field
            if not waiting[i]:
                continue
            if field[i] >= 0:
                quotient, P_next, Q_next = _step(root[i], P[i], Q[i], Q_before[i])
                half = product[i] * quotient
                R[field[i]], norm[field[i]] = _unit(half, bits[i], root[i], P_next, Q[i], Q_next)
            if started < len(D):
                root[i], P[i], Q[i], Q_before[i] = _start(D[started])
                product[i], bits[i], field[i] = 1.0, 0, started
                started += 1
            else:  # idle lanes would cost time too, so the last busy one moves here
                lanes -= 1
                field[i], bits[i] = field[lanes], bits[lanes]
                for row in range(len(state)):
                    state[row, skip + i] = state[row, skip + lanes]
        width = -(-lanes // VECTOR) * VECTOR
        for _ in range(ROUND):
            for i in range(width):
                p, q, before, so_far = P[i], Q[i], Q_before[i], product[i]
                quotient, p_next, q_next = _step(root[i], p, q, before)
                # A lane waits just before its middle, so that the loop needs no branch.
                wait = (p_next == p) | (q_next == q)
                P[i] = p if wait else p_next
                Q[i] = q if wait else q_next
                Q_before[i] = before if wait else q
                product[i] = so_far if wait else so_far * quotient
                waiting[i] = 1.0 if wait else 0.0
        due = 0
        for i in range(width):
            large = product[i] > RESCALE
            product[i] *= 1 / RESCALE if large else 1.0
            bits[i] += RESCALE_BITS * large
            due += waiting[i] > 0
    return R, norm


@kernel
def first_steps(D: np.ndarray, steps: int) -> tuple[np.ndarray, np.ndarray]:
    """The step that finds the middle of each cycle, or 0, and the least norms met on the way."""
    turned = np.zeros(len(D), dtype=np.int16)
    least_norms = np.zeros((len(D), LEAST_NORMS), dtype=np.int32)
    for i in range(len(D)):
        root, P, Q, Q_before = _start(D[i])
        for step in range(1, steps + 1):
            if Q > 2:
                _keep_least(least_norms[i], int(Q) // 2)
            _, P_next, Q_next = _step(root, P, Q, Q_before)
            if P_next == P or Q_next == Q:
                turned[i] = step
                break  # the second half repeats the norms of the first
            P, Q, Q_before = P_next, Q_next, Q
    return turned, least_norms


@kernel
def _keep_least(least: np.ndarray, norm: int) -> None:
    """Insert into an ascending, zero-padded list of distinct values, dropping its largest."""
    for slot in range(len(least)):
        if least[slot] == 0 or least[slot] == norm:
            least[slot] = norm
            return
        if least[slot] > norm:
            least[slot], norm = norm, least[slot]


@kernel
def _start(D: int) -> tuple[float, float, float, float]:
    """sqrt(D), and P, Q and the Q before it, one step on from the ring of integers (Q = 2)."""
    root = math.sqrt(D)
    P = int(root) - (int(root) + D) % 2
    return root, float(P), (D - P * P) / 2, 2.0


@kernel
def _step(root: float, P: float, Q: float, Q_before: float) -> tuple[float, float, float]:
    """The complete quotient, and the next P and Q."""
    quotient = (P + root) / Q
    whole = np.floor(quotient)  # exact: the quotient is at least 1/(5D) of itself from an integer
    P_next = whole * Q - P
    return quotient, P_next, Q_before + whole * (P - P_next)


@kernel
def _unit(
    half: float, bits: int, root: float, P_next: float, Q: float, Q_next: float
) -> tuple[float, int]:
    """R and the norm. The quotients up to the middle of the cycle multiply to half * 2^bits."""
    if Q == 2:  # back at the start: the period is 1
        return _log(half, bits), -1
    mantissa, exponent = math.frexp(half)
    odd_period = Q_next == Q
    middle = (P_next + root if odd_period else Q) / 2
    return _log(mantissa * mantissa * middle, 2 * (bits + exponent)), -1 if odd_period else 1


@kernel
def _log(x: float, bits: int) -> float:
    """log(x * 2^bits), without the C library, whose last bit differs between versions."""
    mantissa, exponent = math.frexp(x)
    small = mantissa < math.sqrt(0.5)
    mantissa *= 1 + small
    z = (mantissa - 1) / (mantissa + 1)
    series = 0.0
    for coefficient in ATANH_SERIES:
        series = series * (z * z) + coefficient
    return (exponent - small + bits) * LOG_2 + 2 * z * series
