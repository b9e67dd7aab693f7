"""The columns of a file that matter, found by their names. Cells are still text."""

import keyword
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from itertools import islice

import numpy as np

from quadlearn.data.reading.source import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Source, counted
from quadlearn.data.reading.values import LABEL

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


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    role: Role | None  # None for a column of the user's own, which has cells only if wanted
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

    def having(self, *roles: Role | None) -> list[Column]:
        return [column for role in roles for column in self.columns if column.role is role]

    @property
    def own(self) -> list[Column]:
        """The user's own columns. One called "label" may hold their tags, which name no field."""
        tags = [
            column
            for column in self.having(Role.LABEL)
            if not any(map(LABEL.fullmatch, column.cells))
        ]
        if len(tags) == len(self.having(*NAMING_ROLES)):
            tags = []
        return [column for column in self.columns if column.role is None or column in tags]

    @property
    def own_names(self) -> list[str]:
        return list(dict.fromkeys(filter(None, (formula_name(each.name) for each in self.own))))


def column_name(header_cell: str) -> str:
    """The name in a header cell. The LMFDB wraps each in a link to its definition."""
    link = _HYPERLINK.fullmatch(header_cell.strip())
    return (link[1] if link else header_cell).strip(" \t\xa0\"'#$*`")


def formula_name(name: str) -> str:
    """A column's name as a formula can use it: "my invariant" is my_invariant, "3-rank" _3_rank."""
    name = "_".join(re.findall(r"\w+", unicodedata.normalize("NFKC", name)))
    return f"_{name}" if name[:1].isdigit() or keyword.iskeyword(name) else name


def is_kept(source: Source, column: Column) -> bool:
    return column.role is not None or formula_name(column.name) in source.wanted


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
    """Keep the known and the wanted columns of `rows`. A short row ends in empty cells."""
    if not names_fields(header):
        raise source.error(f"No column says which fields are meant. {NAME_A_COLUMN}")
    columns = [Column(column_name(cell), role_of(cell), []) for cell in header]
    targets = [(at, each.cells.append) for at, each in enumerate(columns) if is_kept(source, each)]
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
    return Table(source, lines, columns)
