"""LMFDB search downloads other than CSV. They are matched as text and never run.

Each names its columns in a comment, and recent ones also in `columns = [...]`. The rows follow
as `data = [[...], ...]` in the brackets of some language, or in the text format as lines with
tabs. The code and the definitions after the rows are ignored.
"""

import re
from collections.abc import Iterator

from quadlearn.data.reading import delimited
from quadlearn.data.reading.source import MAX_NESTING, Source, counted
from quadlearn.data.reading.table import Row, Table, collect

_MAX_COLUMNS = 100  # a search offers about twenty
_HEAD_CHARACTERS = 50_000

_COLUMNS = re.compile(r"^[ \t]*+columns\s*+:?=\s*+\[([^\[\]]*+)\]", re.MULTILINE)
_COLUMNS_COMMENT = re.compile(r"has\s++the\s++form:[\s#/\\]*+[\[{]\*?([^\[\]{}]*+)[\]}]")
_DATA = re.compile(r"^[ \t]*+data\s*+:?=\s*+(\{\s*+\[|\[|\{)", re.MULTILINE)
_PROMISED_ROWS = re.compile(r'Query ".{0,2000}?" returned (\d{1,9}) ')

_GAP = r"(?:[\s,]++|(?:#|//|\\\\)[^\n]*+|\\)*+"  # between rows: commas, comments, line joins
_STRING = r'"(?:[^"\\\n]++|\\.)*+"'


def read(source: Source, lines: list[str]) -> Table | None:
    """The table in a download, or None if the lines are no download."""
    head = "\n".join(lines[: delimited.HEAD_LINES])[:_HEAD_CHARACTERS]
    names = _COLUMNS.search(head) or _COLUMNS_COMMENT.search(head)
    if names is None:
        return None
    header = [name.strip() for name in names[1].split(",")]
    names_line = head.count("\n", 0, names.end()) + 1
    source.check_limit(len(header), _MAX_COLUMNS, "columns in a download", names_line)
    if _DATA.search(head):
        return collect(source, header, _list_rows(source, "\n".join(lines), len(header)))
    if names.re is _COLUMNS:
        raise source.error("The file is cut off before its data. Download it again.", names_line)

    separator = delimited.separator_of(delimited.first_content(lines, names_line), len(header))
    table = collect(source, header, delimited.rows(source, lines, names_line, separator, header))
    # Where the definitions still follow the rows, any that are missing were deleted on purpose.
    promised = _PROMISED_ROWS.search(head)
    last_line = table.lines[-1] if table.lines else names_line
    if promised and len(table.lines) < int(promised[1]) and not "".join(lines[last_line:]).strip():
        raise source.error(
            f"The file is cut off after {len(table.lines):,} of {int(promised[1]):,} fields. "
            "Download it again, or delete its 'Query' line to use what is there.",
            last_line,
        )
    return table


def _list_rows(source: Source, text: str, width: int) -> Iterator[Row]:
    text = text.replace("[*", "[ ").replace("*]", " ]")  # Magma
    opening = _DATA.search(text)
    assert opening is not None
    if opening[1] == "{":  # Mathematica
        text = text.replace("{", "[").replace("}", "]")
    value = rf'((?:[^\[\]",]++|{_STRING}|{_nested_list(MAX_NESTING)})*+)'
    # A group for each column splits a row in one call. A count would keep only the last.
    row = re.compile(rf"{_GAP}(\[){','.join([value] * width)}\]")

    counted_to, position, line = 0, opening.end(), 1
    while match := row.match(text, position):
        line += text.count("\n", counted_to, match.start(1))
        counted_to, position = match.start(1), match.end()
        yield line, match.groups()[1:]

    rest = re.sub(_GAP, "", text[position:], count=1)
    if not rest.startswith("]"):
        line = text.count("\n", 0, len(text) - len(rest) if rest else position) + 1
        raise source.error(_why_no_row(rest, width), line)
    # A stray bracket closes the list early.
    if re.match(rf"\]{_GAP}\[", rest):
        line = text.count("\n", 0, len(text) - len(rest)) + 1
        raise source.error("The list closes here, but rows follow. Delete the bracket.", line)


def _nested_list(depth: int) -> str:
    inner = f"|{_nested_list(depth - 1)}" if depth > 1 else ""
    return rf'\[(?:[^\[\]"]++|{_STRING}{inner})*+\]'


def _why_no_row(rest: str, width: int) -> str:
    first_line, _, later = rest.partition("\n")
    depth = 0
    for char in first_line:
        depth += (char == "[") - (char == "]")
        if depth > MAX_NESTING + 1:
            return f"Lists are nested beyond the limit of {MAX_NESTING}. Leave out that column."
    if not rest or (depth > 0 and not later.strip()):
        return "The file is cut off: its list of fields never closes. Download it again."
    return f"This is not a row of {counted(width, 'value')} in brackets. Mend or delete it."
