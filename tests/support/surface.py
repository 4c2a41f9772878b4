"""Everything that a user's program can depend on, as plain data."""

import inspect

import pydantic
import typer.main

import evalflow
from evalflow.cli.app import app


def parameters(function):
    """Positional parameters in order, the others by name, and each one's default."""
    found = list(inspect.signature(function).parameters.values())
    return {
        parameter.name: {
            "position": None if parameter.kind >= parameter.KEYWORD_ONLY else index,
            "kind": parameter.kind.name,
            "default": "required" if _is_required(parameter) else repr(parameter.default),
        }
        for index, parameter in enumerate(found)
    }


def _is_required(parameter):
    takes_many = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    return parameter.default is parameter.empty and not takes_many


def _members(kind):
    inherited = {*dir(pydantic.BaseModel), *dir(Exception)}
    members = {}
    for name in {*dir(kind), *getattr(kind, "model_fields", ())} - inherited:
        if not name.startswith("_"):
            value = getattr(kind, name, None)
            members[name] = {"parameters": parameters(value)} if inspect.isfunction(value) else {}
    return members


def python_api():
    api = {}
    for name in evalflow.__all__:
        value = getattr(evalflow, name)
        api[name] = {}
        if inspect.isfunction(value):
            api[name] = {
                "parameters": parameters(value),
                "async": inspect.iscoroutinefunction(value),
            }
        elif inspect.isclass(value):
            api[name] = _class(value)
    return api


def _class(kind):
    bases = [base.__name__ for base in kind.__mro__ if base.__name__ in evalflow.__all__]
    found = {"members": _members(kind), "bases": {name: {} for name in bases}}
    if not issubclass(kind, pydantic.BaseModel):
        found["parameters"] = parameters(kind.__init__)
    return found


def reachable_attributes(value, path, found):
    """The attributes of every record that a program can reach from `value`."""
    if isinstance(value, list | tuple):
        for item in value:
            reachable_attributes(item, path, found)
    elif type(value).__module__.startswith("evalflow."):
        for name in dir(value):
            if not name.startswith("_"):
                found[f"{path}.{name}"] = {}
                reachable_attributes(getattr(value, name), f"{path}.{name}", found)
    return found


def commands(command=None, name="evalflow"):
    command = command or typer.main.get_command(app)
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    options = [p for p in command.params if p.param_type_name == "option"]
    found = {
        name: {
            "arguments": {
                str(index): {"required": p.required, "many": p.nargs != 1}
                for index, p in enumerate(arguments)
            },
            "flags": {
                spelling: {"switch": p.is_flag, "repeatable": p.multiple}
                for p in options
                for spelling in (*p.opts, *p.secondary_opts)
            },
        }
    }
    for child_name, child in getattr(command, "commands", {}).items():
        found |= commands(child, f"{name} {child_name}")
    return found


def json_fields(value, path="", found=None):
    """Every path in a JSON document, with the types of value seen there."""
    found = {} if found is None else found
    if isinstance(value, dict):
        for key, item in value.items():
            json_fields(item, f"{path}.{key}", found)
    elif isinstance(value, list) and value:
        for item in value:
            json_fields(item, f"{path}[]", found)
    else:
        kind = "number" if type(value) in (int, float) else type(value).__name__
        found.setdefault(path, {})[kind] = {}
    return found


def schema_keys(schema, node=None, path="", found=None):
    """Every key that a JSON Schema allows, by its path."""
    node = schema if node is None else node
    found = {} if found is None else found
    if not isinstance(node, dict):
        return found
    if reference := node.get("$ref"):
        schema_keys(schema, schema["$defs"][reference.rpartition("/")[2]], path, found)
    for kind in ("method", "type"):
        chosen = node.get("if", node).get("properties", {}).get(kind, {})
        if isinstance(chosen, dict) and "const" in chosen:
            path = f"{path}({chosen['const']})"
    for key, child in node.get("properties", {}).items():
        found[f"{path}.{key}"] = {}
        schema_keys(schema, child, f"{path}.{key}", found)
    for key in ("items", "additionalProperties"):
        if key in node:
            schema_keys(schema, node[key], f"{path}.*", found)
    for key in ("anyOf", "oneOf", "allOf"):
        for child in node.get(key, ()):
            schema_keys(schema, child, path, found)
    for key in ("then", "else"):
        if key in node:
            schema_keys(schema, node[key], path, found)
    return found
