"""Assertions that need neither a judge nor the user's code."""

from collections.abc import Callable
from typing import Any

from evalflow.datasets.shapes.promptfoo import ASSERTIONS
from evalflow.migration.adapters.code_files import CannotMove
from evalflow.migration.assertions.values import Values, comma_separated, literal, parsed, printed

Method = dict[str, Any]
_ANY_JSON = {"type": ["object", "array", "string", "number", "boolean", "null"]}
_HTML_TAG = (
    r"(?i)<!doctype\s+html|<([a-z][a-z0-9-]*)(?:\s[^>]*)?>[\s\S]*</[a-z][a-z0-9-]*\s*>"
    r"|<[a-z][a-z0-9-]*(?:\s[^>]*)?/>"
    r"|<(?:a|p|br|hr|h[1-6]|[uo]l|li|t[rdh]|div|span|img|html|head|body|table|form|input|button"
    r"|script|style|link|meta)\b"
)


def _built_in(kind: str, value: Any) -> Method:
    name, option, fixed = ASSERTIONS[kind]
    return {"method": name, option: value, **fixed}


def _needed(kind: str, text: str) -> str:
    # An empty value would skip the method here.
    if not text:
        raise CannotMove(f'"{kind}" has an empty value', "Give it one, or remove the assertion.")
    return text


def _equals(kind: str, assertion: Method, values: Values) -> Method:
    value = assertion.get("value", "")
    is_text = isinstance(value, str) and not value.startswith("file://")
    resolved = value if is_text else values.resolved(value)
    if resolved is None or isinstance(resolved, dict | list):
        return {"method": "equals_json", "value": resolved}
    if text := values.template(value):
        return _built_in(kind, text)
    return {"method": "regex", "patterns": [r"\A\Z"], "normalize": False}


def _text(kind: str, assertion: Method, values: Values) -> Method:
    text = _needed(kind, values.template(assertion.get("value", "")))
    if kind == "starts-with":
        return _built_in(kind, text)
    return _substrings(kind, [text])


def _substrings(kind: str, texts: list[str]) -> Method:
    # promptfoo only lowers the case, so STRASSE is not in Straße.
    case = {"simple_case": True} if kind.startswith("icontains") else {}
    return {**_built_in(kind, texts), "normalize": False, **case}


def _several(kind: str, assertion: Method, values: Values) -> Method:
    value = assertion.get("value")
    if isinstance(value, list):
        texts = [values.template(item) for item in value]
    else:
        resolved = values.resolved(value)
        items = comma_separated(resolved) if isinstance(resolved, str) else resolved
        texts = [literal(printed(item)) for item in items] if isinstance(items, list) else []
    texts = [_needed(kind, text) for text in texts or [""]]
    return _substrings(kind, texts)


def _schema(assertion: Method, values: Values) -> dict[str, Any] | None:
    schema = values.resolved(assertion.get("value")) or None
    schema = parsed(schema, "the schema") if isinstance(schema, str) else schema
    return None if schema is None else checked_schema(schema)


def checked_schema(schema: Any) -> dict[str, Any]:
    import jsonschema

    try:
        jsonschema.Draft7Validator.check_schema(schema)
    except jsonschema.SchemaError as error:
        raise CannotMove(f"the schema is not valid: {error.message}", "Fix it.") from None
    if not isinstance(schema, dict):
        raise CannotMove("the schema is not a mapping", "Fix it.")
    _check_keywords(schema)
    return schema


def _check_keywords(schema: Any) -> None:
    """What jsonschema would pass over, or fetch, must not look checked."""
    from jsonschema import Draft7Validator

    if not isinstance(schema, dict):
        return
    harmless = {"title", "description", "default", "examples", "definitions", "then", "else"}
    for key, value in schema.items():
        is_known = key in Draft7Validator.VALIDATORS or key in harmless or key.startswith("$")
        is_unchecked = key == "format" and value not in Draft7Validator.FORMAT_CHECKER.checkers
        if (not is_known or is_unchecked or (key == "$ref" and value[:1] != "#")) and (
            not _is_fit_for_is_json(schema)
        ):
            raise CannotMove(f'the schema\'s "{key}" cannot be checked', "Remove or fix it.")
        if key in ("properties", "patternProperties", "definitions", "$defs"):
            value = list(value.values())
        if key not in ("enum", "const", "default", "examples"):
            for part in value if isinstance(value, list) else [value]:
                _check_keywords(part)


