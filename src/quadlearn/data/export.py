"""Writing a field table for a user, a shard at a time."""

from collections.abc import Iterable
from pathlib import Path

import pyarrow.csv
import pyarrow.parquet

from quadlearn.arithmetic.fields import Table
from quadlearn.data.cache import PARQUET_OPTIONS, stamped_schema, to_arrow
from quadlearn.errors import UserError
from quadlearn.workspace import atomic_write


def require_table_path(path: Path) -> None:
    if path.suffix.lower() not in (".parquet", ".csv") or path.is_dir():
        raise UserError(f"Cannot write a field table to {path}. Name a .parquet or a .csv file.")


def write_fields(shards: Iterable[Table], path: Path) -> int:
    """Write the shards as one file and count their fields. No fields is an error."""
    schema = stamped_schema()
    count = 0
    with atomic_write(path) as scratch:
        if path.suffix.lower() == ".csv":
            options = pyarrow.csv.WriteOptions(quoting_header="none")
            writer = pyarrow.csv.CSVWriter(scratch, schema, write_options=options)
        else:
            writer = pyarrow.parquet.ParquetWriter(scratch, schema, **PARQUET_OPTIONS)
        with writer:
            for shard in shards:
                writer.write_table(to_arrow(shard, schema))
                count += len(shard["D"])
        if count == 0:
            raise UserError("There is no fundamental discriminant in that range. Widen it.")
    return count
