"""A user's file as bytes and as text, the limits on it, and messages that point into it."""

import codecs
import gzip
import io
import re
import shlex
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from quadlearn.errors import UserError
from quadlearn.progress import note

MAX_BYTES = 256 * 10**6  # on disk, and again once unpacked
MAX_ROWS = 5 * 10**6
MAX_LINE_LENGTH = 10**6
MAX_COLUMNS = 5000
MAX_CELLS = 50 * 10**6
MAX_TABLES = 1000  # with different headers
MAX_NESTING = 4  # of brackets in one value

EASY_TO_TYPE = re.compile(r"[-.+ 0-9A-Z_a-z|()]{1,40}")
WRITE_A_TABLE = "Write one row a line, without its brackets, under a header such as D,h."

# UTF-32 comes first, because its mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_UNSUPPORTED = {
    (_GZIP, b"BZh", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf"): (
        "This file is compressed, and not just with gzip or zip. Unpack it."
    ),
    (b"\xd0\xcf\x11\xe0",): "This is an xls or encrypted workbook. Save it as plain xlsx or CSV.",
    (b"%PDF", b"{\\rtf"): "This is a formatted document. Save the table as CSV or xlsx.",
    (b"<!DOCTYPE", b"<!doctype", b"<html", b"<?xml"): (
        "This is a web page or XML, not a table. Download it again, or save it as CSV."
    ),
}
Renaming = Mapping[Any, str] | Sequence[str] | str | None


@dataclass(frozen=True)
class File:
    """One reading of a file."""

    name: str
    unit: str = "line"  # or "row", where the file has no lines
    wanted: frozenset[str] = frozenset()  # the user's own columns whose cells are kept
    quiet: bool = False
    rename: Mapping[str, str] = field(default_factory=dict)
    renamed: set[str] = field(default_factory=set)  # those of its keys that a column has had
    # Lines that are read apart: how many lines of the text come before them, and their number.
    apart: Sequence[tuple[int, int]] = ()

    def line(self, number: int) -> int:
        """The number in the file of a line of the text."""
        return number + sum(count for before, count in self.apart if before < number)

    def locate(self, message: str, line: int | None = None) -> str:
        where = "" if line is None else f", {self.unit} {self.line(line)}"
        return f"{self.name}{where}: {message}"

    def error(self, message: str, line: int | None = None) -> UserError:
        return UserError(self.locate(message, line))

    def note(self, message: str, line: int | None = None) -> None:
        if not self.quiet:
            note(self.locate(message, line))

    def check_limit(self, amount: int, limit: int, what: str, line: int | None = None) -> None:
        if amount > limit:
            raise self.error(f"Over the limit of {limit:,} {what}. Split or trim the file.", line)


