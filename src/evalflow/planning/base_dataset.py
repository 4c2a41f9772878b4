"""The base's own dataset and config, which show what a change has redefined or relaxed."""

import dataclasses
import fnmatch
import tempfile
from pathlib import Path

from evalflow.datasets.attachments import LFS_POINTER, hash_attachments
from evalflow.datasets.file_vars import read_file_vars
from evalflow.files.patterns import files_of, fixed_folder, is_pattern
from evalflow.options import RunOptions
from evalflow.planning.fingerprints import fingerprints
from evalflow.planning.plan import PlannedCase
from evalflow.planning.suite import Suite, build_suite, read_cases, with_tools
from evalflow.project import git
from evalflow.project.loading import Project, load_project
from evalflow.project.suites import counterpart, every_suite, for_dataset
from evalflow.project.variants import variants_of
from evalflow.records import Case, CaseAtBase
from evalflow.scorers.methods import Scoring
from evalflow.store.questions import question_of


class BaseDataset:
    def __init__(self, suite: Suite) -> None:
        self.suite = suite
        self._positions = {case.id: at for at, case in enumerate(suite.dataset.cases)}
        self._definitions = list(fingerprints(suite, range(len(suite.dataset.cases)), None))

    def standing_of(self, planned: PlannedCase) -> CaseAtBase:
        at = self._positions.get(planned.case.id)
        if at is None:
            return CaseAtBase("new")
        case, is_same = self.suite.dataset.cases[at], self._definitions[at] == planned.definition
        return CaseAtBase(
            "same" if is_same else "changed",
            must_pass=self.must_pass(case.id),
            known_failure=bool(case.known_failure),
            asked_otherwise=not is_same and question_of(case) != question_of(planned.case),
        )

    def definition_of(self, case_id: str) -> tuple[Case, Scoring]:
        at = self._positions[case_id]
        return with_tools(self.suite.dataset.cases[at], self.suite.project), self.suite.scorings[at]

    def identity(self, case_id: str) -> tuple[str, tuple[str, ...]]:
        """The case's definition and tags."""
        at = self._positions[case_id]
        return self._definitions[at], self.suite.dataset.cases[at].tags

    def must_pass(self, case_id: str) -> bool:
        case, scoring = self.definition_of(case_id)
        tags = set(self.suite.project.config.gate.must_pass_tags)
        has_tag = not tags.isdisjoint(case.tags) and not case.known_failure
        return has_tag or any(method.scorer.must_pass for method in scoring.every_method)


def dataset_at(suite: Suite, options: RunOptions, ref: str) -> BaseDataset | None:
    """None if the ref has no such dataset. Raises `SetupError`. None of the ref's code is run."""
    with tempfile.TemporaryDirectory(prefix="evalflow-") as folder:
        project = counterpart(_project_at(suite.project, ref, Path(folder)), suite.project)
        path = suite.dataset.path
        if not options.dataset:
            path = suite.project.root / project.config.eval.dataset
        return _read_at(project, path, suite.project.root, options, ref)


def removed_suites(suite: Suite, options: RunOptions, ref: str) -> dict[str, BaseDataset]:
    """The ref's suites that are gone, by name. Raises `SetupError`."""
    today = suite.project
    names = list(today.config.suites)
    # One suite reports them. Under --tag it is not known which suites run.
    if options.dataset or (names[1:] and today.suite != names[0] and not options.tags):
        return {}
    with tempfile.TemporaryDirectory(prefix="evalflow-") as folder:
        base = _project_at(today, ref, Path(folder))
    if base is today or not (names or base.config.suites):
        return {}
    whole = load_project(today.root / Path(today.document.name).name, read_env=False)
    kept = [counterpart(base, own) for own in every_suite(whole)]
    places = {(own.suite, own.config.eval.dataset) for own in kept}
    found = {
        own.suite or own.config.eval.dataset: _read_at(
            own, today.root / own.config.eval.dataset, today.root, RunOptions(), ref
        )
        for own in every_suite(base)
        if (own.suite, own.config.eval.dataset) not in places
    }
    return {name: dataset for name, dataset in found.items() if dataset}


def removed_files(suite: Suite, options: RunOptions, pattern: Path, ref: str) -> list[BaseDataset]:
    """The ref's datasets that a pattern given with -d matched, and that are gone."""
    root, home = suite.project.root, fixed_folder(pattern)
    with tempfile.TemporaryDirectory(prefix="evalflow-") as folder:
        gone = [file for file in git.files_at(root, ref, home) if not file.exists()]
        for file in gone:
            (copy := folder / file.relative_to(home)).parent.mkdir(parents=True, exist_ok=True)
            copy.touch()
        matching = files_of(folder / pattern.relative_to(home))
        paths = [home / copy.relative_to(folder) for copy in matching]
    if not paths:
        return []
    with tempfile.TemporaryDirectory(prefix="evalflow-") as folder:
        base = _project_at(suite.project, ref, Path(folder))
    whole = dataclasses.replace(base, root=root)
    found = (_read_at(for_dataset(whole, path), path, root, options, ref) for path in paths)
    return [dataset for dataset in found if dataset]


def removed_variants(suite: Suite, at_ref: BaseDataset) -> dict[str, BaseDataset]:
    """The ref's variants of this suite that are gone, by name."""
    before = at_ref.suite.project
    if before.suite != suite.project.suite:
        return {}
    return {name: at_ref for name in variants_of(before) if name not in variants_of(suite.project)}


def _read_at(
    project: Project, path: Path, root: Path, options: RunOptions, ref: str
) -> BaseDataset | None:
    """`project` is the ref's. `path` and `root` are in the working tree."""
    home = fixed_folder(path)
    files = [path]
    if is_pattern(path):
        # More than it matches, since a `*` here crosses folders. Loading chooses among them.
        like = str(path).replace("**/", "*")
        files = [file for file in git.files_at(root, ref, home) if fnmatch.fnmatch(str(file), like)]
    with tempfile.TemporaryDirectory(prefix="evalflow-") as folder:
        for file in files:
            if (content := git.file_at(root, ref, file)) is not None:
                (copy := folder / file.relative_to(home)).parent.mkdir(parents=True, exist_ok=True)
                copy.write_bytes(content)
        if not files_of(copy := folder / path.relative_to(home)):
            return None
        dataset = read_cases(project, dataclasses.replace(options, dataset=copy))
    hash_attachments(dataset, home, root, lambda file: _attachment_at(root, ref, file))
    read_file_vars(dataset, home, root, lambda file: _attachment_at(root, ref, file))
    # Today's plugins stand in for the base's, and no provider is needed to read cases.
    config = project.config.model_copy(update={"plugins": [], "providers": {}})
    return BaseDataset(build_suite(dataclasses.replace(project, config=config), dataset))


def _attachment_at(root: Path, ref: str, file: Path) -> bytes | None:
    """Today's file stands in for one that git does not hold itself, as under Git LFS."""
    content = git.file_at(root, ref, file)
    if (content is None or content.startswith(LFS_POINTER)) and file.is_file():
        return file.read_bytes()
    return content


def _project_at(project: Project, ref: str, folder: Path) -> Project:
    name = Path(project.document.name).name
    content = git.file_at(project.root, ref, project.root / name)
    if content is None:
        return project
    (folder / name).write_bytes(content)
    return load_project(folder / name, read_env=False)
