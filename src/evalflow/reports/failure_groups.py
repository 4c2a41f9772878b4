"""A run's failures, grouped by what they share. Every report takes its groups from here."""

import collections
import heapq
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from evalflow.errors import count
from evalflow.records import Draw, Reason, Result, Run, Score
from evalflow.reports.step_marks import call_details

_LABEL, _TITLE, _COMPARED = 60, 160, 2000
# In a reason, numbers are measurements, unless they are in a quoted text.
_MEASUREMENT = re.compile(r'"[^"]*"|((?<![\w.])\d+(?:[.,]\d+)*)')
# In an error, a word with a digit is a time or an id, unless it is an HTTP status.
_DETAIL = re.compile(r"\b[45]\d\d\b(?![.\w-])|((?<![\w-])(?=[\w-]*\d)[\w-]+(?:\.\d+)*)")
_VARYING = {"reason": _MEASUREMENT, "error": _DETAIL}

# A kind of group, and a text that says what its cases share.
_Trait = tuple[str, str]


@dataclass(frozen=True, slots=True)
class FailureGroup:
    """Two or more cases. `reason` names them in the verdict, or is None if no reason does."""

    kind: str
    title: str
    results: list[Result]
    reason: Reason | None

    @property
    def heading(self) -> str:
        return f"{count(len(self.results), 'case')}: {self.title}"

    @property
    def example(self) -> Result:
        return self.results[0]

    @property
    def ids(self) -> list[str]:
        return [result.case.id for result in self.results]


def failure_groups(run: Run) -> list[FailureGroup]:
    """Each reason's groups, largest first, and then those of the failures that do not block.

    A case is in one group at most. What a change broke is never mixed with known failures.
    """
    left = {r.case.id: r for r in run.results if r.status in ("fail", "error") and r.draws}
    if len(left) < 2:
        return []
    plain = _plain_tags(run)

    def tags(result: Result) -> Iterator[_Trait]:
        return (("tag", f"tagged {tag}") for tag in result.case.tags if tag not in plain)

    groups = []
    for reason in (*run.verdict.reasons, None):
        results = [left.pop(id_) for id_ in (reason.cases if reason else list(left)) if id_ in left]
        found: list[FailureGroup] = []
        # From the trait that says most about a failure to the one that says least.
        for traits_of in (_causes, _reasons, tags):
            taken, results = _take_groups(results, traits_of, reason)
            found += taken
        groups += sorted(found, key=lambda group: -len(group.results))
    return groups


def _plain_tags(run: Run) -> set[str]:
    """Tags that explain nothing, since cases without them fail as often."""
    if len(run.results) != run.total:
        return set()
    failed = [result for result in run.results if result.status in ("fail", "error")]
    cases = collections.Counter(tag for result in run.results for tag in result.case.tags)
    failures = collections.Counter(tag for result in failed for tag in result.case.tags)
    if len(failed) == run.total:
        return {tag for tag in cases if cases[tag] == run.total}
    return {tag for tag in cases if failures[tag] * run.total <= len(failed) * cases[tag]}


def title_of_the_rest(run: Run) -> str:
    """For the groups that no reason names. They may be behind a reason that names no case."""
    may_block = run.status == "error" or any(not reason.cases for reason in run.verdict.reasons)
    return "Other failures" if may_block else "Failures that do not block"


def groups_data(run: Run) -> dict[str, Any]:
    """The JSON report's field. A run with no group has none."""
    groups = [
        {"kind": g.kind, "title": g.title, "rule": g.reason and g.reason.rule, "cases": g.ids}
        for g in failure_groups(run)
    ]
    return {"failure_groups": groups} if groups else {}


