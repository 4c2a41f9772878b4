"""A project with its dataset and each case's methods: everything that no flag but -d changes."""

import dataclasses
import functools
from dataclasses import dataclass

from evalflow.datasets.attachments import hash_attachments
from evalflow.datasets.file_vars import read_file_vars
from evalflow.datasets.loading import Dataset, load_dataset
from evalflow.datasets.several_files import load_matching
from evalflow.errors import Problem, SetupError
from evalflow.files.patterns import is_pattern
from evalflow.options import RunOptions
from evalflow.planning import case_checks
from evalflow.planning.option_checks import check_options
from evalflow.planning.unchecked_expectations import (
    must_be_checked,
    unchecked_problems,
    unchecked_warnings,
)
from evalflow.project.loading import Project, load_project
from evalflow.project.registry import load_plugins
from evalflow.project.suites import every_suite, for_dataset, for_suite
from evalflow.project.variants import for_variant
from evalflow.providers.configured import Providers
from evalflow.records import Case
from evalflow.scorers.catalog import MethodCatalog
from evalflow.scorers.methods import Scoring


@dataclass(frozen=True)
class Suite:
    """`scorings` runs parallel to the dataset's cases. With `problems`, nothing may run."""

    project: Project
    providers: Providers
    dataset: Dataset
    scorings: tuple[Scoring, ...]
    problems: tuple[Problem, ...]
    # The suite's name in evalflow.yaml, or that of one of several files given with -d.
    name: str | None = None

    @property
    def warnings(self) -> list[Problem]:
        unchecked = unchecked_warnings(self.dataset, self.scorings)
        return [
            *self.project.warnings,
            *self.dataset.warnings,
            *([] if self.problems else unchecked),
        ]

    def problem(self, case: Case, cause: str, fix: str = "") -> Problem:
        return Problem(cause, fix, self.dataset.place(case), case.id)


def project_for(options: RunOptions) -> Project:
    """A dataset and a provider, both named, need no evalflow.yaml."""
    return load_project(options.config, required=not (options.dataset and options.provider))


def settings_for(project: Project, options: RunOptions) -> Project:
    """The project as the suite and the variant that the options mean see it. May raise."""
    project = _suite_settings(project, options)
    if options.variant and not project.variant:
        return for_variant(project, options.variant)
    return project


def _suite_settings(project: Project, options: RunOptions) -> Project:
    if project.suite or not (project.config.suites or options.suite):
        return project
    if options.suite:
        return for_suite(project, options.suite)
    if options.dataset:
        return for_dataset(project, project.dataset_path(options.dataset))
    only, *others = every_suite(project)
    if others:
        fix = f"Name one with `suite`: {', '.join(project.config.suites)}."
        raise SetupError("the project has several suites", fix, project.document.place("suites"))
    return only


def load_suite(project: Project, options: RunOptions) -> Suite:
    project = settings_for(project, options)
    return build_suite(project, read_dataset(project, options))


def read_dataset(project: Project, options: RunOptions) -> Dataset:
    dataset = read_cases(project, options)
    hash_attachments(dataset, dataset.folder, project.root)
    read_file_vars(dataset, dataset.folder, project.root)
    return dataset


def read_cases(project: Project, options: RunOptions) -> Dataset:
    """The dataset's own file, without the files that it names."""
    check_options(options)
    settings, path = project.config.eval, project.dataset_path(options.dataset)
    columns: dict[str, str] = {str(role): name for role, name in settings.columns.items()}
    encoding, sheet = options.encoding or settings.encoding, options.sheet or settings.sheet
    load = functools.partial(
        load_dataset,
        columns={**columns, **options.columns},
        encoding=encoding,
        sheet=sheet,
        may_lack_input=may_read_vars(project, options),
    )
    dataset = load_matching(path, load) if is_pattern(path) else load(path)
    # Not for eval.columns, which may be meant for the project's other datasets.
    if options.columns and dataset.is_own_format:
        cause = "--column does not apply: this file is in evalflow's own format, with fixed keys"
        dataset.problems.append(Problem(cause, "Drop it, or edit the file.", dataset.name))
    return dataset


def may_read_vars(project: Project, options: RunOptions) -> bool:
    """Whether a prompt or an application could make something of a table that has no input."""
    config = project.config
    has_prompt = options.prompt or config.eval.prompt or getattr(config.eval, "variants", None)
    types = {(entry or {}).get("type", name) for name, entry in config.providers.items()}
    return bool(has_prompt or types & {"python", "command", "http"})


def build_suite(project: Project, dataset: Dataset) -> Suite:
    plugin_problems = load_plugins(project.root, project.config.plugins)
    providers, catalog = Providers(project), MethodCatalog(project)
    in_config = catalog.problems()
    already_said = {problem.cause for problem in in_config}
    scorings: list[Scoring] = []
    in_cases: list[Problem] = []
    for case, config in zip(dataset.cases, dataset.configs, strict=True):
        try:
            turn_configs = dataset.turn_configs.get(case.id, ())
            scoring = catalog.scoring(case, config, turn_configs)
            if must_be_checked(project, dataset, case, scoring):
                scoring = catalog.scoring(case, config, turn_configs, checks_columns=True)
            in_cases += unchecked_problems(project, dataset, case, scoring)
            in_cases += case_checks.case_problems(dataset, with_tools(case, project), scoring)
        except SetupError as error:
            scoring = Scoring([])
            in_cases += [
                Problem(problem.cause, problem.fix, dataset.place(case), case.id)
                for problem in error.problems
                if problem.cause not in already_said
            ]
        scorings.append(scoring)
    in_cases += case_checks.methods_with_no_key(dataset, scorings)
    in_dataset = sorted([*dataset.problems, *dict.fromkeys(in_cases)], key=_line)
    problems = (*project.problems, *plugin_problems, *providers.problems, *in_config, *in_dataset)
    return Suite(project, providers, dataset, tuple(scorings), problems, project.suite)


def with_tools(case: Case, project: Project) -> Case:
    """The case with the project's tools, if it has none of its own.

    They are not kept in the case: like the prompt, they are part of the system under test.
    """
    tools = project.config.eval.tools
    return dataclasses.replace(case, tools=tools) if tools and case.tools is None else case


def _line(problem: Problem) -> int:
    line = problem.place.rpartition(":")[2]
    return int(line) if line.isdecimal() else 0
