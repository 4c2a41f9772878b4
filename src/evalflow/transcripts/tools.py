"""Definitions of tools."""

from typing import Annotated, Any

from pydantic import PlainValidator

from evalflow.errors import suggest
from evalflow.files.document import to_text
from evalflow.records import Tool
from evalflow.transcripts.calls import first_of

_SCHEMAS = ("parameters", "input_schema", "inputSchema")
_KEYS = ("name", "description", *_SCHEMAS, "result", "strict", "type", "function")
_SHAPE = 'Write each as {"name": ..., "description": ..., "parameters": a JSON Schema}.'


def read_tools(value: Any) -> list[Tool] | None:
    """Tools as {name, description, parameters, result}, or in OpenAI's or Anthropic's shape."""
    if value is None:
        return None
    if not isinstance(value, list):
        raise ValueError(f"is not a list of tools\n{_SHAPE}")
    tools = [_tool(item) for item in value]
    names = [tool.name for tool in tools]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise ValueError(f'has two tools named "{twice}"\nRemove or rename one.')
    return tools


def _tool(item: Any) -> Tool:
    fields = item if isinstance(item, dict) else {}
    if isinstance(fields.get("function"), dict):
        fields = {**fields, **fields["function"]}
    name, schema = fields.get("name"), first_of(fields, _SCHEMAS)
    if not isinstance(name, str) or not name:
        raise ValueError(f"holds a tool with no name: {to_text(item)[:80]}\n{_SHAPE}")
    for key in sorted(fields.keys() - set(_KEYS)):
        raise ValueError(f'has the unknown key "{key}" in the tool {name}\n{suggest(key, _KEYS)}')
    if schema is not None and not isinstance(schema, dict):
        raise ValueError(f"has parameters for {name} that are not a JSON Schema\n{_SHAPE}")
    if schema and not {"type", "properties", "$ref", "anyOf", "oneOf", "allOf"} & schema.keys():
        raise ValueError(
            f"has parameters for {name} that are not a JSON Schema\n"
            'Write them as {"type": "object", "properties": {...}}.'
        )
    return Tool(
        name,
        to_text(fields.get("description") or ""),
        schema,
        fields.get("result"),
        None if fields.get("strict") is None else bool(fields["strict"]),
    )


Tools = Annotated[
    list[Tool] | None,
    PlainValidator(read_tools, json_schema_input_type=list[dict[str, Any]] | None),
]
