"""xlsx workbooks. A sheet becomes lines of text with tabs, and is then read like any other."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from quadlearn.data.grid.cells import as_text
from quadlearn.data.grid.files import (
    MAX_BYTES,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_LINE_LENGTH,
    File,
    printable,
    quoted,
    split_lines,
)
from quadlearn.data.grid.lines import is_content
from quadlearn.errors import UserError
from quadlearn.progress import progress_bar

_SHEET_ROWS = 2**20  # the format's own limit
_UNSAVED_RESULT = re.compile(rb"</f>(?:<v\s*/>|<v></v>|</c>)")
_NEEDS_QUOTES = re.compile(r'["\t]')
LINE_BREAK = "\u2028"  # stands for one within a cell, so that each row keeps to its line


def best_sheet(
    file: File,
    content: bytes,
    has_header: Callable[[list[str]], bool],
    spell: Callable[[object], str] = as_text,
) -> tuple[File, list[str]]:
    """The first sheet that has a header, or else the first that has anything.

    `spell` gives the text of a typed cell.
    """
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            sheets = {
                title: lines
                for title, lines in _sheets(file, content, spell)
                if any(map(is_content, lines))
            }
    except UserError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise
        raise file.error(
            "This is not an xlsx workbook, or it is cut off or damaged. "
            "Save the table again as xlsx or CSV."
        ) from None
    if not sheets:
        raise file.error("The workbook is empty. Save or download it again.")
    chosen = next((title for title in sheets if has_header(sheets[title])), next(iter(sheets)))
    if len(sheets) > 1:
        file.note(f"Read only the sheet {quoted(chosen)}, of {len(sheets)} that are not empty.")
        file = replace(file, name=f"{file.name}, sheet {printable(chosen[:40])}")
    return replace(file, unit="row"), sheets[chosen]


def _sheets(
    file: File, content: bytes, spell: Callable[[object], str]
) -> Iterator[tuple[str, list[str]]]:
    from openpyxl import load_workbook

    # zipfile stops at the size that a member declares, so the sum is a true bound.
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        file.check_limit(sum(m.file_size for m in members), MAX_BYTES, "bytes once unpacked")
        unsaved = any(_UNSAVED_RESULT.search(archive.read(member)) for member in members)

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    # A formula that was never calculated has no value. Its text keeps the row from looking empty.
    formulas = load_workbook(io.BytesIO(content), read_only=True) if unsaved else None
    cell_count = characters = 0
    for sheet in book.worksheets:
        rows = _rows(sheet)
        if formulas:
            rows = (
                [formula if value is None else value for value, formula in zip(*pair, strict=True)]
                for pair in zip(rows, _rows(formulas[sheet.title]), strict=True)
            )
        lines, tabs = [], []
        with progress_bar("Reading the workbook", sheet.max_row or 0, "row") as bar:
            for number, row in enumerate(rows, start=1):
                cell_count += len(row) + 1
                file.check_limit(cell_count, MAX_CELLS, "cells")
                file.check_limit(number, _SHEET_ROWS, "rows a sheet")
                line, last = "", 0
                for at, cell in enumerate(row):  # checked as it grows: cells can share a string
                    line += (text := _escaped(spell(cell))) + "\t"
                    last = at if text else last
                    file.check_limit(len(line), MAX_LINE_LENGTH, "characters a row", number)
                characters += len(line)
                file.check_limit(characters, MAX_BYTES, "bytes once unpacked")
                lines.append(line.rstrip("\t"))
                tabs.append(last)
                bar.update()
        file.check_limit(width := max(tabs, default=0), MAX_COLUMNS, "columns")
        file.check_limit(width * len(lines), MAX_CELLS, "cells")
        # Rows of one width, as a spreadsheet would export them, let notes stand beside a table.
        padded = (line + "\t" * (width - own) for line, own in zip(lines, tabs, strict=True))
        yield sheet.title, split_lines(file, "".join(line + "\n" for line in padded))


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs declare too small a range, which would hide rows
    yield from sheet.iter_rows(values_only=True)


def _escaped(text: str) -> str:
    if "\n" in text or "\r" in text:
        text = re.sub(r"\r\n?|\n", LINE_BREAK, text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
