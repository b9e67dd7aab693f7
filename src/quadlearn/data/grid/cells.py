"""One cell of text as a number, a gap or the name of a column."""

import keyword
import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd

STRING = r'"(?:[^"\\\n]++|\\.)*+"'
# Thousands as in 1,999,993, 1.999.993, 1 999 993, 1'999'993 and India's 19,99,993.
_MARKS = ",.'_ \xa0\u2009\u202f\u2019"
GROUPED = re.compile(rf"(?!0)\d{{1,3}}(?:([{_MARKS}])\d{{3}}(?:\1\d{{3}})*+|(?:,\d\d)+,\d{{3}})")
_MISSING = {
    "",
    "-",
    "\u2014",
    "?",
    "na",
    "n/a",
    "#n/a",
    "<na>",
    "nan",
    "none",
    "null",
    "nothing",
    "missing",
}
# Full-width characters, minus signs, and the exponents of a polynomial copied from a page.
_TO_ASCII = {0xFEE0 + code: chr(code) for code in range(33, 127)} | {
    0x2212: "-",
    0x2013: "-",
    0xA0: " ",
    **{ord(raised): f"^{n}" for n, raised in enumerate("²³⁴⁵⁶⁷⁸⁹", start=2)},
}
# Bold, italics, code, mathematics and links, in Markdown and LaTeX.
_MARKED = re.compile(r"(\*\*?|__?|`|\$)(.+)\1|\[(.+)\]\([^()]*+\)")
_FONT = re.compile(
    r"\\(?:(?:text|math)(?:bf|it|rm|sf|tt)?|boldsymbol|bm|emph|underline)\{((?:[^{}]|\{[^{}]*+\})*+)\}"
    r"|\{\\(?:bf|it)(?![a-z]) *+([^{}]*+)\}|\\(?:bf|it|bfseries|boldmath)(?![a-z]) *+"
)
# PARI prints 7.8125 E-6, and Mathematica 7.8125`20.*^-6.
_DECIMAL = re.compile(
    r"([-+]?)(.*?)(?:([.,])(\d*+)(?:`[`\d.]*+| (?=[eE]))?)?(?:(?:[eE]|\*\^)([-+]?\d{1,3}))?"
)
INFINITY = r"(?i:[-+−]?(?:inf|infinity|oo|∞|\\infty))"  # noqa: RUF001
_LABEL = re.compile(r"[1-9]\d*+\.[1-9]\d*+")
_HYPERLINK = re.compile(r'=HYPERLINK\("[^"]*"\s*[,;]\s*"([^"]*)"\)', re.IGNORECASE)
_TEX_BAR = re.compile(r"\\(?:[lr]?vert|left\||right\|) ?")
_WHOLE = re.compile(r"([-+]?\d++)(?:\.0{1,2})?")
_MOST_DIGITS = 4000  # Python prints no integer that is much longer
_TRUTH = {"true": 1, "false": 0}
# Unlike "-", "?" or "none", these are nobody's name for a class.
NO_VALUE = {"", "na", "n/a", "#n/a", "<na>", "nan", "null"}


class Unreadable(Exception):
    """A cell that is not what its column should hold. The message continues after the cell."""


def spelt(value: object) -> str:
    """A typed cell of a workbook or of a Parquet file, as a CSV file would have it."""
    if isinstance(value, float):
        return "" if np.isnan(value) else repr(value).removesuffix(".0")
    return "" if value is None else str(value).strip()


def as_text(value: object) -> str:
    """A typed cell as text that cannot be taken for another number."""
    return fraction_text(repr(value)) if isinstance(value, float) else spelt(value)


def fraction_text(text: str) -> str:
    """A stored 1.234 is a fraction, where a typed one may be in the thousands."""
    text = text.removesuffix(".0")
    return f"{text}e0" if text[-4:-3] == "." and "e" not in text.lower() else text


def unquoted(cell: str) -> str:
    """A download keeps the quotes around its strings."""
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def unmarked(cell: str) -> str:
    cell = without_fonts(cell)
    while cell[:1] in "*_`$[" and len(cell) < 2000 and (marked := _MARKED.fullmatch(cell)):
        cell = marked[2] or marked[3]
    return cell


