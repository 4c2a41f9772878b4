"""A column named `answer` that may hold what a model once said, and not the truth."""

import re

from evalflow.datasets.columns import OTHER_NAMES, fold
from evalflow.datasets.shapes.table import Table
from evalflow.errors import Problem, SetupError
from evalflow.files.document import to_text

_TRUTH = re.compile(
    r"(?:expected|reference|gold(?:en)?|correct|true|ideal|target|desired|groundtruth)"
    r"(?:result|output|answer|response|reply|text|value|completion)s?"
)
_TRUTH_NAMES = {*map(fold, OTHER_NAMES["expected_output"]), "reference"}


def check(table: Table) -> None:
    """Raises `SetupError` where the file says so, and warns where it only looks so."""
    answer = table.column("answer")
    if not answer or "expected_output" in table.roles:
        return
    if table.named("expected_output", "expected", "target", "ideal", "reference"):
        return  # That is refused with the other rivals for a role.
    if truths := [c for c in table.named(*table.columns) if _TRUTH.fullmatch(fold(c))]:
        table.take_one("expected_output", [*truths, answer])
    if table.has("actual_output") or table.named(*OTHER_NAMES["actual_output"]):
        return
    fix = (
        f"If it is a model's reply, pass --column actual_output={answer}. "
        f"If it is the right answer, pass --column expected_output={answer}."
    )
    doubt = f'"{answer}" may be a model\'s reply'
    keys = {key for row in table.rows for key in row.values} - set(table.columns)
    if empty := sorted(key for key in keys if fold(key) in _TRUTH_NAMES):
        raise SetupError(f'{doubt}, since "{empty[0]}" is there but empty', fix, table.name)
    label = table.column("label")
    labels = {to_text(value).strip().lower() for value in table.values(label)}
    if table.holds_verdicts(answer):
        labels = set()  # The label may be the same yes or no again.
    if "false" in labels:
        raise SetupError(f'{doubt}, since its "{label}" can be false', fix, table.name)
    # Numbers may be classes, and a file of right answers may have contexts too.
    is_judged = labels & {"0", "no"} and table.holds_verdicts(label)
    if sign := label if is_judged else table.column("contexts", "retrieved_contexts"):
        cause = f'"{answer}" is taken as the expected output, but beside "{sign}" it may be a reply'
        table.warnings.append(Problem(cause, fix, table.name))
