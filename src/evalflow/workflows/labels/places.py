"""Which files labelling may write. All come from evalflow.yaml, and none from a run."""

from pathlib import Path

from evalflow.errors import SetupError
from evalflow.files.patterns import LABELS_SUFFIX, files_of, fixed_folder, is_pattern
from evalflow.options import RunOptions
from evalflow.project.loading import Project, baseline_beside
from evalflow.project.suites import every_suite
from evalflow.records import Run


def labels_path(project: Project, suite: Project) -> Path:
    """Beside the suite's dataset, with the suite's name if another suite would have it too."""
    dataset = suite.dataset_path()
    usual = [baseline_beside(other.dataset_path()) for other in every_suite(project)]
    is_shared = is_pattern(dataset) or usual.count(baseline_beside(dataset)) > 1
    name = baseline_beside(dataset, suite.suite if is_shared else None).name
    return fixed_folder(dataset) / (name.removesuffix(".baseline.json") + LABELS_SUFFIX)


def configured_suite(project: Project, run: Run) -> Project | None:
    """The suite whose dataset the run read."""
    stored = {"dataset": run.options.get("dataset") or run.setup.dataset or None}
    if stored["dataset"] and not run.is_from_python:
        read = (
            project.root / str(RunOptions().filled_from(stored, project.root).dataset)
        ).resolve()
        having = [
            suite
            for suite in every_suite(project)
            if read in map(Path.resolve, [suite.dataset_path(), *files_of(suite.dataset_path())])
        ]
        if own := [suite for suite in having if suite.suite == run.suite or not having[1:]]:
            return own[0]
    return None


def suite_of(project: Project, run: Run) -> Project:
    """Raises `SetupError` if the run's dataset is not a configured one."""
    if suite := configured_suite(project, run):
        return suite
    cause = f'this run\'s dataset, "{run.setup.dataset}", is not that of a suite in evalflow.yaml'
    raise SetupError(cause, "Name it under `eval.dataset` or `suites`, and run it again.")
