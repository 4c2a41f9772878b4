"""From the spans of one call to the fields of its reply."""

from evalflow.errors import count, describe
from evalflow.providers.errors import after_serving
from evalflow.providers.tracing.documents import documents_of
from evalflow.providers.tracing.model_calls import ModelCall, model_calls
from evalflow.providers.tracing.spans import Span, Tree, cut_short, tells_of_work
from evalflow.providers.tracing.tool_calls import tool_calls_of
from evalflow.providers.tracing.usage import usage_of
from evalflow.records import Message, Reply

INSTRUMENT = "Switch on the framework's instrumentation, as docs/tracing.md shows."
# An attribute can hold anything.
UNREADABLE = (ValueError, TypeError, AttributeError, KeyError, RecursionError)


def add_trace(reply: Reply, spans: list[Span]) -> None:
    """Fill in what the application did not report itself. Raises `ProviderError`."""
    tree = Tree(spans)
    _check(tree)
    try:
        models = model_calls(tree)
        # Calls are later read from a transcript that comes without them.
        if reply.messages is None:
            if reply.tool_calls is None:
                reply.tool_calls = tool_calls_of(tree, models)
            if reply.tool_calls is not None:
                reply.messages = _transcript(tree, models)
                if reply.messages and not reply.tool_calls:
                    reply.messages = _without_calls(reply.messages)
        if reply.documents is None:
            reply.documents = documents_of(tree)
        _add_usage(reply, models)
    except UNREADABLE as error:
        said = str(error).partition("\n")[0] if type(error) is ValueError else describe(error)
        fix = "Follow OpenTelemetry's GenAI conventions, or OpenInference's."
        raise after_serving(f"a span's attribute cannot be read: {said}", fix) from error


def _check(tree: Tree) -> None:
    if not tree.spans:
        raise after_serving("the application made no spans", INSTRUMENT)
    for span in tree.spans:
        # The attribute that gave its role may be among those that were dropped.
        if span.dropped_attributes:
            raise after_serving(
                f'the span "{span.name}" lost {count(span.dropped_attributes, "attribute")}',
                "Raise OTEL_SPAN_ATTRIBUTE_COUNT_LIMIT in the application's environment.",
            )
        is_json = span.role == "model" and span.get("output.mime_type") == "application/json"
        if (
            is_json
            and isinstance(text := span.data("output.value"), str)
            and text[:1] in ("{", "[")
        ):
            raise cut_short(span, "output.value")
    if not any(tells_of_work(span.role) for span in tree.spans):
        raise after_serving(
            f"the application made {count(len(tree.spans), 'span')}, such as "
            f'"{tree.spans[0].name}", but none for a model, a tool, an agent or a retrieval',
            INSTRUMENT,
        )


def _transcript(tree: Tree, models: list[ModelCall]) -> list[Message] | None:
    """The last request holds the earlier ones. A model inside a tool has its own conversation."""
    own = [
        model
        for model in models
        if not model.span.error
        and not any(up.role in ("tool", "retrieval") for up in tree.ancestors(model.span))
    ]
    if not own or own[-1].sent is None or own[-1].answered is None:
        return None
    messages = own[-1].sent + own[-1].answered
    # With content switched off, a framework may still record the roles.
    return messages if any(message["content"] for message in messages) else None


def _without_calls(messages: list[Message]) -> list[Message]:
    """They are an earlier turn's, or structured output, and would be read as this reply's."""
    return [
        {key: value for key, value in message.items() if key != "tool_calls"}
        for message in messages
        if message["role"] != "tool"
    ]


def _add_usage(reply: Reply, models: list[ModelCall]) -> None:
    usage = usage_of(models)
    own = {name: getattr(reply, name) for name in ("input_tokens", "output_tokens")}
    if any(number not in (None, usage.get(name)) for name, number in own.items()):
        return  # The spans' cost is that of other counts.
    for name, value in usage.items():
        if getattr(reply, name) is None or (name.startswith("cache") and not getattr(reply, name)):
            setattr(reply, name, value)