def _take_groups(
    results: list[Result], traits_of: Callable[[Result], Iterator[_Trait]], reason: Reason | None
) -> tuple[list[FailureGroup], list[Result]]:
    """The groups, and the results in none. A case with several traits joins the largest group."""
    texts: dict[tuple[str, ...], dict[int, str]] = collections.defaultdict(dict)
    for at, result in enumerate(results):
        for kind, text in traits_of(result):
            texts[kind, _without_details(kind, text)][at] = text
    queue = [(-len(members), order, key) for order, (key, members) in enumerate(texts.items())]
    heapq.heapify(queue)
    groups = []
    taken: set[int] = set()
    while queue and queue[0][0] <= -2:
        size, order, key = heapq.heappop(queue)
        members = texts[key] = {at: text for at, text in texts[key].items() if at not in taken}
        if len(members) < -size:
            heapq.heappush(queue, (-len(members), order, key))
            continue
        taken.update(members)
        title = _title(key[0], list(dict.fromkeys(members.values())))
        groups.append(FailureGroup(key[0], title, [results[at] for at in members], reason))
    return groups, [result for at, result in enumerate(results) if at not in taken]


def _without_details(kind: str, text: str) -> str:
    if kind not in _VARYING or len(text) > _COMPARED:
        return text
    return _VARYING[kind].sub(lambda found: "\0" if found[1] else found[0], text)


def _title(kind: str, texts: Sequence[str]) -> str:
    """The text of all members, with "..." for each detail that is not the same in all of them."""
    title = texts[0]
    if texts[1:]:
        columns = zip(*(_VARYING[kind].findall(text) for text in texts), strict=False)
        is_shared = (len(set(column)) == 1 for column in columns)
        title = _VARYING[kind].sub(lambda m: m[0] if next(is_shared, False) else "...", title)
    title = " ".join(title.split())
    return title if len(title) <= _TITLE else f"{title[:_TITLE]}..."


def _causes(result: Result) -> Iterator[_Trait]:
    draw = result.shown
    # Withheld errors and reasons all read alike, and a label would tell what the output was.
    if draw.kept == "none":
        return
    if draw.error:
        yield "error", draw.error
        return
    for field, accepted in (result.labels or {}).items():
        given = (draw.labels or {}).get(field)
        if accepted and given and given not in accepted:
            yield "label", f"{field and f'{field}: '}{accepted[0]} became {given}"
    for score in draw.scores:
        if score.passed is False:
            yield from _wrong_label(result, draw, score)
            yield from _tool_faults(draw, score)


def _wrong_label(result: Result, draw: Draw, score: Score) -> Iterator[_Trait]:
    """Without a classification metric, a short text that `exact_match` wants is a label."""
    if score.method != "exact_match" or draw.kept != "whole" or not result.case.references:
        return
    expected = result.case.references[0]
    given = ((draw.output or "") if score.transformed is None else score.transformed).strip()
    are_labels = all(0 < len(text) <= _LABEL and "\n" not in text for text in (expected, given))
    # The method may have been negated, or given another value than the expected output.
    if are_labels and given != expected and score.reason.startswith(f'expected "{expected}", '):
        yield "label", f"{expected} became {given}"


def _tool_faults(draw: Draw, score: Score) -> Iterator[_Trait]:
    if score.method not in ("tool_calls", "no_tool_calls") or not score.details or not draw.reply:
        return
    turns = draw.reply.turns
    calls = (turns[score.turn - 1] if turns and score.turn else draw.reply).tool_calls or []
    names = [call.name for call in calls]
    for call in call_details(score).get("expected", ()):
        if call["name"] not in names:
            yield "missing_tool", f"{call['name']} was not called"
    how = "must not be" if score.method == "no_tool_calls" else "that call was not expected"
    for at in call_details(score).get("unexpected", ()):
        if at < len(names):
            yield "forbidden_tool", f"{names[at]} was called, and {how}"


def _reasons(result: Result) -> Iterator[_Trait]:
    draw = result.shown
    for score in draw.scores if draw.kept != "none" else ():
        if score.passed is False:
            yield "reason", f"{score.name}: {score.reason or 'failed'}"
