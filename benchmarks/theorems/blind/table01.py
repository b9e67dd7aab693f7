"""Triangles with coprime whole sides a <= b <= c <= 26, measured in coordinates. Order: c."""

from math import acos, dist, gcd

import numpy as np


def measure(a: int, b: int, c: int) -> dict[str, float]:
    x = (b * b + c * c - a * a) / (2 * c)
    y = (b * b - x * x) ** 0.5
    vertices = np.array([[0, 0], [c, 0], [x, y]])
    sides = np.array([a, b, c])
    area = c * y / 2
    incentre = sides @ vertices / sides.sum()
    excentres = [w @ vertices / w.sum() for w in sides * (1 - 2 * np.eye(3))]
    circumcentre = np.linalg.solve(2 * vertices[1:], [c * c, b * b])
    orthocentre = np.array([x, x * (c - x) / y])
    midpoints = (vertices.sum(axis=0) - vertices) / 2
    nine_point_centre = np.linalg.solve(
        2 * (midpoints[1:] - midpoints[0]), (midpoints[1:] ** 2 - midpoints[0] ** 2).sum(axis=1)
    )
    return {
        "c": c,
        "b": b,
        "a": a,
        "perimeter": a + b + c,
        "side_square_sum": a * a + b * b + c * c,
        "area": area,
        "inradius": incentre[1],
        "circumradius": dist(circumcentre, vertices[0]),
        "exradius_sum": sum(abs(centre[1]) for centre in excentres),
        "median_sum": sum(map(dist, vertices, midpoints)),
        "altitude_sum": (2 * area / sides).sum(),
        "circumcentre_to_incentre": round(dist(circumcentre, incentre), 13),
        "circumcentre_to_orthocentre": round(dist(circumcentre, orthocentre), 13),
        "nine_point_to_incentre": round(dist(nine_point_centre, incentre), 13),
        "largest_angle": acos((a * a + b * b - c * c) / (2 * a * b)),
        "smallest_angle": acos(x / b),
        "is_acute": a * a + b * b > c * c,
        "is_isosceles": a == b or b == c,
    }


rows = [
    measure(a, b, c)
    for c in range(1, 27)
    for b in range(1, c + 1)
    for a in range(c - b + 1, b + 1)
    if gcd(a, b, c) == 1
]
print(",".join(rows[0]))
for row in rows:
    print(",".join(f"{value:.12g}" for value in row.values()))
