"""A project with its dataset and each case's methods: everything that no flag but -d changes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from evalflow.datasets.loading import Dataset, load_dataset
from evalflow.errors import Problem, SetupError
from evalflow.options import RunOptions
from evalflow.planning.option_checks import check_options
from evalflow.project.loading import Project, load_project
from evalflow.project.registry import load_plugins
from evalflow.providers.configured import Providers
from evalflow.records import Case
from evalflow.scorers.methods import MethodCatalog, Scoring

_ONLY_A_REFERENCE = re.compile(r"\s*\{\{\s*output\.[\w.\[\]-]+\s*\}\}\s*")


@dataclass(frozen=True)
class Suite:
    """`scorings` runs parallel to the dataset's cases. With `problems`, nothing may run."""

    project: Project
    providers: Providers
    dataset: Dataset
    scorings: tuple[Scoring, ...]
    problems: tuple[Problem, ...]

    @property
    def warnings(self) -> list[Problem]:
        return [*self.project.warnings, *self.dataset.warnings]

    def problem(self, case: Case, cause: str, fix: str = "") -> Problem:
        return Problem(cause, fix, self.dataset.place(case), case.id)


def project_for(options: RunOptions) -> Project:
    """A dataset and a provider, both named, need no evalflow.yaml."""
    return load_project(options.config, required=not (options.dataset and options.provider))


def load_suite(project: Project, options: RunOptions) -> Suite:
    return build_suite(project, read_dataset(project, options))


def read_dataset(project: Project, options: RunOptions) -> Dataset:
    check_options(options)
    settings, path = project.config.eval, project.dataset_path(options.dataset)
    columns: dict[str, str] = {str(role): name for role, name in settings.columns.items()}
    encoding, sheet = options.encoding or settings.encoding, options.sheet or settings.sheet
    dataset = load_dataset(path, {**columns, **options.columns}, encoding, sheet)
    # Not for eval.columns, which may be meant for the project's other datasets.
    if options.columns and dataset.is_own_format:
        cause = "--column does not apply: this file is in evalflow's own format, with fixed keys"
        dataset.problems.append(Problem(cause, "Drop it, or edit the file.", dataset.name))
    return dataset


def build_suite(project: Project, dataset: Dataset) -> Suite:
    plugin_problems = load_plugins(project.root, project.config.plugins)
    providers, catalog = Providers(project), MethodCatalog(project)
    in_config = catalog.problems()
    already_said = {problem.cause for problem in in_config}
    scorings: list[Scoring] = []
    in_cases: list[Problem] = []
    for case, config in zip(dataset.cases, dataset.configs, strict=True):
        try:
            scoring = catalog.scoring(config, case.task_type)
            in_cases += _case_problems(dataset, case, scoring)
        except SetupError as error:
            scoring = Scoring([])
            in_cases += [
                Problem(problem.cause, problem.fix, dataset.place(case), case.id)
                for problem in error.problems
                if problem.cause not in already_said
            ]
        scorings.append(scoring)
    in_dataset = sorted([*dataset.problems, *dict.fromkeys(in_cases)], key=_line)
    problems = (*project.problems, *plugin_problems, *providers.problems, *in_config, *in_dataset)
    return Suite(project, providers, dataset, tuple(scorings), problems)


def _line(problem: Problem) -> int:
    line = problem.place.rpartition(":")[2]
    return int(line) if line.isdecimal() else 0


def _case_problems(dataset: Dataset, case: Case, scoring: Scoring) -> Iterator[Problem]:
    for method in scoring.methods:
        for cause, fix in method.faults(case):
            yield Problem(cause, fix, dataset.place(case), case.id)
    if _ONLY_A_REFERENCE.fullmatch(case.context_text):
        cause = f"the context is {case.context_text.strip()}, but a context is not filled in"
        yield Problem(cause, "Write the text itself.", dataset.place(case), case.id)
    if case.references:
        return
    # A blank answer that leaves nothing to check is far more often a mistake than intended.
    skipped = [m.name for m in scoring.methods if m.needs_expected and m.is_skipped(case)]
    if skipped and dataset.how_to_map_expected:
        cause = f"{skipped[0]} needs expected outputs, and no column holds them"
        yield Problem(cause, dataset.how_to_map_expected, dataset.name)
    elif skipped and all(method.is_skipped(case) for method in scoring.methods):
        cause = f'"expected_output" is empty, and {skipped[0]} needs it'
        fix = 'Fill it in, or use a method that does not read it ("none" only records).'
        yield Problem(cause, fix, dataset.place(case), case.id)
