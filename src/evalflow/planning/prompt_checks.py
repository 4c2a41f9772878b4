"""What keeps a case from being sent under a prompt, or without one."""

from collections.abc import Iterator, Sequence

from evalflow.errors import CaseError, Problem, SetupError
from evalflow.planning.suite import Suite
from evalflow.project.filling import MadePrompt, build_messages, fill, names_used
from evalflow.project.templates import Missing, case_value
from evalflow.providers.base import Provider
from evalflow.records import Case, PromptUsed

_NO_PROMPT = "this case has only vars, and there is no prompt to put them in"


def unfilled_references(
    suite: Suite, prompt: PromptUsed | None, cases: Sequence[Case]
) -> Iterator[Problem]:
    if isinstance(prompt, MadePrompt):
        for case in cases:
            if isinstance(made := prompt.made.get(case.id), CaseError):
                yield suite.problem(case, made.problems[0].cause, made.problems[0].fix)
    if prompt is None or prompt.engine == "code":
        return
    names = set(names_used(prompt)) - {"input", "context"}
    if suite.dataset.no_input_column and not _reads_vars(prompt, cases):
        yield suite.dataset.no_input_column
        return
    for case in cases:
        lacking = [] if prompt.engine or prompt.undefined == "empty" else list(_lacks(case, names))
        for missing in lacking:
            cause = f"the prompt uses {{{{{missing.name}}}}}, which this case lacks"
            yield suite.problem(case, cause, missing.fix)
        if not lacking and (prompt.engine or not case.input):
            try:
                fill(prompt, case)
            except CaseError as error:
                yield suite.problem(case, error.problems[0].cause, error.problems[0].fix)


def _lacks(case: Case, names: set[str]) -> Iterator[Missing]:
    for name in names:
        try:
            case_value(case, name)
        except Missing as missing:
            yield missing


def _reads_vars(prompt: PromptUsed, cases: Sequence[Case]) -> bool:
    names = set(names_used(prompt))
    names |= {name.partition(".")[0] for name in names}
    return "vars" in names or not cases or any(names & case.vars.keys() for case in cases)


def unsendable_prompts(
    suite: Suite, prompt: PromptUsed | None, cases: Sequence[Case], provider: Provider
) -> Iterator[Problem]:
    """The provider must have been prepared."""
    is_new_kind = prompt is not None and bool(prompt.messages or prompt.engine or prompt.role)
    for case in cases:
        if case.input and not is_new_kind:
            continue
        try:
            if not case.input:
                _check_only_vars(case, prompt, provider)
        except SetupError as error:
            if suite.dataset.no_input_column:
                yield suite.dataset.no_input_column
                return
            yield suite.problem(case, error.problems[0].cause, error.problems[0].fix)
            continue
        try:
            if provider.is_model:
                _check_messages(case, prompt, provider)
        except SetupError as error:
            yield suite.problem(case, error.problems[0].cause, error.problems[0].fix)


def _check_only_vars(case: Case, prompt: PromptUsed | None, provider: Provider) -> None:
    if provider.is_model and prompt is None:
        raise SetupError(_NO_PROMPT, 'Name one with eval.prompt, or give the case an "input".')
    provider.check_only_vars(case, has_prompt=prompt is not None)


def _check_messages(case: Case, prompt: PromptUsed | None, provider: Provider) -> None:
    try:
        messages = build_messages(case, prompt)
    except CaseError:
        return  # That is reported already.
    if not case.attachments and not any(message["content"] for message in messages):
        raise SetupError("the prompt is empty for this case", "Check the prompt and the vars.")
    provider.check_messages(messages)
