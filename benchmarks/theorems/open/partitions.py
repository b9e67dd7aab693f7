"""All partitions of 2 to 20, with invariants of their representations of the symmetric group."""

from collections import Counter
from collections.abc import Iterator
from math import comb, factorial, lcm, prod


def partitions(n: int, largest: int) -> Iterator[list[int]]:
    if n == 0:
        yield []
    for first in range(min(n, largest), 0, -1):
        for rest in partitions(n - first, first):
            yield [first, *rest]


def row(parts: list[int]) -> dict[str, int]:
    n, ones = sum(parts), parts.count(1)
    columns = [sum(part > j for part in parts) for j in range(parts[0])]
    cells = [(i, j) for i, part in enumerate(parts) for j in range(part)]
    hooks = [(parts[i] - j) + (columns[j] - i) - 1 for i, j in cells]
    even_hooks = sum(hook % 2 == 0 for hook in hooks)
    dimension = factorial(n) // prod(hooks)
    content_sum = sum(j - i for i, j in cells)
    return {
        "n": n,
        "length": len(parts),
        "largest": parts[0],
        "smallest": parts[-1],
        "distinct_parts": len(set(parts)),
        "odd_parts": sum(part % 2 for part in parts),
        "odd_columns": sum(column % 2 for column in columns),
        "ones": ones,
        "durfee": sum(part > i for i, part in enumerate(parts)),
        "rank": parts[0] - len(parts),
        "crank": sum(part > ones for part in parts) - ones if ones else parts[0],
        "weighted_size": sum(i for i, _ in cells),
        "content_sum": content_sum,
        "hook_sum": sum(hooks),
        "even_hooks": even_hooks,
        "two_core": n - 2 * even_hooks,
        "dimension": dimension,
        "chi_transposition": dimension * content_sum // comb(n, 2),
        "centralizer": prod(
            part**times * factorial(times) for part, times in Counter(parts).items()
        ),
        "element_order": lcm(*parts),
        "self_conjugate": int(parts == columns),
    }


if __name__ == "__main__":
    rows = [row(parts) for n in range(2, 21) for parts in partitions(n, n)]
    print(*rows[0], sep=",")
    for each in rows:
        print(*each.values(), sep=",")
