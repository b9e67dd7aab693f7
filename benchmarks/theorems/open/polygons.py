"""3000 convex lattice polygons in a box of 12 by 12: the dilated unit triangles and random ones."""

import random
from itertools import combinations
from math import dist, gcd

import numpy as np

Point = tuple[int, int]
Polygon = tuple[Point, ...]  # its vertices, anticlockwise

POLYGONS, BOX, DIGITS = 3000, 12, 11
# The lattice width is the least spread of a linear form, sought among these.
FORMS = np.array([(a, b) for a in range(25) for b in range(-24, 25) if gcd(a, b) == 1])


def turn(a: Point, b: Point, c: Point) -> int:
    """Twice the area of the triangle, which is positive if it runs anticlockwise."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def lattice_length(a: Point, b: Point) -> int:
    return gcd(a[0] - b[0], a[1] - b[1])


def edges_of(polygon: Polygon) -> list[tuple[Point, Point]]:
    return list(zip(polygon, polygon[1:] + polygon[:1], strict=True))


def convex_hull(points: set[Point]) -> list[Point]:
    hull: list[Point] = []
    for sweep in (sorted(points), sorted(points, reverse=True)):
        chain: list[Point] = []
        for point in sweep:
            while len(chain) > 1 and turn(chain[-2], chain[-1], point) <= 0:
                chain.pop()
            chain.append(point)
        hull += chain[:-1]
    return hull


def lattice_points(polygon: Polygon) -> tuple[np.ndarray, int]:
    """All of them, and how many are interior."""
    grid = np.indices(np.max(polygon, axis=0) + 1)
    depth = np.min([turn(a, b, grid) for a, b in edges_of(polygon)], axis=0)
    return np.argwhere(depth >= 0), int((depth > 0).sum())


def sample() -> list[Polygon]:
    draw = random.Random(1)
    polygons: set[Polygon] = {((0, 0), (side, 0), (0, side)) for side in range(1, BOX + 1)}
    while len(polygons) < POLYGONS:
        width, height = draw.randint(1, BOX), draw.randint(1, BOX)
        size = draw.choice([3, 4, 5, 6, 8, 12, 20, 40])
        hull = convex_hull({(draw.randint(0, width), draw.randint(0, height)) for _ in range(size)})
        if len(hull) > 2:  # moved into the corner, so that translates count once
            left, bottom = min(x for x, _ in hull), min(y for _, y in hull)
            polygons.add(tuple((x - left, y - bottom) for x, y in hull))
    return sorted(polygons)


def row(polygon: Polygon) -> dict[str, float]:
    edges = edges_of(polygon)
    corners = [(polygon[i - 2], polygon[i - 1], polygon[i]) for i in range(len(polygon))]
    points, interior = lattice_points(polygon)
    points_doubled, interior_doubled = lattice_points(tuple((2 * x, 2 * y) for x, y in polygon))
    heights = [max(turn(a, b, vertex) for vertex in polygon) / dist(a, b) for a, b in edges]
    twice_centre = np.add(polygon[0], polygon[len(polygon) // 2])  # if it has a centre
    return {
        "area": sum(turn((0, 0), a, b) for a, b in edges) / 2,
        "vertices": len(polygon),
        "boundary": len(points) - interior,
        "interior": interior,
        "points": len(points),
        "points_2P": len(points_doubled),
        "interior_2P": interior_doubled,
        "lattice_width": np.ptp(FORMS @ np.transpose(polygon), axis=1).min(),
        "lattice_diameter": np.gcd.reduce(points[:, None] - points, axis=2).max(),
        "longest_edge": max(lattice_length(a, b) for a, b in edges),
        "singular_vertices": sum(
            turn(a, b, c) != lattice_length(a, b) * lattice_length(b, c) for a, b, c in corners
        ),
        "perimeter": round(sum(dist(a, b) for a, b in edges), DIGITS),
        "diameter": round(max(dist(a, b) for a, b in combinations(polygon, 2)), DIGITS),
        "width": round(min(heights), DIGITS),
        "symmetric": int({tuple(twice_centre - vertex) for vertex in polygon} == set(polygon)),
    }


if __name__ == "__main__":
    rows = sorted(map(row, sample()), key=lambda each: each["area"])
    print(*rows[0], sep=",")
    for each in rows:
        print(*each.values(), sep=",")
