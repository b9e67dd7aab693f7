"""The report as one self-contained page, and its tables as Markdown and LaTeX."""

import base64
import re
from itertools import groupby
from pathlib import Path

import jinja2
from tabulate import tabulate

from quadlearn.studies.report.blocks import Picture, Remark, Table
from quadlearn.studies.report.sections import Section
from quadlearn.workspace import atomic_write


def write_report(sections: list[Section], folder: Path) -> Path:
    files = {folder / "index.html": _page(sections)}
    for table in (b for section in sections for b in section.blocks if isinstance(b, Table)):
        files[folder / "tables" / f"{table.name}.md"] = _markdown(table)
        files[folder / "tables" / f"{table.name}.tex"] = _latex(table)
    for path, text in files.items():
        with atomic_write(path) as scratch:
            scratch.write_text(text, encoding="utf-8")
    return folder / "index.html"


def _page(sections: list[Section]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    # Neighbouring pictures share a grid.
    environment.filters["by_kind"] = lambda blocks: [(k, list(g)) for k, g in groupby(blocks, type)]
    return environment.get_template("page.html.jinja").render(
        sections=sections, Table=Table, Picture=Picture, Remark=Remark
    )


def _markdown(table: Table) -> str:
    def literal(text: str) -> str:
        return re.sub(r"[\\`*|<&]|\](?=\()", r"\\\g<0>", " ".join(text.split()))

    rows = [[*map(literal, row)] for row in table.rows]
    body = tabulate(rows, [*map(literal, table.headers)], "github", disable_numparse=True)
    return f"{literal(table.caption)}\n\n{body}\n"


def _latex(table: Table) -> str:
    # The braces keep a row that opens with [ from being read as an argument of \\.
    rows = [[f"\0{row[0]}", *row[1:]] for row in table.rows]
    body = tabulate(rows, table.headers, "latex_booktabs", disable_numparse=True)
    return f"% {' '.join(table.caption.split())}\n{body.replace(chr(0), '{}')}\n"
