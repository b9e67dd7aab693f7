"""Overrides as people type them, put in the quotes that Hydra's grammar needs."""

import os
import re

from hydra.core.override_parser.types import Quote, QuotedString


def quoted_if_text(override: str) -> str:
    """Hydra's grammar rejects formulas, and names like "download (1).csv", unless quoted."""
    key, _, value = override.partition("=")
    is_file = key == "dataset.path" and os.path.isfile(value)  # noqa: PTH113 (Path's can raise)
    if is_file or (key == "model.formula" and re.match(r"[^'\"]*[(^ ]", value)):
        return f"{key}={QuotedString(value, Quote.single).with_quotes()}"
    return override
