"""The report as one self-contained page, its tables as Markdown and LaTeX, its figures as PDF."""

import base64
import io
import re
from collections.abc import Iterator
from itertools import count, groupby
from pathlib import Path

import jinja2
import matplotlib.image
from matplotlib.figure import Figure
from tabulate import tabulate

from quadlearn.studies.report.blocks import Picture, Remark, Table, as_pdf
from quadlearn.studies.report.sections import Section
from quadlearn.studies.report.text import as_html, as_latex, as_markdown, as_plain
from quadlearn.workspace import atomic_write

_DOTS_PER_INCH = 110  # as the runs' plots are drawn


def write_report(sections: list[Section], folder: Path) -> Path:
    for name, content in _files(sections):
        with atomic_write(folder / name) as scratch:
            scratch.write_bytes(content)
    return folder / "index.html"


def _files(sections: list[Section]) -> Iterator[tuple[str, bytes]]:
    yield "index.html", _page(sections).encode()
    figures: set[str] = set()
    for section in sections:
        for block in section.blocks:
            if isinstance(block, Table):
                yield f"tables/{block.name}.md", _markdown(block).encode()
                yield f"tables/{block.name}.tex", _latex(block).encode()
            elif isinstance(block, Picture):
                stem = re.sub(r"\W+", "-", f"{section.study.name}-{block.name}", flags=re.A)[:100]
                names = (f"{stem}-{n}" if n > 1 else stem for n in count(1))
                figures.add(name := next(each for each in names if each not in figures))
                yield f"figures/{name}.pdf", block.pdf or _pixels_as_pdf(block.png)


def _page(sections: list[Section]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters.update(
        typeset=as_html,
        plain=as_plain,
        base64=lambda content: base64.b64encode(content).decode(),
        # Neighbouring pictures share a grid.
        by_kind=lambda blocks: [(kind, list(group)) for kind, group in groupby(blocks, type)],
    )
    return environment.get_template("page.html.jinja").render(
        sections=sections, Table=Table, Picture=Picture, Remark=Remark
    )


def _markdown(table: Table) -> str:
    headers, *rows = ([*map(as_markdown, row)] for row in (table.headers, *table.rows))
    body = tabulate(rows, headers, "github", disable_numparse=True)
    return f"{as_markdown(table.caption)}\n\n{body}\n"


def _latex(table: Table) -> str:
    headers, *rows = ([*map(as_latex, row)] for row in (table.headers, *table.rows))
    # The braces keep a row that opens with [ from being read as an argument of \\.
    rows = [["{}" + first, *rest] for first, *rest in rows]
    body = tabulate(rows, headers, "latex_raw", disable_numparse=True)
    for rule in (r"\toprule", r"\midrule", r"\bottomrule"):
        body = body.replace(r"\hline", rule, 1)
    return f"% {' '.join(as_plain(table.caption).split())}\n{body}\n"


def _pixels_as_pdf(png: bytes) -> bytes:
    pixels = matplotlib.image.imread(io.BytesIO(png))
    height, width = (side / _DOTS_PER_INCH for side in pixels.shape[:2])
    figure = Figure(figsize=(width, height))
    axes = figure.add_axes((0, 0, 1, 1))
    axes.imshow(pixels, interpolation="none")
    axes.set_axis_off()
    return as_pdf(figure)
