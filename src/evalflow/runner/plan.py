"""From options to a plan. Everything that can be checked is checked here, before any call."""

import contextlib
import dataclasses
import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from evalflow.errors import Problem, SetupError, count, suggest
from evalflow.files.text import check_writable
from evalflow.gate.changes import is_comparable
from evalflow.project import git
from evalflow.project.prompts import prompt_under_test
from evalflow.project.templates import Missing, case_value, references
from evalflow.providers.configured import Model
from evalflow.providers.prices import Prices
from evalflow.records import BaselineUsed, Case, PromptUsed, Result, Rules, Setup, digest
from evalflow.runner.baselines import find_baseline, kept_by_saving, saving_path
from evalflow.runner.instruments import Instruments
from evalflow.runner.options import Options
from evalflow.runner.suite import Suite
from evalflow.scorers.methods import Scoring


@dataclass
class Plan:
    """`results` holds the selected cases, with no draws yet."""

    suite: Suite
    options: Options
    target: Model
    prompt: PromptUsed | None
    instruments: Instruments
    results: list[Result] = field(default_factory=list)
    rules: Rules = field(default_factory=Rules)
    baseline: BaselineUsed | None = None
    save_to: Path | None = None
    setup_hash: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    @property
    def repeats(self) -> int:
        wanted = self.options.repeats or self.suite.project.config.eval.repeats
        return wanted if self.target.provider.varies else 1

    @property
    def draws(self) -> int:
        """How many draws each case gets before the gate looks."""
        samples = self.suite.project.config.gate.baseline_samples
        return max(self.repeats, samples if self.save_to and self.target.provider.varies else 1)

    @property
    def concurrency(self) -> int:
        return self.options.concurrency or self.suite.project.config.eval.concurrency

    @property
    def is_whole_dataset(self) -> bool:
        return len(self.results) == len(self.suite.dataset.cases)

    def scoring(self, result: Result) -> Scoring:
        return self.suite.scorings[result.position]

    def setup(self) -> Setup:
        project, target = self.suite.project, self.target
        return Setup(
            project.config.project or project.root.name,
            project.relative(self.suite.dataset.path),
            target.name,
            target.provider.type,
            target.model,
            target.params,
            self.prompt,
            ", ".join(sorted({judge.label for judge in self.instruments.judges.values()})) or None,
            ", ".join(sorted({name for _, name in self.instruments.embeddings.values()})) or None,
            git.current_commit(project.root),
        )


def make_plan(
    suite: Suite, options: Options, *, dry: bool = False, replaying: Setup | None = None
) -> Plan:
    """Raises `SetupError` with every problem found.

    A `dry` plan downloads nothing, and a missing key is only a warning. When `replaying` a stored
    run, its model and prompt stand in for today's, and the model is not needed.
    """
    problems, warnings = list(suite.problems), list(suite.warnings)
    project, target, prompt = suite.project, None, None
    with _noting(problems):
        if replaying:
            target = suite.providers.model(replaying.provider, replaying.model)
            target, prompt = dataclasses.replace(target, params=replaying.params), replaying.prompt
        else:
            target = suite.providers.model(
                options.provider or suite.providers.default_name(), options.model
            )
    if not replaying and (reference := options.prompt or project.config.eval.prompt):
        with _noting(problems):
            prompt = prompt_under_test(project.prompts_folder, reference, warnings)
    if target is None:
        raise SetupError.of(problems)
    plan = Plan(suite, options, target, prompt, Instruments(suite, target), warnings=warnings)
    with _noting(problems):
        plan.results = _select(plan, problems)
        plan.setup_hash = _setup_hash(plan)
    with _noting(problems):
        _attach_baseline(plan)
    plan.results = [result for result in plan.results if options.is_in_shard(result.case.id)]
    if not replaying:
        problems += _unsendable_cases(plan)
    (plan.warnings if dry else problems).extend(_unready_providers(plan, bool(replaying)))
    if options.max_cost is not None:
        problems += _unpriced(plan)
    # Last, so that a typo is not reported only after a long download.
    for via, model in () if problems or dry else plan.instruments.embeddings.values():
        if via is None:
            with _noting(problems):
                plan.instruments.engine(model, options.offline)
    if problems:
        raise SetupError.of(problems)
    return plan


