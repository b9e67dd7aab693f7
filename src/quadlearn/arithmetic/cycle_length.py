"""The period of the principal cycle, from its first half: about 0.42 R steps in whole numbers."""

import numpy as np

from quadlearn.arithmetic.kernel import kernel


@kernel
def cycle_lengths(D: np.ndarray) -> np.ndarray:
    lengths = np.empty(len(D), dtype=np.int32)
    for i in range(len(D)):
        root = int(np.sqrt(D[i]))
        P = root - (root + D[i]) % 2
        Q_before, Q, steps = 2, (D[i] - P * P) // 2, 0
        length = 1 if Q == 2 else 0
        while not length:
            whole = np.int64(np.uint32(P + root) // np.uint32(Q))
            P_next = whole * Q - P
            Q_next = Q_before + whole * (P - P_next)
            steps += 1
            # The cycle is a palindrome, with two equal P or two equal Q at its middle.
            length = 2 * steps if P_next == P else 2 * steps + 1 if Q_next == Q else 0
            P, Q, Q_before = P_next, Q_next, Q
        lengths[i] = length
    return lengths
