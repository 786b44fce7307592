"""The types of the store's columns."""

import pyarrow as pa

TEXT, TEXTS, NUMBER, FLAG = pa.string(), pa.list_(pa.string()), pa.int64(), pa.bool_()


def columns(kind: pa.DataType, names: str) -> list[tuple[str, pa.DataType]]:
    return [(name, kind) for name in names.split()]
