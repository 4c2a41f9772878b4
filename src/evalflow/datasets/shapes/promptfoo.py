"""promptfoo's tests and assertions. What has no exact counterpart is refused by name."""

import re
from typing import Any

from evalflow.datasets.shapes.table import Refused, Table
from evalflow.datasets.spellings import number_twins
from evalflow.errors import Problem, SetupError, nearest
from evalflow.files.document import to_text
from evalflow.files.validation import listed

_TEST_KEYS = ("vars", "assert", "threshold", "description", "metadata")
_CONVERT = "Run `evalflow init --from FILE` on the config, to convert the whole project."
_STRICT = {"case_sensitive": True}
# Assertion type -> our method, the option that takes its value, and fixed options.
ASSERTIONS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "equals": ("exact_match", "value", {**_STRICT, "strip_whitespace": False}),
    "contains": ("contains", "values", _STRICT),
    "icontains": ("contains", "values", {}),
    "contains-any": ("contains", "values", _STRICT),
    "icontains-any": ("contains", "values", {}),
    "contains-all": ("contains", "values", {**_STRICT, "require_all": True}),
    "icontains-all": ("contains", "values", {"require_all": True}),
    "not-contains": ("not_contains", "values", _STRICT),
    "not-icontains": ("not_contains", "values", {}),
    "not-contains-any": ("not_contains", "values", _STRICT),
    "not-icontains-any": ("not_contains", "values", {}),
    "not-contains-all": ("not_contains", "values", {**_STRICT, "require_all": False}),
    "not-icontains-all": ("not_contains", "values", {"require_all": False}),
    "starts-with": ("starts_with", "value", {**_STRICT, "strip_whitespace": False}),
    "not-starts-with": ("not_starts_with", "value", {**_STRICT, "strip_whitespace": False}),
    "regex": ("regex", "patterns", {}),
    "is-json": ("is_json", "schema", {}),
    "similar": ("embedding_similarity", "value", {"threshold": 0.75}),
    "llm-rubric": ("rules", "rules", {}),
    "grade": ("rules", "rules", {}),
    "latency": ("latency", "max_ms", {}),
    "cost": ("cost", "max_usd", {}),
}
_UNSUPPORTED = (
    "answer-relevance|assert-set|bleu|classifier|contains-[a-z]+|context-[a-z]+|eval|factuality|"
    "file|finish-reason|fn|g-eval|gleu|guardrails|is-[a-z-]+|javascript|levenshtein|max-score|"
    "meteor|model-graded-[a-z]+|moderation|perplexity(?:-score)?|pi|python|rouge-[a-z]|ruby|"
    "select-best|tool-call-f1|trace-[a-z-]+|webhook|word-count"
)
_CELL = re.compile(
    rf"((?:not-)?(?:{'|'.join(ASSERTIONS)}|{_UNSUPPORTED}))(?:\(([\d.]+)\))?(?::(.*))?", re.DOTALL
)
_NEEDS_NO_VALUE = ("is-", "contains-", "latency", "cost", "moderation", "perplexity")
_VARIABLE = re.compile(r"\{\{\s*(\w+)\s*\}\}")


def check_config(config: dict[str, Any], name: str) -> None:
    """Raises `SetupError` for what would change the tests or their results."""
    defaults = config.get("defaultTest") or {}
    is_inline = isinstance(defaults, dict) and isinstance(config["tests"], list)
    if not is_inline or config.get("scenarios"):
        fix = _CONVERT
        raise SetupError("promptfoo's scenarios and file:// includes are not read", fix, name)
    if config.get("extensions"):
        fix = "They can change tests and results. Remove them, and write any check as a plugin."
        raise SetupError('promptfoo\'s "extensions" are not run', fix, name)


def unread_prompts(config: dict[str, Any], place: str) -> Problem | None:
    """A prompt that is only a variable adds nothing to the input."""
    prompts = listed(config.get("prompts"))
    if all(isinstance(prompt, str) and _VARIABLE.fullmatch(prompt.strip()) for prompt in prompts):
        return None
    fix = f'{_CONVERT} Or pass --prompt NAME. If your application has the prompt, remove "prompts".'
    cause = 'promptfoo\'s "prompts" are not read, so only the bare input would be sent'
    return Problem(cause, fix, place)


def read(table: Table, config: dict[str, Any]) -> bool:
    """Make a row of each test. Returns whether any has variables."""
    if "tests" not in config and not any(is_test(row.values) for row in table.rows):
        return False
    variables: set[str] = set()

    def flattened(row: dict[str, Any]) -> dict[str, Any]:
        if "tests" in config or is_test(row):
            row = _flatten(row, config.get("defaultTest") or {})
            variables.update(row["vars"])
        return row

    table.rewrite(flattened)
    if len(variables) == 1:
        table.take("input", min(variables))
    return bool(variables)


