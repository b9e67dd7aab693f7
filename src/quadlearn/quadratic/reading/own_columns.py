"""The user's own columns, as arrays with a value for each field."""

import sys

import numpy as np

from quadlearn.data.grid.cells import (
    NO_VALUE,
    ambiguous_number,
    first_merged,
    formula_name,
    may_be_codes,
    number_in,
    unquoted,
)
from quadlearn.data.grid.files import quoted, rename_option
from quadlearn.formulas.operations import EXACT_LIMIT
from quadlearn.progress import note
from quadlearn.quadratic.reading.file_table import Column, FileTable
from quadlearn.quadratic.reading.headers import is_guess
from quadlearn.quadratic.reading.identity import Named
from quadlearn.wording import counted, some_of

_MOST_NAMED = 50
_TOO_LARGE = "which is too large. Put its logarithm or a residue in the file instead"


def own_column(found: list[Named], name: str) -> np.ndarray:
    """The column's values in order of |D|, once for each field."""
    cells: list[str] = []
    lines: list[int] = []
    for each in found:
        table = each.table
        column = _find(table, name, table.lines[0] if len(found) > 1 else None)
        cells += map(unquoted, column.at(each.rows))
        lines += (table.lines[row] for row in each.rows.tolist())
    typed = _typed(table, column, cells, lines)
    D = np.concatenate([each.D for each in found])
    _, first, position = np.unique(np.abs(D), return_index=True, return_inverse=True)
    for index in np.flatnonzero(typed != typed[first][position])[:1]:
        earlier = first[position[index]]
        raise table.file.error(
            f"D={D[index]} has {quoted(cells[index])} in column {quoted(column.name)}, but "
            f"{quoted(cells[earlier])} in {table.file.unit} {lines[earlier]}. "
            "Delete one of the rows.",
            lines[index],
        )
    return typed[first]


def note_unchecked(found: list[Named]) -> None:
    """A header that was not understood must not pass for one whose values were checked."""
    file = found[0].table.file
    own = (column.name for each in found for column in each.table.own if not is_guess(column.name))
    names = [name for name in dict.fromkeys(own) if name and formula_name(name) not in file.wanted]
    if names:
        listed = some_of([*map(quoted, names)], _MOST_NAMED)
        file.note(
            f"Left {counted(len(names), 'column')} unchecked, and unused unless you ask for one: "
            f"{listed}."
        )


def _find(table: FileTable, name: str, line: int | None) -> Column:
    found = [column for column in table.own if formula_name(column.name) == name]
    if len(found) > 1:
        raise table.file.error(
            f"The columns {quoted(found[0].name)} and {quoted(found[1].name)} are both "
            f"{quoted(name)} in a formula. Rename one with {rename_option(found[1].handle)}."
        )
    if not found:
        names = ", ".join(map(quoted, table.own_names[:20]))
        advice = f"Add it, or use one of {names}." if names else "Add it, under a header."
        raise table.file.error(f"There is no column {quoted(name)} of your own. {advice}", line)
    return found[0]


def _typed(table: FileTable, column: Column, cells: list[str], lines: list[int]) -> np.ndarray:
    def error(index: int, complaint: str) -> Exception:
        return table.file.error(f"Column {quoted(column.name)} {complaint}.", lines[index])

    numbers = list(map(number_in, cells))
    are_whole = set(map(type, numbers)) == {int}
    for index, (cell, number) in enumerate(zip(cells, numbers, strict=True)):
        if cell.lower() in NO_VALUE:
            raise error(
                index, f"has no value here, only {quoted(cell)}. Fill it in, or drop the row"
            )
        if isinstance(number, float) and not np.isfinite(number):
            raise error(index, f"has {quoted(cell)}, {_TOO_LARGE}")
    is_text = [number is None for number in numbers]
    distinct = dict(zip(cells, numbers, strict=True))
    merged = first_merged(np.array([*distinct.values()], object))
    if all(is_text) or (merged and may_be_codes([*distinct])):
        return np.array(cells, object)
    if any(is_text):
        odd = is_text.index(2 * sum(is_text) <= len(cells))
        usual = is_text.index(not is_text[odd])
        raise error(
            odd,
            f"mixes numbers and text: {quoted(cells[odd])} here, {quoted(cells[usual])} in "
            f"{table.file.unit} {lines[usual]}. Keep to one kind: a letter makes a number text",
        )
    if ambiguous := ambiguous_number(cells):
        raise error(cells.index(ambiguous[0]), ambiguous[1])
    if merged:  # a column is read without the file's other notes
        pair = " and ".join(quoted([*distinct][at]) for at in merged)
        note(table.file.locate(f"Column {quoted(column.name)} has {pair}, read as one number."))
    sizes = [abs(number or 0) for number in numbers]
    if are_whole:  # beyond 64 bits they stay Python's integers, which formulas keep exact
        return np.array(numbers, np.int64 if max(sizes) < 2**63 else object)
    if max(sizes) > sys.float_info.max:
        index = sizes.index(max(sizes))
        raise error(index, f"has {quoted(cells[index])}, {_TOO_LARGE}")
    would_round = any(type(x) is int and abs(x) >= EXACT_LIMIT for x in numbers)
    return np.array(numbers, object if would_round else np.float64)
