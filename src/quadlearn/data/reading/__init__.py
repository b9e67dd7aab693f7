"""Users' own files: LMFDB downloads, spreadsheets, Parquet and bare lists.

A file only says which fields are meant; every invariant is computed. The steps:

    source                  load the bytes within the limits, and decode them
    delimited, lists,       split them into rows that keep their line numbers
      lmfdb, workbook,
      parquet
    table                   find the columns by their names
    values                  read a cell as a number, label, polynomial or class group
    identity                settle which field each row names
    compare                 hold the file's h and R against the computed ones
    own_columns             type the other columns that are asked for
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from quadlearn.errors import unknown

if TYPE_CHECKING:
    import pandas as pd

NUMBERS = ("auto", "D", "d")
KINDS = ("real",)
ON_MISMATCH = ("error", "computed")


def read_fields(
    path: Path,
    *,
    numbers: str = "auto",
    on_mismatch: str = "error",
    kind: str = "real",
    columns: Sequence[str] = (),
    quiet: bool = False,
) -> pd.DataFrame:
    """The field table of the quadratic fields of one kind that a file names, sorted by |D|.

    `numbers` says whether a column of plain numbers holds discriminants ("D") or squarefree
    integers ("d"). With `on_mismatch="computed"`, a wrong h or R is reported but is no error.
    `columns` are names from `other_columns`, which follow the table's own as integers, floats or
    text. `quiet` leaves out the notes.
    """
    import numpy as np
    import pandas as pd

    from quadlearn.arithmetic import invariants
    from quadlearn.data.reading.compare import compare
    from quadlearn.data.reading.formats import read_table
    from quadlearn.data.reading.identity import identify
    from quadlearn.data.reading.own_columns import own_column
    from quadlearn.data.reading.source import counted

    if numbers not in NUMBERS:
        raise unknown("value of numbers", str(numbers), NUMBERS)
    if on_mismatch not in ON_MISMATCH:
        raise unknown("value of on_mismatch", str(on_mismatch), ON_MISMATCH)
    if kind not in KINDS:
        raise unknown("kind of field", str(kind), KINDS)

    table = read_table(Path(path), columns, quiet=quiet)
    rows, D = identify(table, numbers)
    own = {name: own_column(table, name, rows, D) for name in columns}
    distinct, position = np.unique(D, return_inverse=True)
    if duplicates := len(D) - len(distinct):
        table.source.note(f"Dropped {counted(duplicates, 'duplicate row')}.")
    fields = invariants(distinct)
    compare(table, rows, D, fields["h"][position], fields["R"][position], on_mismatch)
    for name in own.keys() & fields.keys():
        raise table.source.error(f"The column '{name}' has the name of a computed one. Rename it.")
    return pd.DataFrame({**fields, **own})


def other_columns(path: Path) -> list[str]:
    """The file's columns that neither name a field nor are compared, as formulas name them."""
    from quadlearn.data.reading.formats import read_table

    return read_table(Path(path), quiet=True).own_names
