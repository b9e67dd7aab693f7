"""What a column holds, going by its name."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from enum import Enum
from functools import lru_cache
from itertools import accumulate

from quadlearn.data.grid.cells import column_name, formula_name, without_fonts
from quadlearn.data.grid.files import EASY_TO_TYPE, MAX_COLUMNS, File, quoted, rename_option
from quadlearn.errors import UserError
from quadlearn.quadratic.reading.values import identifies_itself


class Role(Enum):
    """The words for it, and a pattern for its names in lower case without punctuation."""

    DEGREE = "the degree", "degree|deg"
    SIGNATURE = "the signature", "signature"
    GALOIS_GROUP = "the Galois group", "galois(group|label)?"
    SIGN = "the sign of D", "discsign"
    COMPLEX_PLACES = "the number of complex places", "r2"
    LABEL = "the field", "(lmfdb|nf)?(field)?labels?|lmfdb(id)?|field"
    POLYNOMIAL = "the polynomial", "(defining|min(imal)?)?poly(nomial)?|coeffs"
    DISCRIMINANT = "D", "(field|fund(amental)?)?dis[ck](r|riminante?)?s?(d|k|dk|δ)?|dk|(delta|δ)k?"
    ABSOLUTE = (
        "the size of D or d",
        r"discabs|abs(d|disc(riminant)?)|\|(d|δ|delta|disc(riminant)?)k?\|",
    )
    SQUAREFREE = "d", "d?squarefree(part|integer)?d?|radi[ck]and[ds]?"
    NUMBER = "D or d", "d"  # the case of a header is only a hint
    CLASS_NUMBER = "the class number", "(class(numbers?|num|no|nr)|klassenzahl)(h[dk]?)?|h[dk]?"
    CLASS_GROUP = "the class group", "(ideal)?classgroup(structure|invariants|desc)?|cl[dk]?"
    REGULATOR = "the regulator", "reg(ulators?)?(r[dk]?|k)?|r[dk]?"

    def __init__(self, words: str, pattern: str) -> None:
        self.words, self.pattern = words, pattern


NUMERIC_ROLES = (Role.DISCRIMINANT, Role.SQUAREFREE, Role.NUMBER, Role.ABSOLUTE)
NAMING_ROLES = (Role.LABEL, Role.POLYNOMIAL, *NUMERIC_ROLES)
COMPARED_ROLES = (Role.CLASS_NUMBER, Role.CLASS_GROUP, Role.REGULATOR)

_NAMES = re.compile("|".join(f"(?P<{role.name}>{role.pattern})" for role in Role))
_FORMULA = re.compile(r"^\W*?-|\w\s*+\*++\s*+\w|\b\w\s*+-\s*+\w\b")  # h-D and h*D are not h_D
_PUNCTUATION = re.compile(r"""[\s_.:#$\\{}()\[\]"'`*\u2212-]""")
# As in "Class number of Q(sqrt(d))", once in lower case and without punctuation.
_OF_THE_FIELD = re.compile(
    r"(?:of(?:the)?(?:quadratic|number)?(?:field)?(?:[fk]=?)?)?(?:math\w\w)?q(?:left)?(?:sqrt|√)"
    r"[a-zδ](?:right)?$|of(?:the)?(?:(?:quadratic|number)?field[fk]?|[fk])$"
)
_BEYOND_DOUBT = re.compile(r"(?i:.*(?:lass|reg).*)|[hR](?:[ _({]++[dDkK][)}]*+|\W.*(?:sqrt|√).*)?")
_NEGATIVE_ROOT = re.compile(r"(?:sqrt|√)\W*?-")


def original_name(header_cell: str) -> str:
    """pandas and R call a second column D "D.1"."""
    return re.sub(r"\.{1,3}\d{1,4}$", "", column_name(header_cell))


@lru_cache(maxsize=MAX_COLUMNS)
def role_of(header_cell: str) -> Role | None:
    name = column_name(without_fonts(unicodedata.normalize("NFKC", header_cell[:300]))).lower()
    if re.fullmatch(r"-\s*+(?:d|disc|δ|\\delta)", name):
        return Role.ABSOLUTE
    if name == "rd" or _FORMULA.search(name):  # rd is the LMFDB's root discriminant, unlike R_d
        return None
    name = _PUNCTUATION.sub("", name)
    if (role := _role(_OF_THE_FIELD.sub("", name))) in COMPARED_ROLES:
        return role
    return _role(name)


def _role(letters: str) -> Role | None:
    match = _NAMES.fullmatch(letters)
    return Role[match.lastgroup] if match and match.lastgroup else None


def is_guess(name: str) -> bool:
    """Whether a name such as cl, r or h(-d) may as well mean something of the user's own."""
    if role_of(name := without_fonts(name)) not in COMPARED_ROLES:
        return False
    return bool(_NEGATIVE_ROOT.search(name)) or not _BEYOND_DOUBT.fullmatch(name)


def names_fields(header: Sequence[str]) -> bool:
    return any(role_of(cell) in NAMING_ROLES for cell in header)


def renamed(file: File, header: Sequence[str], first: Sequence[str] | None = None) -> list[str]:
    """The header as the user renames it. With its `first` row, numbers count the filled columns."""
    names = list(header)
    for at, olds in enumerate(_olds(file, header, first) if file.rename else ()):
        names[at] = file.rename[olds[0]] if olds else names[at]
        file.renamed.update(olds)
    return names


def handles_of(
    file: File, header: Sequence[str], first: Sequence[str], kept: Sequence[int]
) -> list[str]:
    """What --rename must call each of the `kept` columns, so that it means no other of them."""
    names, numbers = list(map(column_name, header)), _numbers(header, first)
    olds = _olds(file, header, first)
    for old in file.rename:
        if len(hit := [numbers[at] for at in kept if old in olds[at]]) > 1:
            raise file.error(
                f"The columns {hit[0]} and {hit[1]} are both {quoted(old)}. Give the number of "
                f"one instead, as in {rename_option(hit[0], file.rename[old])}."
            )
        if old in names and old in numbers and names[numbers.index(old)] != old:
            file.note(
                f"Renamed column number {old}. For the one with the header {quoted(old)}, "
                f"pass {rename_option(numbers[names.index(old)], file.rename[old])} instead."
            )
    uses = Counter(formula_name(names[at]) for at in kept)

    def handle(at: int) -> str:
        if len({file.rename[old] for old in olds[at]}) > 1:
            both = " and ".join(map(quoted, olds[at]))
            raise file.error(f"One column is renamed twice, as {both}. Give it one name.")
        name = names[at]
        is_clear = uses[formula_name(name)] == 1 and EASY_TO_TYPE.fullmatch(name)
        return [*olds[at], name if is_clear and not name.isdecimal() else numbers[at]][0]

    return list(map(handle, kept))


def _numbers(header: Sequence[str], first: Sequence[str]) -> list[str]:
    """The number of each column. One with neither a name nor a first cell has none."""
    filled = [
        bool(column_name(cell) or "".join(first[at : at + 1]).strip())
        for at, cell in enumerate(header)
    ]
    return [
        str(count) if each else ""
        for count, each in zip(accumulate(map(int, filled)), filled, strict=True)
    ]


def _olds(file: File, header: Sequence[str], first: Sequence[str] | None) -> list[list[str]]:
    """The keys of the renaming that mean each column. The number of one is no other's name."""
    numbers = _numbers(header, first or ())
    by_name = file.rename.keys() - set(numbers)
    by_number = file.rename.keys() if first is not None else set()
    return [
        sorted({name, formula_name(name)} & by_name | {number} & by_number)
        for name, number in zip(map(column_name, header), numbers, strict=True)
    ]


def roles_of(file: File, header: Sequence[str], first: Sequence[str]) -> list[Role | None]:
    """The role of each column, from its name or else from its cell in the first row."""
    originals = [original_name(cell) for cell in header]
    roles = [
        role_of(name if names_fields([name]) else cell)
        for name, cell in zip(originals, header, strict=True)
    ]
    if Role.ABSOLUTE not in roles:  # outside the LMFDB's database, r2 can be anything
        roles = [None if role is Role.COMPLEX_PLACES else role for role in roles]
    if sum(role in NAMING_ROLES for role in roles) > 1:  # -D beside D is a column of the user's
        roles = [None if column_name(header[at])[:1] == "-" else r for at, r in enumerate(roles)]
    if names_fields(header):
        return roles
    for at, cell in enumerate(first[: len(roles)]):
        if roles[at] is None and identifies_itself(cell.strip()):
            roles[at] = Role.LABEL
    if roles == [None]:
        return [Role.NUMBER]
    if Role.LABEL not in roles:
        raise no_column(file, [column_name(cell) for cell in header])
    return roles


class NoColumn(UserError):
    """A table in which no column names the fields."""

    names = ""  # those in its header, as a message shows them


def kind_option(kind: str) -> str:
    return f"--kind {kind} (dataset.kind={kind})"


def no_column(file: File, header: Sequence[str] = ()) -> NoColumn:
    names = ", ".join(quoted(name) for name in header[:10] if name)
    found = f": the header has {names}" if names else ""
    message = (
        f"No column says which fields are meant{found}. Name one D (discriminant), d (squarefree) "
        f"or label, in a header or with {rename_option('COLUMN', 'D')}."
    )
    error = NoColumn(file.locate(message))
    error.names = names
    return error
