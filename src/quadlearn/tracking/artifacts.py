"""A run's tables, figures and pages, as files."""

from collections.abc import Mapping
from pathlib import Path, PurePosixPath

import numpy as np
import pandas as pd
from matplotlib import rc_context
from matplotlib.figure import Figure


def save(content: pd.DataFrame | Figure | str, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, str):
        path.write_text(content, encoding="utf-8")
    elif isinstance(content, pd.DataFrame):
        inert(content).to_csv(path, index=False)
    elif path.suffix == ".png":
        content.savefig(path, pil_kwargs={"compress_level": 3})
    else:
        with rc_context({"pdf.fonttype": 42}):  # journals refuse the default, Type 3 fonts
            content.savefig(path)


def also_as(suffix: str, files: Mapping[str, object]) -> dict[str, Figure]:
    """The figures among `files`, under their names in another format."""
    return {
        str(PurePosixPath(name).with_suffix(f".{suffix}")): content
        for name, content in files.items()
        if isinstance(content, Figure)
    }


def column_type(values: pd.Series | np.ndarray) -> str:
    """As MLflow's schemas name it."""
    kinds = {"f": "double", "i": "long", "u": "long", "b": "boolean"}
    return kinds.get(values.dtype.kind, "string")


def inert(table: pd.DataFrame) -> pd.DataFrame:
    """A spreadsheet runs a cell such as `-a2*R`. After a space it is text, and still a formula
    that quadlearn reads."""
    text = table.select_dtypes(["object", "string"])
    return table.assign(
        **{name: text[name].replace(r"^(?=[-+=@])", " ", regex=True) for name in text}
    )