def without_fonts(cell: str) -> str:
    """The cell without LaTeX's commands for bold, italics and the like."""
    while "\\" in cell and len(cell) < 2000 and _FONT.search(cell):
        cell = _FONT.sub(lambda font: font[1] or font[2] or "", cell)
    return cell


def is_missing(cell: str) -> bool:
    return bare(cell).lower() in _MISSING


def decimal(cell: str) -> tuple[float, float]:
    """A number, and the unit of its last digit. A lone point or comma is the decimal mark."""
    plain = cell.replace(",", ".")
    whole, _, fraction = plain.partition(".")
    if whole.isdecimal() and fraction.isdecimal():
        return float(plain), 10.0 ** -len(fraction)
    match = _DECIMAL.fullmatch(bare(cell)) if len(cell) < 400 else None
    if match:
        minus, whole, mark, fraction, exponent = match.groups("")
        if mark and mark in whole:  # a mark that repeats is between thousands
            whole, fraction = whole + mark + fraction, ""
        if whole.isdecimal() or GROUPED.fullmatch(whole) or (fraction and not whole):
            value = float(f"{minus}{digits_in(whole)}.{fraction}e{exponent or 0}")
            return value, float(f"1e{int(exponent or 0) - len(fraction)}")
    raise Unreadable("is not a number")


def bare(cell: str) -> str:
    """Without marks, quotes, or the ="..." that keeps a spreadsheet from changing a number."""
    cell = cell if cell.isascii() else cell.translate(_TO_ASCII)
    return unmarked(cell.removeprefix("=").strip("\"' ")).strip("$ ")


def digits_in(text: str) -> str:
    return "".join(filter(str.isdecimal, text))


def number_in(cell: str) -> int | float | None:
    if whole := _WHOLE.fullmatch(cell.replace("\u2212", "-")):
        return int(whole[1]) if len(whole[1]) <= _MOST_DIGITS else np.inf
    try:
        value, _ = decimal(cell)
    except Unreadable:
        return _TRUTH.get(cell.lower())
    # 1 234 and 1,234,567 have no decimal mark.
    is_grouped = GROUPED.fullmatch(cell.lstrip("-")) and sum(map(cell.count, ".,")) != 1
    return int(re.sub(r"[^-\d]", "", cell)) if is_grouped else value


def first_merged(values: np.ndarray) -> tuple[int, int] | None:
    """The places of the first two equal values, among those of cells that all differ."""
    repeats = np.flatnonzero(pd.Index(values, dtype=values.dtype).duplicated())
    return (int(np.argmax(values == values[repeats[0]])), int(repeats[0])) if len(repeats) else None


def may_be_codes(cells: Sequence[str]) -> bool:
    """Whether two of them that are one number, as 007 and 7 or 16.1 and 16.10, are two names."""
    return all(map(str.isdigit, cells)) or all(map(_LABEL.fullmatch, cells))


def column_name(header_cell: str) -> str:
    """The name in a header cell. The LMFDB wraps each in a link to its definition."""
    link = _HYPERLINK.fullmatch(header_cell.strip())
    name = _TEX_BAR.sub("|", link[1] if link else header_cell)
    return name.strip(" \t\xa0\"'#$*`").replace("\u2212", "-")


def formula_name(name: str) -> str:
    """A column's name as a formula can use it: "my invariant" is my_invariant, "3-rank" _3_rank."""
    name = "_".join(re.findall(r"\w+", unicodedata.normalize("NFKC", name)))
    return f"_{name}" if name[:1].isdigit() or keyword.iskeyword(name) else name


def ambiguous_number(
    cells: Sequence[str], points_may_group: bool = False
) -> tuple[str, str] | None:
    """A cell such as 1,234, and the complaint, unless other cells show that its comma is a decimal
    mark. Beside 1.234.567, so too for the point."""
    points_may_group |= any(cell.count(".") > 1 for cell in cells)
    for mark in ",." if points_may_group else ",":
        marked = [cell for cell in cells if mark in cell]
        if all(GROUPED.fullmatch(cell.lstrip("-")) for cell in marked):
            for cell in (cell for cell in marked if type(number_in(cell)) is float):
                return cell, (
                    f"has '{cell}', where '{mark}' may mark decimals or thousands. "
                    "Write a decimal point, and no thousands separators"
                )
    return None
