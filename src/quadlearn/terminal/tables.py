"""Tables as text, Markdown or LaTeX (booktabs), in which every cell stays plain text."""

import re
import textwrap
from collections.abc import Collection, Sequence

from tabulate import tabulate

_FORMATS = {"text": "simple", "markdown": "pipe", "latex": "latex_booktabs"}
_LATEX = {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "<": "$<$", ">": "$>$", "|": "$|$"}


def table(
    title: str,
    columns: Sequence[str],
    rows: Sequence[Sequence[str]],
    numbers: Collection[str],
    style: str,
) -> str:
    """The columns named in `numbers` are set to the right."""
    if style == "markdown":  # tabulate escapes only LaTeX
        rows = [[escaped(cell, style) for cell in row] for row in rows]
    sides = ["right" if name in numbers else "left" for name in columns]
    body = tabulate(rows, columns, _FORMATS[style], disable_numparse=True, colalign=sides)
    heading = {"text": "{}", "markdown": "**{}**\n", "latex": "\\noindent {}\n"}[style]
    return f"{heading.format(escaped(title, style))}\n{body}"


def caption(text: str, style: str) -> str:
    return textwrap.fill(escaped(text, style), 100)


def escaped(text: str, style: str) -> str:
    if style == "latex":
        return re.sub(r"[\\^~<>|&%$#_{}]", lambda sign: _LATEX.get(sign[0], f"\\{sign[0]}"), text)
    return re.sub(r"[\\`*_\[\]<>|&$~]", r"\\\g<0>", text) if style == "markdown" else text
