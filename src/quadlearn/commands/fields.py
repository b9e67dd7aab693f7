"""`quadlearn fields`: the field table of a range or of a user's file."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from typing import TYPE_CHECKING

from quadlearn.arithmetic.fields import Table
from quadlearn.data.export import require_table_path, write_fields
from quadlearn.data.shards import field_shards
from quadlearn.data.spec import require_range
from quadlearn.errors import UserError

if TYPE_CHECKING:
    import pandas as pd


def run(arguments: argparse.Namespace) -> None:
    require_table_path(arguments.out)
    shards = _from_file(arguments) if arguments.source else _from_range(arguments)
    print(f"Wrote {write_fields(shards, arguments.out):,} fields to {arguments.out}")


def read_source(arguments: argparse.Namespace) -> pd.DataFrame:
    """The fields of --from FILE."""
    from quadlearn.data.reading import read_fields

    return read_fields(
        arguments.source, numbers=arguments.numbers, on_mismatch=arguments.on_mismatch
    )


def _from_file(arguments: argparse.Namespace) -> Iterable[Table]:
    from quadlearn.data.datasets import columns

    if arguments.min is not None or arguments.max is not None or arguments.ray:
        raise UserError("--from takes no --min, --max or --ray. Give a file or a range, not both.")
    source, out = arguments.source, arguments.out
    if source.exists() and out.exists() and out.samefile(source):
        raise UserError(f"--out would overwrite your file {source}. Choose another name.")
    return [columns(read_source(arguments))]


def _from_range(arguments: argparse.Namespace) -> Iterable[Table]:
    if arguments.max is None:
        raise UserError("No fields are named. Give --min A --max B, or --from FILE.")
    low = 1 if arguments.min in (None, 0) else arguments.min
    require_range(low, arguments.max)
    if arguments.ray:
        from quadlearn.data.ray_shards import field_shards_on_ray

        return field_shards_on_ray(low, arguments.max, arguments.ray)
    return field_shards(low, arguments.max)
