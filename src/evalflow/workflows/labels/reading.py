"""The labelled cases that `calibrate` scores, each with the settings of its suite."""

from evalflow.datasets.attachments import hash_attachments
from evalflow.datasets.labels_file import LabelsFile, is_labels_file
from evalflow.datasets.loading import Dataset
from evalflow.datasets.schema import EvalConfig
from evalflow.datasets.spellings import methods_of
from evalflow.errors import Problem, SetupError
from evalflow.files.text import display
from evalflow.options import RunOptions
from evalflow.planning.suite import read_dataset
from evalflow.project.loading import Project
from evalflow.project.registry import load_plugins
from evalflow.project.suites import every_suite
from evalflow.records.rival import PAIRWISE
from evalflow.scorers.base import BUILT_IN, SCORERS
from evalflow.workflows.labels.places import labels_path

# These need more than one output: other replies, or the call's time or price.
NOT_OF_AN_OUTPUT = ("consistency", "latency", "cost")


def labelled_datasets(project: Project, options: RunOptions) -> list[tuple[Project, Dataset]]:
    """The file that `options` name, or else every suite's labels. Raises `SetupError`."""
    owners = {labels_path(project, suite): suite for suite in every_suite(project)}
    if options.dataset is None:
        files = [(suite, LabelsFile(path)) for path, suite in owners.items()]
        if found := [(suite, _dataset(suite, file)) for suite, file in files if file.labels]:
            return found
        fix = "Label outputs in `evalflow view`, or name a file of labelled cases."
        raise SetupError(f"there are no labels in {', '.join(map(display, owners))}", fix)
    path = project.dataset_path(options.dataset)
    if not is_labels_file(path):
        return [(project, read_dataset(project, options))]
    suite = next((s for own, s in owners.items() if own.resolve() == path.resolve()), project)
    return [(suite, _dataset(suite, LabelsFile(path)))]


def _dataset(project: Project, file: LabelsFile) -> Dataset:
    dataset = file.dataset()
    hash_attachments(dataset, dataset.folder, project.root)
    if dataset.problems:
        raise SetupError.of(dataset.problems)
    for case, label in zip(dataset.cases, file.labels.values(), strict=True):
        if [attachment.sha256 for attachment in case.attachments] != label.attachments:
            cause = "an attachment has changed since this output was labelled"
            fix = "Restore the attachment, or remove this line."
            dataset.problems.append(Problem(cause, fix, dataset.place(case), case.id))
    dataset.configs = [_for_one_output(project, dataset, config) for config in dataset.configs]
    return dataset


def _is_built_in_pairwise(project: Project, name: object) -> bool:
    if name != PAIRWISE:
        return name == BUILT_IN + PAIRWISE
    load_plugins(project.root, project.config.plugins)  # Scoring reports their problems.
    return SCORERS.find(PAIRWISE) is SCORERS.find_built_in(PAIRWISE)


def _for_one_output(project: Project, dataset: Dataset, config: EvalConfig) -> EvalConfig:
    defaults = [
        {"method": m} if isinstance(m, str) else m for m in project.config.eval.default_methods
    ]
    entries, kept = methods_of(config) or defaults, []
    for entry in entries:
        name = str(entry.get("method") or entry.get("name"))
        options = {**entry, **project.config.scorers.get(name, {})}
        kind = options.get("method")
        needs_rival = _is_built_in_pairwise(project, kind) and not options.get("value")
        if kind not in NOT_OF_AN_OUTPUT and not needs_rival:
            kept.append(entry)
        elif (note := f"{name} is left out: it needs more than one output") not in dataset.notes:
            dataset.notes.append(note)
    if len(kept) == len(entries):
        return config
    return EvalConfig(
        methods=kept or [{"method": "none"}], judge=config.judge, transform=config.transform
    )
