"""The whole project's check-up."""

import functools
from collections.abc import Iterator

from evalflow.analysis.setup_changes import setup_differences
from evalflow.datasets.loading import Dataset
from evalflow.doctor.cases import lint_cases
from evalflow.doctor.findings import Finding, warning
from evalflow.errors import Problem, RunStopped, SetupError, count
from evalflow.files.text import display
from evalflow.options import RunOptions
from evalflow.planning.plan import Plan
from evalflow.planning.planner import make_plan
from evalflow.planning.prompt_checks import unfilled_references
from evalflow.planning.scoring_models import find_entailment_engine, find_local_engine
from evalflow.planning.suite import Suite, build_suite
from evalflow.project import git
from evalflow.project.gitignore import add_entries, missing_entries
from evalflow.project.loading import Project
from evalflow.project.prompts import load_prompt, prompt_paths, prompt_under_test
from evalflow.project.suites import every_suite
from evalflow.records import PromptUsed
from evalflow.records.setup import SCORING_MODELS
from evalflow.store.database import FILE, FOLDER, Database


def lint_dataset(suite: Suite) -> list[Finding]:
    """What can be said of the cases whatever provider runs them."""
    prompt = _prompt(suite.project)
    unfilled = unfilled_references(suite, prompt, suite.dataset.cases)
    return [
        *(
            Finding("error", "valid", problem)
            for problem in dict.fromkeys([*suite.problems, *unfilled])
        ),
        *(warning("reading", problem) for problem in suite.warnings),
        *lint_cases(suite, prompt),
        *_ok(
            not suite.problems,
            "dataset",
            f"{suite.dataset.name}: {count(len(suite.dataset.cases), 'valid case')}",
        ),
    ]


def check_config(project: Project) -> list[Finding]:
    suites = [build_suite(own, Dataset(project.root, "")) for own in every_suite(project)]
    problems = dict.fromkeys(problem for suite in suites for problem in suite.problems)
    errors = [Finding("error", "valid", problem) for problem in problems]
    return errors or _ok(True, "config", f"{project.document.name} is valid")


def check_project(suite: Suite) -> tuple[list[Finding], Plan | None]:
    project = suite.project
    findings = [
        *_ok(not project.problems, "config", f"{project.document.name} is valid"),
        *lint_dataset(suite),
    ]
    said, plan = {finding.problem for finding in findings}, None
    try:
        plan = make_plan(suite, RunOptions(), dry=True)
    except SetupError as error:
        findings += [Finding("error", "valid", p) for p in error.problems if p not in said]
    else:
        findings += [_finding(plan, problem) for problem in plan.warnings if problem not in said]
        findings += [*_baseline(plan), *_local_models(plan)]
    return [*findings, *_prompts(project, findings), *_env_file(project), *_store(project)], plan


def once_each(findings: list[Finding]) -> list[Finding]:
    """Suites share a project, so they find much the same."""
    return list({(finding.level, finding.problem): finding for finding in findings}.values())


def _finding(plan: Plan, problem: Problem) -> Finding:
    if problem not in plan.unready:
        return warning("plan", problem)
    if problem.cause.endswith("is not set"):
        return warning("missing_key", problem)
    return Finding("error", "provider", problem)


def _ok(is_true: bool, check: str, text: str) -> list[Finding]:
    return [Finding("ok", check, Problem(text))] if is_true else []


def _prompt(project: Project) -> PromptUsed | None:
    try:
        reference = project.config.eval.prompt
        return prompt_under_test(project, reference, []) if reference else None
    except SetupError:
        return None  # The plan reports it.


def _prompts(project: Project, so_far: list[Finding]) -> Iterator[Finding]:
    names, said = (
        list(prompt_paths(project.prompts_folder)),
        {finding.problem for finding in so_far},
    )
    for name in names:
        try:
            load_prompt(project.prompts_folder, name)
        except SetupError as error:
            yield from (Finding("error", "prompt", p) for p in error.problems if p not in said)
    names += project.config.prompts.made_by
    sections = [project.config.eval, *project.config.suites.values()]
    in_suites = any(own.prompt or any(v.prompt for v in own.variants) for own in sections)
    if names and not (project.config.eval.prompt or in_suites):
        cause = "prompts exist, and none is under test: a change to them would go unchecked"
        yield warning(
            "prompt_unused",
            Problem(cause, f"Set eval.prompt: {names[0]}.", project.document.place("eval")),
        )


