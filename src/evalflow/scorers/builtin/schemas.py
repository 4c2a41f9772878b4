"""JSON Schemas as users give them: unwrapped, checked for mistakes, and made into validators."""

import datetime
import functools
import itertools
import json
import re
from collections.abc import Iterator
from typing import Any

import jsonschema
import referencing.exceptions
import referencing.jsonschema
import regex

from evalflow.errors import nearest
from evalflow.scorers.builtin.patterns import TIME_LIMIT, time_limited

_LATEST = jsonschema.Draft202012Validator
_OF_ANY_DRAFT = {*_LATEST.VALIDATORS, *jsonschema.Draft7Validator.VALIDATORS}
# Keywords that check nothing by themselves, also those of OpenAPI and of the model vendors.
_NOTES = frozenset(
    re.findall(
        r"\S+",
        "$schema $id id $anchor $dynamicAnchor $comment $defs definitions $vocabulary title "
        "description default examples example deprecated readOnly writeOnly then else minContains "
        "maxContains contentEncoding contentMediaType contentSchema exclusiveMinimum "
        "exclusiveMaximum nullable discriminator propertyOrdering enumNames name strict",
    )
)
# Where OpenAI, Anthropic and Gemini put a schema, in a response format or a tool.
_WRAPPERS = ("json_schema", "function", "schema", "parameters", "input_schema")
_AROUND_A_SCHEMA = {"type", "name", "description", "strict"}

_TIME = r"([01]\d|2[0-3]):[0-5]\d:([0-5]\d|60)(\.\d+)?([Zz]|[+-]([01]\d|2[0-3]):[0-5]\d)?"
_LABEL = r"[^\W_](?:[\w-]{0,61}[^\W_])?"
_HOST = rf"{_LABEL}(?:\.{_LABEL})*+\.?"
_ADDRESS = r'(?:[^\s<>"{}|\\^`%]|%[0-9A-Fa-f]{2})*+'
# jsonschema checks these only with further packages, and passes anything without them.
_FORMATS = {
    "date-time": rf"(?P<date>\d{{4}}-\d\d-\d\d)[Tt ]{_TIME}",
    "time": _TIME,
    "duration": r"P(?=.)(\d+Y)?(\d+M)?(\d+W)?(\d+D)?(T(?=.)(\d+H)?(\d+M)?(\d+(\.\d+)?S)?)?",
    "json-pointer": r"(?:/(?:[^~/]|~[01])*+)*+",
    **dict.fromkeys(("email", "idn-email"), rf"[^\s@]++@{_HOST}"),
    **dict.fromkeys(("hostname", "idn-hostname"), _HOST),
    **dict.fromkeys(("uri", "iri", "url"), rf"[A-Za-z][A-Za-z0-9+.-]*+:{_ADDRESS}"),
    **dict.fromkeys(("uri-reference", "iri-reference"), _ADDRESS),
}
_BUILT_IN_FORMATS = ("date", "ipv4", "ipv6", "uuid", "regex")
_FORMATS_THAT_ARE_NOTES = (
    "int32",
    "int64",
    "float",
    "double",
    "binary",
    "password",
    "enum",
    "path",
)


def unwrapped(schema: dict[str, Any]) -> dict[str, Any]:
    """The schema inside a vendor's wrapper, such as OpenAI's {name, strict, schema}."""
    for key in _WRAPPERS:
        is_wrapper = isinstance(schema.get(key), dict) and schema.keys() - {key} <= _AROUND_A_SCHEMA
        if is_wrapper and schema.get("type") in (None, "json_schema", "function"):
            return unwrapped(schema[key])
    return schema


def errors_against(schema: dict[str, Any], value: Any) -> list[str]:
    errors = _validator(json.dumps(schema)).iter_errors(value)
    return [f"{error.json_path}: {error.message[:120]}" for error in itertools.islice(errors, 3)]


def check_schema(schema: dict[str, Any]) -> None:
    """Raise ValueError for a schema that is not valid, or that checks less than it seems to."""
    draft = jsonschema.validators.validator_for(schema, _LATEST)
    try:
        draft.check_schema(schema)
    except jsonschema.SchemaError as error:
        cause = f"is not a valid JSON Schema: {error.message}"
        raise ValueError(f"{cause}\nFix {error.json_path}.") from None
    root = referencing.jsonschema.DRAFT202012.create_resource(schema)
    resolver = referencing.Registry().resolver_with_root(root)
    for target in _references(schema):
        try:
            resolver.lookup(target)
        except referencing.exceptions.Unresolvable:
            raise ValueError(
                f'refers to "{target}", which is not in it\n'
                "Remote references are never fetched: put the definition under $defs."
            ) from None
    for part in _subschemas(schema):
        _check_keywords(part, set(draft.VALIDATORS))
        _check_format(part.get("format"))
    if schema.keys() - _NOTES and not schema.keys() & draft.VALIDATORS.keys():
        raise ValueError('has no keyword of JSON Schema\nList the fields under "properties".')


