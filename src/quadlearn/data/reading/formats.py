"""Tell a file's format from its content, since names are often wrong."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from quadlearn.data.reading import delimited, lists, lmfdb, parquet, workbook
from quadlearn.data.reading.source import Source, decode, load, printable, split_lines
from quadlearn.data.reading.table import Table

_UNSUPPORTED = {
    (b"\x1f\x8b", b"BZh", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "This file is compressed. Unpack it.",
    (b"\xd0\xcf\x11\xe0",): "This is an xls or encrypted workbook. Save it as plain xlsx or CSV.",
    (b"%PDF", b"{\\rtf"): "This is a formatted document. Save the table as CSV or xlsx.",
    (b"<!DOCTYPE", b"<!doctype", b"<html", b"<?xml"): (
        "This is a web page or XML, not a table. Download it again, or save it as CSV."
    ),
}


def read_table(path: Path, wanted: Iterable[str] = (), *, quiet: bool = False) -> Table:
    source = Source(printable(str(path)), wanted=frozenset(wanted), quiet=quiet)
    content = load(source, path)
    if content.startswith(b"PAR1"):
        return parquet.read(replace(source, unit="row"), content)
    if content.startswith(b"PK\x03\x04"):
        return _read_lines(*workbook.best_sheet(source, content))
    for signatures, message in _UNSUPPORTED.items():
        if content[:100].lstrip().startswith(signatures):
            raise source.error(message)
    return _read_lines(source, split_lines(source, decode(source, content)))


def _read_lines(source: Source, lines: list[str]) -> Table:
    table = lmfdb.read(source, lines) or delimited.read(source, lines) or lists.read(source, lines)
    # A file cut inside its last number looks just like one typed without a final line end.
    if len(lines) > 1 and len(lines) in table.lines[-1:] and lines[-1][-1].isalnum():
        source.note("The last line has no line end. Check that it is not cut off.", len(lines))
    return table