@contextlib.contextmanager
def _noting(problems: list[Problem]) -> Iterator[None]:
    try:
        yield
    except SetupError as error:
        problems += error.problems


def _select(plan: Plan, problems: list[Problem]) -> list[Result]:
    suite, options = plan.suite, plan.options
    cases, tags, ids = suite.dataset.cases, set(options.tags), set(options.cases)
    if not suite.dataset.problems:
        problems += _unmatched(plan)
    definitions: dict[Scoring, tuple[str, list[str]]] = {}
    results, repeats = [], plan.repeats
    for position, (case, scoring) in enumerate(zip(cases, suite.scorings, strict=True)):
        if (tags and tags.isdisjoint(case.tags)) or (ids and case.id not in ids):
            continue
        if scoring not in definitions:
            methods = sorted(digest(plan.instruments.definition(m)) for m in scoring.methods)
            used = sorted({name for method in scoring.methods for name in method.case_references})
            definitions[scoring] = digest([methods, scoring.pass_rule, scoring.threshold]), used
        definition, used = definitions[scoring]
        values = [] if suite.problems else [case_value(case, name) for name in used]
        fingerprint = digest([case.input, case.context_text, case.references, definition, values])
        results.append(Result(case, position, fingerprint, repeats))
    if not results and not problems:
        raise SetupError("no case matches both --tag and --case", "Drop one of them.")
    return results


def _unmatched(plan: Plan) -> Iterator[Problem]:
    project, dataset = plan.suite.project, plan.suite.dataset
    tags = {tag for case in dataset.cases for tag in case.tags}
    for tag in plan.options.tags:
        if tag not in tags:
            yield Problem(
                f'no case has the tag "{tag}"',
                suggest(tag, tags) or "No case has tags.",
                dataset.name,
            )
    ids = {case.id for case in dataset.cases} if plan.options.cases else set()
    for id_ in plan.options.cases:
        if id_ not in ids:
            yield Problem(f'no case has the id "{id_}"', suggest(id_, ids), dataset.name)
    for tag in project.config.gate.must_pass_tags:
        if tag in tags:
            continue
        cause = f'must_pass_tags names "{tag}", which no case has, so it would guard nothing'
        if project.is_main_dataset(dataset.path):
            fix = f"Tag a case, or remove it. {suggest(tag, tags)}".strip()
            yield Problem(cause, fix, project.document.place("gate", "must_pass_tags"))
        else:  # A project's other datasets need not use the tag.
            plan.warnings.append(Problem(f"{cause} here", suggest(tag, tags), dataset.name))


def _setup_hash(plan: Plan) -> str:
    """Of everything that decides the results. It is the same for all shards of one run."""
    project, provider = plan.suite.project, plan.target.provider
    sha = hashlib.sha256()
    for result in plan.results:
        case = result.case
        rest = digest([case.vars, case.actual_output]) if case.vars or case.actual_output else ""
        sha.update(f"{case.id} {result.fingerprint} {case.weight} {case.tags} {rest}\n".encode())
    for name in (*provider.own_files(), *project.config.plugins):
        if (path := project.root / name).is_file():
            sha.update(path.read_bytes().replace(b"\r\n", b"\n"))
    prompt = plan.prompt and plan.prompt.hash
    return digest(
        [sha.hexdigest(), plan.target.identity, provider.identity(), prompt, plan.repeats]
    )


