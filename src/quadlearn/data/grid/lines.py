"""What one line of text is: layout, a comment or content. And how it splits into cells."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache

from quadlearn.data.grid import latex
from quadlearn.data.grid.cells import unmarked
from quadlearn.data.grid.files import File
from quadlearn.wording import counted

Row = tuple[int, Sequence[str]]  # a line number and the cells on that line

HEAD_LINES = 100  # how far a table's first row may be from what announces it
SPACES = " "  # as a separator: any run of white space
SEPARATORS = ("\t", ";", ",", "|", "&", SPACES)

# Not comments: a spreadsheet's #N/A, #REF! or ##### in place of a value, and a column named #.
COMMENT = re.compile(r"\s*+(?:#(?!N/?[AVD]\b|[A-Z/0]++[!?]|#*+[,;|]|##++\s*+$)|//|\\\\)")
_EMPTY_ROW = r'(?:[\s,;|]|"")*+'
RULE = r"[\s|:+]*+[-=]{2}[-=\s|:+]*+|(?:\|:?-:?)++\|"
_CODE_FENCE = r"\s*+(?:```|~~~)\w*+\s*+"
_ROW_COUNT = r"[\[(]\d++ rows?(?: x \d++ columns)?[\])]\s*+"  # under a printed table
_LAYOUT = re.compile(f"{_EMPTY_ROW}|{RULE}|{_CODE_FENCE}|{_ROW_COUNT}")
_BLOCK_COMMENT = re.compile(r"\A\s*+[/(]\*")
# Bars that part no cells: Markdown's \|, and those of an absolute value as in "| |D| | h |".
_INNER_BARS = re.compile(r"\\\||(?:(?<=\| )|(?<=[$(`]))\|[^\d\s|-][^\s|]*+\|(?=[$)`]| \|)")

# Brackets hold a cell together, as in [1, [2, 3]] or f(a, b).
_IN_BRACKETS = "(?!)"
for _ in range(3):
    _INSIDE = rf'(?:[^][(){{}}"]++|{_IN_BRACKETS})*+'
    _IN_BRACKETS = rf"[\[{{]{_INSIDE}[\]}}]|\({_INSIDE}\)"
_OPENS = re.compile(r"[\[({]")
_HELD_TOGETHER = re.compile(rf'"[^"]*+"|({_IN_BRACKETS})')
_QUOTED = r'"(?:[^"\n]|"")*"'
_PARI_FLOAT = r"-?\d\.\d*+ [eE](?:-\d|\d\d)\d*+(?!\S)"  # 7.8125 E-6, but not 0.5 beside E8
_SPACED_CELL = re.compile(rf'"([^"]*+)"|({_PARI_FLOAT}|(?:[^ \t\[({{]++|{_IN_BRACKETS}|[^ \t])++)')


def plain(lines: list[str]) -> list[str]:
    """The lines with # before those in a block comment, and without LaTeX's layout."""
    text = "\n".join(lines := commented(lines))
    return latex.flattened(text)[0] if latex.OPENS_TABLE.search(text) else lines


def commented(lines: list[str]) -> list[str]:
    """The lines with # before those in a block comment."""
    lines, opened = list(lines), None
    for index, line in enumerate(lines):
        if "*" in line:
            if opened is None and _BLOCK_COMMENT.match(line):
                opened = index
            if opened is not None and ("*/" in line or "*)" in line):
                if line.rstrip().endswith(("*/", "*)")):
                    lines[opened : index + 1] = [f"# {each}" for each in lines[opened : index + 1]]
                opened = None
    return lines


def is_content(line: str) -> bool:
    """False for comments, empty rows, rules and code fences."""
    return line[:1].isalnum() or not (_LAYOUT.fullmatch(line) or COMMENT.match(line))


def first_content(lines: list[str], start: int) -> str:
    return next(filter(is_content, lines[start : start + HEAD_LINES]), "")


