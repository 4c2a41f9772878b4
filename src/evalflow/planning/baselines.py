"""Which baseline a run is compared with, or which file it is saved to."""

import contextlib
from pathlib import Path
from typing import NamedTuple

from evalflow.errors import SetupError
from evalflow.files.text import check_writable, display
from evalflow.options import RunOptions
from evalflow.project import git
from evalflow.project.loading import Project
from evalflow.records import Baseline, Run
from evalflow.store.baselines import baseline_of, kept_by_saving, parse_baseline, read_baseline
from evalflow.store.database import Database
from evalflow.store.runs import Runs


class FoundBaseline(NamedTuple):
    # A path, a path at a git ref, or a run's id.
    source: str
    baseline: Baseline
    # Set if the baseline was made from a stored run.
    run: Run | None = None


def find_baseline(project: Project, dataset: Path, options: RunOptions) -> FoundBaseline | None:
    if options.no_baseline or options.save_baseline:
        return None
    if options.baseline:
        found = named_baseline(project, str(options.baseline), dataset)
        if found.run and found.run.state != "done":
            fix = "Finish it with `evalflow eval --resume`, or choose another run."
            raise SetupError(f"run {found.run.id} did not finish, so it cannot be a baseline", fix)
        return found
    path = project.baseline_path(dataset)
    if options.baseline_ref:
        source = source_at_ref(project, dataset, options.baseline_ref)
        content = git.file_at(project.root, options.baseline_ref, path)
        return None if content is None else FoundBaseline(source, parse_baseline(content, source))
    if path.exists() or path.is_symlink():
        return FoundBaseline(project.relative(path), read_baseline(path))
    return None


def source_at_ref(project: Project, dataset: Path, ref: str) -> str:
    return f"{ref}:{project.relative(project.baseline_path(dataset))}"


def named_baseline(project: Project, name: str, dataset: Path) -> FoundBaseline:
    """A baseline file, a stored run, or `baseline` for the dataset's own file."""
    path = project.baseline_path(dataset) if name == "baseline" else project.dataset_path(name)
    if name == "baseline" and not path.exists():
        raise SetupError(
            "no baseline is saved", "Run `evalflow eval --save-baseline`.", display(path)
        )
    if name == "baseline" or names_a_file(name, path):
        return FoundBaseline(project.relative(path), read_baseline(path))
    with contextlib.closing(Database(project.root, create=False)) as database:
        run = Runs(database).load(name)
    baseline = baseline_of(run)
    if not baseline.cases:
        raise SetupError(f"run {run.id} scored no case", "Choose another run.")
    return FoundBaseline(run.id, baseline, run)


def names_a_file(name: str, path: Path) -> bool:
    """Whether a baseline's name is a file's, which would be at `path`, and not a run's."""
    return name != "baseline" and (path.is_file() or "/" in name or "." in name)


def saving_path(project: Project, dataset: Path, options: RunOptions, *, every_case: bool) -> Path:
    """The file that --save-baseline will write. Raises `SetupError` if it must not."""
    if options.baseline:
        path = Path(options.baseline)
        if not path.name.endswith(".json"):
            fix = "With --save-baseline it names the .json file to write."
            raise SetupError(f'--baseline is "{display(path)}"', fix)
    else:
        path = project.baseline_path(dataset)
        _check_belongs_to(dataset, project, path)
    kept_by_saving(path, every_case=every_case)
    check_writable(path)
    return path


def _check_belongs_to(dataset: Path, project: Project, path: Path) -> None:
    """cases.csv and cases.json have one baseline path, and must not overwrite each other's."""
    try:
        saved_for = read_baseline(path).setup.dataset
    except SetupError:
        return
    owner = project.root / saved_for
    if owner.is_file() and not owner.samefile(dataset) and project.baseline_path(owner) == path:
        fix = "Rename one of the datasets, or delete the baseline."
        raise SetupError(f"this baseline belongs to {saved_for}", fix, display(path))
