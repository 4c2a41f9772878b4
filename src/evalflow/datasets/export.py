"""Cases written out in our own format."""

import json
from typing import Any

from evalflow.datasets.loading import Dataset
from evalflow.datasets.schema import EvalConfig
from evalflow.files.document import Decimal, map_leaves
from evalflow.records import Case


def dataset_text(dataset: Dataset) -> str:
    cases = [_entry(*pair) for pair in zip(dataset.cases, dataset.configs, strict=True)]
    return json.dumps({"version": "1.0", "test_cases": cases}, indent=2, ensure_ascii=False) + "\n"


def _entry(case: Case, config: EvalConfig) -> dict[str, Any]:
    options = config.model_dump(exclude_defaults=True, exclude={"methods"})
    optional = {
        "context": case.context or None,
        "tags": list(case.tags) or None,
        "vars": _as_typed(case.vars) or None,
        "actual_output": case.actual_output,
        "label": case.label,
        "known_failure": case.known_failure,
        "eval_config": {
            **({"methods": _as_typed(config.methods)} if config.methods else {}),
            **options,
        }
        or None,
    }
    return {
        "id": case.id,
        "description": case.description,
        "task_type": case.task_type,
        "input": case.input,
        "expected_output": case.expected_output,
        **{key: value for key, value in optional.items() if value is not None},
    }


def _as_typed(value: Any) -> Any:
    """A number that JSON would respell, such as 1.10, is written as a string."""
    return map_leaves(value, lambda n: n if n.text == repr(float(n)) else n.text, Decimal)
