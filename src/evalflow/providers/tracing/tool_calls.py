"""A reply's tool calls: what its models asked for, joined with the tools that ran."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from evalflow.providers.tracing.model_calls import ModelCall
from evalflow.providers.tracing.output_tools import output_tools
from evalflow.providers.tracing.refusals import TURNED_DOWN, handoff_made, is_paused, needs_a_span
from evalflow.providers.tracing.spans import Tree
from evalflow.providers.tracing.tool_runs import ToolRun, tool_runs
from evalflow.records import Message, ToolCall
from evalflow.transcripts.messages import calls_in

_ASKS_FOR_TOOLS = re.compile("tool|function")
_NOT_FINISHED = "it was not approved, or did not finish"


@dataclass(eq=False)
class _Asked:
    """A call in a model's response. It has a result already if the vendor ran the tool."""

    model: ModelCall
    call: ToolCall
    run: ToolRun | None = None


def tool_calls_of(tree: Tree, models: list[ModelCall]) -> list[ToolCall] | None:
    """None if the spans leave open whether there were other calls."""
    runs = tool_runs(tree)
    asked = [_Asked(model, call) for model in models for call in calls_in(model.answered or [])]
    unasked = _pair(asked, runs)
    _resume(tree, asked, unasked)
    if not _shows_every_call(tree, models, asked, runs):
        return None
    answers = output_tools(tree, models) - {run.call.name for run in runs}
    # Each call with the time of its step, and with what the calls of one step share.
    placed: list[tuple[int, object, ToolCall]] = []
    spanless: dict[ModelCall, list[ToolCall]] = {}
    for one in asked:
        if not (one.run or one.call.result is not None or one.call.error):
            spanless.setdefault(one.model, []).append(one.call)
    for model, calls in spanless.items():
        _without_spans(calls, model, tree, models)
    for one in asked:
        if one.call.name not in answers:
            call = _as_it_ran(one, one.run) if one.run else one.call
            placed.append((one.model.span.start, one.model, call))
    placed += _in_steps(unasked, [model for model in models if model.answered is None])
    placed += _only_in_histories(tree, models, [one.call for one in asked] + [r.call for r in runs])
    steps: dict[object, int] = {}
    placed.sort(key=lambda entry: entry[0])
    for _, shared, call in placed:
        call.step = steps.setdefault(shared, len(steps) + 1)
    return [call for _, _, call in placed]


def _pair(asked: list[_Asked], runs: list[ToolRun]) -> list[ToolRun]:
    """Gives each request its run, the surest pairs first. Returns the runs that are left."""
    tests: list[Callable[[ToolCall, ToolRun], bool]] = [
        lambda call, run: call.id is not None and call.id == run.call.id,
        lambda call, run: not (call.id and run.call.id) and run.was_given(call.arguments),
        lambda call, run: not (call.id and run.call.id),
    ]
    waiting: dict[str, list[_Asked]] = {}
    for one in asked:
        waiting.setdefault(one.call.name, []).append(one)
    for fits in tests:
        left = []
        for run in runs:
            fitting = [
                one
                for one in waiting.get(run.call.name, ())
                if one.model.span.start <= run.span.start and fits(one.call, run)
            ]
            if fitting:
                # An id or a whole call may come again, so the latest response has the best claim.
                best = max(fitting, key=lambda one: one.model.span.start)
                best.run = run
                waiting[run.call.name].remove(best)
            else:
                left.append(run)
        runs = left
    return runs


def _resume(tree: Tree, asked: list[_Asked], unasked: list[ToolRun]) -> None:
    """A call that waited for approval has a second span if it got it. That one takes its place."""
    for run in [*(one.run for one in asked if one.run), *unasked]:
        if is_paused(tree, run.span):
            run.call.result, run.call.error = None, _NOT_FINISHED
    for one in asked:
        for run in list(unasked):
            if not one.run or one.run.call.error != _NOT_FINISHED:
                break
            if _continues(one.run, run):
                one.run = run
                unasked.remove(run)


def _continues(paused: ToolRun, run: ToolRun) -> bool:
    if run.call.name != paused.call.name or run.span.start < paused.span.end:
        return False
    if run.call.id and paused.call.id:
        return run.call.id == paused.call.id
    return (run.call.arguments, run.raw_input) == (paused.call.arguments, paused.raw_input)