def is_test(values: dict[str, Any]) -> bool:
    if "assert" in values or any(key.startswith("__expected") for key in values):
        return True
    return "vars" in values and set(values) <= {"vars", "description", "metadata", "options"}


def _flatten(test: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    """A test as a row: its variables are the columns, and its assertions an `eval_config`."""
    if "vars" not in test and "assert" not in test:
        test = _from_cells(test)
    for key, value in (*test.items(), *defaults.items()):
        if key not in _TEST_KEYS and value not in (None, {}):
            near = nearest(key, _TEST_KEYS)
            fix = f'Did you mean "{near}"?' if near else _CONVERT
            raise Refused(f'"{key}" in a promptfoo test has no counterpart here\n{fix}')
    own, shared = test.get("vars") or {}, defaults.get("vars") or {}
    if not isinstance(own, dict) or not isinstance(shared, dict):
        raise Refused(f"vars kept in another file cannot be read\n{_CONVERT}")
    variables = {**shared, **own}
    for name, value in variables.items():
        if isinstance(value, list) or (isinstance(value, str) and value.startswith("file://")):
            raise Refused(
                f'promptfoo would expand the variable "{name}" from a list or a file\n{_CONVERT}'
            )
    variables = {name: _filled(name, variables) for name in variables}
    assertions = [*listed(defaults.get("assert")), *listed(test.get("assert"))]
    threshold = test.get("threshold", defaults.get("threshold"))
    config: dict[str, Any] = {
        "methods": number_twins([_method(a) for a in assertions]) or [{"method": "none"}]
    }
    config |= {"pass_rule": "all"} if threshold is None else {"threshold": threshold}
    extras = {"description": test["description"]} if test.get("description") else {}
    return {**variables, **extras, "vars": variables, "eval_config": config}


def _filled(name: str, variables: dict[str, Any]) -> Any:
    """promptfoo reads a variable's text as a template."""
    value = variables[name]
    if not isinstance(value, str) or ("{{" not in value and "{%" not in value):
        return value
    plain = {k: to_text(v) for k, v in variables.items() if not isinstance(v, dict)}
    filled = _VARIABLE.sub(lambda match: plain.get(match[1], match[0]), value)
    if re.search(r"\{\{.*?\}\}|\{%.*?%\}", filled):
        raise Refused(f'promptfoo would fill in the variable "{name}" as a template\n{_CONVERT}')
    return filled


def _from_cells(row: dict[str, Any]) -> dict[str, Any]:
    test: dict[str, Any] = {"vars": {}, "assert": []}
    for column, cell in row.items():
        if not column.startswith("__"):
            test["vars"][column] = cell
        elif cell in ("", None) or column.startswith(("__metadata", "__metric")):
            continue
        elif re.fullmatch(r"__expected\d*", column):
            test["assert"].append(_assertion(to_text(cell)))
        elif column in ("__description", "__threshold"):
            test[column[2:]] = cell
        else:
            raise Refused(f'promptfoo\'s column "{column}" has no counterpart here\n{_CONVERT}')
    return test


def _assertion(cell: str) -> dict[str, Any]:
    match = _CELL.fullmatch(cell)
    if not match or (
        match[3] is None and not match[1].removeprefix("not-").startswith(_NEEDS_NO_VALUE)
    ):
        return {"type": "equals", "value": cell}
    kind, threshold, value = match[1], match[2], (match[3] or "").strip()
    return {"type": kind, "value": value or None, "threshold": threshold}


def _method(assertion: Any) -> dict[str, Any]:
    kind = str(assertion.get("type") if isinstance(assertion, dict) else assertion)
    if kind not in ASSERTIONS or not isinstance(assertion, dict):
        raise Refused(f'promptfoo\'s assertion "{kind}" has no method here\n{_CONVERT}')
    if other := set(assertion) - {"type", "value", "threshold", "weight", "metric"}:
        raise Refused(
            f'"{min(other)}" on the assertion "{kind}" has no counterpart here\n{_CONVERT}'
        )
    name, option, fixed = ASSERTIONS[kind]
    is_limit = option.startswith("max_")
    value = assertion.get("threshold" if is_limit else "value")
    if kind.endswith(("-any", "-all")) and isinstance(value, str):
        value = [part.strip() for part in value.split(",")] if value else None
    if kind == "is-json":
        value = value or {"type": ["object", "array", "string", "number", "boolean", "null"]}
    elif value in (None, "", []) or isinstance(value, dict):
        raise Refused(f'the assertion "{kind}" needs a plain value\nFor JSON, use json_match.')
    if any(isinstance(item, str) and item.startswith("file://") for item in listed(value)):
        raise Refused(f'the assertion "{kind}" takes its value from a file\n{_CONVERT}')
    method = {"method": name, **fixed, option: value}
    if assertion.get("threshold") is not None and not is_limit:
        method["threshold"] = assertion["threshold"]
    if "weight" in assertion:
        method["weight"] = assertion["weight"]
    return {**method, "name": assertion["metric"]} if assertion.get("metric") else method
