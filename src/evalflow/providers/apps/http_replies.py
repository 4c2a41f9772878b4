"""Reading the reply out of an application's HTTP response."""

import json
from typing import TYPE_CHECKING, Any

from evalflow.files.document import to_text
from evalflow.project.templates import Missing, follow
from evalflow.providers.apps.bodies import decoded, with_letters_unescaped
from evalflow.providers.apps.event_streams import Event, events_in
from evalflow.providers.errors import ProviderError, after_serving
from evalflow.providers.network.errors import excerpt
from evalflow.records import Reply

if TYPE_CHECKING:
    from evalflow.providers.network.transport import Response

_WHOLE = "$"
_NOT_JSON = object()
_NO_ERROR = ("", "0", "none", "null", "false", "ok", "success")


def reply_in(response: "Response", output: str, error: str | None) -> Reply:
    """`output` and `error` are the provider's paths. Raises `ProviderError`."""
    content_type = response.headers.get("content-type", "")
    text = decoded(response.content, content_type)
    if (events := events_in(text, content_type)) is not None:
        return _joined(response, text, events, output, error)
    body = _parsed(text)
    _raise_reported_error(body, output, error)
    if output in ("", _WHOLE):
        is_string = isinstance(body, str) and "json" in content_type
        return Reply(body if is_string else with_letters_unescaped(text))
    if (value := _at(body, output)) is None:
        raise _nothing_at(output, "the response has nothing", text)
    return Reply(to_text(value))


def _joined(
    response: "Response", text: str, events: list[Event], output: str, error: str | None
) -> Reply:
    if not output:
        fix = (
            "Set `output` to the path of the text in each event, such as choices.0.delta.content, "
            'or to "$" if each event is plain text.'
        )
        raise ProviderError("the response is a stream, and `output` is not set", fix, fatal=True)
    pieces, first_piece_ms = [], None
    for event in events:
        piece = _piece(event, output, error)
        if piece and first_piece_ms is None:
            first_piece_ms = response.ms_until(len(text[: event.end].encode(errors="replace")))
        if piece is not None:
            pieces.append(piece)
    if not pieces:
        raise _nothing_at(output, "no event of the stream has anything", text)
    return Reply("".join(pieces), first_piece_ms=first_piece_ms)


def _piece(event: Event, output: str, error: str | None) -> str | None:
    """None for an event that holds no text, such as a ping or the token counts."""
    if event.name == "error" and error != "":
        raise after_serving(f"the stream reports an error: {excerpt(event.data)}")
    data = _parsed(event.data)
    _raise_reported_error(data, output, error)
    if event.data.strip() == "[DONE]" or event.name in ("ping", "heartbeat"):
        return None
    if output == _WHOLE:
        if isinstance(data, dict):
            cause = f"an event of the stream is a JSON object: {excerpt(event.data)}"
            raise after_serving(cause, "Set `output` to the path of its text.")
        return data if isinstance(data, str) else event.data
    if data is _NOT_JSON and event.data.lstrip().startswith("{"):
        raise after_serving(f"the stream broke off in an event: {excerpt(event.data)}")
    value = _at(data, output)
    return None if value is None else to_text(value)


def _raise_reported_error(body: Any, output: str, error: str | None) -> None:
    """By default a top-level "error" or "errors" counts, unless that is the output itself."""
    if error is None:
        paths = [key for key in ("error", "errors") if key != output.partition(".")[0]]
        if isinstance(body, dict) and body.get("type") == "error" and paths[0] == "error":
            paths.append("type")
    else:
        paths = [error] if error else []
    for path in paths:
        value = _at(body, path)
        if value and str(value).strip().lower() not in _NO_ERROR:
            said = to_text(body if path == "type" else value)
            fix = 'If that is part of a good answer, set the provider\'s `error` to "".'
            raise after_serving(f"the response reports an error: {excerpt(said)}", fix)


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return _NOT_JSON


def _at(body: Any, path: str) -> Any:
    try:
        return follow(body, path)
    except Missing:
        return None


def _nothing_at(path: str, what: str, text: str) -> ProviderError:
    cause = f'{what} at "{path}": {excerpt(text)}'
    return after_serving(cause, "Check the provider's `output` path.")
