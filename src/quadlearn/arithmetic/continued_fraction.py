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

LANES = 32
ROUND = 16  # steps between looks at the lanes; they multiply the product by less than 2^336
RESCALE_BITS = 400  # the product stays below 2^400 between rounds, so its square cannot overflow
LOG_2 = 0.6931471805599453
ATANH_SERIES = tuple(1 / k for k in range(21, 0, -2))


@kernel
def regulators(D: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """R and the norm of the fundamental unit of each field."""
    R, norm = np.empty(len(D)), np.empty(len(D), dtype=np.int8)
    # Rows of one array, so that the compiler can see that they do not overlap.
    lanes = np.ones((6, LANES))
    root, P, Q, Q_before, product, moving = (
        lanes[0], lanes[1], lanes[2], lanes[3], lanes[4], lanes[5]
    )  # fmt: skip
    field, bits = np.full(LANES, -1), np.zeros(LANES, dtype=np.int64)
    started = finished = 0
    while finished < len(D):
        for i in range(LANES):
            if field[i] >= 0 and not moving[i]:
                unit, norm[field[i]] = _unit(root[i], P[i], Q[i], Q_before[i], product[i])
                R[field[i]] = _log(unit, 2 * bits[i])
                field[i] = -1
                finished += 1
            if field[i] < 0 and started < len(D):
                root[i], P[i], Q[i], Q_before[i] = _start(D[started])
                product[i], bits[i], field[i] = 1.0, 0, started
                started += 1
        for _ in range(ROUND):
            for i in range(LANES):
                p, q, q_before = P[i], Q[i], Q_before[i]
                quotient, p_next, q_next = _step(root[i], p, q, q_before)
                # At the middle a lane stands still, by arithmetic: a branch would not vectorise.
                go = 1.0 if (p_next != p) & (q_next != q) else 0.0
                P[i] = p + go * (p_next - p)
                Q[i] = q + go * (q_next - q)
                Q_before[i] = q_before + go * (q - q_before)
                product[i] *= max(go * quotient, 1.0)
                moving[i] = go
        for i in range(LANES):
            large = product[i] > 2.0**RESCALE_BITS  # dividing by a power of two loses nothing
            product[i] *= 2.0**-RESCALE_BITS if large else 1.0
            bits[i] += RESCALE_BITS * large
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
def _unit(root: float, P: float, Q: float, Q_before: float, product: float) -> tuple[float, int]:
    """The fundamental unit and its norm, from the state at the middle of the cycle."""
    quotient, P_next, Q_next = _step(root, P, Q, Q_before)
    if Q == 2:  # back at the start: the period is 1
        return quotient, -1
    half = product * quotient
    if Q_next == Q:
        return half * half * (P_next + root) / 2, -1
    return half * half * Q / 2, 1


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
