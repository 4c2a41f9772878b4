"""A project as each of its suites sees it: the suite's keys in place of the project's."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel

from evalflow.errors import Problem, SetupError, suggest
from evalflow.files.document import Document, Location
from evalflow.files.patterns import files_of, is_pattern
from evalflow.project.config import EvalSection, GateSection, SuiteSection
from evalflow.project.loading import Project, baseline_beside
from evalflow.project.variants import variants_of, with_variant

M = TypeVar("M", bound=BaseModel)
_CHOOSING_KEYS = ("dataset", "default_provider", "prompt", "columns", "encoding", "sheet")
_SHORT_NAMES = {
    "provider": "default_provider",
    "methods": "default_methods",
    "baseline": "baseline_file",
}


def every_suite(project: Project) -> list[Project]:
    """A project with no suites is its own only one."""
    if project.suite:
        return [project]
    return [for_suite(project, name) for name in project.config.suites] or [project]


def for_suite(project: Project, name: str) -> Project:
    """Raises `SetupError`."""
    config = project.config
    if name not in config.suites:
        project.require_valid()  # A suite with a faulty key has been left out.
        fix = suggest(name, config.suites) or "Add it under `suites`, or drop --suite."
        raise SetupError(f'there is no suite "{name}"', fix, project.document.place("suites"))
    suite = config.suites[name]
    settings = _eval_keys(project, name) | {"baseline_file": str(_baseline_path(project, name))}
    if "variants" not in settings and _overrides_variants(project, settings, suite.model):
        settings["variants"] = []
    gate = _set_keys(suite, GateSection) | _set_keys(suite.gate, GateSection)
    sections = {
        "eval": config.eval.model_copy(update=settings),
        "gate": config.gate.model_copy(update=gate),
        "thresholds": config.thresholds.model_copy(update=_set_keys(suite.thresholds)),
    }
    return dataclasses.replace(
        project,
        config=config.model_copy(update=sections),
        document=_with_places_in(name, project.document),
        problems=[*project.problems, *_shared_baselines(project, name)],
        suite=name,
        model=suite.model,
    )


def for_dataset(project: Project, dataset: Path) -> Project:
    """The one suite that has this file, or else the project without any suite's keys."""
    suites = every_suite(project)
    having = [own for own in suites if own.is_main_dataset(dataset)] or [
        own
        for own in suites
        if dataset.resolve() in map(Path.resolve, files_of(own.dataset_path()))
    ]
    if having[1:]:
        names = " and ".join(f'"{own.suite}"' for own in having)
        raise SetupError(f"the suites {names} have this dataset", "Name one with --suite.")
    return having[0] if having else project


def counterpart(base: Project, today: Project) -> Project:
    """Another commit's project, as today's suite and variant would have been there."""
    suite = _same_suite(base, today)
    if today.variant is None:
        return suite
    return with_variant(suite, (variants_of(today) | variants_of(suite))[today.variant])


def _same_suite(base: Project, today: Project) -> Project:
    suites = every_suite(base)
    same_name = [own for own in suites if own.suite == today.suite]
    same_cases = [own for own in suites if own.config.eval.dataset == today.config.eval.dataset]
    provider = today.config.eval.default_provider
    same_cases.sort(key=lambda own: own.config.eval.default_provider != provider)
    if same_name or same_cases:
        return (same_name or same_cases)[0]
    if today.suite is None:
        return base
    # The suite is new. It says what to run, and the base says what that was then.
    keys = {key: value for key, value in today.config.eval if key in _CHOOSING_KEYS}
    config = base.config.model_copy(update={"eval": base.config.eval.model_copy(update=keys)})
    return dataclasses.replace(base, config=config, model=today.model)


def is_inherited(project: Project, section: str, key: str) -> bool:
    """Whether a limit is set for all of several suites, and so may concern only some."""
    if project.suite is None or len(project.config.suites) < 2:
        return False
    suite = project.config.suites[project.suite]
    return key not in suite.model_fields_set | getattr(suite, section).model_fields_set


def _overrides_variants(project: Project, settings: dict[str, Any], model: str | None) -> bool:
    """Under the project's variants, what this suite names would never be tested."""
    sets_prompt = any(variant.prompt for variant in project.config.eval.variants)
    return bool(settings.get("default_provider") or model or (sets_prompt and "prompt" in settings))


def _set_keys(section: BaseModel, among: type[BaseModel] | None = None) -> dict[str, Any]:
    known = (among or type(section)).model_fields
    return {key: getattr(section, key) for key in section.model_fields_set if key in known}


def _eval_keys(project: Project, name: str) -> dict[str, Any]:
    suite: SuiteSection = project.config.suites[name]
    keys = _set_keys(suite, EvalSection)
    keys |= {_SHORT_NAMES[k]: v for k, v in _set_keys(suite).items() if k in _SHORT_NAMES}
    written = project.document.data["suites"][name]
    # `prompt: null` takes the project's prompt away.
    emptied = {_SHORT_NAMES.get(key, key) for key, value in written.items() if value is None}
    defaults = EvalSection()
    return keys | {key: value for key, value in defaults if key in emptied and key != "dataset"}


def _dataset(project: Project, name: str) -> Path:
    own: str = _eval_keys(project, name).get("dataset", project.config.eval.dataset)
    return project.root / own


def _own_baseline(project: Project, name: str) -> str | None:
    own: str | None = _eval_keys(project, name).get("baseline_file")
    return own


def _baseline_path(project: Project, name: str) -> Path:
    """The dataset's usual one, unless another suite would have that too."""
    if own := _own_baseline(project, name):
        return project.root / own
    dataset = _dataset(project, name)
    usual = project.baseline_path(dataset) if project.is_main_dataset(dataset) else None
    others = (o for o in project.config.suites if o != name and not _own_baseline(project, o))
    is_shared = any(
        baseline_beside(_dataset(project, o)) == baseline_beside(dataset) for o in others
    )
    if is_shared or is_pattern(dataset):
        return baseline_beside(dataset, name)
    return usual or baseline_beside(dataset)


def _shared_baselines(project: Project, name: str) -> Iterator[Problem]:
    path = _baseline_path(project, name).resolve()
    for other in project.config.suites:
        if other == name:
            return
        if _baseline_path(project, other).resolve() == path:
            cause = f'the suites "{other}" and "{name}" have the same baseline file'
            yield Problem(cause, "Give each its own.", project.document.place("suites", name))


def _with_places_in(name: str, document: Document) -> Document:
    """A message about a key that the suite overrides points at the suite's line."""
    written = document.data["suites"][name]
    short = {long: key for key, long in _SHORT_NAMES.items()}

    def line(location: Location) -> int:
        section, key, *rest = [*location, "", ""][: max(2, len(location))]
        if section in ("eval", "gate", "thresholds"):
            if key in (written.get(section) or {}):
                return document.line(["suites", name, *location])
            for own in (key, short.get(str(key), key)):
                if own in written:
                    return document.line(["suites", name, own, *rest])
        return document.line(location)

    return Document(document.name, document.data, line)
