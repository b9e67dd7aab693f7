"""A large CSV file in blocks of lines, so that pyarrow can split those that need no judgement.

A block is *plain* if each line in it is a row of standard CSV, as wide as the header. `sheet` and
pyarrow cannot disagree on it. All other lines make a shorter text, which `sheet` reads as it would
a small file. The division is made once and serves every column.
"""

import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from quadlearn.data.grid.files import MAX_BYTES, File, with_line_feeds
from quadlearn.data.grid.header import FIRST_ROWS
from quadlearn.data.grid.lines import standard_cell
from quadlearn.data.grid.sheet import Sheet, read_sheet
from quadlearn.errors import UserError
from quadlearn.progress import progress_bar

BLOCK_BYTES = 2**20  # more than a cell may have, so that no block lies within quotes
HEAD_ROWS = 2000
_LAST_LINES = 2  # of each block go to `sheet`, since they may end the table with a total
# Where one of these opens, it changes the meaning of the lines after it.
_OPENS_REGION = re.compile(r"(?m)^[ \t]*+[/(]\*|\\begin\{")


@dataclass(frozen=True)
class _Block:
    start: int
    size: int
    rows: int
    line: int  # how many lines of the shorter text come before it


@dataclass(frozen=True)
class Divided:
    """`sheet` has the rows that are in no plain block."""

    sheet: Sheet
    source: pa.NativeFile
    blocks: list[_Block]

    def __len__(self) -> int:
        return len(self.sheet.rows) + sum(block.rows for block in self.blocks)

    def columns(self, places: list[int], others: list[pa.ChunkedArray]) -> list[pa.ChunkedArray]:
        """The cells of whole columns, given the `others` that the sheet has of them."""
        names = [str(at) for at in range(len(self.sheet.header))]
        wanted = [names[at] for at in places]
        options = (
            pyarrow.csv.ReadOptions(
                use_threads=False, block_size=4 * BLOCK_BYTES, column_names=names
            ),
            pyarrow.csv.ParseOptions(delimiter=self.sheet.separator),
            pyarrow.csv.ConvertOptions(
                include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string())
            ),
        )

        def parsed(block: _Block) -> pa.Table:
            content = self.source.read_at(block.size, block.start)
            table = pyarrow.csv.read_csv(pa.BufferReader(content), *options)
            if len(table) != block.rows:
                raise pa.ArrowInvalid("it has changed since it was opened")
            return table

        rest = pa.table(others, names=wanted)
        cuts = np.searchsorted(self.sheet.lines, [each.line for each in self.blocks], "right")
        parts = [rest[: cuts[0]]]
        with ThreadPoolExecutor(pa.cpu_count()) as threads:
            tables = threads.map(parsed, self.blocks)
            for table, start, stop in zip(tables, cuts, [*cuts[1:], len(rest)], strict=True):
                parts += [table, rest[start:stop]]
        return pa.concat_tables(parts).columns


def divided(file: File, source: pa.NativeFile) -> Divided | None:
    """None unless it is a CSV file in UTF-8 that has plain blocks."""
    try:
        head = _head(source)
        first = read_sheet(replace(file, quiet=True), _decoded(head))
        text, blocks = _sifted(source, head, first) if first.is_csv else ("", [])
    except (_NeedsWholeText, UserError):  # `sheet` then says what is wrong, if anything is
        return None
    file = replace(file, apart=[(block.line, block.rows) for block in blocks])
    return Divided(read_sheet(file, text), source, blocks) if blocks else None


class _NeedsWholeText(Exception):
    """The file's blocks cannot be read each on its own."""


def _head(source: pa.NativeFile) -> bytes:
    """The first lines: enough to decide the layout, and not ending within quotes."""
    head = _lines_at(source, 0)
    while head.count(b"\n") < 2 * FIRST_ROWS and len(head) < min(source.size(), MAX_BYTES):
        head += _lines_at(source, len(head))
    lines = head.split(b"\n", HEAD_ROWS + FIRST_ROWS)[:-1]
    quotes = np.cumsum([line.count(b'"') for line in lines], dtype=int)
    count = 1 + max(np.flatnonzero(quotes % 2 == 0), default=0)
    return b"".join(line + b"\n" for line in lines[: count if count > FIRST_ROWS else None])


def _sifted(source: pa.NativeFile, head: bytes, first: Sheet) -> tuple[str, list[_Block]]:
    """The text without the plain blocks, and those."""
    texts, blocks, count_rows = [_decoded(head)], [], _row_counter(first)
    start, kept, lines = len(head), len(head), texts[0].count("\n")
    with progress_bar("Reading the table", source.size(), "B") as bar:
        while content := _lines_at(source, start):
            rest = b"\n".join(content.rsplit(b"\n", _LAST_LINES + 1)[1:])
            if rows := count_rows(body := content[: len(content) - len(rest)]):
                blocks.append(_Block(start, len(body), rows, lines))
            texts.append(_decoded(rest if rows else content))
            if (kept := kept + len(texts[-1])) > MAX_BYTES:
                raise _NeedsWholeText
            start, lines = start + len(content), lines + texts[-1].count("\n")
            bar.update(len(content))
    return "".join(texts), blocks


def _lines_at(source: pa.NativeFile, start: int) -> bytes:
    """A block's worth of whole lines."""
    content = source.read_at(min(BLOCK_BYTES, source.size() - start), start)
    if start + len(content) == source.size():
        return content
    if b"\n" not in content:
        raise _NeedsWholeText
    return content[: content.rindex(b"\n") + 1]


def _decoded(content: bytes) -> str:
    try:
        text = with_line_feeds(content.decode())
    except UnicodeDecodeError:
        raise _NeedsWholeText from None
    if "\0" in text or _OPENS_REGION.search(text):
        raise _NeedsWholeText
    return text


def _row_counter(first: Sheet) -> Callable[[bytes], int]:
    """A function from a block to its number of rows if it is plain, and else to 0."""
    separator, cell = first.separator.encode(), standard_cell(first.separator)
    standard = rf"\A(?:(?:{cell}[{first.separator}])*{cell}\n)*\z"
    # Lines that `sheet` may skip: a comment, one with no letter or digit, and the header again.
    gap, words = r"[^0-9A-Za-z\n]*", re.findall("[0-9A-Za-z]+", " ".join(first.header))
    header = gap.join(words[:20]) + (".*" if words[20:] else gap)
    skippable = rf"\n(?:{gap}(?:#|//|\\\\|[/(]\*)|{gap}(?:{header})?\n)"
    others = bytes(set(range(256)) - {*separator, *b'\n"'})
    row = separator * (len(first.header) - 1) + b"\n"

    def count_rows(block: bytes) -> int:
        block = block.replace(b"\r\n", b"\n") if b"\r" in block else block
        if b"\r" in block or b"\0" in block or (b"\\" in block and b"\\begin{" in block):
            return 0
        if not block.isascii() and _decoded(block).encode() != block:
            return 0
        if _has(b"\n" + block, skippable):
            return 0
        if any(mark in block for mark in b'"[({') and not _has(block, standard):
            return 0
        frame = re.sub(rb'"[^"]*+"', b"", block.translate(None, others).replace(b'""', b""))
        rows = len(frame) // len(row)
        return rows if frame == row * rows else 0

    return count_rows


def _has(block: bytes, pattern: str) -> bool:
    """By RE2, which is many times faster than Python's own."""
    return pc.match_substring_regex(pa.scalar(block), pattern).as_py()
