"""Making a plan. Every problem is collected, so that the user sees them all at once."""

import contextlib
import dataclasses
from collections.abc import Iterator
from typing import TYPE_CHECKING

from evalflow.errors import Problem, SetupError
from evalflow.gate.changes import is_comparable, is_steady
from evalflow.options import RunOptions
from evalflow.planning import plan_checks, selection
from evalflow.planning.baselines import FoundBaseline, saving_path
from evalflow.planning.comparison_setup import ComparedWith, configured_gate, find_comparison
from evalflow.planning.fingerprints import fingerprints, setup_hash
from evalflow.planning.idle_limits import idle_limits
from evalflow.planning.judge_change import judge_change
from evalflow.planning.plan import Plan, PlannedCase
from evalflow.planning.scoring_models import (
    ScoringModels,
    find_entailment_engine,
    find_local_engine,
    find_scoring_models,
    find_simulator,
    only_a_cosine,
    unreadable_expected_outputs,
)
from evalflow.planning.suite import Suite
from evalflow.project.filling import MadePrompt
from evalflow.project.prompts import prompt_under_test
from evalflow.providers.configured import Endpoint
from evalflow.records import BaselineUsed, GateSettings, PromptUsed, Setup

if TYPE_CHECKING:
    from evalflow.entailment.engines import Engine


class _Findings:
    def __init__(self, suite: Suite) -> None:
        self.problems: list[Problem] = list(suite.problems)
        self.warnings: list[Problem] = suite.warnings

    @contextlib.contextmanager
    def collecting(self) -> Iterator[None]:
        """A `SetupError` ends the block, and planning goes on after it."""
        try:
            yield
        except SetupError as error:
            self.problems += error.problems


def make_plan(
    suite: Suite, options: RunOptions, *, dry: bool = False, stored: Setup | None = None
) -> Plan:
    """Raises `SetupError` with every problem found.

    A `dry` plan downloads nothing, and a missing key is only a warning. To score a stored run's
    outputs again, pass its set-up as `stored`: that model and prompt stand in for today's.
    """
    found = _Findings(suite)
    target, prompt = _under_test(suite, options, stored, found)
    plan = _assemble(suite, options, target, prompt, found, dry=dry)
    if (plan.config.eval.metrics or plan.gate.min_metrics) and not suite.dataset.problems:
        from evalflow.planning.metrics import with_metrics

        with found.collecting():
            plan = with_metrics(plan)

    # First, since a function must be imported to say what it can be sent.
    unready = tuple(plan_checks.unready_providers(plan, calls_target=stored is None))
    unready += tuple(plan_checks.unready_scoring_code(plan))
    if stored is None:
        found.problems += plan_checks.unsendable_cases(plan)
    if dry:
        found.warnings += unready
    else:
        found.problems += unready
    found.problems += plan_checks.withheld_rivals(plan)
    found.warnings += plan_checks.partly_sent_cases(plan)
    if target.provider.type == "recorded":
        from evalflow.datasets.logged_endings import unfinished_outputs

        cases = (suite.dataset.cases[planned.position] for planned in plan.cases)
        found.warnings += unfinished_outputs(cases, suite.dataset.name)
    if options.max_cost is not None:
        found.problems += plan_checks.unpriced_calls(plan)

    # Last, so that a typo is not reported only after a long download.
    engines, entailment_engine = {}, None
    if not found.problems and not dry:
        for name in plan.scoring_models.local_embeddings:
            with found.collecting():
                engines[name] = find_local_engine(suite, name, offline=options.offline)
        with found.collecting():
            entailment_engine = _entailment_engine(plan)
    if found.problems:
        raise SetupError.of(found.problems)
    positions = [planned.position for planned in plan.cases]
    found.warnings += unreadable_expected_outputs(suite, positions, plan.scoring_models, engines)
    blind = only_a_cosine(suite, positions)
    return dataclasses.replace(
        plan,
        engines=engines,
        entailment_engine=entailment_engine,
        notes=(*plan.notes, f"{blind.cause.capitalize()}. {blind.fix}") if blind else plan.notes,
        warnings=tuple(found.warnings),
        unready=unready,
    )


def _entailment_engine(plan: Plan) -> "Engine | None":
    """A name may be mistyped, and a model's calls cost money. Otherwise an output must need it."""
    models, settings = plan.scoring_models, plan.config.entailment
    is_named = settings is not None and settings.model != "default"
    if models.entailment and (
        is_named or (models.always_entails and plan.target.provider.is_model)
    ):
        return find_entailment_engine(plan.suite, offline=plan.options.offline)
    return None


def _under_test(
    suite: Suite, options: RunOptions, stored: Setup | None, found: _Findings
) -> tuple[Endpoint, PromptUsed | None]:
    """Without a target nothing more can be checked, so that problem is raised at once."""
    providers, project = suite.providers, suite.project
    target, prompt = None, None
    if stored:
        with found.collecting():
            target = providers.endpoint(stored.provider, stored.model)
            target, prompt = dataclasses.replace(target, params=stored.params), stored.prompt
        if prompt and prompt.engine == "code":
            # What it made is not stored. The same code can make it again, for a judge to see.
            with contextlib.suppress(SetupError):
                if (today := prompt_under_test(project, prompt.name, [])).hash == prompt.hash:
                    prompt = today
    else:
        with found.collecting():
            target = providers.under_test(options.provider, options.model)
        if reference := options.prompt or project.config.eval.prompt:
            with found.collecting():
                prompt = prompt_under_test(project, reference, found.warnings)
        elif suite.dataset.unread_prompt and target and target.provider.type != "recorded":
            found.problems.append(suite.dataset.unread_prompt)
    if target is None:
        raise SetupError.of(found.problems)
    return target, prompt


