"""Users' own files: LMFDB downloads, spreadsheets, JSON, Parquet and bare lists.

A file only says which fields are meant; every invariant is computed. The steps:

    formats                 choose the steps that suit the file, which data/grid has loaded
    blocks                  divide a text into tables, and account for every other line
    delimited, lists,       split a table into rows that keep their line numbers
      lmfdb, json_records,
      mappings, parquet
    headers, file_table     find the columns by their names, and keep their cells
    values                  read a cell as a number, label, polynomial or class group
    identity                settle which field each row names
    compare                 hold the file's h, class group and R against the computed ones
    own_columns             type the other columns that are asked for, and name the rest
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from quadlearn.data.grid.files import Renaming, new_names
from quadlearn.errors import UserError, unknown

if TYPE_CHECKING:
    import pandas as pd

    from quadlearn.arithmetic import Kind

NUMBERS = ("auto", "D", "d")
ON_MISMATCH = ("error", "computed")
READER_VERSION = 4  # raise it when a file can give other fields than before


def read_fields(
    path: Path,
    *,
    numbers: str = "auto",
    on_mismatch: str = "error",
    kind: Kind = "real",
    columns: Sequence[str] = (),
    rename: Renaming = None,
    quiet: bool = False,
) -> pd.DataFrame:
    """The field table of the quadratic fields of one kind that a file names, sorted by |D|.

    `numbers` says whether a column of plain numbers holds discriminants ("D") or squarefree
    integers ("d"). With `on_mismatch="computed"`, a wrong h or R is reported but is no error.
    `columns` are names from `other_columns`, which follow the table's own as integers, floats or
    text. `rename` reads columns, given by name or number, under other names: {"cl": "h", 2: "D"}.
    `quiet` leaves out the notes.
    """
    import pandas as pd

    from quadlearn.arithmetic import invariants
    from quadlearn.data.grid.files import rename_option
    from quadlearn.quadratic.reading.compare import compare
    from quadlearn.quadratic.reading.formats import read_tables
    from quadlearn.quadratic.reading.identity import discriminants, identify
    from quadlearn.quadratic.reading.own_columns import note_unchecked, own_column
    from quadlearn.wording import counted

    if numbers not in NUMBERS:
        raise unknown("value of numbers", str(numbers), NUMBERS)
    if on_mismatch not in ON_MISMATCH:
        raise unknown("value of on_mismatch", str(on_mismatch), ON_MISMATCH)

    tables = read_tables(Path(path), new_names(rename), columns, quiet=quiet)
    file = tables[0].file
    found = identify(tables, numbers, kind)
    own = {name: own_column(found, name) for name in columns}
    distinct = discriminants(found)
    if duplicates := sum(len(each.D) for each in found) - len(distinct):
        file.note(f"Dropped {counted(duplicates, 'duplicate row')}.")
    note_unchecked(found)
    fields = invariants(distinct, kind=kind)
    compare(found, fields, on_mismatch)
    for name in own.keys() & fields.keys():
        raise file.error(
            f"The column '{name}' has the name of a computed one. Pass {rename_option(name)}."
        )
    return pd.DataFrame({**fields, **own})


def read_columns(
    path: Path,
    names: Sequence[str],
    *,
    numbers: str = "auto",
    kind: Kind = "real",
    rename: Renaming = None,
) -> pd.DataFrame:
    """Some of `other_columns`, indexed by D. Nothing is computed or compared, and nothing noted."""
    import pandas as pd

    from quadlearn.quadratic.reading.formats import read_tables
    from quadlearn.quadratic.reading.identity import discriminants, identify
    from quadlearn.quadratic.reading.own_columns import own_column

    found = identify(read_tables(Path(path), new_names(rename), names, quiet=True), numbers, kind)
    index = pd.Index(discriminants(found), name="D")
    return pd.DataFrame({name: own_column(found, name) for name in names}, index)


def other_columns(
    path: Path, *, numbers: str = "auto", kind: Kind = "real", rename: Renaming = None
) -> list[str]:
    """The file's columns that neither name a field nor are compared, as formulas name them.

    One such as `r` is among them unless it fits, and the keywords matter only for telling that.
    """
    from quadlearn.quadratic.reading.compare import fitting_guesses
    from quadlearn.quadratic.reading.formats import read_tables
    from quadlearn.quadratic.reading.identity import identify

    tables = read_tables(Path(path), new_names(rename), quiet=True)
    names = dict.fromkeys(name for table in tables for name in table.own_names)
    fitting: set[str] = set()
    if any(column.role for table in tables for column in table.own):
        with suppress(UserError):  # which is for `read_fields` to raise
            fitting = fitting_guesses(identify(tables, numbers, kind))
    return [name for name in names if name not in fitting]