def _is_fit_for_is_json(schema: dict[str, Any]) -> bool:
    from evalflow.scorers.builtin.schemas import check_schema

    try:
        check_schema(schema)
    except ValueError:
        return False
    # Without a type, is_json asks for an object, and promptfoo does not.
    return "type" in schema


def _is_json(kind: str, assertion: Method, values: Values) -> Method:
    schema = _schema(assertion, values) or _ANY_JSON
    if _is_fit_for_is_json(schema):
        return _built_in(kind, schema)
    return {"method": "fits_schema", "value": schema}


def _contains_json(kind: str, assertion: Method, values: Values) -> Method:
    schema = _schema(assertion, values)
    return {"method": "contains_json", **({"value": schema} if schema else {})}


def _limit(kind: str, assertion: Method, values: Values) -> Method:
    if assertion.get("threshold") is None:
        raise CannotMove(f'"{kind}" has no threshold', "Give it one.")
    return _built_in(kind, assertion["threshold"])


def _levenshtein(kind: str, assertion: Method, values: Values) -> Method:
    text = values.template(assertion.get("value"))
    return {"method": "edit_distance", "value": text, "max": assertion.get("threshold", 5)}


def _word_count(kind: str, assertion: Method, values: Values) -> Method:
    value = values.resolved(assertion.get("value"))
    if isinstance(value, str) and value.strip().isdecimal():
        value = int(value)
    limits = value if isinstance(value, dict) else {"min": value, "max": value}
    limits = {key: limits[key] for key in ("min", "max") if key in limits}
    if not limits or not all(type(limit) in (int, float) for limit in limits.values()):
        raise CannotMove('"word-count" needs a number, or min and max', "Fix the value.")
    return {"method": "word_count", **limits}


def _names(assertion: Method, values: Values) -> list[str]:
    value = values.resolved(assertion.get("value")) or []
    if isinstance(value, dict):
        value = value.get("requiredElements")
    names = value if isinstance(value, list) else printed(value).split(",")
    return [printed(name).strip() for name in names]


def _xml(kind: str, assertion: Method, values: Values) -> Method:
    paths = _names(assertion, values)
    return {"method": kind.replace("-", "_"), **({"value": paths} if paths else {})}


def _tool_call_f1(kind: str, assertion: Method, values: Values) -> Method:
    names = [_needed(kind, name) for name in _names(assertion, values) or [""]]
    return {"method": "tool_call_f1", "value": names, "threshold": assertion.get("threshold", 1)}


def _finish_reason(kind: str, assertion: Method, values: Values) -> Method:
    return {"method": "finish_reason", "value": printed(values.resolved(assertion.get("value")))}


def _similar(kind: str, assertion: Method, values: Values) -> Method:
    value = assertion.get("value", "")
    if isinstance(value, list) and len(value) != 1:
        fix = "List them as the case's expected_output, and use embedding_similarity."
        raise CannotMove('"similar" has several values', fix)
    text = _needed(kind, values.template(value[0] if isinstance(value, list) else value))
    method = _built_in("similar", text)
    return {**method, "threshold": assertion.get("threshold", method["threshold"])}


def _html(kind: str, assertion: Method, values: Values) -> Method:
    whole = [r"\A\s*<(?!\?)[\s\S]*>\s*\Z"] if kind == "is-html" else []
    return {"method": "regex", "patterns": [*whole, _HTML_TAG], "normalize": False}


PLAIN: dict[str, Callable[[str, Method, Values], Method]] = {
    "equals": _equals,
    **dict.fromkeys(("contains", "icontains", "starts-with"), _text),
    **dict.fromkeys(("contains-any", "contains-all", "icontains-any", "icontains-all"), _several),
    "is-json": _is_json,
    "contains-json": _contains_json,
    **dict.fromkeys(("latency", "cost"), _limit),
    "levenshtein": _levenshtein,
    "word-count": _word_count,
    **dict.fromkeys(("is-xml", "contains-xml"), _xml),
    **dict.fromkeys(("is-html", "contains-html"), _html),
    "is-refusal": lambda kind, assertion, values: {"method": "is_refusal"},
    "finish-reason": _finish_reason,
    "tool-call-f1": _tool_call_f1,
    **dict.fromkeys(("similar", "similar:cosine"), _similar),
}
# The methods of the generated plugin, promptfoo_checks.py.
GENERATED = (
    "equals_json",
    "fits_schema",
    "contains_json",
    "edit_distance",
    "word_count",
    "finish_reason",
    "tool_call_f1",
    "calls_fit_tools",
    "is_xml",
    "contains_xml",
    "is_refusal",
    "method_group",
)
