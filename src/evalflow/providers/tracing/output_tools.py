"""Tools that a framework makes up to get structured output. Calling one is answering."""

from collections.abc import Iterator
from typing import Any

from evalflow.providers.tracing.model_calls import ModelCall
from evalflow.providers.tracing.spans import Span, Tree


def output_tools(tree: Tree, models: list[ModelCall]) -> set[str]:
    """Only what the framework itself marks as such. A name alone proves nothing."""
    return {name for model in models for span in model.spans for name in _marked(tree, span, model)}


def _marked(tree: Tree, span: Span, model: ModelCall) -> Iterator[str]:
    # pydantic-ai
    parameters = span.data("model_request_parameters")
    if isinstance(parameters, dict):
        yield from (tool["name"] for tool in parameters.get("output_tools") or ())
    # LangChain's with_structured_output forces one tool, and hands the call to a parser.
    is_forced = len(model.offered) == 1 and "tool_choice" in str(
        span.get("llm.invocation_parameters")
    )
    if is_forced and any(step.name.endswith("ToolsParser") for step in tree.having("step")):
        yield from model.offered
    # LangChain's agents, in which the model's node answers that call by itself.
    node = tree.parent(span)
    if node and '"structured_response"' in str(node.get("output.value")):
        for update in _mappings(node.data("output.value")):
            if update.get("structured_response") is not None:
                answers = [m for m in _mappings(update.get("messages")) if "tool_call_id" in m]
                yield from (str(answer.get("name")) for answer in answers[-1:])


def _mappings(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    for inner in value if isinstance(value, list) else ():
        yield from _mappings(inner)
