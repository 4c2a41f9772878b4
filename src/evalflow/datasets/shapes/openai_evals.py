"""The rows of OpenAI's evals API: {"item": {...}, "sample": {"output_text": ...}}."""

from typing import Any

from evalflow.datasets.shapes.table import Refused, Table


def read(table: Table) -> None:
    item, sample = table.column("item"), table.column("sample")
    others = set(table.columns) - {item, sample, "id", *table.mapped.values()}
    is_lifted = table.mapped.get("input", "").startswith("item.")
    if not is_lifted and (
        others or not table.keys(item) or table.mapped.get("input") in table.columns
    ):
        return

    def flattened(row: dict[str, Any]) -> dict[str, Any]:
        fields = table.read(row.pop(item, None)) or {}
        for key in sorted(fields.keys() & row.keys()):
            raise Refused(f'"{key}" is both in "{item}" and beside it\nRename one.')
        return {**row, **fields}

    if table.keys(item):
        table.rewrite(flattened)
    for key, role in (("output_text", "actual_output"), ("output_tools", "actual_tool_calls")):
        if key in table.keys(sample):
            table.take(role, f"{sample}.{key}")