def printable(text: str) -> str:
    """`text` with line ends and terminal controls escaped."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def quoted(text: str) -> str:
    """Text from a file, made fit for a one-line message."""
    return f"'{printable(text[:40])}{'...' if len(text) > 40 else ''}'"


def text_option(name: str) -> str:
    return f"--text {name} (dataset.text=[{name}])"


def rename_option(old: str, new: str = "NAME") -> str:
    pair = f"{old if EASY_TO_TYPE.fullmatch(old) else 'COLUMN'}:{new}"
    gap, pair = "=" if pair[0] == "-" else " ", shlex.quote(pair)
    return f"--rename{gap}{pair} (dataset.rename={pair})"


def is_parquet(content: bytes) -> bool:
    return content.startswith(b"PAR1")


def is_workbook(content: bytes) -> bool:
    return content.startswith(_ZIP)


def load(file: File, path: Path) -> bytes:
    """Unpacked. The format is told from the content, since names are often wrong."""
    try:
        file.check_limit(path.stat().st_size, MAX_BYTES, "bytes")
        with path.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)  # a pipe does not tell its size
    except OSError as error:
        raise file.error(f"{error.strerror}. Give the path of a readable file.") from None
    file.check_limit(len(content), MAX_BYTES, "bytes")
    return _unpacked(file, content)


def decode(file: File, content: bytes) -> str:
    """The text of a file, with every line end as a line feed."""
    if content[257:262] == b"ustar":
        raise file.error("This is a tar archive. Unpack it, and give one of its files.")
    for signatures, message in _UNSUPPORTED.items():
        if content[:100].lstrip().startswith(signatures):
            raise file.error(message)
    encoding = _wide_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            line = content[: error.start].decode(encoding, "replace").count("\n") + 1
            raise file.error(
                f"The {encoding.upper()} text is cut off or damaged. Save the file again.", line
            ) from None
        # Which code page it is does not matter: they agree on digits and separators.
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    text = with_line_feeds(text)
    if "\0" in text:
        raise file.error(
            "This is binary data or damaged text. Save the table as CSV, xlsx or Parquet.",
            text.count("\n", 0, text.index("\0")) + 1,
        )
    if text.startswith("version https://git-lfs"):
        raise file.error("This is a Git LFS pointer, not the file itself. Run git lfs pull.")
    return text


def with_line_feeds(text: str) -> str:
    # Files that were joined end to end have byte-order marks in the middle. DOS ends with ^Z.
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    for line_end in ("\r\n", "\r", "\x85", "\u2028"):
        text = text.replace(line_end, "\n")
    return text


def _wide_encoding(content: bytes) -> str | None:
    for marks, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(marks):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = content[0:2000:2], content[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * high.count(0) > len(high) and 10 * low.count(0) < len(low):
            return encoding
    return None


def split_lines(file: File, text: str) -> list[str]:
    """The lines of `text`. The last is empty if the text ends with a line end."""
    file.check_limit(text.count("\n"), MAX_ROWS, "lines")
    lines = text.split("\n")
    longest = max(lines, key=len)
    file.check_limit(len(longest), MAX_LINE_LENGTH, "characters a line", lines.index(longest) + 1)
    return lines


def new_names(rename: Renaming) -> dict[str, str]:
    """The new name of each column, from {"cl": "h"}, "cl:h" or a list of such texts."""
    if isinstance(rename, Mapping):
        rename = [f"{old}:{new}" for old, new in rename.items()]
    names: dict[str, str] = {}
    for pair in [rename] if isinstance(rename, str) else rename or ():
        old, _, new = map(str.strip, pair.rpartition(":"))
        if not (old and new):
            raise UserError(f"Cannot rename {pair!r}. Write OLD:NEW, such as cl:h or 2:rank.")
        if names.setdefault(old, new) != new:
            raise UserError(f"The column {old!r} is renamed twice. Give it one name.")
    return names


def _unpacked(file: File, content: bytes) -> bytes:
    """The one file in a gzip or zip archive. A workbook is a zip too, and stays as it is."""
    try:
        if content.startswith(_GZIP):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
        elif content.startswith(_ZIP):
            archive = zipfile.ZipFile(io.BytesIO(content))
            names = archive.namelist()
            if "mimetype" in names or "word/document.xml" in names:
                raise file.error("This is an ods file or a document. Save it as xlsx or CSV.")
            if "[Content_Types].xml" in names:
                return content
            # Folders, and what macOS adds to every archive.
            files = [n for n in names if not n.endswith(("/", ".DS_Store")) and "__MACOSX" not in n]
            if len(files) != 1:
                listed = ", ".join(map(quoted, files[:3]))
                raise file.error(
                    f"This archive holds {len(files)} files ({listed}). Unpack it, and give one."
                )
            content = archive.open(files[0]).read(MAX_BYTES + 1)
    except UserError:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error):
        raise file.error(
            "This archive or workbook is cut off, damaged or encrypted. Save or download it again."
        ) from None
    file.check_limit(len(content), MAX_BYTES, "bytes once unpacked")
    return content
