"""A length is about the number of bits that it takes to write something down.

No quantity is longer for its name, or for its place in the pool.
"""

import math
from collections.abc import Iterable, Mapping

from quadlearn.discovery.statement import SUBJECT, Statement
from quadlearn.formulas import Formula
from quadlearn.formulas.tree import Number, Operation

NAME_LENGTH = 5  # in any pool, so that further columns do not change how statements rank
ORDER_LENGTH = 2  # of the quantity by which rows grow, since most theorems speak of it
REPEAT_LENGTH = 2  # of a name that the same claim has had before
_SIGN_LENGTHS = {"abs": 0.5, "sqrt": 2.5, "log": 4, "min": 4, "max": 4}  # any other is 1


def name_length(quantity: Formula) -> float:
    """A formula that the pool offers is nearly as short as a name."""
    return NAME_LENGTH + 2 * (quantity.size - 1)


def number_length(value: float) -> float:
    return math.log2(1 + abs(value))


def formula_length(formulas: Iterable[Formula], pool: Mapping[Formula, float] = {}) -> float:
    """Of the parts of one claim. `pool` has the lengths of its quantities."""
    seen: set[Formula] = set()

    def length(part: Formula) -> float:
        match part:
            case Number(value):
                return number_length(value)
            case Operation(sign, arguments) if part not in pool:
                # 2*x has no sign to write, and 2^x is rarer than x^2.
                after_a_number = {"*": 0, "^": 2.5} if isinstance(arguments[0], Number) else {}
                return (_SIGN_LENGTHS | after_a_number).get(sign, 1) + sum(map(length, arguments))
        if part in seen:
            return REPEAT_LENGTH
        seen.add(part)
        return 0 if part == SUBJECT else pool.get(part, NAME_LENGTH)

    return sum(map(length, formulas))


def claim_length(statement: Statement, pool: Mapping[Formula, float]) -> float:
    """The rows leave an identity no choice of its numbers, so these count half. The constant of a
    bound was chosen to fit, and counts twice."""
    parts = [each for each in (statement.left, statement.right, statement.divisor) if each]
    length = formula_length(parts, pool) + math.log2(statement.modulus or 1)
    match statement.form, statement.right:
        case "case", _:
            return 0
        case "identity", _:
            return length - sum(number_length(x) for each in parts for _, x in each.numbers()) / 2
        case "bound", Operation("+" | "-", (Number(constant), _) | (_, Number(constant))):
            return length + number_length(constant)
    return length + 4 * len(statement.residues)
