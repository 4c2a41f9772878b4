"""The rows of a Parquet file. A row's number stands in for its line."""

import datetime
import decimal
import math
from typing import Any

from evalflow.datasets.tables import Row
from evalflow.errors import SetupError
from evalflow.files import limits


def read_parquet(content: bytes, name: str) -> list[Row]:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        fix = 'Install the "parquet" extra, or run `pip install pyarrow`.'
        raise SetupError("reading Parquet needs pyarrow", fix, name) from None
    try:
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(content))
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        if sum(group.total_byte_size for group in groups) > limits.FILE_BYTES:
            cause = f"unpacks to more than {limits.FILE_BYTES // limits.MIB} MiB"
            raise SetupError(cause, "Split it into smaller files.", name)
        columns = file.schema_arrow.names
        if twice := next((column for column in columns if columns.count(column) > 1), None):
            raise SetupError(f'the column "{twice}" appears twice', "Rename one.", name)
        records = file.read(use_threads=False).to_pylist(maps_as_pydicts="strict")
    except (pyarrow.ArrowException, OSError, ValueError, KeyError) as error:
        fix = "Check that it was saved whole. If Git LFS holds it, run `git lfs pull`."
        raise SetupError(f"not a readable Parquet file: {error}", fix, name) from None
    return [Row(n, _plain(record, f"{name}:{n}", "")) for n, record in enumerate(records, 1)]


def _plain(value: Any, place: str, column: str) -> Any:
    if isinstance(value, dict):
        # A struct has every field in every row, so a null is a key that the row never had.
        fields = {str(k): _plain(v, place, column or k) for k, v in value.items()}
        return {key: item for key, item in fields.items() if item is not None}
    if isinstance(value, list):
        return [_plain(item, place, column) for item in value]
    if isinstance(value, float):
        return None if math.isnan(value) else value
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, bytes):
        try:
            return value.decode()
        except UnicodeDecodeError:
            fix = 'Drop the column. Images and PDFs are files, named under "attachments".'
            raise SetupError(f'the column "{column}" holds binary data', fix, place) from None
    if isinstance(value, decimal.Decimal):
        return format(value, "f")
    return value if value is None or isinstance(value, str | int) else str(value)
