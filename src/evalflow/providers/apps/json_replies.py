"""Reading a reply out of an application's JSON, by the provider's paths."""

import contextlib
import dataclasses
import json
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from evalflow.files.document import to_text
from evalflow.files.validation import listed
from evalflow.project.templates import Missing, follow
from evalflow.providers.errors import ProviderError, after_serving
from evalflow.providers.network.errors import excerpt
from evalflow.records import Reply, ToolCall
from evalflow.transcripts.calls import read_calls
from evalflow.transcripts.documents import read_documents
from evalflow.transcripts.messages import calls_in, last_answer, read_messages
from evalflow.transcripts.usage import read_usage

WHOLE = "$"
NOT_JSON = object()
# The keys under which a body or an event says what kind it is, and the kinds that are errors.
_KINDS = ("type", "event")
ERROR_KIND = re.compile(r"^(?:(?:run|response|stream|message)[._-])?(?:error|failed)$", re.I)
_NO_ERROR = ("", "0", "none", "null", "false", "ok", "success")
_READERS: dict[str, Callable[[Any], dict[str, Any]]] = {
    "tool_calls": lambda value: {"tool_calls": read_calls(value)},
    "documents": lambda value: {"documents": read_documents(value)},
    "messages": lambda value: {"messages": read_messages(listed(value))},
    "usage": read_usage,
}


class Paths(NamedTuple):
    output: str
    error: str | None
    # Those of `tool_calls`, `documents`, `messages` and `usage` that are set.
    steps: dict[str, str]


def reply_from_text(given: Reply, paths: Paths) -> Reply:
    """`given` with its text, which must be JSON, taken apart. Raises `ProviderError`."""
    body = parsed(given.text)
    if body is NOT_JSON:
        cause = f"the reply is not JSON, and the provider has paths into it: {excerpt(given.text)}"
        raise after_serving(cause, "Answer with one JSON value, or remove the paths.")
    values = _steps_in(body, paths)
    try:
        raise_reported_error(body, paths)
        reply = with_steps(given, values, paths)
        return dataclasses.replace(reply, text=_output(body, reply, paths, given.text))
    except ProviderError as error:
        error.tool_calls = calls_among(values)
        raise


def _steps_in(body: Any, paths: Paths) -> dict[str, Any]:
    return {name: value_at(body, path) for name, path in paths.steps.items()}


def calls_in_failure(text: str, paths: Paths) -> list[ToolCall]:
    """Those that an application reports in the answer with which it fails."""
    body = parsed(text) if paths.steps else NOT_JSON
    return [] if body is NOT_JSON else calls_among(_steps_in(body, paths))


def calls_among(values: dict[str, Any]) -> list[ToolCall]:
    """Of a reply that failed, so what cannot be read is left out."""
    with contextlib.suppress(ValueError):
        if calls := read_calls(values.get("tool_calls") or []):
            return calls
    with contextlib.suppress(ValueError):
        messages = read_messages(listed(values.get("messages") or []))
        asked = [at for at, message in enumerate(messages) if message["role"] == "user"]
        return calls_in(messages[max(asked, default=0) :])
    return []


def with_steps(reply: Reply, values: dict[str, Any], paths: Paths) -> Reply:
    """A path with nothing at it is not reported, which is not the same as an empty list."""
    fields: dict[str, Any] = {}
    for name, value in values.items():
        try:
            fields |= {} if value is None else _READERS[name](value)
        except ValueError as error:
            cause, _, fix = str(error).partition("\n")
            raise after_serving(f'`{name}`, at "{paths.steps[name]}", {cause}', fix) from None
    return dataclasses.replace(reply, **fields)


def _output(body: Any, reply: Reply, paths: Paths, text: str) -> str:
    if not paths.output and "messages" in paths.steps:
        if reply.messages is None:
            raise nothing_at(paths, "the response has nothing", text, key="messages")
        return last_answer(reply.messages)
    if not paths.output and isinstance(body, dict):
        # A tool's result or a document is not something that the application said.
        taken = {re.split(r"[.\[]", path.lstrip("$."))[0] for path in paths.steps.values()}
        return to_text({key: value for key, value in body.items() if key not in taken})
    if paths.output in ("", WHOLE):
        return to_text(body)
    try:
        value = follow(body, paths.output)
    except Missing:
        raise nothing_at(paths, "the response has nothing", text) from None
    if value is None and not has_calls(reply):
        raise nothing_at(paths, "the response has nothing", text)
    return "" if value is None else to_text(value)


def has_calls(reply: Reply) -> bool:
    return bool(reply.tool_calls) or any(m.get("tool_calls") for m in reply.messages or ())


def raise_reported_error(body: Any, paths: Paths) -> None:
    """By default a top-level "error" or "errors" counts, unless that is the output itself."""
    if paths.error is None:
        keys = [key for key in ("error", "errors") if key != paths.output.partition(".")[0]]
        if "error" in keys:
            keys += [key for key in _KINDS if ERROR_KIND.search(str(value_at(body, key)))]
    else:
        keys = [paths.error] if paths.error else []
    for key in keys:
        value = value_at(body, key)
        if _says_something(value):
            said = to_text(body if key in _KINDS else value)
            fix = 'If that is part of a good answer, set the provider\'s `error` to "".'
            raise after_serving(f"the response reports an error: {excerpt(said)}", fix)


def _says_something(value: Any) -> bool:
    if isinstance(value, dict):
        return any(map(_says_something, value.values()))
    return bool(value) and str(value).strip().lower() not in _NO_ERROR


def parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return NOT_JSON


def value_at(body: Any, path: str) -> Any:
    try:
        return body if path == WHOLE else follow(body, path)
    except Missing:
        return None


def nothing_at(paths: Paths, what: str, text: str, key: str = "output") -> ProviderError:
    cause = f'{what} at "{paths.steps.get(key, paths.output)}": {excerpt(text)}'
    return after_serving(cause, f"Check the provider's `{key}` path.")
