"""Methods for JSON outputs."""

import functools
import itertools
import json
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from evalflow.files.document import map_leaves, to_text
from evalflow.records import Score
from evalflow.scorers.base import EXPECTED, Scorer, as_template, quoted
from evalflow.scorers.json_text import parse_lenient, parse_strict
from evalflow.scorers.trial import Trial

_ABSENT = object()


@functools.lru_cache(maxsize=256)
def _validator(schema_text: str) -> Any:
    import jsonschema
    import referencing
    import regex

    from evalflow.scorers.builtin.patterns import TIME_LIMIT, time_limited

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
    draft = jsonschema.validators.validator_for(schema, jsonschema.Draft202012Validator)
    try:
        draft.check_schema(schema)
    except jsonschema.SchemaError as error:
        raise ValueError(
            f"is not a valid JSON Schema: {error.message}\nFix {error.json_path}."
        ) from None
    keywords = {
        "pattern": pattern,
        "patternProperties": by_pattern,
        "additionalProperties": additional,
    }
    timed = jsonschema.validators.extend(draft, keywords)  # type: ignore[no-untyped-call]
    # An empty registry cannot fetch anything.
    return timed(schema, registry=referencing.Registry())


def _schema(schema: dict[str, Any]) -> dict[str, Any]:
    import referencing.exceptions
    import referencing.jsonschema

    _validator(json.dumps(schema))
    root = referencing.jsonschema.DRAFT202012.create_resource(schema)
    resolver = referencing.Registry().resolver_with_root(root)
    for path, target in _leaves(schema):
        if path[-1:] in (("$ref",), ("$dynamicRef",)) and isinstance(target, str):
            try:
                resolver.lookup(target)
            except referencing.exceptions.Unresolvable:
                raise ValueError(
                    f'refers to "{target}", which is not in it\n'
                    "Remote references are never fetched: put the definition under $defs."
                ) from None
    return schema


def _names_types(schema: Any) -> bool:
    """Keywords such as `required` hold for anything that is not an object, so they say nothing."""
    if not isinstance(schema, dict):
        return False
    choices = [*schema.get("anyOf", ()), *schema.get("oneOf", ())]
    return (
        bool({"type", "enum", "const", "$ref"} & set(schema))
        or any(map(_names_types, schema.get("allOf", ())))
        or (bool(choices) and all(map(_names_types, choices)))
    )


class IsJson(Scorer, method="is_json"):
    """1 when the output is a JSON object, or any JSON value that fits `schema`."""

    strict: bool = True
    schema_: Annotated[dict[str, Any], AfterValidator(_schema)] | None = Field(None, alias="schema")

    def score(self, trial: Trial) -> Score:
        try:
            value = (parse_strict if self.strict else parse_lenient)(trial.output)
        except ValueError as error:
            return Score(0.0, f"not JSON: {error}")
        schema = self.schema_ or {}
        default = list if "items" in schema or "prefixItems" in schema else dict
        if not isinstance(value, default) and not _names_types(schema):
            return Score(
                0.0,
                (
                    f"JSON, but not {'an object' if default is dict else 'an array'}: "
                    f"{quoted(trial.output, 40)}"
                ),
            )
        if schema and (errors := list(_validator(json.dumps(schema)).iter_errors(value))):
            return Score(0.0, "; ".join(f"{e.json_path}: {e.message[:120]}" for e in errors[:3]))
        return Score(1.0, "fits the schema" if schema else "a JSON object")


def _templated(value: Any) -> Any:
    return map_leaves(value, as_template, str)


class JsonMatch(Scorer, method="json_match"):
    """The share of the leaves of `value` that the output has, equal, at the same path.

    Keys and items that only the output has are ignored. `true` is not `1`, nor `"1"` `1`.
    """

    instant = True
    key_option = "value"

    value: Annotated[Any, AfterValidator(_templated)] = EXPECTED

    def check(self) -> None:
        try:
            self._expected()
        except ValueError as error:
            raise ValueError(f"needs JSON to compare with: {error}\nFix the value.") from None

    def score(self, trial: Trial) -> Score:
        try:
            actual = parse_lenient(trial.output)
        except ValueError as error:
            if not self.field:
                return Score(0.0, f"not JSON: {error}")
            actual = trial.output
        leaves = list(_leaves(self._expected()))
        wrong = [
            f"{'.'.join(map(str, path)) or 'the value'}: expected {_shown(want)}, got {_shown(got)}"
            for path, want in leaves
            if (got := _at(actual, path)) != want or isinstance(got, bool) != isinstance(want, bool)
        ]
        more = f"; and {len(wrong) - 8} more" if len(wrong) > 8 else ""
        reason = "; ".join(wrong[:8]) + more if wrong else f"all {len(leaves)} values are equal"
        return Score(1 - len(wrong) / len(leaves), reason)

    def _expected(self) -> Any:
        return parse_lenient(self.value) if isinstance(self.value, str) else self.value


def _leaves(
    value: Any, path: tuple[str | int, ...] = ()
) -> Iterator[tuple[tuple[str | int, ...], Any]]:
    if value and isinstance(value, dict | list):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(item, (*path, step))
    else:
        yield path, value


def _at(value: Any, path: tuple[str | int, ...]) -> Any:
    for step in path:
        if not isinstance(value, list if isinstance(step, int) else dict):
            return _ABSENT
        try:
            value = value[step]  # type: ignore[index]
        except LookupError:
            return _ABSENT
    return value


def _shown(value: Any) -> str:
    if value is _ABSENT:
        return "nothing"
    return quoted(value, 40) if isinstance(value, str) else to_text(value)[:40]
