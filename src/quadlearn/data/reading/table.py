"""The columns of a file that matter, found by their names. Cells are still text."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from itertools import islice

import numpy as np

from quadlearn.data.reading.source import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Source, counted

Row = tuple[int, Sequence[str]]  # a line number and the cells on that line

NAME_A_COLUMN = "Name a column D (discriminant), d (squarefree) or label in a header."


class Role(Enum):
    """What a column holds. The value matches its names, in lower case without punctuation."""

    DEGREE = "degree|deg"
    SIGNATURE = "signature"
    GALOIS_GROUP = "galois(group|label)?"
    LABEL = "(lmfdb|nf)?(field)?labels?|lmfdb(id)?|field"
    POLYNOMIAL = "(defining|min(imal)?)?poly(nomial)?|coeffs"
    DISCRIMINANT = "(field|fund(amental)?)?dis[ck](r|riminante?)?s?(d|k|dk|δ)?|dk|(delta|δ)k?"
    SQUAREFREE = "d?squarefree(part|integer)?d?|radi[ck]and[ds]?"
    NUMBER = "d"  # D or d: the case of a header is only a hint
    CLASS_NUMBER = "(class(numbers?|num|no|nr)|klassenzahl)(h[dk]?)?|h[dk]?"
    CLASS_GROUP = "(ideal)?classgroup(structure|invariants|desc)?|cl[dk]?"
    REGULATOR = "reg(ulators?)?(r[dk]?|k)?|r[dk]?"


NUMERIC_ROLES = (Role.DISCRIMINANT, Role.SQUAREFREE, Role.NUMBER)
NAMING_ROLES = (Role.LABEL, Role.POLYNOMIAL, *NUMERIC_ROLES)

_NAMES = re.compile("|".join(f"(?P<{role.name}>{role.value})" for role in Role))
_HYPERLINK = re.compile(r'=HYPERLINK\("[^"]*"\s*[,;]\s*"([^"]*)"\)', re.IGNORECASE)
_PUNCTUATION = re.compile(r"""[\s_.:#$\\{}()\[\]"'`*-]""")


@dataclass(frozen=True)
class Column:
    name: str
    role: Role
    cells: list[str]

    def at(self, rows: np.ndarray) -> list[str]:
        """The cells of some rows, given in ascending order."""
        if len(rows) == len(self.cells):
            return self.cells
        return [self.cells[row] for row in rows.tolist()]


@dataclass(frozen=True)
class Table:
    source: Source
    lines: Sequence[int]  # the line number of each row
    columns: list[Column]

    def having(self, *roles: Role) -> list[Column]:
        return [column for role in roles for column in self.columns if column.role is role]


def column_name(header_cell: str) -> str:
    """The name in a header cell. The LMFDB wraps each in a link to its definition."""
    link = _HYPERLINK.fullmatch(header_cell.strip())
    return (link[1] if link else header_cell).strip(" \t\xa0\"'#$*`")


@lru_cache(maxsize=MAX_COLUMNS)
def role_of(header_cell: str) -> Role | None:
    name = column_name(unicodedata.normalize("NFKC", header_cell[:300])).lower()
    if name == "rd":  # the LMFDB's root discriminant, unlike R_d
        return None
    match = _NAMES.fullmatch(_PUNCTUATION.sub("", name))
    return Role[match.lastgroup] if match and match.lastgroup else None


def names_fields(header: Sequence[str]) -> bool:
    return any(role_of(cell) in NAMING_ROLES for cell in header)


def collect(source: Source, header: Sequence[str], rows: Iterable[Row]) -> Table:
    """Keep the known columns of `rows`. A short row ends in empty cells."""
    if not names_fields(header):
        raise source.error(f"No column says which fields are meant. {NAME_A_COLUMN}")
    columns = {
        index: Column(column_name(cell), role, [])
        for index, cell in enumerate(header)
        if (role := role_of(cell))
    }
    targets = [(index, column.cells.append) for index, column in columns.items()]
    width = len(header)
    most_rows = min(MAX_ROWS, MAX_CELLS // width)
    lines = []
    for line, cells in islice(rows, most_rows + 1):
        if len(cells) != width:
            if "".join(cells[width:]).strip():
                raise source.error(
                    f"This row has {len(cells)} values for {counted(width, 'column')}. "
                    "Name every column, and put quotes around a value that holds the separator.",
                    line,
                )
            cells = [*cells, *[""] * (width - len(cells))]
        lines.append(line)
        for index, append in targets:
            append(cells[index].strip())
    source.check_limit(len(lines), most_rows, f"rows of {counted(width, 'column')}")
    return Table(source, lines, list(columns.values()))
