"""A dataset as `dataset import` writes it."""

import dataclasses

from evalflow.datasets.loading import Dataset
from evalflow.datasets.schema import EvalConfig
from evalflow.datasets.spellings import methods_of
from evalflow.errors import Problem, SetupError, count
from evalflow.options import RunOptions
from evalflow.planning.suite import build_suite, read_dataset
from evalflow.project.loading import Project
from evalflow.project.registry import load_plugins
from evalflow.records import Case
from evalflow.scorers.catalog import CHECKED_BY, MethodCatalog


def dataset_to_import(project: Project, options: RunOptions) -> tuple[Dataset, list[Problem]]:
    """The dataset and its warnings. Raises `SetupError`."""
    dataset = read_dataset(project, options)
    load_plugins(project.root, project.config.plugins)  # `build_suite` reports their problems.
    catalog = MethodCatalog(project)
    if not project.config.eval.default_methods and not catalog.is_users_own("auto"):
        _add_auto(dataset, catalog)
    # A log has nothing to check yet. That stops `eval`, but must not stop the import.
    unscored = EvalConfig(methods=[{"method": "none"}])
    configs = [
        unscored if _is_only_a_log(dataset, case, config) else config
        for case, config in zip(dataset.cases, dataset.configs, strict=True)
    ]
    suite = build_suite(project, dataclasses.replace(dataset, configs=configs))
    if suite.problems:
        raise SetupError.of(suite.problems)
    if logs := sum(config is unscored for config in configs):
        note = f"no expected output in {count(logs, 'case')}; add one, or a method that needs none"
        dataset.notes.append(f"{dataset.name}: {note}")
    return dataset, [*suite.warnings, *filter(None, [dataset.unread_prompt])]


def _add_auto(dataset: Dataset, catalog: MethodCatalog) -> None:
    known: dict[tuple[int, tuple[str, ...]], EvalConfig] = {}

    def with_auto(case: Case, config: EvalConfig) -> EvalConfig:
        if not case.references or methods_of(config):
            return config
        steps = [key for key in CHECKED_BY if getattr(case, key) is not None]
        key = id(config), tuple(steps)
        if key not in known:
            methods = [{"method": "auto"}, *map(catalog.entry_checking, steps)]
            known[key] = config.model_copy(update={"methods": methods})
        return known[key]

    turn_configs = {
        case.id: list(map(with_auto, map(case.at_turn, case.turns), dataset.turn_configs[case.id]))
        for case in dataset.cases
        if case.turns
    }
    configs = list(map(with_auto, dataset.cases, dataset.configs))
    dataset.configs, dataset.turn_configs = configs, turn_configs


def _is_only_a_log(dataset: Dataset, case: Case, config: EvalConfig) -> bool:
    parts = [case, *map(case.at_turn, case.turns or ())]
    expects = any(
        part.references or any(getattr(part, key) is not None for key in CHECKED_BY)
        for part in parts
    )
    configs = [config, *dataset.turn_configs.get(case.id, ())]
    return not expects and not any(methods_of(own) or own.judge for own in configs)
