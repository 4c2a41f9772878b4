"""pydantic-evals' datasets. An evaluator with no exact counterpart is refused by name."""

import re
from typing import Any

from evalflow.datasets.shapes.objects import take_input
from evalflow.datasets.shapes.table import Refused, Table
from evalflow.datasets.spellings import number_twins
from evalflow.errors import Problem, some
from evalflow.files.document import to_text
from evalflow.files.validation import listed

# Each evaluator's options. The first may be given without its name.
_OPTIONS = {
    "EqualsExpected": ("evaluation_name",),
    "Equals": ("value", "evaluation_name"),
    "Contains": ("value", "case_sensitive", "as_strings", "evaluation_name"),
    "IsInstance": ("type_name", "evaluation_name"),
    "MaxDuration": ("seconds",),
    "LLMJudge": ("rubric", "model", "include_input", "include_expected_output"),
}
_EXACT = {"method": "exact_match", "case_sensitive": True, "strip_whitespace": False}
_FIX = "Remove it, import the file, and add a built-in method or a plugin in its place."


def read(table: Table, file: dict[str, Any]) -> None:
    if file.get("report_evaluators"):
        cause = '"report_evaluators" is ignored'
        table.warnings.append(
            Problem(cause, "For run-level figures, use eval.metrics.", table.name)
        )
    table.rewrite(lambda row: _case(row, listed(file.get("evaluators")), table))
    if lines := [str(line) for line, row in table.rows if _has_unchecked_answer(row)]:
        cause = f"no evaluator checks the expected output of the case on line {some(lines, 5)}"
        fix = "Add EqualsExpected, or import the file and add a method such as auto."
        table.warnings.append(Problem(cause, fix, table.name))
    table.take("id", table.column("name"))
    take_input(table, table.column("inputs"))


def _case(row: dict[str, Any], shared: list[Any], table: Table) -> dict[str, Any]:
    expected = row.get("expected_output")
    evaluators = [*listed(row.pop("evaluators", None)), *shared]
    methods = [_method(*_spec(entry), expected, table) for entry in evaluators]
    if isinstance(expected, list):  # One array, not alternatives.
        row["expected_output"] = to_text(expected)
    if any(methods):
        methods = number_twins([method for method in methods if method])
        row["eval_config"] = {"methods": methods, "pass_rule": "all"}
    return row


def _has_unchecked_answer(row: dict[str, Any]) -> bool:
    """With no evaluator at all, the default methods check it."""
    expected, config = row.get("expected_output"), row.get("eval_config")
    if expected in (None, "") or not isinstance(config, dict) or not config.get("methods"):
        return False
    return not any(_checks(method, to_text(expected)) for method in config["methods"])


def _checks(method: Any, expected: str) -> bool:
    if not isinstance(method, dict):
        return True  # The row's own, and no evaluator's.
    if method.get("method") == "exact_match":
        return bool(method.get("value", expected) == expected)
    if "schema" in method:
        return to_text(method["schema"].get("const")) == expected
    return expected in method.get("values", ()) or "{{expected_output}}" in method.get("rules", "")


def _spec(entry: Any) -> tuple[str, dict[str, Any]]:
    name, given = (
        next(iter(entry.items())) if isinstance(entry, dict) and len(entry) == 1 else (entry, {})
    )
    if not isinstance(name, str) or name not in _OPTIONS:
        raise Refused(f'the evaluator "{to_text(name)[:60]}" has no method here\n{_FIX}')
    options = given if isinstance(given, dict) else {_OPTIONS[name][0]: given}
    for key in sorted(options.keys() - set(_OPTIONS[name])):
        raise Refused(f'"{key}" on the evaluator "{name}" has no counterpart here\nRemove it.')
    return name, options


def _method(name: str, options: dict[str, Any], expected: Any, table: Table) -> dict[str, Any]:
    """Empty for an evaluator that checks nothing here."""
    value = options.get(_OPTIONS[name][0])
    if name == "EqualsExpected":
        if isinstance(expected, dict | list):
            return {"method": "is_json", "schema": {"const": expected}}
        return _EXACT
    if name == "Equals" and isinstance(value, dict | list):
        return {"method": "is_json", "schema": {"const": value}}
    if name == "Equals" and value not in (None, ""):
        return {**_EXACT, "value": _literal(value)}
    if name == "Contains" and value and isinstance(value, str):
        is_strict = options.get("case_sensitive", True)
        return {"method": "contains", "values": [_literal(value)], "case_sensitive": is_strict}
    if name == "MaxDuration" and isinstance(value, int | float):
        return {"method": "latency", "max_ms": value * 1000}
    if name == "IsInstance" and value == "str":  # Every output is text.
        return {}
    if name == "LLMJudge" and value:
        note = "LLMJudge asks the project's judge, not the file's model"
        if options.get("model") and note not in table.notes:
            table.notes.append(note)
        rules = _literal(value)
        if to_text(options.get("include_expected_output")).lower() == "true":
            rules += "\nThe expected output is: {{expected_output}}"
        return {"method": "rules", "rules": rules}
    raise Refused(f'the evaluator "{name}: {to_text(value)[:60]}" has no method here\n{_FIX}')


def _literal(value: Any) -> str:
    return re.sub(r"\{\{(?=\s*[^\W\d][\w.\- ]*\}\})", r"\\{{", to_text(value))
