"""Parquet files. Only the known columns are unpacked."""

from typing import Any

from quadlearn.data.reading.source import (
    MAX_BYTES,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Source,
    quoted,
)
from quadlearn.data.reading.table import NAME_A_COLUMN, Column, Role, Table, names_fields, role_of
from quadlearn.data.reading.values import as_text
from quadlearn.errors import UserError


def read(source: Source, content: bytes) -> Table:
    import pyarrow as pa

    try:
        return _read(source, pa.py_buffer(content))
    except UserError:
        raise
    except (pa.ArrowException, OSError, ValueError, LookupError):
        raise source.error(
            "This Parquet file is cut off or damaged. Write or download it again."
        ) from None


def _read(source: Source, buffer: Any) -> Table:
    import pyarrow.parquet as pq

    metadata = pq.read_metadata(buffer)
    source.check_limit(metadata.num_rows, MAX_ROWS, "rows")
    source.check_limit(metadata.num_columns, MAX_COLUMNS, "columns")
    names = metadata.schema.to_arrow_schema().names
    if names_fields(names):
        roles = {name: role for name in names if (role := role_of(name))}
    elif len(names) == 1 and not role_of(names[0]):
        roles = {names[0]: Role.NUMBER}
    else:
        raise source.error(f"No column says which fields are meant. {NAME_A_COLUMN}")

    chunks = [
        chunk
        for group in map(metadata.row_group, range(metadata.num_row_groups))
        for chunk in map(group.column, range(group.num_columns))
        if chunk.path_in_schema in roles or chunk.path_in_schema.split(".")[0] in roles
    ]
    source.check_limit(sum(chunk.num_values for chunk in chunks), MAX_CELLS, "cells")
    unpacked = sum(chunk.total_uncompressed_size for chunk in chunks)
    source.check_limit(unpacked, MAX_BYTES, "bytes once unpacked")

    # Strings stay in their dictionaries: a long one that is repeated would fill the memory.
    shared = {chunk.path_in_schema for chunk in chunks if chunk.has_dictionary_page}
    table = pq.ParquetFile(buffer, read_dictionary=shared).read(list(roles), use_threads=False)
    table.validate(full=True)
    if table.num_rows != metadata.num_rows:
        raise ValueError("the pages hold another number of rows than the footer says")
    columns = [
        Column(
            name, roles[name], [cell for part in data.chunks for cell in _cells(source, name, part)]
        )
        for name, data in zip(table.column_names, table.columns, strict=True)
    ]
    characters = sum(sum(map(len, column.cells)) for column in columns)
    source.check_limit(characters, MAX_BYTES, "bytes once unpacked")
    return Table(source, range(1, table.num_rows + 1), columns)


def _cells(source: Source, name: str, array: Any) -> list[str]:
    import pyarrow as pa
    from pyarrow import types

    kind = array.type
    if types.is_dictionary(kind):
        words = _cells(source, name, array.dictionary)
        return ["" if index is None else words[index] for index in array.indices.to_pylist()]
    if types.is_integer(kind):
        return array.cast(pa.string()).fill_null("").to_pylist()
    if types.is_float32(kind):
        # Only six digits are sure, and whole numbers from 2^24 on have been rounded.
        return [
            as_text(x) if x is None or (x.is_integer() and abs(x) < 2**24) else f"{x:.5e}"
            for x in array.to_pylist()
        ]
    is_list = types.is_list(kind) or types.is_large_list(kind)
    item = kind.value_type if is_list else kind
    is_number = types.is_integer(item) or types.is_float64(item) or types.is_decimal(item)
    is_text = types.is_string(kind) or types.is_large_string(kind) or types.is_string_view(kind)
    if not (is_number or is_text or types.is_null(item)):
        raise source.error(
            f"The column {quoted(name)} has the type {quoted(str(kind))}. "
            "Store it as integers, 64-bit floats, text or lists of integers."
        )
    return [as_text(value) for value in array.to_pylist()]
