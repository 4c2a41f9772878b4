"""Loading a new project as `evalflow eval` would, without importing any of its code."""

import dataclasses
import tempfile
from pathlib import Path
from typing import Any

from evalflow.datasets.loading import load_dataset
from evalflow.errors import Problem, SetupError
from evalflow.files.text import write_text
from evalflow.migration.adapters import GRADER_TYPE
from evalflow.planning.suite import build_suite
from evalflow.project.config import CONFIG_NAME
from evalflow.project.loading import Project, load_project
from evalflow.project.prompts import prompt_under_test
from evalflow.project.suites import every_suite
from evalflow.scorers.base import SCORERS

_FIX = "Correct what it came from, or pass --partial and correct this file."


def faults_in(files: dict[str, str], prompts: list[str]) -> list[Problem]:
    """The files are loaded from a temporary folder, so a fault leaves nothing behind."""
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        for name, text in files.items():
            write_text(root / name, text)
        try:
            problems = _load(load_project(root / CONFIG_NAME, read_env=False), prompts)
        except SetupError as error:
            problems = error.problems
    return [
        Problem(
            f"the new project does not load: {f'case {p.case}: ' if p.case else ''}{p.cause}",
            f"{p.fix} {_FIX}".strip(),
            p.place.rpartition(f"{root.name}/")[2],
        )
        for p in dict.fromkeys(problems)
    ]


def _load(project: Project, prompts: list[str]) -> list[Problem]:
    problems: list[Problem] = []
    for name in prompts:
        try:
            prompt_under_test(project, name, [])
        except SetupError as error:
            problems += error.problems
    providers = {name: _without_plugin(own) for name, own in project.config.providers.items()}
    checkable = project.config.model_copy(update={"plugins": [], "providers": providers})
    project = dataclasses.replace(project, config=checkable)
    for own in every_suite(project):
        dataset = load_dataset(own.dataset_path())
        for config in dataset.configs:
            config.methods[:] = [_checkable(method, project) for method in config.methods]
        problems += build_suite(own, dataset).problems
    return problems


def _without_plugin(provider: Any) -> Any:
    """A grader's type is in a plugin, so the provider that it calls is checked in its place."""
    return provider["through"] if provider.get("type") == GRADER_TYPE else provider


def _checkable(method: Any, project: Project) -> Any:
    """A plugin's method is unknown until it is imported, and would hide its case's other faults."""
    name = method["method"]
    if name in SCORERS.built_in or name in project.config.scorers:
        return method
    shared = {key: method[key] for key in ("name", "weight", "transform") if key in method}
    return {"method": "is_json", "name": name, **shared}
