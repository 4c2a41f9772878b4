"""JSON Schemas for editors, made from the same classes that validate the files."""

from typing import Any

from pydantic import BaseModel

from evalflow.datasets.schema import KEBAB_CASE, DatasetFile
from evalflow.project.config import Config
from evalflow.providers.base import PROVIDERS
from evalflow.scorers.base import SCORERS, Modifiers

_DRAFT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}


def config_schema() -> dict[str, Any]:
    schema = _schema_of(Config)
    definitions = schema["$defs"]
    providers = {
        name: _options(PROVIDERS.find(name), definitions, "type") for name in PROVIDERS.names()
    }
    by_type = _selected_by("type", providers)
    schema["properties"]["providers"] = {
        "type": "object",
        "additionalProperties": {"type": ["object", "null"], "allOf": by_type},
        "properties": {
            name: {
                "type": ["object", "null"],
                "if": {"required": ["type"]},
                "then": {"allOf": by_type},
                "else": options,
            }
            for name, options in providers.items()
        },
    }
    method = _method(definitions)
    schema["properties"]["scorers"] = {"type": "object", "additionalProperties": method}
    definitions["EvalSection"]["properties"]["default_methods"] = {"type": "array", "items": method}
    definitions["EvalSection"]["properties"]["columns"]["additionalProperties"] = {
        "type": ["string", "integer"]
    }
    return {**_DRAFT, **schema, "title": "evalflow.yaml"}


def dataset_schema() -> dict[str, Any]:
    schema = _schema_of(DatasetFile)
    definitions = schema["$defs"]
    definitions["EvalConfig"]["properties"]["methods"] = {
        "type": "array",
        "items": _method(definitions),
    }
    definitions["CaseEntry"]["properties"]["id"] = {
        "type": "string",
        "pattern": f"^{KEBAB_CASE.pattern}$",
    }
    return {**_DRAFT, **schema, "title": "evalflow dataset"}


def _schema_of(model: type[BaseModel]) -> dict[str, Any]:
    schema = model.model_json_schema()
    schema["properties"]["version"] = {"type": ["string", "number"], "default": "1.0"}
    return schema


def _method(definitions: dict[str, Any]) -> dict[str, str]:
    scorers = {
        name: _options(SCORERS.find(name), definitions, "method") for name in SCORERS.names()
    }
    for options in scorers.values():
        # A named scorer or a case may supply them later, and a lone value stands for a list.
        options.pop("required", None)
        options["properties"] = Modifiers.model_json_schema()["properties"] | options["properties"]
        for option in options["properties"].values():
            if option.get("type") == "string" or option.get("items") == {"type": "string"}:
                option["type"] = ["string", "number", "boolean", "array", "null"]
                option.pop("items", None)
    # Any name is allowed, as plugins and named scorers bring their own.
    name = {"anyOf": [{"enum": list(scorers)}, {"type": "string"}]}
    entry = {
        "type": "object",
        "properties": {"method": name},
        "allOf": _selected_by("method", scorers),
    }
    definitions["Method"] = {"anyOf": [name, entry]}
    return {"$ref": "#/$defs/Method"}


def _options(model: Any, definitions: dict[str, Any], selector: str) -> dict[str, Any]:
    schema: dict[str, Any] = model.model_json_schema()
    definitions.update(schema.pop("$defs", {}))
    schema.pop("type")
    schema["properties"][selector] = {}
    return schema


def _selected_by(key: str, choices: dict[str, Any]) -> list[dict[str, Any]]:
    return [
        {"if": {"properties": {key: {"const": name}}, "required": [key]}, "then": options}
        for name, options in choices.items()
    ]
