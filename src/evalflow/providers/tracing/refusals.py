"""Each framework's signs that a call was denied, is waiting for approval, or was passed over."""

import re

from evalflow.providers.errors import after_serving
from evalflow.providers.tracing.model_calls import ModelCall
from evalflow.providers.tracing.spans import Span, Tree
from evalflow.records import ToolCall

AGENTS_SDK = "openinference.instrumentation.openai_agents"
LANGCHAIN = "openinference.instrumentation.langchain"
# What the model is told when a framework did not run its call.
TURNED_DOWN = re.compile(
    r"Unknown tool name|\d+ validation errors?\b|Tool not executed|AI_\w+Error:"
    r"|The tool call was denied|Tool execution was not approved|User rejected the tool call"
    r"|Multiple handoffs detected"
)


def is_paused(tree: Tree, tool: Span) -> bool:
    """A tool's span ends without an error when the run stops to wait for approval."""
    if "pydantic_ai.tool.deferral.name" in tool.attributes:
        return True
    if tool.error or "output.value" in tool.attributes:
        return False
    if tool.scope == AGENTS_SDK:
        # A tool that returns None has no output either, but then its agent goes on.
        agent = tree.enclosing(tool)
        later = (span for span in tree.having("model") if span.start >= tool.end)
        return not any(tree.enclosing(span) is agent for span in later)
    return tool.scope == LANGCHAIN


def check_not_resumed_unseen(spans: list[Span]) -> None:
    """For another process, in which the Agents SDK makes no spans after it resumes a run."""
    tree = Tree(spans)
    last_model = max((span.start for span in tree.having("model")), default=0)
    for tool in tree.having("tool"):
        if tool.scope == AGENTS_SDK and tool.start >= last_model and is_paused(tree, tool):
            raise after_serving(
                f'the run stopped at "{tool.name}", and may have been resumed without spans',
                "Resume it inside the Agents SDK's `with trace(...)`, or report `tool_calls`.",
            )


def needs_a_span(tree: Tree, model: ModelCall, call: ToolCall, *, is_answered: bool) -> bool:
    """Whether the framework would have made a span, had this call run.

    The text of a denial is the application's own, so the missing span is the only sure sign.
    """
    scopes = {span.scope for span in model.spans}
    if LANGCHAIN in scopes:
        node = tree.parent(model.span)
        about = str([model.get("metadata"), node and node.get("metadata")])
        # A graph's own node may run a plain function, and hand its result to the model.
        is_left_open = "langgraph_node" in about and not is_answered
        return "langchain_create_agent" in about or is_left_open or isinstance(call.arguments, str)
    for span in model.spans:
        if isinstance(parameters := span.data("model_request_parameters"), dict):  # pydantic-ai
            kinds = {t["name"]: t.get("kind") for t in parameters.get("function_tools") or ()}
            return kinds.get(call.name) in ("function", "unapproved")
    return AGENTS_SDK in scopes


def handoff_made(tree: Tree, model: ModelCall, calls: list[ToolCall]) -> ToolCall | None:
    """Which of a response's calls without a span is the one handoff that the Agents SDK made."""
    for span in tree.spans:
        if span.parent_id != model.span.parent_id or span.start <= model.span.start:
            continue
        if span.role == "model":
            break
        if span.role == "step" and span.name.startswith("handoff"):
            if span.error and not span.error.startswith("Multiple handoffs"):
                break
            agent = re.sub(r"\W", "_", span.name.removeprefix("handoff to "), flags=re.A).lower()
            confirmed = [call for call in calls if str(call.result).startswith('{"assistant":')]
            named = [call for call in calls if call.name == f"transfer_to_{agent}"]
            # A handoff may have any name, and a filter may hide its result. The first one wins.
            unanswered = [call for call in calls if call.result is None and not call.error]
            return next(iter(confirmed or named or unanswered), None)
    return None
