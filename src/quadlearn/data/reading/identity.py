"""Which field each row names. Where several columns name it, they must agree."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from quadlearn import arithmetic
from quadlearn.data.reading import values
from quadlearn.data.reading.source import counted, quoted
from quadlearn.data.reading.table import NAMING_ROLES, NUMERIC_ROLES, Column, Role, Table
from quadlearn.errors import UserError

Integers = NDArray[np.int64]

# Columns that tell the degree come first: a cubic field's discriminant must not be read as a D.
_READERS: dict[Role | None, Callable[[str], float]] = {
    Role.DEGREE: values.degree,
    Role.SIGNATURE: values.signature,
    Role.GALOIS_GROUP: values.galois_group,
    Role.LABEL: values.label,
    Role.POLYNOMIAL: values.polynomial,
    **dict.fromkeys(NUMERIC_ROLES, values.integer),
}


def identify(table: Table, numbers: str) -> tuple[Integers, Integers]:
    """The rows that hold a real quadratic field, and their discriminants."""
    source = table.source
    if not table.lines:
        raise source.error("There are no fields in the file. Save or download it again.")
    rows = np.arange(len(table.lines))
    D = np.zeros(len(rows), np.int64)  # 0 until a column names the field
    imaginary = other_degree = 0
    own = table.own
    for column in (column for column in table.having(*_READERS) if column not in own):
        read = _read(table, column, rows)
        skipped = (read < 0) & (D == 0)
        other_degree += int(np.sum(skipped & (read == values.OTHER_DEGREE)))
        imaginary += int(np.sum(skipped & (read != values.OTHER_DEGREE)))
        rows, D, read = rows[~skipped], D[~skipped], read[~skipped]

        named = np.where(read < 0, -1, D)
        given = (read >= 0) & ((read != D) | (D == 0))  # a repeat of D is sound
        named[given] = _discriminants(table, column, rows[given], read[given], numbers)
        for index in np.flatnonzero((D != 0) & (named != D))[:1]:
            raise _cell_error(
                table,
                column,
                rows[index],
                f"does not fit D={D[index]} in the same row. Mend the row, or rename the column",
            )
        D = named

    for index in np.flatnonzero(D == 0)[:1]:
        raise source.error(
            "This row names no field: its D, d or label is missing. Fill it in or delete the row.",
            table.lines[rows[index]],
        )
    kinds = [counted(imaginary, "imaginary quadratic field")] if imaginary else []
    kinds += [f"{counted(other_degree, 'field')} of another degree"] if other_degree else []
    if not len(rows):
        raise source.error(
            f"There are only {' and '.join(kinds)}. Choose fields of signature [2,0]."
        )
    if kinds:
        source.note(f"Skipped {' and '.join(kinds)}.")
    return rows, D


def _read(table: Table, column: Column, rows: Integers) -> NDArray[np.float64]:
    reader = _READERS[column.role]
    cells = column.at(rows)
    # 2.000 is two thousand, unless the whole column is written with three decimals.
    if all(cell.endswith((".000", ",000")) for cell in cells):
        cells = [f"{cell}0" for cell in cells]
    read: list[float] = []
    try:
        for cell in cells:
            read.append(reader(cell))
    except values.Unreadable as reason:
        raise _cell_error(
            table, column, rows[len(read)], f"{reason}. Write the value in full, or delete the row"
        ) from None
    return np.array(read, np.float64)


def _discriminants(
    table: Table, column: Column, rows: Integers, read: NDArray[np.float64], numbers: str
) -> Integers:
    """The discriminants of the fields that one column names: always those of Q(sqrt(n))."""
    _require_within_limit(table, column, rows, read)
    n = read.astype(np.int64)
    D = arithmetic.field_discriminant(n)
    if column.role is Role.POLYNOMIAL:
        for index in np.flatnonzero(D == 1)[:1]:
            raise _cell_error(table, column, rows[index], "is reducible. Delete the row")
    else:
        _require_one_meaning(table, column, rows, n, D, numbers)
    _require_within_limit(table, column, rows, D)
    return D


def _require_one_meaning(
    table: Table, column: Column, rows: Integers, n: Integers, D: Integers, numbers: str
) -> None:
    """The numbers must all be discriminants or all be squarefree. A mix points to a mistake."""
    fits = {"D": (n > 1) & (n == D), "d": (n > 1) & (n == np.where(D % 2, D, D // 4))}
    meaning = _stated_meaning(table, column, numbers) or _only_meaning(
        table, column, rows, fits["D"], fits["d"]
    )
    for index in np.flatnonzero(~fits[meaning])[:1]:
        message, other = _why_not(meaning, int(n[index]), int(D[index])), meaning.swapcase()
        if n[index] and n[index] % 10_000 == 0:
            message += " A spreadsheet may have rounded it."
        elif fits[other].all() and column.role is not Role.LABEL:
            message += f" If the column holds {other}, pass {_option(other)}."
        raise table.source.error(message, table.lines[rows[index]])


def _stated_meaning(table: Table, column: Column, numbers: str) -> str | None:
    """Whether the column holds D or d, if the option or the header settles it."""
    if column.role is Role.LABEL:
        return "D"
    if numbers != "auto" and len(table.having(*NUMERIC_ROLES)) == 1:
        return numbers
    if column.role is not Role.NUMBER:
        return "D" if column.role is Role.DISCRIMINANT else "d"
    # A header like "d,h,r", "D,H,R" or "D,D" may have lost its case. Letting the numbers decide
    # is safe there, because Q(sqrt(D)) is the field of discriminant D.
    others = [other for other in table.columns if other.role and other is not column]
    in_capitals = any(other.name.isupper() and other.name != "R" for other in others)
    return "D" if column.name == "D" and not in_capitals else None


def _only_meaning(
    table: Table,
    column: Column,
    rows: Integers,
    can_be_D: NDArray[np.bool_],
    can_be_d: NDArray[np.bool_],
) -> str:
    """The reading that the numbers allow. A number that allows both is one field either way."""
    only_D, only_d = rows[can_be_D & ~can_be_d], rows[can_be_d & ~can_be_D]
    alone = len(table.having(*NAMING_ROLES)) == 1
    if len(only_D) and len(only_d):
        if column.name in ("D", "d"):
            return column.name
        raise table.source.error(
            f"{quoted(column.cells[only_d[0]])} can only be a squarefree d, but "
            f"{quoted(column.cells[only_D[0]])} in {table.source.unit} {table.lines[only_D[0]]} "
            f"only a discriminant D. Keep to one kind, and name it with {_option('D|d')}.",
            table.lines[only_d[0]],
        )
    meaning = "D" if len(only_D) else "d" if len(only_d) or column.name == "d" else "D"
    witnesses = only_D if meaning == "D" else only_d
    if len(witnesses) and alone and column.name != meaning and (can_be_D | can_be_d).all():
        kind = "discriminants D" if meaning == "D" else "squarefree d"
        table.source.note(
            f"Read the numbers as {kind}, since {quoted(column.cells[witnesses[0]])} can be "
            f"nothing else. To say what they are, pass {_option('D|d')}.",
            table.lines[witnesses[0]],
        )
    return meaning


def _why_not(meaning: str, n: int, D: int) -> str:
    if meaning == "D":
        try:
            arithmetic.require_fundamental([n])
        except UserError as error:
            return str(error)
    if D == 1:
        return f"d={n} gives no quadratic field. Delete the row."
    d = D if D % 2 else D // 4
    return f"d={n} is not squarefree. Q(sqrt({n})) = Q(sqrt({d})) has d={d}."


def _require_within_limit(table: Table, column: Column, rows: Integers, n: np.ndarray) -> None:
    for index in np.flatnonzero(n > arithmetic.MAX_DISCRIMINANT)[:1]:
        raise _cell_error(
            table,
            column,
            rows[index],
            f"gives a discriminant over the limit of {arithmetic.MAX_DISCRIMINANT:,}. "
            "Delete the row",
        )


def _cell_error(table: Table, column: Column, row: int, complaint: str) -> UserError:
    where = f" in column {quoted(column.name)}" if column.name else ""
    return table.source.error(f"{quoted(column.cells[row])}{where} {complaint}.", table.lines[row])


def _option(value: str) -> str:
    return f"--numbers {value} (dataset.numbers={value})"