def _shows_every_call(
    tree: Tree, models: list[ModelCall], asked: list[_Asked], runs: list[ToolRun]
) -> bool:
    if not models:
        return bool(runs)
    traces_tools = bool(runs or tree.having("agent"))
    askers = {one.model for one in asked}
    for model in models:
        if model in askers or model.span.error:
            continue
        if _ASKS_FOR_TOOLS.search(model.finish):
            # The names are not recorded, so the tools' own spans must give them.
            later = (other.span.start for other in models if other.span.start >= model.span.end)
            until = next((start for start in later if start > model.span.start), float("inf"))
            if not any(model.span.start <= run.span.start <= until for run in runs):
                return False
        elif not (model.answered or model.finish or traces_tools):
            return False
    return True


def _as_it_ran(asked: _Asked, run: ToolRun) -> ToolCall:
    call = run.call
    call.id = call.id or asked.call.id
    if call.arguments is None or run.was_given(asked.call.arguments):
        call.arguments = asked.call.arguments
    return call


def _without_spans(
    calls: list[ToolCall], model: ModelCall, tree: Tree, models: list[ModelCall]
) -> None:
    """The tool does not exist, was not run, or is not traced. The next request tells which."""
    for call in calls:
        if response := _response_to(call, models[models.index(model) + 1 :]):
            call.result, call.error = response.result, response.error
    handoff = handoff_made(tree, model, calls)
    scopes = {span.scope for span in tree.spans if span.role in ("tool", "agent")}
    traces_tools = any(span.scope in scopes for span in model.spans)
    for call in calls:
        if call is handoff:
            continue
        is_answered = call.result is not None or bool(call.error)
        if model.offered and call.name not in model.offered:
            _fail(call, "there is no such tool")
        elif (
            TURNED_DOWN.match(str(call.result))
            or needs_a_span(tree, model, call, is_answered=is_answered)
            or (traces_tools and not (is_answered and model.offered))
        ):
            _fail(call, "it was not run")


def _fail(call: ToolCall, why: str) -> None:
    call.result, call.error = None, call.error or call.result or why


def _response_to(wanted: ToolCall, later: list[ModelCall]) -> ToolCall | None:
    for model in later:
        for call in reversed(calls_in(model.sent or [])):
            same = (call.name, call.id, call.arguments) == (
                wanted.name,
                wanted.id,
                wanted.arguments,
            )
            if same and (call.result is not None or call.error):
                return call
    return None


def _in_steps(runs: list[ToolRun], silent: list[ModelCall]) -> list[tuple[int, object, ToolCall]]:
    """Runs are one step if they overlap, or follow one model response that is not recorded."""
    placed: list[tuple[int, object, ToolCall]] = []
    first: ToolRun | None = None
    for run in runs:
        span = run.span
        before = next((m for m in reversed(silent) if m.span.start <= span.start), None)
        if not first or span.start >= first.span.end or span.parent_id != first.span.parent_id:
            first = run
        was_asked = before and _ASKS_FOR_TOOLS.search(before.finish)
        placed.append((span.start, before if was_asked else first, run.call))
    return placed


def _only_in_histories(
    tree: Tree, models: list[ModelCall], known: list[ToolCall]
) -> list[tuple[int, object, ToolCall]]:
    """Calls of this turn that a later request mentions, and whose own spans were dropped."""
    names = {call.name for call in known}
    placed: list[tuple[int, object, ToolCall]] = []
    for model in models:
        new = [call for call in calls_in(_this_turn(model.sent or [])) if call.name not in names]
        for call in new:
            if TURNED_DOWN.match(str(call.result)) or needs_a_span(
                tree, model, call, is_answered=True
            ):
                _fail(call, "it was not run")
        placed += [(model.span.start - 1, (model, call.step), call) for call in new]
        names.update(call.name for call in new)
    return placed


def _this_turn(messages: list[Message]) -> list[Message]:
    asked_at = [at for at, message in enumerate(messages) if message["role"] == "user"]
    return messages[asked_at[-1] :] if asked_at else []
