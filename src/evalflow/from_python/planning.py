"""The plan of a run for which Python gives the cases, the target, the methods or the gate."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path

from evalflow.errors import Problem, SetupError, suggest
from evalflow.files.text import display
from evalflow.from_python.arguments import Objects
from evalflow.from_python.cases import IN_MEMORY, dataset_in_memory
from evalflow.from_python.methods import GivenMethods
from evalflow.from_python.project import with_settings
from evalflow.from_python.targets import target_of
from evalflow.options import RunOptions
from evalflow.planning.option_checks import check_options
from evalflow.planning.plan import Plan
from evalflow.planning.suite import Suite, build_suite, load_suite, settings_for
from evalflow.planning.variant_choice import only_variant
from evalflow.project.loading import FromPython, Project, load_project
from evalflow.project.suites import every_suite
from evalflow.store.baselines import read_baseline
from evalflow.workflows.evaluate import plan_variants

# For each option, the arguments that rule it out. A git ref, a worker and `merge` see only files.
_RULED_OUT_BY = {
    "against": ("dataset", "provider", "methods"),
    "baseline_ref": ("dataset", "methods"),
    "cluster": ("dataset", "provider", "methods"),
    "shard": Objects._fields,
    "encoding": ("dataset",),
    "sheet": ("dataset",),
    # It would replay what an earlier version of the code said.
    "offline": ("provider",),
}
_DESCRIBED = {"dataset": "a `dataset` in memory", "provider": "a `provider` that is not a name"}


def plan_with_objects(options: RunOptions, given: Objects) -> Plan:
    """Raises `SetupError`."""
    check_options(options)
    if problems := list(_impossible_options(options, given)):
        raise SetupError.of(problems)
    is_in_memory = given.dataset is not None
    has_cases = is_in_memory or options.dataset
    project = load_project(options.config, required=not has_cases)
    if given.provider is None and not options.provider and not project.document.data:
        raise SetupError("there is nothing to test", "Pass `provider`: a function, or a name.")

    if is_in_memory:
        _check_baseline(project, options)
    if options.suite or not is_in_memory:
        project = settings_for(
            project, options
        )  # First, so that arguments override a suite's keys.
    methods, providers = GivenMethods(), {}
    project = with_settings(project, given, methods)
    if given.provider is not None:
        name, target = target_of(given.provider, project.config.providers)
        providers[name] = target
        # A model's replies are cached by its options, which do not show an edit to its class.
        is_own_model = target.is_model and not type(target).__module__.startswith("evalflow.")
        no_cache = options.no_cache or is_own_model
        options = dataclasses.replace(options, provider=name, no_cache=no_cache)
    has_store = bool(project.document.data) or not is_in_memory
    project.from_python = FromPython(methods.scorers, providers, has_store)

    if is_in_memory:
        options = dataclasses.replace(options, no_baseline=not options.baseline)
        dataset = dataset_in_memory(given.dataset, project, options.columns, methods)
        suite = build_suite(project, dataset)
    else:
        suite = load_suite(project, options)
    if given.gate and "must_pass_tags" in given.gate and not suite.problems:
        _check_tags(suite)
    (plan,) = plan_variants(suite, [only_variant(suite, options)])
    # No terminal shows the warnings, so the run carries them.
    warnings = (" ".join(f"Warning: {warning}".split()) for warning in plan.warnings)
    guessed = suite.dataset.notes if any(k != v for k, v in suite.dataset.roles.items()) else []
    return dataclasses.replace(plan, notes=(*plan.notes, *guessed, *warnings))


def _impossible_options(options: RunOptions, given: Objects) -> Iterator[Problem]:
    for option, arguments in _RULED_OUT_BY.items():
        found = [name for name in arguments if getattr(given, name) is not None]
        if found and getattr(options, option, None):
            what = _DESCRIBED.get(found[0], f"`{found[0]}`")
            fix = "Leave it out, or move the set-up to evalflow.yaml and a dataset file."
            yield Problem(f"`{option}` cannot be used with {what}", fix)


def _check_baseline(project: Project, options: RunOptions) -> None:
    """Cases in memory have a baseline only by name, and never one that is a dataset file's."""
    fix = 'Give these cases a file of their own: baseline="my.baseline.json".'
    if not options.baseline:
        if options.save_baseline:
            raise SetupError("`save_baseline` needs a `baseline` for a dataset in memory", fix)
        return
    saving = options.save_baseline
    path = Path(options.baseline) if saving else project.dataset_path(options.baseline)
    own = [suite.baseline_path(suite.dataset_path()).resolve() for suite in every_suite(project)]
    if options.baseline == "baseline" or (project.document.data and path.resolve() in own):
        raise SetupError("`baseline` is the project's own baseline", fix)
    try:
        owner = read_baseline(path).setup.dataset
    except SetupError:
        return  # It is new, a run's id, or damaged. The planner tells which.
    if owner != IN_MEMORY:
        raise SetupError(f"this baseline belongs to {owner}", fix, display(path))


def _check_tags(suite: Suite) -> None:
    """The project's tags may be meant for another dataset. Those in `gate` are meant for this."""
    tags = {tag for case in suite.dataset.cases for tag in case.tags}
    for tag in suite.project.config.gate.must_pass_tags:
        if tag not in tags:
            cause = f'must_pass_tags names "{tag}", which no case has, so it would guard nothing'
            raise SetupError(cause, suggest(tag, tags) or "Tag a case, or remove it.", "gate")
