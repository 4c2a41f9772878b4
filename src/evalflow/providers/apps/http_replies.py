"""Reading the reply out of an application's HTTP response."""

import json
import re
from typing import TYPE_CHECKING, Any

from evalflow.files.document import to_text
from evalflow.project.templates import Missing, follow
from evalflow.providers.apps.bodies import decoded, with_letters_unescaped
from evalflow.providers.apps.event_streams import Event, events_in
from evalflow.providers.errors import ProviderError, after_serving
from evalflow.providers.network.errors import excerpt
from evalflow.records import Reply
from evalflow.records.reply import Finish

if TYPE_CHECKING:
    from evalflow.providers.network.transport import Response

_WHOLE = "$"
_NOT_JSON = object()
_NO_ERROR = ("", "0", "none", "null", "false", "ok", "success")
# The keys under which a body or an event says what kind it is, and the kinds that are errors.
_KINDS = ("type", "event")
_ERROR_KIND = re.compile(
    r"^(?:(?:run|response|stream|message)[._-])?(?:error|failed)$", re.IGNORECASE
)
_PLAIN_ERROR = re.compile(r"\W*(?:\w+ ){0,2}\w*(?:error|exception|traceback)", re.IGNORECASE)
_FINISH_REASONS = ("choices.0.finish_reason", "delta.stop_reason", "done_reason")
_FINISHES: dict[str, Finish] = {
    "length": "cut",
    "max_tokens": "cut",
    "content_filter": "blocked",
    "refusal": "refused",
}


def reply_in(response: "Response", output: str, error: str | None) -> Reply:
    """`output` and `error` are the provider's paths. Raises `ProviderError`."""
    content_type = response.headers.get("content-type", "")
    text = decoded(response.content, content_type)
    if (events := events_in(text, content_type)) is not None:
        return _joined(response, text, events, output, error)
    body = _parsed(text)
    _raise_reported_error(body, output, error)
    if output in ("", _WHOLE):
        if not text:
            raise after_serving(f"the response has no body (HTTP {response.status})")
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
    finish: Finish | None = "stop"
    for event in events:
        data = _parsed(event.data)
        piece, finish = _piece(event, data, output, error), _finish_after(event, data, finish)
        if piece and first_piece_ms is None:
            first_piece_ms = response.ms_until(len(text[: event.end].encode(errors="replace")))
        if piece is not None:
            pieces.append(piece)
    if not pieces:
        raise _nothing_at(output, "no event of the stream has anything", text)
    if finish is None:
        raise after_serving("the stream broke off: its last event says that it is not done")
    # An emoji may be split between two events, as the two halves of its JSON escape.
    joined = "".join(pieces).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return Reply(joined, finish=finish, first_piece_ms=first_piece_ms)


def _finish_after(event: Event, data: Any, before: Finish | None) -> Finish | None:
    """How the stream has ended so far, by the model APIs' marks. None if it says "not yet"."""
    reason = next(filter(None, (_at(data, path) for path in _FINISH_REASONS)), None)
    if reason in ("error", "abort"):
        raise after_serving(f"the stream reports an error: {excerpt(event.data)}")
    if reason:
        return _FINISHES.get(str(reason), "stop")
    if _is_the_end(event) or _at(data, "done") is True:
        return before or "stop"
    first_choice = _at(data, "choices.0")
    has_no_reason_yet = isinstance(first_choice, dict) and "finish_reason" in first_choice
    if before == "stop" and (has_no_reason_yet or _at(data, "done") is False):
        return None
    return before


def _is_the_end(event: Event) -> bool:
    return event.data.strip() == "[DONE]" or event.name in ("end", "done", "close")


def _piece(event: Event, data: Any, output: str, error: str | None) -> str | None:
    """None for an event that holds no text, such as a ping or the token counts."""
    is_plain_error = data is _NOT_JSON and _PLAIN_ERROR.match(event.data) and output != _WHOLE
    if error != "" and (
        _ERROR_KIND.search(event.name) or is_plain_error or event.data.startswith("[ERROR]")
    ):
        raise after_serving(f"the stream reports an error: {excerpt(event.data or event.name)}")
    _raise_reported_error(data, output, error)
    if event.name in ("ping", "heartbeat") or (_is_the_end(event) and output == _WHOLE):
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
        if "error" in paths:
            paths += [key for key in _KINDS if _ERROR_KIND.search(str(_at(body, key)))]
    else:
        paths = [error] if error else []
    for path in paths:
        value = _at(body, path)
        if _says_something(value):
            said = to_text(body if path in _KINDS else value)
            fix = 'If that is part of a good answer, set the provider\'s `error` to "".'
            raise after_serving(f"the response reports an error: {excerpt(said)}", fix)


def _says_something(value: Any) -> bool:
    if isinstance(value, dict):
        return any(map(_says_something, value.values()))
    return bool(value) and str(value).strip().lower() not in _NO_ERROR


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
