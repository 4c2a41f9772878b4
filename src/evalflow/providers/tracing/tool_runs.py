"""The tools that ran, each from its span."""

from dataclasses import dataclass
from typing import Any

from evalflow.files.document import to_text
from evalflow.providers.tracing.spans import BLOCKED, Span, Tree, cut_short, parsed
from evalflow.records import ToolCall
from evalflow.transcripts.calls import parsed_arguments, says_failed, set_result

_NAMES = ("gen_ai.tool.name", "tool.name", "ai.toolCall.name")
_IDS = ("gen_ai.tool.call.id", "ai.toolCall.id", "tool.id", "tool_call.id")
_ARGUMENTS = ("gen_ai.tool.call.arguments", "ai.toolCall.args", "ai.toolCall.input")
_RESULTS = ("gen_ai.tool.call.result", "ai.toolCall.result", "ai.toolCall.output", "output.value")


@dataclass(eq=False)
class ToolRun:
    span: Span
    call: ToolCall
    # OpenInference's `input.value`, which may be a bare value or be wrapped.
    raw_input: Any

    def was_given(self, arguments: Any) -> bool:
        """Whether the span shows these arguments, in any of its forms."""
        if not isinstance(arguments, dict):
            return False
        given = parsed(self.raw_input)
        if arguments in (self.call.arguments, given):
            return True
        is_bare = self.raw_input is not None and len(arguments) == 1
        return is_bare and next(iter(arguments.values())) in (self.raw_input, given)


def tool_runs(tree: Tree) -> list[ToolRun]:
    """In the order in which they began. Two spans of one run count once."""
    runs: list[ToolRun] = []
    under_way: list[ToolRun] = []
    for span in tree.having("tool"):
        run = _run_of(span)
        under_way = [other for other in under_way if other.span.end >= span.start]
        if twin := next((other for other in under_way if _is_same_run(tree, other, run)), None):
            for field in ("arguments", "result", "error", "id"):
                if getattr(twin.call, field) is None:
                    setattr(twin.call, field, getattr(run.call, field))
        else:
            runs.append(run)
            under_way.append(run)
    return runs


def _is_same_run(tree: Tree, outer: ToolRun, inner: ToolRun) -> bool:
    one, other = outer.call, inner.call
    if one.name != other.name or (one.id and other.id and one.id != other.id):
        return False
    if not (None in (one.arguments, other.arguments) or one.arguments == other.arguments):
        return False
    if tree.enclosing(inner.span) is outer.span:
        return True
    return outer.span.scope != inner.span.scope and inner.span.end <= outer.span.end


def _run_of(span: Span) -> ToolRun:
    id_, raw_input = span.get(*_IDS), span.get("input.value")
    call = ToolCall(_name(span), parsed_arguments(span.get(*_ARGUMENTS)))
    if call.arguments is None and raw_input is not None:
        call.arguments = _from_input(span, raw_input)
    result, failed = span.get(*_RESULTS), False
    data = parsed(result)
    if message := _tool_message(data):
        result, failed = message.get("content"), says_failed(message)
        id_ = id_ or message["tool_call_id"]
    elif isinstance(data, dict) and {"raw_output", "tool_name"} <= set(data):  # LlamaIndex
        result, failed = data["raw_output"], says_failed(data)
    elif isinstance(data, str):  # Vercel writes even a string as JSON.
        result = data
    call.id = None if id_ is None else to_text(id_)
    if span.error:
        call.error = span.error
    else:
        set_result(call, result, failed=failed or bool(span.get(BLOCKED)))
    return ToolRun(span, call, raw_input)


def _name(span: Span) -> str:
    in_title = span.name.removeprefix("execute_tool ")
    name = to_text(span.get(*_NAMES) or in_title)
    # A limit on the length of values cuts the attribute, and not the span's name.
    if in_title != name and in_title.startswith(name) and in_title.isidentifier():
        longest = max(len(value) for value in span.attributes.values() if isinstance(value, str))
        if len(name) == longest:
            raise cut_short(span, "tool.name")
    return name


def _from_input(span: Span, raw_input: Any) -> dict[str, Any] | None:
    value = parsed(raw_input)
    schema = span.data("tool.parameters")
    known = schema.get("properties") if isinstance(schema, dict) else None
    names = list(known) if isinstance(known, dict) else []
    if not isinstance(value, dict):
        is_cut = isinstance(value, str) and value.startswith(("{", "["))
        return {names[0]: value} if len(names) == 1 and not is_cut else None
    is_wrapped = isinstance(value.get("kwargs"), dict) and value.keys() <= {"args", "kwargs"}
    if is_wrapped and "kwargs" not in names:
        return None if value.get("args") else value["kwargs"]
    return value


def _tool_message(value: Any) -> dict[str, Any] | None:
    """LangChain records the whole message that carries the result."""
    if isinstance(value, dict) and value.get("type") == "tool":
        value = value.get("data", value)
    return value if isinstance(value, dict) and {"tool_call_id", "content"} <= set(value) else None
