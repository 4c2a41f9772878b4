"""Methods for JSON outputs."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field

from evalflow.files.document import map_leaves
from evalflow.records import Score
from evalflow.scorers.base import EXPECTED, Scorer, as_template, quoted
from evalflow.scorers.json_text import parse_lenient, parse_strict
from evalflow.scorers.reading.json_leaves import json_leaves, leaf_difference, same_leaf, value_at
from evalflow.scorers.trial import Trial


def _checked(schema: dict[str, Any]) -> dict[str, Any]:
    from evalflow.scorers.builtin.schemas import check_schema, unwrapped

    check_schema(unwrapped(schema))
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
    schema_: Annotated[dict[str, Any], AfterValidator(_checked)] | None = Field(
        None, alias="schema"
    )

    def score(self, trial: Trial) -> Score:
        try:
            value = (parse_strict if self.strict else parse_lenient)(trial.output)
        except ValueError as error:
            return Score(0.0, f"not JSON: {error}")
        if not self.schema_:
            return _not_a(dict, value, trial) or Score(1.0, "a JSON object")
        from evalflow.scorers.builtin.schemas import errors_against, unwrapped

        schema = unwrapped(self.schema_)
        default = list if "items" in schema or "prefixItems" in schema else dict
        if not _names_types(schema) and (wrong := _not_a(default, value, trial)):
            return wrong
        errors = errors_against(schema, value)
        return Score(0.0, "; ".join(errors)) if errors else Score(1.0, "fits the schema")


def _not_a(kind: type, value: Any, trial: Trial) -> Score | None:
    if isinstance(value, kind):
        return None
    noun = "an object" if kind is dict else "an array"
    return Score(0.0, f"JSON, but not {noun}: {quoted(trial.output, 40)}")


def _templated(value: Any) -> Any:
    return map_leaves(value, as_template, str)


class JsonMatch(Scorer, method="json_match"):
    """The share of the leaves of `value` that the output has, equal, at the same path.

    Keys and items that only the output has are ignored. `true` is not `1`, nor `"1"` `1`.
    """

    instant = True
    key_option = "value"

    value: Annotated[Any, AfterValidator(_templated)] = EXPECTED
    normalize: bool = True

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
        leaves = list(json_leaves(self._expected()))
        wrong = [
            leaf_difference(path, want, got)
            for path, want in leaves
            if not same_leaf(want, got := value_at(actual, path), fold=self.normalize)
        ]
        more = f"; and {len(wrong) - 8} more" if len(wrong) > 8 else ""
        reason = "; ".join(wrong[:8]) + more if wrong else f"all {len(leaves)} values are equal"
        return Score(1 - len(wrong) / len(leaves), reason)

    def _expected(self) -> Any:
        return parse_lenient(self.value) if isinstance(self.value, str) else self.value
