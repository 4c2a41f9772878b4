"""How a test's assertions add up: its threshold, and its assert-sets."""

from collections.abc import Callable
from typing import Any

from evalflow.datasets.spellings import number_twins
from evalflow.migration.adapters.code_files import CannotMove
from evalflow.migration.assertions.judged import JUDGED
from evalflow.migration.assertions.plain import Method
from evalflow.migration.assertions.single import OneAssertion

# Reports what cannot move, with the assertion that it is about, and gives a `todo` method.
Todo = Callable[[CannotMove, Any], Method]
_CODE = ("javascript", "python")


def eval_config(
    asserts: list[Any], threshold: Any, one: OneAssertion, todo: Todo
) -> dict[str, Any]:
    if threshold is None and len(asserts) == 1 and _has_own_threshold(asserts[0]):
        asserts, threshold = asserts[0]["assert"], asserts[0]["threshold"]
    if threshold is not None and not _is_share(threshold):
        error = CannotMove(f"the threshold {threshold!r} is not from 0 to 1", "Fix it.")
        return {"methods": [todo(error, None)]}
    by_score = threshold is not None
    costly = [a for a in asserts if _has_own_threshold(a) and not _is_free(a)]
    if not by_score and len(costly) == 1 and _is_share(costly[0]["threshold"]):
        one.note(
            "Beside an assert-set with a threshold, the other assertions of the test became "
            "must_pass, so one failure of theirs blocks the run."
        )
        others = _methods([a for a in asserts if a is not costly[0]], False, one, todo)
        methods = _methods(costly[0]["assert"], True, one, todo)
        methods += [{**m, "weight": 0, "must_pass": bool(m.get("weight", 1))} for m in others]
        threshold = costly[0]["threshold"]
    else:
        methods = _methods(asserts, by_score, one, todo)
    if not any(method.get("weight", 1) for method in methods):
        if any(method.get("must_pass") for method in methods):
            error = CannotMove("an assert-set has no assertion that counts", "Remove it.")
            return {"methods": [todo(error, costly[0])]}
        one.note("A test with no assertion that counts is now unscored. promptfoo passed it.")
        methods = []
    config = {"methods": number_twins(methods) or [{"method": "none"}]}
    return {**config, **({"pass_rule": "all"} if threshold is None else {"threshold": threshold})}


def _methods(asserts: list[Any], by_score: bool, one: OneAssertion, todo: Todo) -> list[Method]:
    methods = []
    for assertion in asserts:
        try:
            if _is_set(assertion):
                methods += _of_a_set(assertion, by_score, one, todo)
                continue
            methods.append(one.method(assertion, by_score=by_score))
        except CannotMove as error:
            methods.append(todo(error, assertion))
    return methods


def _of_a_set(group: Method, by_score: bool, one: OneAssertion, todo: Todo) -> list[Method]:
    weight = group.get("weight", 1)
    if type(weight) not in (int, float) or weight < 0:
        raise CannotMove("an assert-set's weight is not a number from 0 up", "Fix it.")
    if by_score:
        members = _methods(group["assert"], True, one, todo)
        total = sum(member.get("weight", 1) for member in members)
        if not total:
            raise CannotMove("an assert-set has no assertion that counts", "Remove it.")
        return [{**m, "weight": weight * m.get("weight", 1) / total} for m in members]
    # Whatever its weight, a set that fails makes its test fail.
    if not _has_own_threshold(group):
        return _methods(group["assert"], False, one, todo)
    if not _is_free(group) or not _is_share(group["threshold"]):
        fix = "Give each such set a test of its own, and a threshold from 0 to 1."
        raise CannotMove("this assert-set cannot have a threshold of its own here", fix)
    members = _methods(group["assert"], True, one, todo)
    if failed := [member for member in members if member["method"] == "todo"]:
        return failed
    method = {"method": "method_group", "threshold": group["threshold"]}
    name = {"name": str(group["metric"])} if group.get("metric") else {}
    return [{**method, "methods": number_twins(members), **name}]


def _is_set(assertion: Any) -> bool:
    is_set = isinstance(assertion, dict) and assertion.get("type") == "assert-set"
    return is_set and isinstance(assertion.get("assert"), list)


def _has_own_threshold(assertion: Any) -> bool:
    return _is_set(assertion) and assertion.get("threshold") is not None


def _is_free(group: Method) -> bool:
    """Whether its members need no judge, no model and no process, so a plugin can run them."""
    return all(
        isinstance(member, dict)
        and not member.get("transform")
        and str(member.get("type")).removeprefix("not-") not in (*JUDGED, *_CODE, "similar")
        for member in group["assert"]
    )


def _is_share(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value <= 1