def standard_cell(separator: str) -> str:
    """A pattern, for Python and RE2, of a cell that every reader of CSV takes the same way.

    That is not so of one that opens a list or a call, as [1, 2] and SL(2,3) would at their comma.
    """
    inner = rf'^"\n\x{ord(separator):02x}'
    if separator not in ",;":
        return f"(?:{_QUOTED}|[{inner}]*)"
    rest = rf"[{inner}()\]}}]*"
    return rf"(?:{_QUOTED}|[{inner}]*[)\]}}]{rest}| *(?:[{inner}()\]}}\[{{ ]{rest})?)"


def split(line: str, separator: str, width: int = 0) -> list[str]:
    """The cells of a line. `width` is as for `records`."""
    if separator == SPACES:
        return [inner or bare for inner, bare in _SPACED_CELL.findall(line)]
    try:
        return next(_csv_rows([_mended(line, separator, width)], separator, width), [])
    except csv.Error:  # a cell beyond the module's size limit
        return []


def _csv_rows(
    lines: Iterable[str], separator: str, width: int, strict: bool = False
) -> Iterator[list[str]]:
    ended = (line + "\n" for line in lines)
    for row in csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=strict):
        if separator == "|" and not width:
            row = [unmarked(cell.strip()) for cell in row]
        yield [cell.replace("\0", separator) for cell in row] if "\0" in "".join(row) else row


def _mended(line: str, separator: str, width: int) -> str:
    """The line as standard CSV. No text holds \\0, so that stands for a separator within a cell."""
    mended = line
    if separator == "|":
        mended = _INNER_BARS.sub(_hidden, line)
    elif separator in ",;" and _OPENS.search(line):
        mended = _held_together(line, separator)
    if '" ' in line:
        mended = re.sub(rf"({_QUOTED})(?: +(?=[{separator}]|$))?", r"\1", mended)
    if mended != line and width and _standard_line(separator, width).fullmatch(line):
        return line
    return mended if line.count('"') % 2 else mended.rstrip(" ")


@lru_cache
def _standard_line(separator: str, width: int) -> re.Pattern[str]:
    cell = standard_cell(separator)
    return re.compile(f"(?:{cell}[{separator}]){{{width - 1}}}{cell}")


def _held_together(line: str, separator: str) -> str:
    return _HELD_TOGETHER.sub(lambda m: m[1].replace(separator, "\0") if m[1] else m[0], line)


def _hidden(bars: re.Match[str]) -> str:
    return bars[0].replace("\\|", "|").replace("|", "\0")


def records(
    file: File,
    lines: list[str],
    span: range,
    separator: str,
    width: int = 0,
    is_row: Callable[[int], bool] | None = None,
) -> Iterator[Row]:
    """The rows that start on the lines of `span`: the content, or those that `is_row` picks.

    Given the `width` of a CSV file, a line that is standard CSV of that width is read as such.
    Without it, brackets always hold a cell together, and cells between bars are Markdown.
    """
    is_row = is_row or (lambda index: is_content(lines[index]))
    if separator == SPACES:
        yield from ((at + 1, split(lines[at], SPACES)) for at in span if is_row(at))
        return
    taken: list[int] = []  # the lines of the row that is being read
    joined: list[tuple[int, int]] = []

    def content() -> Iterator[str]:
        for index in range(span.start, len(lines)):
            if taken:  # within quotes, every line is text
                taken.append(index + 1)
                yield lines[index]
            elif index >= span.stop:
                return
            elif is_row(index):
                taken.append(index + 1)
                yield _mended(lines[index], separator, width)

    try:
        for cells in _csv_rows(content(), separator, width, strict=True):
            if len(taken) > 1:
                joined.append((taken[0], taken[-1]))
            yield taken[0], cells
            taken.clear()
    except csv.Error:
        raise file.error(
            "A quoted value does not end where its cell does, or a cell is far too long. "
            "If the file is not cut off, mend the quotes.",
            taken[0],
        ) from None
    if joined:  # two stray quotes would swallow the rows between them
        first, last = max(joined, key=lambda ends: ends[1] - ends[0])
        others = f", and make {counted(len(joined) - 1, 'other row')} alike" if joined[1:] else ""
        file.note(f"Quotes join the lines up to {file.line(last)} into one row{others}.", first)
