"""Cases that are valid and still unlikely to test what their author meant."""

import collections
import re
from collections.abc import Iterator

from evalflow.doctor.findings import Finding, warning
from evalflow.errors import CaseError, Problem, count, nearest
from evalflow.hashing import digest
from evalflow.planning.scoring_models import only_a_cosine
from evalflow.planning.suite import Suite
from evalflow.project.filling import build_messages
from evalflow.project.templates import Missing
from evalflow.records import Case, PromptUsed
from evalflow.records.message import message_text

_LONG_WORDS = 20
_MOST_TAGS_COMPARED = 500


def lint_cases(suite: Suite, prompt: PromptUsed | None) -> Iterator[Finding]:
    yield from _repeated_inputs(suite)
    yield from _given_away(suite, prompt)
    yield from _methods(suite)
    yield from _short_answers(suite)
    if blind := only_a_cosine(suite, range(len(suite.scorings))):
        yield Finding("hint", "only_a_cosine", Problem(blind.cause, blind.fix, suite.dataset.name))
    yield from _twin_tags(suite)


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())


def _sent(case: Case) -> list[object]:
    turns = [_plain(turn.input) for turn in case.turns or ()]
    files = [attachment.sha256 for attachment in case.attachments]
    texts = _plain(case.transcript) if case.input else case.vars, _plain(case.context_text)
    return [*texts, turns, files, case.simulated_user, case.tools]


def _recorded(case: Case) -> tuple[object, ...]:
    return case.actual_output, case.actual_tool_calls, case.actual_documents, case.actual_messages


def _repeated_inputs(suite: Suite) -> Iterator[Finding]:
    first: dict[str, Case] = {}
    for case in suite.dataset.cases:
        twin = first.setdefault(digest(_sent(case)), case)
        # Several recorded answers to one question are the point of a labelled set.
        if twin is case or _recorded(twin) != _recorded(case):
            continue
        mine, theirs = ({_plain(text) for text in c.references} for c in (case, twin))
        other = f'"{twin.id}" (line {twin.line})'
        if mine and theirs and mine.isdisjoint(theirs):
            fix = "Settle on one answer, or list both as expected outputs of one case."
            yield warning(
                "conflicting_answers",
                suite.problem(
                    case, f"has the same input as {other}, and a conflicting answer", fix
                ),
            )
        else:
            fix = "Remove one, or give one case the methods of both."
            yield warning(
                "duplicate_input",
                suite.problem(case, f"has a duplicate input, the same as {other}", fix),
            )


def _given_away(suite: Suite, prompt: PromptUsed | None) -> Iterator[Finding]:
    body = prompt.text if prompt else ""
    shared = _plain(body)
    answers = {_plain(text) for case in suite.dataset.cases for text in case.references}
    # A prompt that holds several answers is a list of labels or a knowledge base. It gives an
    # answer away only by holding the question too.
    is_reference = sum(answer in shared for answer in answers) > 1
    for case in suite.dataset.cases:
        leaks = not is_reference or _plain(case.input_text) in shared
        # The context is meant to hold the answer; so is the input of an extraction.
        bare = Case(case.id, " " if case.task_type == "extraction" else case.input, vars=case.vars)
        if not case.input:
            continue  # Any of its vars may be a context.
        try:
            sent = _plain(
                " ".join(map(message_text, build_messages(bare, prompt if leaks else None)))
            )
        except CaseError:
            continue
        if any(_is_told(_plain(text).rstrip("."), sent, case) for text in case.references):
            cause = "the expected answer is given away in the prompt or the input"
            yield warning(
                "answer_given_away",
                suite.problem(case, cause, "A model can pass by copying it. Reword it."),
            )


def _is_told(answer: str, sent: str, case: Case) -> bool:
    if not answer or answer not in sent:
        return False
    word = rf"(?<!\w){re.escape(answer)}(?!\w)"
    if re.search(rf"answer(?: is|:)\W*{word}(?!\W*or\b)", sent):
        return True
    # A label among its alternatives, as in "urgent or normal", gives nothing away.
    is_choice = re.search(rf"(\bor|,|/|\|)\W*{word}|{word}\W*(,|/|\||or\b)", sent)
    is_label = len(answer.split()) < 3 and (is_choice or case.task_type == "classification")
    return len(answer) > 3 and not is_label and re.search(word, sent) is not None


def _methods(suite: Suite) -> Iterator[Finding]:
    for case, scoring in zip(suite.dataset.cases, suite.scorings, strict=True):
        for method in scoring.methods:
            try:
                skipped = method.is_skipped(case)
            except Missing:
                continue
            if skipped and not scoring.turns and method.scorer.case_key != "tools":
                key = method.scorer.case_key or method.scorer.key_option
                cause = f'{method.name} is skipped, because "{key}" is empty'
                yield warning(
                    "skipped_method",
                    suite.problem(case, cause, "Fill it in, or remove the method."),
                )
            elif (
                method.scorer.method == "exact_match" and method.needs_expected and case.references
            ):
                shortest = min(case.references, key=len)
                if len(shortest.split()) > _LONG_WORDS or len(shortest) > 200:
                    fix = "One other word fails it. Use meaning, similar or json_match."
                    yield warning(
                        "long_exact_match",
                        suite.problem(case, "exact_match is used on a long text", fix),
                    )


def _short_answers(suite: Suite) -> Iterator[Finding]:
    """A hint and no warning: the project works as it did, and its baseline depends on that."""
    from evalflow.scorers.builtin.auto import pick_for

    short = sum(
        scoring.has_default_cosine
        and bool(case.references)
        and not pick_for(case).scorer.uses_embedding
        for case, scoring in zip(suite.dataset.cases, suite.scorings, strict=True)
    )
    if short:
        cause = (
            f"the default, embedding_similarity, scores {count(short, 'case')} with a short "
            "expected answer, and it often fails a right answer that comes as a sentence"
        )
        fix = "Set eval.default_methods: [auto], then run `evalflow eval --save-baseline`."
        yield Finding("hint", "auto_fits_better", Problem(cause, fix, suite.dataset.name))


def _twin_tags(suite: Suite) -> Iterator[Finding]:
    uses = collections.Counter(tag for case in suite.dataset.cases for tag in case.tags)
    commoner: dict[str, str] = {}
    for tag, number in uses.most_common(_MOST_TAGS_COMPARED):
        folded = re.sub(r"[\W_]+", "", tag.casefold()).removesuffix("s")
        # "v1" and "v2" are different on purpose.
        alike = [
            other for other in commoner if re.sub(r"\D", "", other) == re.sub(r"\D", "", folded)
        ]
        anagram = next(
            (o for o in alike if len(o) > 4 and o[0] == folded[:1] and sorted(o) == sorted(folded)),
            None,
        )
        if twin := anagram or nearest(folded, alike, 0.88):
            cause = f'the tag "{tag}" ({count(number, "case")}) is nearly "{commoner[twin]}"'
            yield warning(
                "twin_tags",
                Problem(cause, "Use one spelling, or --tag will miss cases.", suite.dataset.name),
            )
        commoner.setdefault(folded, tag)