def _baseline(plan: Plan) -> Iterator[Finding]:
    project = plan.project
    path = project.baseline_path(plan.suite.dataset.path)
    place = display(path)
    if git.is_ignored(project.root, path) or ".evalflow" in path.parts:
        fix = "Move it out of the ignored folder (eval.baseline_file), or change .gitignore."
        yield warning(
            "baseline_ignored",
            Problem("the baseline is ignored by git, so CI will not see it", fix, place),
        )
    if plan.baseline is None:
        owner = ", ".join(filter(None, [project.suite, project.variant]))
        of_suite = f" for {owner}" if owner else ""
        yield from _ok(
            True, "baseline", f"no baseline yet{of_suite}, so runs are judged by the limits alone"
        )
        return
    unknown = sum(c.before is None or c.before.fingerprint != c.fingerprint for c in plan.cases)
    differences = setup_differences(plan.baseline.setup, plan.setup())
    stale = [
        *([f"{count(unknown, 'case')} new or changed"] if unknown else []),
        *([f"{count(len(plan.baseline.removed), 'case')} gone"] if plan.baseline.removed else []),
        *(f"another {difference.what}" for difference in differences),
    ]
    if stale:
        # An update leaves the other cases as they were drawn, under the earlier set-up.
        is_enough = all(difference.what in SCORING_MODELS for difference in differences)
        command = "baseline update" if is_enough else "eval --save-baseline"
        save = f"Run `evalflow {command}` and commit the file."
        yield warning(
            "baseline_stale", Problem(f"the baseline is stale: {', '.join(stale)}", save, place)
        )
    yield from _ok(not stale, "baseline", f"{place} is up to date")


def _local_models(plan: Plan) -> Iterator[Finding]:
    models = [("embedding", name) for name in plan.scoring_models.local_embeddings]
    if plan.scoring_models.entailment:
        models.append(("entailment", plan.scoring_models.entailment))
    for kind, model in models:
        try:
            if kind == "embedding":
                find_local_engine(plan.suite, model, offline=True)
            else:
                find_entailment_engine(plan.suite, offline=True)
        except SetupError as error:
            if "not been downloaded" in str(error):
                yield from _ok(True, kind, f"{model} will be downloaded on first use")
            else:
                yield Finding("error", kind, error.problems[0])


def _env_file(project: Project) -> Iterator[Finding]:
    path = project.root / ".env"
    if not path.is_file():
        return
    ignored, listed = (
        git.is_ignored(project.root, path),
        not missing_entries(project.root, [".env"]),
    )
    if ignored is False and listed:
        fix = "Run `git rm --cached .env`, and replace its keys if it was ever pushed."
        yield warning("env_not_ignored", Problem(".env is tracked by git", fix, display(path)))
    elif not ignored and not listed:
        problem = Problem(
            ".env is not ignored by git, so its keys could be committed",
            "Add it to .gitignore, or run `evalflow doctor --fix`.",
            display(path),
        )
        yield warning(
            "env_not_ignored", problem, functools.partial(add_entries, project.root, [".env"])
        )


def _store(project: Project) -> Iterator[Finding]:
    try:
        Database(project.root, create=False).close()
    except RunStopped as error:
        yield Finding("error", "store", error.problems[0])
    folder = project.root / FOLDER
    if folder.is_dir() and git.is_ignored(project.root, folder / FILE) is False:
        problem = Problem(
            "the store is not ignored by git", "Run `evalflow doctor --fix`.", display(folder)
        )
        yield warning(
            "store_not_ignored",
            problem,
            functools.partial(add_entries, project.root, [f"{FOLDER}/"]),
        )
