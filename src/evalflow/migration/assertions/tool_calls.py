"""The assertions that check a reply's calls against the tools in the provider's config."""

from typing import Any

from evalflow.migration.adapters.code_files import CannotMove
from evalflow.migration.assertions.plain import Method, checked_schema

VALID_CALLS = (
    "is-valid-openai-tools-call",
    "is-valid-openai-function-call",
    "is-valid-function-call",
)


def valid_calls(kind: str, tools: list[Any]) -> Method:
    """`tools` has each provider's list. As the case's own `tools`, they would be sent twice."""
    first, *others = [_schemas(own) for own in tools] or [{}]
    if any(other != first for other in others):
        fix = "Give each provider a test of its own, with `providers`."
        raise CannotMove(f'"{kind}" runs on providers whose tools differ', fix)
    if not first:
        fix = "Add `tools` to a model's config, or use valid_tool_calls with the case's `tools`."
        raise CannotMove(f'"{kind}" has no tools to check against', fix)
    return {"method": "calls_fit_tools", "value": first}


def _schemas(tools: Any) -> dict[str, Any]:
    schemas = {}
    for tool in tools or []:
        for declared in tool.get("functionDeclarations") or [tool.get("function") or tool]:
            if "name" in declared:
                schema = declared.get("parameters") or declared.get("input_schema") or {}
                schemas[declared["name"]] = checked_schema(schema)
    return schemas
