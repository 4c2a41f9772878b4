"""Which baseline a run is compared with, and saving a run as one."""

import contextlib
import dataclasses
from pathlib import Path

from evalflow.errors import SetupError
from evalflow.files.text import display
from evalflow.gate.comparison import setup_differences
from evalflow.project import git
from evalflow.project.loading import Project
from evalflow.records import Baseline, Run
from evalflow.runner.options import Options
from evalflow.store.baselines import (
    NewerFormat,
    baseline_of,
    parse_baseline,
    read_baseline,
    write_baseline,
)
from evalflow.store.database import Database
from evalflow.store.retention import retained
from evalflow.store.runs import Runs


def find_baseline(project: Project, dataset: Path, options: Options) -> tuple[str, Baseline | None]:
    """Where the baseline comes from, and the baseline if it is there."""
    path = project.baseline_path(dataset)
    source = project.relative(path)
    if options.no_baseline or options.save_baseline:
        return source, None
    if options.baseline:
        return named_baseline(project, options.baseline, dataset)
    if options.baseline_ref:
        source = f"{options.baseline_ref}:{source}"
        content = git.file_at(project.root, options.baseline_ref, path)
        return source, None if content is None else parse_baseline(content, source)
    return source, read_baseline(path) if path.exists() or path.is_symlink() else None


def named_baseline(project: Project, name: str, dataset: Path) -> tuple[str, Baseline]:
    """A baseline file, a stored run, or `baseline` for the dataset's own file."""
    path = project.baseline_path(dataset) if name == "baseline" else project.dataset_path(name)
    if name == "baseline" and not path.exists():
        raise SetupError(
            "no baseline is saved", "Run `evalflow eval --save-baseline`.", display(path)
        )
    if path.is_file() or "/" in name or "." in name:
        return project.relative(path), read_baseline(path)
    with contextlib.closing(Database(project.root, create=False)) as database:
        run = Runs(database).load(name)
    baseline = baseline_of(run)
    if not baseline.cases:
        raise SetupError(f"run {run.id} scored no case", "Choose another run.")
    return run.id, baseline


def saving_path(project: Project, dataset: Path, options: Options) -> Path:
    if options.baseline and not options.baseline.endswith(".json"):
        fix = "With --save-baseline it names the .json file to write."
        raise SetupError(f'--baseline is "{options.baseline}"', fix)
    if options.baseline:
        return Path(options.baseline)
    path = project.baseline_path(dataset)
    if old := _readable(path):
        owner = project.root / old.setup.dataset
        if owner.is_file() and not owner.samefile(dataset) and project.baseline_path(owner) == path:
            cause = f"this baseline belongs to {old.setup.dataset}"
            raise SetupError(
                cause, "Rename one of the datasets, or delete the baseline.", display(path)
            )
    return path


def _readable(path: Path) -> Baseline | None:
    with contextlib.suppress(SetupError):
        return read_baseline(path)
    return None


def kept_by_saving(path: Path, whole_dataset: bool) -> Baseline | None:
    """The baseline that a save adds to. Only a save of every case may replace a damaged file."""
    if not path.exists():
        return None
    try:
        old = read_baseline(path)
    except SetupError as error:
        ours = any(mark in path.read_bytes()[:400] for mark in (b"format_version", b"<<<<<<<"))
        if isinstance(error, NewerFormat) or not whole_dataset:
            raise
        if not ours and path.stat().st_size and "baseline" not in path.name:
            raise SetupError(
                "this is not a baseline file", "Save to another path.", display(path)
            ) from None
        return None
    return None if whole_dataset else old


def save_baseline(run: Run, project: Project, path: Path, whole_dataset: bool) -> None:
    results = [retained(result, project.config.storage) for result in run.results]
    baseline = baseline_of(dataclasses.replace(run, results=results))
    if old := kept_by_saving(path, whole_dataset):
        if not project.config.storage.store_raw_outputs:
            for case in old.cases.values():
                case.output = None
        if old.cases.keys() - baseline.cases.keys() and setup_differences(old.setup, run.setup):
            # Later runs must still be told that the other cases were drawn under another set-up.
            baseline.setup = old.setup
            run.verdict.notes.append("The baseline's other cases are from an earlier set-up.")
        baseline.cases = old.cases | baseline.cases
    write_baseline(path, baseline)
    run.saved_baseline = project.relative(path)
