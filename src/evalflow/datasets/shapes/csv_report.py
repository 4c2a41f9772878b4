"""evalflow's own CSV report, to which someone has added labels."""

import re

from evalflow.datasets.shapes.table import Table

# The report puts a quote before a cell that a spreadsheet would run as a formula.
_GUARD = re.compile(r"\A'(?=\t|\s*[=+@-])")
_TEXTS = ("input", "expected_output", "output")


def read(table: Table) -> None:
    if not {"status", "change", "reasons", *_TEXTS} <= set(table.columns) or not table.has_cells:
        return
    table.rewrite(lambda row: row | {key: _GUARD.sub("", str(row.get(key, ""))) for key in _TEXTS})
    if not table.has("actual_output"):
        table.take("actual_output", "output")
        table.take("label", table.column("label"))
        table.kept_as_vars |= {"actual_output", "label"}
