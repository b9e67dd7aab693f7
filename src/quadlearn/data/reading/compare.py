"""Hold the class numbers, class groups and regulators in a file against the computed ones."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from quadlearn.data.reading import values
from quadlearn.data.reading.source import counted, quoted
from quadlearn.data.reading.table import Role, Table
from quadlearn.progress import note

Check = Callable[[str, float], bool]

# Digits past this are the noise of floating point, in the file or here.
_RELATIVE_NOISE = 1e-11


def compare(
    table: Table, rows: np.ndarray, D: np.ndarray, h: np.ndarray, R: np.ndarray, on_mismatch: str
) -> None:
    """Report each disagreement. D, h and R are the computed values for `rows`."""
    checks: list[tuple[Role, str, Check, str, np.ndarray]] = [
        (Role.CLASS_NUMBER, "h", _class_number_agrees, "h", h),
        (Role.CLASS_GROUP, "the class group", _class_group_agrees, "h", h),
        (Role.REGULATOR, "R", _regulator_agrees, "R", R),
    ]
    found: list[tuple[int, str]] = []
    for role, given, agrees, symbol, computed in checks:
        for column in table.having(role):
            cells = column.at(rows)
            for index in _disagreements(agrees, cells, computed):
                message = (
                    f"D={D[index]} has {symbol}={computed[index]:.13g}, "
                    f"but the file gives {given} as {quoted(cells[index])}."
                )
                found.append((table.lines[rows[index]], message))
    if not found:
        return

    found.sort()
    source = table.source
    count = counted(len(found), "value")
    if not source.quiet if on_mismatch == "computed" else len(found) > 1:
        note("\n".join(source.locate(message, line) for line, message in found))
    if on_mismatch == "computed":
        source.note(f"Replaced {count} with what was computed.")
        return
    go_on = "or go on with --on-mismatch computed (dataset.on_mismatch=computed)."
    if len(found) > 1:
        raise source.error(f"The {count} listed above are wrong. Mend them, {go_on}")
    line, message = found[0]
    raise source.error(f"{message} Mend it, {go_on}", line)


def _disagreements(agrees: Check, cells: list[str], computed: np.ndarray) -> Iterator[int]:
    for index, (cell, value) in enumerate(zip(cells, computed.tolist(), strict=True)):
        try:
            if not agrees(cell, value):
                yield index
        except values.Unreadable:
            if not values.is_missing(cell):
                yield index


def _class_number_agrees(cell: str, h: float) -> bool:
    given = values.integer(cell)
    return given == h or math.isnan(given) or values.decimal(cell) == (h, 0.001)  # as in 2.000


def _class_group_agrees(cell: str, h: float) -> bool:
    given = values.class_group_order(cell)
    return given == h or math.isnan(given)


def _regulator_agrees(cell: str, R: float) -> bool:
    """Whether the cell is R, rounded or truncated to as many digits as it has."""
    if cell == "[]":  # Magma's way to leave a value out
        return True
    given, unit = values.decimal(cell)
    noise = _RELATIVE_NOISE * R
    if -unit / 2 - noise <= R - given < unit + noise and given < math.inf:
        return True
    # 1,397 may be in the thousands.
    return bool(values.GROUPED.fullmatch(cell)) and -0.5 <= R - values.integer(cell) < 1
