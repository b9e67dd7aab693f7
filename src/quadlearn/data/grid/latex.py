"""LaTeX tables as lines of text, with a row on each line and & between its cells."""

import re

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_OPTIONS = r"(?:\[[^\]\n]*+\])?"
OPENS_TABLE = re.compile(r"\\begin\{(?:tabular|array|longtable)")
_TABLE = re.compile(
    rf"\\begin\{{(?:tabular[x*]\}}{_GROUP}|(?:tabular|array|longtable)\}}){_OPTIONS} *+"
    rf"(?:{_GROUP})?(.*?)(\\end\{{(?:tabular[x*]?|array|longtable)\}}|\Z)",
    re.DOTALL,
)
# A table of one column within a cell only breaks its line.
_IN_A_CELL = re.compile(rf"\\begin\{{tabular\}}{_OPTIONS}{_GROUP}([^&\n]*?)\\end\{{tabular\}}")
_ROW_END = re.compile(rf"\\\\\*?{_OPTIONS}|\\tabularnewline\b")
_SPAN = re.compile(rf"\\multicolumn\{{(\d{{1,3}})\}}{_GROUP}({_GROUP})")
_LAYOUT = re.compile(
    rf"\\(?:caption|label|[hv]?phantom|[hv]space|cline|cmidrule|noalign|rowcolor|cellcolor)\*?"
    rf"{_OPTIONS}(?:\([lr]*+\))?{_GROUP}"
    rf"|\\(?:begin|end)\{{(?:table\*?|center)\}}{_OPTIONS}"
    rf"|\\(?:(?:top|mid|bottom)rule|addlinespace)\b{_OPTIONS}"
    r"|\\(?:hline|centering|q?quad|end(?:first)?head|end(?:last)?foot)(?![a-zA-Z])"
    r"|(?<!\\)\\[,;:!()]|(?<=\d)\{,\}|\$|(?:(?<!\\)|(?<=\\\\))%.*"
)


def flattened(text: str) -> tuple[list[str], list[range]]:
    """The lines of a text without LaTeX's layout, and those that each table takes up.

    A row stays on the line where it starts, so that messages point to the right one.
    """
    text = re.sub(r"(?m)^[ \t]*+%", "#", text)
    text = _LAYOUT.sub(lambda layout: "\n" * layout[0].count("\n"), text)
    text = _IN_A_CELL.sub(lambda cell: _ROW_END.sub(" ", cell[1]), text)
    text = _SPAN.sub(lambda span: span[2][1:-1] + " &" * (int(span[1]) - 1), text)
    above, *parts = _TABLE.split(text)
    lines, tables = above.split("\n"), []
    for table, end, below in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        if not lines[-1].strip():  # the line of its \begin
            lines.pop()
        rows = _rows(table, is_closed=bool(end) and not OPENS_TABLE.search(table))
        tables.append(range(len(lines), len(lines) + len(rows)))
        lines += [*rows, *below.split("\n")[1:]]
    return lines, tables


def _rows(table: str, is_closed: bool) -> list[str]:
    """A row may take several lines, unless the table lacks its end: other text may then follow."""
    lines: list[str] = []
    has_ends, unended = is_closed and _ROW_END.search(table), None
    for line in table.split("\n"):
        if line.startswith("#"):
            lines.append(line)
            continue
        first, *further = (row.replace("~", " ").strip() for row in _ROW_END.split(line))
        if unended is not None:
            lines[unended], first = f"{lines[unended]} {first}", ""
        lines += [first, *filter(None, further)]
        if has_ends and [first, *further][-1]:
            unended = len(lines) - 1
        elif further:
            unended = None
    return lines
