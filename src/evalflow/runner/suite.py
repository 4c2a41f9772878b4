"""A project with its dataset and each case's methods: everything that no flag but -d changes."""

from dataclasses import dataclass, field

from evalflow.datasets.loading import Dataset, load_dataset
from evalflow.errors import Problem, SetupError
from evalflow.project.loading import Project
from evalflow.project.registry import load_plugins
from evalflow.providers.configured import Providers
from evalflow.records import Case
from evalflow.runner.options import Options
from evalflow.scorers.methods import Methods, Scoring


@dataclass
class Suite:
    """`scorings` runs parallel to the dataset's cases. With `problems`, nothing may run."""

    project: Project
    providers: Providers
    dataset: Dataset
    scorings: list[Scoring] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    @property
    def warnings(self) -> list[Problem]:
        return [*self.project.warnings, *self.dataset.warnings]

    def problem(self, case: Case, cause: str, fix: str = "") -> Problem:
        return Problem(cause, fix, self.dataset.place(case), case.id)


def read_dataset(project: Project, options: Options) -> Dataset:
    settings, path = project.config.eval, project.dataset_path(options.dataset)
    columns: dict[str, str] = {str(role): name for role, name in settings.columns.items()}
    encoding, sheet = options.encoding or settings.encoding, options.sheet or settings.sheet
    dataset = load_dataset(path, columns | options.columns, encoding, sheet)
    # Not for eval.columns, which may be meant for the project's other datasets.
    if options.columns and dataset.is_own_format:
        cause = "--column does not apply: this file is in evalflow's own format, with fixed keys"
        dataset.problems.append(Problem(cause, "Drop it, or edit the file.", dataset.name))
    return dataset


def load_suite(project: Project, dataset: Dataset) -> Suite:
    plugin_problems = load_plugins(project.root, project.config.plugins)
    suite = Suite(project, Providers(project), dataset)
    methods = Methods(project)
    in_config = methods.problems()
    already_said = {problem.cause for problem in in_config}
    in_cases = []
    for case, config in zip(dataset.cases, dataset.configs, strict=True):
        try:
            scoring = methods.scoring(config, case.task_type)
            in_cases += _case_problems(suite, case, scoring)
        except SetupError as error:
            scoring = Scoring([])
            in_cases += [
                suite.problem(case, p.cause, p.fix)
                for p in error.problems
                if p.cause not in already_said
            ]
        suite.scorings.append(scoring)
    in_dataset = sorted([*dataset.problems, *dict.fromkeys(in_cases)], key=_line)
    suite.problems = [
        *project.problems,
        *plugin_problems,
        *suite.providers.problems,
        *in_config,
        *in_dataset,
    ]
    return suite


def _line(problem: Problem) -> int:
    line = problem.place.rpartition(":")[2]
    return int(line) if line.isdecimal() else 0


def _case_problems(suite: Suite, case: Case, scoring: Scoring) -> list[Problem]:
    problems = [
        suite.problem(case, *fault) for method in scoring.methods for fault in method.faults(case)
    ]
    if case.references:
        return problems
    # A blank answer that leaves nothing to check is far more often a slip than a wish.
    starved = [
        method.name
        for method in scoring.methods
        if method.needs_expected and method.is_skipped(case)
    ]
    if starved and suite.dataset.how_to_map_expected:
        cause = f"{starved[0]} needs expected outputs, and no column holds them"
        problems.append(Problem(cause, suite.dataset.how_to_map_expected, suite.dataset.name))
    elif starved and all(method.is_skipped(case) for method in scoring.methods):
        fix = 'Fill it in, or use a method that does not read it ("none" only records).'
        problems.append(
            suite.problem(case, f'"expected_output" is empty, and {starved[0]} needs it', fix)
        )
    return problems
