"""A run's tables, figures and pages, as files."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure


def save(content: pd.DataFrame | Figure | str, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, str):
        path.write_text(content, encoding="utf-8")
    elif isinstance(content, pd.DataFrame):
        _inert(content).to_csv(path, index=False)
    else:
        content.savefig(path, pil_kwargs={"compress_level": 3})


def column_type(values: pd.Series | np.ndarray) -> str:
    """As MLflow's schemas name it."""
    kinds = {"f": "double", "i": "long", "u": "long", "b": "boolean"}
    return kinds.get(values.dtype.kind, "string")


def _inert(table: pd.DataFrame) -> pd.DataFrame:
    """A spreadsheet runs a cell such as `-a2*R`. After a space it is text, and still a formula
    that quadlearn reads."""
    text = table.select_dtypes(["object", "string"])
    return table.assign(
        **{name: text[name].replace(r"^(?=[-+=@])", " ", regex=True) for name in text}
    )