def _references(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        yield from (value[key] for key in ("$ref", "$dynamicRef") if type(value.get(key)) is str)
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from _references(item)


def _subschemas(schema: Any) -> Iterator[dict[str, Any]]:
    if isinstance(schema, list):
        for item in schema:
            yield from _subschemas(item)
    elif isinstance(schema, dict):
        yield schema
        yield from _subschemas(list(referencing.jsonschema.DRAFT202012.subresources_of(schema)))


def _check_keywords(schema: dict[str, Any], known: set[str]) -> None:
    for key, value in schema.items():
        is_note = key in _NOTES and not (key in ("name", "id") and isinstance(value, dict))
        if key in known or is_note or key.startswith("x-"):
            continue
        if key in _OF_ANY_DRAFT:
            fix = 'Set "$schema" to a draft that has it.'
        elif near := nearest(key, known, cutoff=0.75):
            fix = f'Did you mean "{near}"?'
        elif isinstance(value, dict) and value.keys() & _OF_ANY_DRAFT:
            fix = 'If it is a field, put it under "properties".'
        else:
            continue
        raise ValueError(f'has the keyword "{key}", which would be ignored\n{fix}')


def _check_format(name: Any) -> None:
    checked = [*_FORMATS, *_BUILT_IN_FORMATS]
    if name is not None and name not in (*checked, *_FORMATS_THAT_ARE_NOTES):
        near = nearest(name, checked, cutoff=0.75)
        fix = f'Did you mean "{near}"?' if near else 'Use "pattern" in its place.'
        raise ValueError(f'has the format "{name}", which cannot be checked\n{fix}')


def _has_format(pattern: str, value: Any) -> bool:
    if not isinstance(value, str):
        return True
    match = re.fullmatch(pattern, value)
    if match and (date := match.groupdict().get("date")):
        datetime.date.fromisoformat(date)
    return bool(match)


@functools.cache
def _format_checker() -> jsonschema.FormatChecker:
    checker = jsonschema.FormatChecker(_BUILT_IN_FORMATS)
    for name, pattern in _FORMATS.items():
        checker.checks(name, raises=ValueError)(functools.partial(_has_format, pattern))
    return checker


@functools.lru_cache(maxsize=256)
def _validator(schema_text: str) -> Any:
    def found(pattern: str, text: str) -> bool:
        with time_limited(pattern):
            return bool(regex.search(pattern, text, timeout=TIME_LIMIT))

    # The three keywords that run a pattern, done again under the time limit.
    def pattern(validator: Any, pattern: str, value: Any, schema: Any) -> Iterator[Any]:
        if isinstance(value, str) and not found(pattern, value):
            yield jsonschema.ValidationError(f"{value!r} does not match {pattern!r}")

    def by_pattern(validator: Any, patterns: Any, value: Any, schema: Any) -> Iterator[Any]:
        for key, pattern in itertools.product(value if isinstance(value, dict) else (), patterns):
            if found(pattern, key):
                yield from validator.descend(value[key], patterns[pattern], path=key)

    def additional(validator: Any, allowed: Any, value: Any, schema: Any) -> Iterator[Any]:
        if isinstance(value, dict):
            patterns, named = schema.get("patternProperties", ()), schema.get("properties", {})
            rest = {k: v for k, v in value.items() if not any(found(p, k) for p in patterns)}
            default = draft.VALIDATORS["additionalProperties"]
            yield from default(validator, allowed, rest, {"properties": named})

    schema = json.loads(schema_text)
    draft = jsonschema.validators.validator_for(schema, _LATEST)
    keywords = {
        "pattern": pattern,
        "patternProperties": by_pattern,
        "additionalProperties": additional,
    }
    timed = jsonschema.validators.extend(draft, keywords)  # type: ignore[no-untyped-call]
    # An empty registry cannot fetch anything.
    return timed(schema, registry=referencing.Registry(), format_checker=_format_checker())
