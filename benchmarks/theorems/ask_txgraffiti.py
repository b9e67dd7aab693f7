"""Print the conjectures of TxGraffiti 0.4.1 in its fast mode, in its own order.

    python ask_txgraffiti.py TABLE TARGET ORDER

It runs in an environment without quadlearn. TxGraffiti has no use for the order.
"""

import csv
import sys
from contextlib import redirect_stdout
from fractions import Fraction

import numpy as np
import pandas as pd
from txgraffiti.graffiti3.exprs import BinOp, ColumnTerm, Const, Expr
from txgraffiti.graffiti3.graffiti3 import Graffiti3
from txgraffiti.graffiti3.heuristics.dalmatian import dalmatian_filter
from txgraffiti.graffiti3.heuristics.morgan import morgan_filter
from txgraffiti.graffiti3.predicates import AndPred, Predicate
from txgraffiti.graffiti3.relations import TRUE, Conjecture, Eq, Ge, Le, Relation

# All that the fast mode uses. Anything else is an error, so that nothing is dropped unseen.
OPERATORS = {np.add: "+", np.subtract: "-", np.multiply: "*", np.divide: "/"}
COMPARISONS = {Eq: "==", Le: "<=", Ge: ">="}


def read_table(path: str, target: str) -> pd.DataFrame:
    """As in its own tables, numbers are its invariants and Booleans its hypotheses."""
    cells = pd.read_csv(path, dtype=str)
    table = cells.apply(pd.to_numeric, errors="coerce").dropna(axis=1, how="all").astype(float)
    flags = [name for name in table if name != target and table[name].isin([0, 1]).all()]
    return table.astype(dict.fromkeys(flags, bool))


def term(expression: Expr) -> str:
    """From the tree, since the printed form rounds its constants."""
    match expression:
        case ColumnTerm(col=name):
            return name
        case Const(value=Fraction() as value):
            return str(value) if value.denominator == 1 else f"({value})"
        case Const(value=value):
            return repr(float(value)).removesuffix(".0")
        case BinOp(fn=operator, left=left, right=right):
            return f"({term(left)} {OPERATORS[operator]} {term(right)})"
    raise ValueError(f"Cannot translate the term {expression!r}.")


def condition(predicate: Predicate | None, table: pd.DataFrame) -> str:
    if predicate is None or predicate is TRUE:
        return "1 == 1"
    if isinstance(predicate, AndPred):
        parts = [condition(part, table) for part in (predicate.a, predicate.b) if part is not TRUE]
        return " and ".join(parts)
    if (name := predicate.name.strip("()")) in table:
        return f"{name} == 1"
    raise ValueError(f"Cannot translate the condition {predicate!r}.")


def claim(relation: Relation) -> str:
    return f"{term(relation.left)} {COMPARISONS[type(relation)]} {term(relation.right)}"


def search(table: pd.DataFrame, target: str) -> list[Conjecture]:
    with redirect_stdout(sys.stderr):
        graffiti = Graffiti3(table, morgan_filter=morgan_filter, dalmatian_filter=dalmatian_filter)
        return graffiti.conjecture([target], mode="fast", show=False).conjectures


def main(path: str, target: str, _order: str) -> None:
    table = read_table(path, target)
    rows = [(condition(c.condition, table), claim(c.relation)) for c in search(table, target)]
    csv.writer(sys.stdout, lineterminator="\n").writerows([("where", "claim"), *rows])


if __name__ == "__main__":
    main(*sys.argv[1:])
