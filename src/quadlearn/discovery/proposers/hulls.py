"""The lines k x = c y + c0 with small whole numbers that bound a set of points (x, y).

They are edges of the convex hull, which one pass in the order of x finds (Andrew, Another efficient
algorithm for convex hulls in two dimensions, 1979). If no edge is such a line, the ratio x/y may
still come close to a simple constant.
"""

import math

import numpy as np

from quadlearn.kernel import kernel

_LARGEST_FACTOR = 16  # k
# The simple constants, as k, c and a power of pi, the simplest first.
_CONSTANTS = np.array(
    sorted(
        (
            (k, c, power)
            for k in range(1, 33)
            for c in range(1, 32 // k + 1)
            for power in ((0, 1, -1) if k * c <= 8 else (0,))
            if math.gcd(k, c) == 1
        ),
        key=lambda each: (each[2] != 0, each[0] * each[1]),
    )
)


@kernel
def closeness(k: int, c: int, power: int) -> float:
    """How near a ratio must come to its constant, as a share. A simpler one may be further off."""
    return 0.08 / (k * c * (4 if power else 1))


@kernel
def bounding_lines(
    lefts: np.ndarray, orders: np.ndarray, rights: np.ndarray, fewest: np.ndarray, with_ratios: bool
) -> list[tuple[int, int, int, int, int, int, int, int]]:
    """For each row of `lefts` as x, and each of `rights` as y. A row of `lefts` is sorted, that of
    `orders` says how, and its lines must have its `fewest` points.

    A line is the places of x and y; 1 if it bounds x from above, and else -1; k, c and c0; the
    power of pi beside c; and at how many values of x it has a point.
    """
    found, rows = [(0, 0, 0, 0, 0, 0, 0, 0)][:0], rights.shape[1]
    turned, least, hull = np.empty(rows), np.empty(rows), np.empty((2, rows))
    for j in range(len(rights)):
        for i in range(len(lefts)):
            for turn in 1, -1:  # the upper hull is the lower one of -y
                for row in range(rows):
                    turned[row] = turn * rights[j, orders[i, row]]
                size, has_line = _lower_hull(lefts[i], turned, least, hull), False
                xs, ys, line, points = hull[0, :size], turn * hull[1, :size], (0, 0, 0), 0
                for at in range(1, size + 1):
                    edge = _whole_line(xs, ys, at) if at < size else (0, 0, 0)
                    k, c, constant = line
                    # Some slope fits any two points.
                    if edge != line and k and (points > 2 or k == abs(c) == 1):
                        has_line, side = True, turn if c > 0 else -turn
                        if points >= fewest[i]:
                            found.append((i, j, side, k, c, constant, 0, points))
                    line, points = edge, points + 1 if edge == line else 2
                if with_ratios and size and not has_line and (ys > 0).all():
                    ratio = turn * (turn * xs / ys).max()
                    for k, c, power in _CONSTANTS:
                        gap = turn * (1 - ratio * k / c / math.pi**power)
                        if -1e-12 < gap < closeness(k, c, power):
                            found.append((i, j, turn, k, c, 0, power, 0))
                            break
    return found


@kernel
def _lower_hull(xs: np.ndarray, ys: np.ndarray, least: np.ndarray, hull: np.ndarray) -> int:
    """Puts its points into `hull`, with those on its edges, and gives their number."""
    lowest, size = np.inf, 0
    for at in range(len(xs) - 1, -1, -1):
        least[at] = lowest
        if ys[at] < lowest and xs[at] < np.inf:  # which a missing value is not
            lowest = ys[at]
    lowest = np.inf
    for at in range(len(xs)):
        x, y = xs[at], ys[at]
        if not ((y < lowest or y < least[at]) and x < np.inf):  # most points lie above others
            continue
        lowest = min(lowest, y)
        if size and hull[0, size - 1] == x:
            if hull[1, size - 1] <= y:
                continue
            size -= 1
        while size > 1:
            x0, y0, x1, y1 = (
                hull[0, size - 2],
                hull[1, size - 2],
                hull[0, size - 1],
                hull[1, size - 1],
            )
            if (y1 - y0 - 1e-9 * abs(y1)) * (x - x0) <= (y - y0) * (x1 - x0):
                break
            size -= 1
        hull[0, size], hull[1, size] = x, y
        size += 1
    return size


@kernel
def _whole_line(xs: np.ndarray, ys: np.ndarray, at: int) -> tuple[int, int, int]:
    """The k, c and c0 of k x = c y + c0 through a point and the one before it, or else zeros."""
    slope = (xs[at] - xs[at - 1]) / (ys[at] - ys[at - 1])
    for k in range(1, _LARGEST_FACTOR + 1):
        c = np.rint(k * slope)
        if 0 < abs(c) < 1e6 and abs(k * slope - c) < 1e-6:
            constant = k * xs[at] - c * ys[at]
            if abs(constant) < 1e6 and abs(constant - np.rint(constant)) < 1e-7:
                return k, int(c), int(np.rint(constant))
    return 0, 0, 0
