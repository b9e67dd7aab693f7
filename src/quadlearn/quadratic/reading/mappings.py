"""A mapping from h to its fields, or from a field to its h: in JSON, in Python or a line each."""

import re
from collections.abc import Iterator

from quadlearn.data.grid.files import File, rename_option
from quadlearn.data.grid.lines import Row
from quadlearn.quadratic.reading.file_table import FileTable, collect
from quadlearn.quadratic.reading.values import identifies_itself

_DOCSTRING = r"""r?(?:"{3}(?s:.*?)"{3}|'{3}(?s:.*?)'{3})"""
_GAP = r"(?:[\s,;]++|(?://|#|```)[^\n]*+)*+"
_NUMBER = r"[-\u2212]?\d[\d.]*+"  # or a label
_ITEM = rf"""(?:{_NUMBER}|"{_NUMBER}"|'{_NUMBER}'|null|None|NaN)"""
_GROUP = r'"\(?[CZ][^"\n]*+"'
_VALUE = rf"{_ITEM}(?:,\s*+{_ITEM}(?!\s*+:))*+|[\[({{](?:{_GAP}{_ITEM})*+{_GAP}[\])}}]|{_GROUP}"
_ENTRY = re.compile(rf"{_GAP}(?:h ?= ?)?({_ITEM}) *+:\s*+({_VALUE})")
_ENTRIES = rf"(?P<entries>(?:{_ENTRY.pattern})++){_GAP}"
_MAPPING = re.compile(
    rf"{_GAP}(?>{_DOCSTRING}{_GAP})?"
    rf"(?:\w++(?::[^=\n]++)? *+= *+(?=\{{))?(\{{)?{_ENTRIES}(?(1)\}}){_GAP}"
)


def read(file: File, text: str) -> FileTable | None:
    """None unless the text is one mapping. A wrong direction shows in the class numbers."""
    mapping = _MAPPING.fullmatch(text)
    entries = list(_ENTRY.finditer(text, *mapping.span("entries"))) if mapping else []
    if not mapping or not (mapping[1] or len(entries) > 1):  # "2024: 5, 8" is a list with a title
        return None
    keys, values = ([entry[side] for entry in entries] for side in (1, 2))
    is_group = any(re.fullmatch(_GROUP, value) for value in values)
    has_lists = any(re.search(r"[\[({,]", value) for value in values)
    in_values = not (is_group or any(map(_is_field, keys))) and (
        has_lists or any(map(_is_field, values))
    )
    fields = "field" if any(map(identifies_itself, _items(entries[0][0]))) else "d"
    header = ["h", fields] if in_values else [fields, "cl" if is_group or has_lists else "h"]
    if not file.rename:
        file.note(
            f"Took the {'values' if in_values else 'keys'} of the mapping for the fields. If that "
            f"is wrong, name the keys (1) and the values (2) with {rename_option('1')}."
        )

    def rows() -> Iterator[Row]:
        line, counted_to = 1, 0
        for entry in entries:
            line, counted_to = line + text.count("\n", counted_to, entry.start(1)), entry.start(1)
            for value in _items(entry[2]) if in_values else [entry[2]]:
                yield line, [entry[1], value]

    return collect(file, header, rows())


def _is_field(item: str) -> bool:
    """Whether it cannot be a class number."""
    return bool(re.match(r"\W?[-\u2212]", item)) or identifies_itself(item)


def _items(text: str) -> list[str]:
    return re.findall(_ITEM, re.sub("(?://|#).*", "", text))
