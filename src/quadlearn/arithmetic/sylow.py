"""The class group from its order, one Sylow subgroup at a time, by arithmetic with forms.

A form (a, b, c) with a > 0 and b^2 - 4ac = D stands for the ideal [a, (b + sqrt(D)) / 2], so for
D > 0 the group is the wide one. Each class has a canonical form: its reduced form if D < 0, and the
least of its cycle if D > 0, which takes about R steps to find. Knowing h, one element of large
order settles most subgroups. The rest are generated in full. No integer passes 2^62 if |D| < 2^40.
"""

import numpy as np

from quadlearn.arithmetic.kernel import kernel

Form = tuple[int, int, int]

MOST_INVARIANTS = 16  # the 2-rank is at most 11, and h is below 3^16
TRIES = 5  # at an element of the greatest possible order, before a subgroup is generated


@kernel
def invariant_factors(
    D: np.ndarray, h: np.ndarray, two_rank: np.ndarray, primes: np.ndarray
) -> np.ndarray:
    """Each group's invariants, descending and padded with ones. A 2-rank of 0 is one not given.

    A row is zero if the ideals above `primes` did not generate a group of order h.
    """
    invariants = np.ones((len(D), MOST_INVARIANTS), dtype=np.int32)
    for i in range(len(D)):
        row, rest, p = invariants[i], h[i], 2
        while rest > 1:
            if p * p > rest:
                p = rest
            order = 1
            while rest % p == 0:
                rest, order = rest // p, order * p
            if order > 1:
                rank = two_rank[i] if p == 2 else 0
                _include_sylow(row, D[i], h[i], p, order, rank, primes)
            p += 1 + p % 2
    return invariants


@kernel
def _include_sylow(
    row: np.ndarray, D: int, h: int, p: int, order: int, rank: int, primes: np.ndarray
) -> None:
    """Multiply in the subgroup of this order. `rank` is its p-rank, or 0 if that is unknown."""
    root = int(np.sqrt(D)) if D > 0 else 0
    least_rank = max(rank, 1)
    spare = order // p**least_rank
    forced = spare == 1 or rank == 1 or (rank > 1 and spare == p)
    # An element of order p * spare leaves just p for each of the other invariants.
    if forced or _survives(h // p**least_rank, D, root, primes):
        for j in range(least_rank):
            row[j] *= p
        row[0] *= spare
        return
    generators = _generators(h // order, p, order, D, root, primes)
    if not generators:
        row[:] = 0
        return
    # Taking p-th powers divides the order by p once for each invariant that is still above 1.
    while order > 1:
        generators = [_power(g, p, root) for g in generators]
        smaller = _order_of_span(generators, p, order // p, D, root)
        j = 0
        while order > smaller:
            row[j] *= p
            order, j = order // p, j + 1


@kernel
def _survives(exponent: int, D: int, root: int, primes: np.ndarray) -> bool:
    """Whether this power of one of the first few split primes is not principal."""
    tries = 0
    for q in primes:
        form = _prime_form(q, D, root)
        if form[0] and D % q:
            if _canonical(_power(form, exponent, root), root)[0] > 1:
                return True
            tries += 1
            if tries == TRIES:
                break
    return False


@kernel
def _generators(
    cofactor: int, p: int, order: int, D: int, root: int, primes: np.ndarray
) -> list[Form]:
    """Forms that generate the p-group of this order; none if the primes run out first."""
    members = [_identity(D, root)]
    known, generators, reached = {members[0][:2]}, members[:0], 1
    for q in primes:
        form = _prime_form(q, D, root)
        if form[0]:
            g = _power(form, cofactor, root)
            index = _adjoin(g, members, known, p, order, root)
            if index > 1:
                generators.append(g)
                reached *= index
                if reached >= order:
                    break
    return generators if reached == order else members[:0]


@kernel
def _order_of_span(generators: list[Form], p: int, most: int, D: int, root: int) -> int:
    members = [_identity(D, root)]
    known, reached = {members[0][:2]}, 1
    for g in generators:
        if reached < most:
            reached *= _adjoin(g, members, known, p, most, root)
    return reached


@kernel
def _adjoin(
    g: Form, members: list[Form], known: set[tuple[int, int]], p: int, most: int, root: int
) -> int:
    """The index of a subgroup in its join with g. The join is listed, if its order is < `most`."""
    size, index, power = len(members), 1, g
    while size * index <= most and _canonical(power, root)[:2] not in known:
        power, index = _power(power, p, root), index * p
    if size * index < most:
        for j in range(size * (index - 1)):
            members.append(_canonical(_compose(members[j], g, root), root))
            known.add(members[-1][:2])
    return index


@kernel
def _identity(D: int, root: int) -> Form:
    return _reduce(1, D & 1, ((D & 1) - D) // 4, root)


@kernel
def _prime_form(q: int, D: int, root: int) -> Form:
    """The class of an ideal of norm q, or zeros if q is inert. q is small enough for a search."""
    residue = D % (4 * q)
    for b in range(D & 1, q + 1, 2):
        if b * b % (4 * q) == residue:
            return _reduce(q, b, (b * b - D) // (4 * q), root)
    return 0, 0, 0


@kernel
def _power(form: Form, exponent: int, root: int) -> Form:
    """For an exponent of at least 1."""
    result, bit = form, 1
    while 2 * bit <= exponent:
        bit *= 2
    while bit > 1:
        bit //= 2
        result = _compose(result, result, root)
        if exponent & bit:
            result = _compose(result, form, root)
    return result


@kernel
def _compose(first: Form, second: Form, root: int) -> Form:
    """A reduced form of the product of two reduced forms, by Shanks's formulas."""
    (a1, b1, _), (a2, b2, c2) = first, second
    mean = (b1 + b2) // 2
    common, u, _ = _bezout(a2, a1)
    content, v, w = _bezout(mean, common)
    a1, a2 = a1 // content, a2 // content
    shift = (u * w * (mean - b2) - v * c2) % a1
    c = (c2 * content + shift * (b2 + a2 * shift)) // a1
    return _reduce(a1 * a2, b2 + 2 * a2 * shift, c, root)


@kernel
def _bezout(x: int, y: int) -> tuple[int, int, int]:
    """gcd(x, y) for y > 0, and u and v with ux + vy equal to it."""
    u, v, next_u, next_v = 1, 0, 0, 1
    while y:
        quotient = x // y
        x, y = y, x - quotient * y
        u, v, next_u, next_v = next_u, next_v, u - quotient * next_u, v - quotient * next_v
    return x, u, v


@kernel
def _reduce(a: int, b: int, c: int, root: int) -> Form:
    """`root` is the whole part of sqrt(D), or 0 if D < 0."""
    while True:
        shift = (max(a, root) - b) // (2 * a)  # to the greatest b that is at most a, or the root
        b, c = b + 2 * a * shift, c + shift * (b + a * shift)
        if (2 * a - b <= root) if root else (a < c or (a == c and b >= 0)):
            return a, b, c
        a, b, c = abs(c), -b, a if c > 0 else -a


@kernel
def _canonical(form: Form, root: int) -> Form:
    """The least reduced form in the class of a reduced form. It has a = 1 if that is principal."""
    least = a, b, c = form
    while root and least[0] > 1:
        a, b, c = _reduce(-c, -b, -a, root)
        if a == form[0] and b == form[1]:
            break
        if a < least[0] or (a == least[0] and b < least[1]):
            least = a, b, c
    return least