def _assemble(
    suite: Suite,
    options: RunOptions,
    target: Endpoint,
    prompt: PromptUsed | None,
    found: _Findings,
    *,
    dry: bool,
) -> Plan:
    project, dataset = suite.project, suite.dataset
    positions = _select(suite, options, found)
    try:
        scorings = dict.fromkeys(suite.scorings[position] for position in positions)
        methods = [method for scoring in scorings for method in scoring.every_method]
        models = find_scoring_models(suite, target, methods)
        if target.provider.varies and any(dataset.cases[at].simulated_user for at in positions):
            models = dataclasses.replace(models, simulator=find_simulator(suite, target))
    except SetupError as error:
        found.problems += error.problems
        models, positions = ScoringModels(), []

    compared, save_to = ComparedWith(), None
    with found.collecting():
        compared = find_comparison(suite, options, target, prompt, dry=dry)
        if options.save_baseline:
            every_case = len(positions) == len(dataset.cases)
            save_to = saving_path(project, dataset.path, options, every_case=every_case)

    cases = _planned_cases(suite, positions, models, compared)
    base = compared.base
    with found.collecting():
        prompt = _made_for(prompt, cases, target)
        if base and isinstance(base.prompt, MadePrompt):
            base = dataclasses.replace(base, prompt=_made_for(base.prompt, cases, base.target))
    repeats = (options.repeats or project.config.eval.repeats) if target.provider.varies else 1
    gate = _gate_settings(suite, options, target, cases, compared)
    gate = dataclasses.replace(gate, judge_change=judge_change(suite, cases, models, compared))
    return Plan(
        suite=suite,
        options=options,
        target=target,
        prompt=prompt,
        cases=tuple(c for c in cases if selection.is_in_shard(c.case.id, options.shard)),
        repeats=repeats,
        scoring_models=models,
        gate=gate,
        baseline=_baseline_used(suite, compared.baseline) if compared.baseline else None,
        base=base,
        as_before=compared.as_before(suite, cases),
        save_to=save_to,
        setup_hash=setup_hash(
            suite, cases, target=target, prompt=prompt, repeats=repeats, base=base
        ),
        notes=tuple(compared.notes),
        warnings=(),
    )


def _made_for(
    prompt: PromptUsed | None, cases: list[PlannedCase], target: Endpoint
) -> PromptUsed | None:
    if not isinstance(prompt, MadePrompt) or not target.provider.varies:
        return prompt
    return prompt.make([planned.case for planned in cases], target.name, target.model)


def _select(suite: Suite, options: RunOptions, found: _Findings) -> list[int]:
    if not suite.dataset.problems:
        found.problems += selection.unknown_names(suite, options)
        problems, warnings = idle_limits(suite)
        found.problems += problems
        found.warnings += warnings
    positions = selection.selected_positions(suite, options)
    if not positions and not found.problems:
        found.problems.append(Problem("no case matches both --tag and --case", "Drop one of them."))
    return positions


def _planned_cases(
    suite: Suite, positions: list[int], models: ScoringModels, compared: ComparedWith
) -> list[PlannedCase]:
    before = compared.baseline.baseline.cases if compared.baseline else {}
    hashes = definitions = list(fingerprints(suite, positions, models))
    if models.language_models or models.embeddings or models.entailment:
        definitions = list(fingerprints(suite, positions, None))
    cases = []
    for position, fingerprint, definition in zip(positions, hashes, definitions, strict=True):
        case = suite.dataset.cases[position]
        planned = PlannedCase(case, position, fingerprint, before.get(case.id), definition)
        at_base = compared.standing_of(planned, suite.scorings[position])
        cases.append(planned._replace(at_base=at_base) if at_base else planned)
    return cases


def _baseline_used(suite: Suite, compared: FoundBaseline) -> BaselineUsed:
    baseline, ids = compared.baseline, {case.id for case in suite.dataset.cases}
    removed = [id_ for id_ in baseline.cases if id_ not in ids]
    return BaselineUsed(compared.source, baseline.run_id, baseline.setup, removed)


def _gate_settings(
    suite: Suite,
    options: RunOptions,
    target: Endpoint,
    cases: list[PlannedCase],
    compared: ComparedWith,
) -> GateSettings:
    configured = configured_gate(suite)
    settings = dataclasses.replace(
        configured,
        can_redraw=target.provider.varies,
        has_base=compared.base is not None,
        shared_with_base=compared.base.shared_change if compared.base else "",
        at_base=compared.checks(options, cases, configured),
    )
    if options.save_baseline:
        settings = dataclasses.replace(settings, mode="saving")
    elif compared.baseline or compared.base:
        settings = dataclasses.replace(settings, mode="baseline")
    if not options.shard:
        return settings
    at_risk = [c for c in cases if compared.base or is_comparable(c.before, c.fingerprint)]
    return dataclasses.replace(
        settings,
        cases_in_all_shards=len(at_risk),
        is_baseline_steady=all(is_steady(planned.before) for planned in cases),
    )
