"""Methods that check the tools that were called."""

import collections
import functools
import json
import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator

from evalflow.errors import CaseError, count
from evalflow.records import EPSILON, Case, Score, ToolCall
from evalflow.scorers.base import Scorer, Templates, first_few
from evalflow.scorers.builtin.calls.arguments import ArgumentRules, check_matchers, with_templates
from evalflow.scorers.builtin.calls.comparison import NOT_JSON, Comparison, Outcome
from evalflow.scorers.builtin.calls.names import check_spelling, is_named, spelling_warning
from evalflow.scorers.trial import Trial
from evalflow.transcripts.expected import read_expected_calls

_ExpectedCalls = list[dict[str, Any]] | None


def _expected_calls(value: Any) -> _ExpectedCalls:
    if value is None:
        return None
    calls = read_expected_calls(value)
    check_matchers(calls)
    return [with_templates(call) for call in calls]


def _not_empty(names: Any) -> Any:
    if names in ([], "") or (isinstance(names, list) and "" in names):
        raise ValueError("names no tool\nName one, or leave the option out to mean every tool.")
    return names


_Names = Annotated[Templates | None, BeforeValidator(_not_empty)]


class _ToolScorer(Scorer):
    reads = ("tool_calls",)


class ToolCalls(_ToolScorer, method="tool_calls"):
    """How much of the expected calls was made, under the best pairing. 1 only if all is right."""

    key_option = "calls"
    case_key = "expected_tool_calls"

    calls: Annotated[
        _ExpectedCalls, PlainValidator(_expected_calls, json_schema_input_type=list[Any] | None)
    ] = None
    order: Literal["any", "in_order"] = "any"
    allow_extra: bool = True
    allow_extra_arguments: bool = True
    only: _Names = None
    ignore: Templates = []
    ignore_failed: bool = True
    loose_text: bool = False

    def check_case(self, case: Case) -> None:
        expected = self._expected(case)
        if self.calls is None:
            check_matchers(expected)
        check_spelling(self.only or [], case.tools)
        if all(is_named(pattern, self.ignore) for pattern in self.only or ["*"]):
            raise ValueError('ignores every tool, so it cannot fail\nChange "ignore".')
        if self.allow_extra and expected and not any(self._counts(c["name"]) for c in expected):
            raise ValueError(
                'has none of the expected calls left after "only" and "ignore"\n'
                'Fix the names. To check that no such tool is called, set "allow_extra": false.'
            )

    def score(self, trial: Trial) -> Score:
        expected, calls = self._expected(trial.case), trial.tool_calls
        comparison = Comparison(
            expected={at: call for at, call in enumerate(expected) if self._counts(call["name"])},
            calls={
                at: call
                for at, call in enumerate(calls)
                if self._counts(call.name) and not (self.ignore_failed and call.error is not None)
            },
            rules=ArgumentRules(self.allow_extra_arguments, self.loose_text),
            in_order=self.order == "in_order",
            allow_extra=self.allow_extra,
        )
        outcome = comparison.outcome(unknown_is_right=False)
        if outcome.score == 1 and comparison.expected:
            return Score(1.0, f"made {count(len(comparison.expected), 'call')} as expected")
        if outcome.score == 1:
            return Score(1.0, "made no call, as expected", warning=self._doubt(expected, calls))
        score = Score(outcome.score)
        if any(isinstance(call.arguments, str) for call in comparison.calls.values()):
            score.passed = False
        if unknown := [call for call in comparison.calls.values() if call.arguments is None]:
            at_worst, outcome = outcome.score, comparison.outcome(unknown_is_right=True)
            bar = (1.0 if self.threshold is None else self.threshold) - EPSILON
            if outcome.score == 1 or (score.passed is None and at_worst < bar <= outcome.score):
                wanted = {call["name"] for call in expected if "arguments" in call}
                raise _unknown_arguments(next(c for c in unknown if c.name in wanted))
        score.reason, score.details = _reason(outcome, expected, calls), _details(outcome, expected)
        return score

    def _expected(self, case: Case) -> list[dict[str, Any]]:
        return (case.expected_tool_calls or []) if self.calls is None else self.calls

    def _counts(self, name: str) -> bool:
        return is_named(name, self.only or ["*"]) and not is_named(name, self.ignore)

    def _doubt(self, expected: list[dict[str, Any]], calls: list[ToolCall]) -> str | None:
        seen = [call["name"] for call in expected] + [call.name for call in calls]
        return spelling_warning(self.only or [], seen)


