"""Reading the reply out of an application's HTTP response."""

import re
from typing import TYPE_CHECKING, Any

from evalflow.files.document import to_text
from evalflow.files.validation import listed
from evalflow.providers.apps.bodies import decoded, with_letters_unescaped
from evalflow.providers.apps.event_streams import Event, events_in
from evalflow.providers.apps.json_replies import (
    ERROR_KIND,
    NOT_JSON,
    WHOLE,
    Paths,
    calls_among,
    has_calls,
    nothing_at,
    parsed,
    raise_reported_error,
    reply_from_text,
    value_at,
    with_steps,
)
from evalflow.providers.errors import ProviderError, after_serving
from evalflow.providers.network.errors import excerpt
from evalflow.records import Reply
from evalflow.records.reply import Finish

if TYPE_CHECKING:
    from evalflow.providers.network.transport import Response

_PLAIN_ERROR = re.compile(r"\W*(?:\w+ ){0,2}\w*(?:error|exception|traceback)", re.IGNORECASE)
_FINISH_REASONS = ("choices.0.finish_reason", "delta.stop_reason", "done_reason")
_FINISHES: dict[str, Finish] = {
    "length": "cut",
    "max_tokens": "cut",
    "content_filter": "blocked",
    "refusal": "refused",
}


def reply_in(response: "Response", paths: Paths) -> Reply:
    """Raises `ProviderError`."""
    content_type = response.headers.get("content-type", "")
    text = decoded(response.content, content_type)
    if (events := events_in(text, content_type)) is not None:
        return _joined(response, text, events, paths)
    body, wants_whole = parsed(text), paths.output in ("", WHOLE)
    if body is NOT_JSON and not wants_whole:
        raise nothing_at(paths, "the response has nothing", text)
    if paths.steps or not wants_whole:
        return reply_from_text(Reply(text), paths)
    raise_reported_error(body, paths)
    if not text:
        raise after_serving(f"the response has no body (HTTP {response.status})")
    is_string = isinstance(body, str) and "json" in content_type
    return Reply(body if is_string else with_letters_unescaped(text))


def _joined(response: "Response", text: str, events: list[Event], paths: Paths) -> Reply:
    if not paths.output:
        fix = (
            "Set `output` to the path of the text in each event, such as choices.0.delta.content, "
            'or to "$" if each event is plain text.'
        )
        raise ProviderError("the response is a stream, and `output` is not set", fix, fatal=True)
    steps = _steps_of(events, paths)
    try:
        return _from_pieces(response, text, events, paths, steps)
    except ProviderError as error:
        error.tool_calls = calls_among(steps)
        raise


def _steps_of(events: list[Event], paths: Paths) -> dict[str, Any]:
    steps: dict[str, Any] = {}
    if not paths.steps:
        return steps
    for event in events:
        data = parsed(event.data)
        for name, path in paths.steps.items():
            if (value := value_at(data, path)) is not None:
                steps[name] = _gathered(name, steps.get(name), value)
    return steps


def _from_pieces(
    response: "Response", text: str, events: list[Event], paths: Paths, steps: dict[str, Any]
) -> Reply:
    pieces, first_piece_ms = [], None
    finish: Finish | None = "stop"
    for event in events:
        data = parsed(event.data)
        piece, finish = _piece(event, data, paths), _finish_after(event, data, finish)
        if piece and first_piece_ms is None:
            first_piece_ms = response.ms_until(len(text[: event.end].encode(errors="replace")))
        if piece is not None:
            pieces.append(piece)
    # An emoji may be split between two events, as the two halves of its JSON escape.
    joined = "".join(pieces).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    reply = with_steps(Reply(joined, first_piece_ms=first_piece_ms), steps, paths)
    if not pieces and not has_calls(reply):
        raise nothing_at(paths, "no event of the stream has anything", text)
    if finish is None:
        raise after_serving("the stream broke off: its last event says that it is not done")
    reply.finish = finish
    if response.is_left_open:  # The wait for its end is not the application's time.
        reply.latency_ms = response.ms_until(response.content.rfind(b"[DONE]") + 1)
    return reply


def _gathered(name: str, before: Any, value: Any) -> Any:
    """The last usage counts. Lists add up, unless an event repeats the whole list so far."""
    if name == "usage":
        return value
    items, added = before or [], list(listed(value))
    if name != "tool_calls":
        return added if added[: len(items)] == items else items + added
    for call in added:
        if not _continues_a_call(items, call):
            items.append(call)
    return items


def _continues_a_call(calls: list[Any], piece: Any) -> bool:
    """OpenAI streams a call's arguments in pieces, which have its index and no name."""
    index, more = value_at(piece, "index"), value_at(piece, "function.arguments")
    if index is None or value_at(piece, "function.name") or not isinstance(more, str):
        return False
    for call in reversed(calls):
        if value_at(call, "index") == index and value_at(call, "function.name"):
            call["function"]["arguments"] = f"{call['function'].get('arguments') or ''}{more}"
            return True
    return False


def _finish_after(event: Event, data: Any, before: Finish | None) -> Finish | None:
    """How the stream has ended so far, by the model APIs' marks. None if it says "not yet"."""
    reason = next(filter(None, (value_at(data, path) for path in _FINISH_REASONS)), None)
    if reason in ("error", "abort"):
        raise after_serving(f"the stream reports an error: {excerpt(event.data)}")
    if reason:
        return _FINISHES.get(str(reason), "stop")
    if _is_the_end(event) or value_at(data, "done") is True:
        return before or "stop"
    first_choice = value_at(data, "choices.0")
    has_no_reason_yet = isinstance(first_choice, dict) and "finish_reason" in first_choice
    if before == "stop" and (has_no_reason_yet or value_at(data, "done") is False):
        return None
    return before


def _is_the_end(event: Event) -> bool:
    return event.data.strip() == "[DONE]" or event.name in ("end", "done", "close")


def _piece(event: Event, data: Any, paths: Paths) -> str | None:
    """None for an event that holds no text, such as a ping or the token counts."""
    output, error = paths.output, paths.error
    is_plain_error = data is NOT_JSON and _PLAIN_ERROR.match(event.data) and output != WHOLE
    if error != "" and (
        ERROR_KIND.search(event.name) or is_plain_error or event.data.startswith("[ERROR]")
    ):
        raise after_serving(f"the stream reports an error: {excerpt(event.data or event.name)}")
    raise_reported_error(data, paths)
    if event.name in ("ping", "heartbeat") or (_is_the_end(event) and output == WHOLE):
        return None
    if output == WHOLE:
        if isinstance(data, dict):
            cause = f"an event of the stream is a JSON object: {excerpt(event.data)}"
            raise after_serving(cause, "Set `output` to the path of its text.")
        return data if isinstance(data, str) else event.data
    if data is NOT_JSON and event.data.lstrip().startswith("{"):
        raise after_serving(f"the stream broke off in an event: {excerpt(event.data)}")
    value = value_at(data, output)
    return None if value is None else to_text(value)