def _attach_baseline(plan: Plan) -> None:
    project, dataset, options = plan.suite.project, plan.suite.dataset, plan.options
    gate = project.config.gate
    plan.rules = Rules(
        gate.min_pass_rate,
        gate.min_score,
        tuple(gate.must_pass_tags),
        gate.max_error_rate,
        gate.false_alarm_rate,
        gate.max_drop,
        project.config.thresholds.hallucination_max,
        can_redraw=plan.target.provider.varies,
    )
    source, baseline = find_baseline(project, dataset.path, options)
    if options.save_baseline:
        plan.rules.mode, plan.save_to = "saving", saving_path(project, dataset.path, options)
        kept_by_saving(plan.save_to, plan.is_whole_dataset)
        check_writable(plan.save_to)
    elif baseline:
        ids = {case.id for case in dataset.cases}
        removed = [id_ for id_ in baseline.cases if id_ not in ids]
        plan.rules.mode = "baseline"
        plan.baseline = BaselineUsed(source, baseline.run_id, baseline.setup, removed)
        for result in plan.results:
            result.before = baseline.cases.get(result.case.id)
    elif options.baseline_ref:
        plan.notes.append(f"There is no {source}, so this run was judged without a baseline.")
    if options.shard:
        plan.rules.cases_in_all_shards = sum(map(is_comparable, plan.results))


def _unsendable_cases(plan: Plan) -> Iterator[Problem]:
    cases, provider = [result.case for result in plan.results], plan.target.provider
    if provider.varies:
        yield from unfilled_references(plan.suite, plan.prompt, cases)
    for case in cases:
        try:
            provider.check_case(case)
        except SetupError as error:
            yield plan.suite.problem(case, error.problems[0].cause, error.problems[0].fix)


def unfilled_references(
    suite: Suite, prompt: PromptUsed | None, cases: list[Case]
) -> Iterator[Problem]:
    for name in set(references(prompt.text) if prompt else ()) - {"input", "context"}:
        for case in cases:
            try:
                case_value(case, name)
            except Missing as missing:
                yield suite.problem(
                    case, f"the prompt uses {{{{{name}}}}}, which this case lacks", missing.fix
                )


def _unready_providers(plan: Plan, replaying: bool) -> list[Problem]:
    """A provider that no selected case uses needs no key. On a cluster, workers hold the keys."""
    names = [via for via, _ in plan.instruments.embeddings.values() if via]
    if not plan.options.cluster:
        names += [judge.name for judge in plan.instruments.judges.values()]
        names += [] if replaying else [plan.target.name]
    problems: list[Problem] = []
    for name in () if plan.options.offline else dict.fromkeys(names):
        with _noting(problems):
            plan.suite.providers.prepare(name)
    return problems


def _unpriced(plan: Plan) -> Iterator[Problem]:
    models = [
        *plan.instruments.judges.values(),
        *([plan.target] if plan.target.provider.varies else []),
    ]
    for model in models:
        if Prices(model.provider).rates(model.model) is None:
            fix = (
                "Give the provider a `price`: {input: USD, output: USD} for a million tokens, or "
                "{per_call: USD}."
            )
            cause = f"--max-cost cannot be kept: no price is known for {model.label}"
            yield Problem(cause, fix, plan.suite.providers.place(model.name))
    if any(via for via, _ in plan.instruments.embeddings.values()):
        cause = "--max-cost cannot be kept: embeddings through a provider are not priced"
        yield Problem(cause, "Use a local embedding model, or drop the cap.")


def extra_draws_notice(plan: Plan) -> str:
    """What a baseline's samples will take, said before they are drawn."""
    calls = judge_calls = 0
    for result in plan.results:
        extra = plan.draws - max(plan.repeats, len(result.draws))
        methods = plan.scoring(result).methods
        calls += extra * plan.scoring(result).replies_a_draw
        judge_calls += extra * sum(method.scorer.uses_judge for method in methods)
    judged = f" and {count(judge_calls, 'judge call')}" if judge_calls else ""
    return (
        f"A baseline takes {count(plan.draws, 'draw')} a case: up to "
        f"{count(calls, 'extra call')}{judged}."
    )
