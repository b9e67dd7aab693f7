"""What formulas call the columns of a plain table."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

from quadlearn.data.grid.cells import column_name, formula_name, without_fonts
from quadlearn.data.grid.files import File, quoted, rename_option
from quadlearn.wording import some_of


@dataclass(frozen=True)
class Names:
    """Each column has one name, and may answer to others, such as column3 for the third."""

    places: dict[str, int] = field(default_factory=dict)
    others: dict[str, str] = field(default_factory=dict)  # the name that each of them stands for
    headers: dict[str, str] = field(default_factory=dict)  # of columns that are called otherwise
    unnamed: set[str] = field(default_factory=set)  # those that a header left blank


def names_of(
    file: File, header: Mapping[int, str], rename: Mapping[str, str], learnt: Mapping[str, str]
) -> Names:
    """`header` has the cell above each column, by its place. `learnt` are the `headers` of the
    table that a model was trained on, whose columns are then found by these."""
    names, unused = Names(), dict(rename)
    typed = {at: column_name(cell) for at, cell in header.items()}
    own = {*map(_in_ascii, typed.values()), *rename.values()}
    known = {cell: name for name, cell in learnt.items() if name not in own}
    for number, (at, cell) in enumerate(typed.items(), 1):
        by_place, plain, spelt = f"column{number}", _in_ascii(cell), name_for(cell)
        keys = (str(number), cell, formula_name(cell), spelt)
        if old := next((key for key in keys if key in unused), None):
            name = name_for(unused.pop(old))
        elif cell in known:
            name = known[cell]
        else:  # a name that we spell out yields to one that the user typed
            name = plain if spelt in own or spelt in names.places else spelt
        if not name:
            name = f"{by_place}_" if cell and by_place in learnt else by_place
            if formula_name(cell):
                file.note(f"A formula cannot name {quoted(cell)}, so it is {name}.")
            elif any(typed.values()):
                names.unnamed.add(name)
        if names.places.setdefault(name, at) != at:
            raise file.error(
                f"Two columns are {quoted(name)}. Rename one with {rename_option(str(number))}."
            )
        if cell and name != spelt:
            names.headers[name] = cell
        names.others.update(dict.fromkeys([by_place, "" if old else plain], name))
    if unused:
        listed = some_of([*map(quoted, names.places)], 20)
        raise file.error(
            f"There is no column {quoted(next(iter(unused)))} to rename. "
            f"Give its number, or its name: {listed}."
        )
    for name in ("", *names.places, *learnt):
        names.others.pop(name, None)
    return names


def name_for(header_cell: str) -> str:
    """The name in a formula, with Greek letters spelt out. It is empty if there is none."""
    text = unicodedata.normalize("NFKD", without_fonts(column_name(header_cell)))
    name = _in_ascii(re.sub("[\u0391-\u03a1\u03a3-\u03a9\u03b1-\u03c9]", _greek, text))
    return "_pi" if name == "pi" and not text.isascii() else name  # pi is the number


def _greek(letter: re.Match[str]) -> str:
    word = unicodedata.name(letter[0]).split()[-1].replace("LAMDA", "LAMBDA")
    return word.title() if letter[0].isupper() else word.lower()


def _in_ascii(text: str) -> str:
    letters = unicodedata.normalize("NFKD", formula_name(text))
    name = "".join(each for each in letters if not unicodedata.combining(each))
    return name if name.isascii() else ""
