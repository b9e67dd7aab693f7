"""All numerical semigroups of genus 1 to 14. Each is given by its gaps."""

from collections.abc import Iterator
from itertools import count
from math import ceil

Gaps = frozenset[int]


def minimal_generators(gaps: Gaps) -> list[int]:
    multiplicity = next(x for x in count(1) if x not in gaps)
    # Any larger element stays in the semigroup when the multiplicity is taken from it.
    elements = {*range(multiplicity, max(gaps) + multiplicity + 1)} - gaps
    return sorted(x for x in elements if not any(x - y in elements for y in elements))


def semigroups(last_genus: int) -> Iterator[Gaps]:
    """Each arises once, when its parent loses a generator beyond the Frobenius number."""
    level = [frozenset([1])]
    for _ in range(last_genus):
        yield from level
        level = [gaps | {x} for gaps in level for x in minimal_generators(gaps) if x > max(gaps)]


def row(gaps: Gaps) -> dict[str, int]:
    generators = minimal_generators(gaps)
    genus, frobenius, multiplicity = len(gaps), max(gaps), generators[0]
    apery = [
        next(x for x in count(residue, multiplicity) if x not in gaps)
        for residue in range(multiplicity)
    ]
    pseudo_frobenius = {gap for gap in gaps if all(gap + x not in gaps for x in generators)}
    mirrored = {gap for gap in gaps if frobenius - gap in gaps}
    return {
        "genus": genus,
        "frobenius": frobenius,
        "multiplicity": multiplicity,
        "embedding_dim": len(generators),
        "type": len(pseudo_frobenius),
        "small_elements": frobenius + 1 - genus,
        "depth": ceil((frobenius + 1) / multiplicity),
        "second_generator": generators[1],
        "largest_generator": generators[-1],
        "gap_sum": sum(gaps),
        "weight": sum(gaps) - genus * (genus + 1) // 2,
        "apery_sum": sum(apery),
        "apery_max": max(apery),
        "even_gaps": sum(gap % 2 == 0 for gap in gaps),
        "children": sum(x > frobenius for x in generators),
        "special_gaps": sum(2 * gap not in gaps for gap in pseudo_frobenius),
        "symmetric": int(not mirrored),
        "almost_symmetric": int(mirrored <= pseudo_frobenius),
    }


if __name__ == "__main__":
    rows = [row(gaps) for gaps in semigroups(14)]
    print(*rows[0], sep=",")
    for each in rows:
        print(*each.values(), sep=",")