def _reason(outcome: Outcome, expected: list[dict[str, Any]], calls: list[ToolCall]) -> str:
    faults = [f"{calls[entry['call']].name}: {entry['why']}" for entry in outcome.wrong]
    for name, number in collections.Counter(expected[at]["name"] for at in outcome.missing).items():
        made = [call for call in calls if call.name == name]
        wanted = sum(call["name"] == name for call in expected)
        if not made:
            faults.append(f"{name}: not called")
        elif error := next((call.error for call in made if call.error is not None), None):
            faults.append(f"{name}: the call failed: {error[:80]}")
        elif len(made) < wanted:
            faults.append(f"{name}: called {count(len(made), 'time')}, expected {wanted}")
        else:
            faults.append(f"{name}: {count(number, 'call')} missing at the expected place")
    for at in outcome.unexpected:
        why = NOT_JSON if isinstance(calls[at].arguments, str) else "a call was not expected"
        faults.append(f"{calls[at].name}: {why}")
    return first_few(faults)


def _details(outcome: Outcome, expected: list[dict[str, Any]]) -> dict[str, Any]:
    details = {
        "missing": outcome.missing,
        "unexpected": outcome.unexpected,
        "wrong": outcome.wrong,
        # As plain JSON, without the types that options and datasets are read into.
        "expected": json.loads(json.dumps([expected[at] for at in outcome.missing], default=str)),
    }
    return {key: value for key, value in details.items() if value}


class NoToolCalls(_ToolScorer, method="no_tool_calls"):
    """1 when no tool of `names` was called. An attempt that failed counts as a call."""

    instant = True

    names: _Names = None

    def check_case(self, case: Case) -> None:
        check_spelling(self.names or [], case.tools)

    def score(self, trial: Trial) -> Score:
        calls = trial.tool_calls
        found = [at for at, call in enumerate(calls) if is_named(call.name, self.names or ["*"])]
        if found:
            reason = first_few(f"{calls[at].name}: must not be called" for at in found)
            return Score(0.0, reason, details={"unexpected": found})
        if not self.names:
            return Score(1.0, "called no tool")
        reason = f"did not call {', '.join(self.names)}"
        return Score(1.0, reason, warning=spelling_warning(self.names, [c.name for c in calls]))


class MaxToolCalls(_ToolScorer, method="max_tool_calls"):
    """1 when at most `max` calls were made, failed ones included."""

    instant = True

    max: Annotated[int, Field(ge=0)]

    def score(self, trial: Trial) -> Score:
        made = len(trial.tool_calls)
        return Score(
            float(made <= self.max), f"made {count(made, 'call')}; the limit is {self.max}"
        )


class ValidToolCalls(_ToolScorer, method="valid_tool_calls"):
    """1 when every call, failed or not, names one of the case's tools and fits its schema."""

    case_key = "tools"

    def check_case(self, case: Case) -> None:
        for tool in case.tools or []:
            if tool.parameters and (fault := _schema_fault(json.dumps(tool.parameters))):
                raise ValueError(f"cannot check {tool.name}: its schema {fault}")

    def score(self, trial: Trial) -> Score:
        from evalflow.scorers.builtin.schemas import errors_against

        tools, calls = {tool.name: tool for tool in trial.case.tools or []}, trial.tool_calls
        faults: dict[int, str] = {}
        unknown = None
        for at, call in enumerate(calls):
            if call.name not in tools:
                faults[at] = "there is no such tool"
            elif not isinstance(call.arguments, dict | None):
                faults[at] = NOT_JSON
            elif schema := tools[call.name].parameters:
                if call.arguments is None:
                    unknown = unknown or call
                elif errors := errors_against(schema, call.arguments):
                    faults[at] = "; ".join(re.sub(r"^\$(\.|: )", "", error) for error in errors)
        if faults:
            reason = first_few(f"{calls[at].name}: {why}" for at, why in faults.items())
            return Score(0.0, reason, details={"unexpected": list(faults)})
        if unknown:
            raise _unknown_arguments(unknown)
        return Score(1.0, f"made {count(len(calls), 'call')}, and none is invalid")


@functools.lru_cache(maxsize=256)
def _schema_fault(schema_text: str) -> str | None:
    """Cached, since many cases share their tools and checking a schema is slow."""
    from evalflow.scorers.builtin.schemas import check_schema

    try:
        check_schema(json.loads(schema_text))
    except ValueError as error:
        return str(error)
    return None


def _unknown_arguments(call: ToolCall) -> CaseError:
    return CaseError(
        f"the arguments of {call.name} were not reported, so they cannot be checked",
        'Report each call with its "arguments". Under `trace: true`, have the instrumentation '
        "record content.",
    )
