"""What would make a plan fail once it runs: cases that cannot be sent, keys, prices."""

from collections.abc import Iterator

from evalflow.errors import Problem, SetupError, count
from evalflow.planning.plan import Plan
from evalflow.planning.prompt_checks import unfilled_references, unsendable_prompts
from evalflow.providers.prices import Prices


def unsendable_cases(plan: Plan) -> Iterator[Problem]:
    cases, provider = [planned.case for planned in plan.cases], plan.target.provider
    if provider.varies:
        yield from unfilled_references(plan.suite, plan.prompt, cases)
        yield from unsendable_prompts(plan.suite, plan.prompt, cases, provider)
    for case in cases:
        try:
            provider.check_case(case)
            if plan.base and not plan.base.commit:
                plan.base.target.provider.check_case(case)
        except SetupError as error:
            yield plan.suite.problem(case, error.problems[0].cause, error.problems[0].fix)


def partly_sent_cases(plan: Plan) -> Iterator[Problem]:
    """One warning for all of them. The target must have been prepared."""
    provider = plan.target.provider
    found = [(c.case, why) for c in plan.cases if (why := provider.unsent_part(c.case))]
    if found:
        case, (cause, fix) = found[0]
        others = f", as in {count(len(found) - 1, 'other case')}" if found[1:] else ""
        yield plan.suite.problem(case, cause + others, fix)


def unready_providers(plan: Plan, *, calls_target: bool) -> Iterator[Problem]:
    """Prepare each provider that will be called from here. One that is not used needs no key."""
    if plan.options.offline:
        return
    names = plan.scoring_models.embedding_providers
    if not plan.options.cluster:  # On a cluster, the workers hold the other keys.
        names += [judge.name for judge in plan.scoring_models.language_models]
        if calls_target:
            names.append(plan.target.name)
    for name in dict.fromkeys(names):
        try:
            plan.suite.providers.prepare(name)
        except SetupError as error:
            yield from error.problems


def unready_scoring_code(plan: Plan) -> Iterator[Problem]:
    """Find the program, or import the function, of each scorer and transform that will run."""
    scorings = dict.fromkeys(plan.scoring(planned.position) for planned in plan.cases)
    methods = [method for own in scorings if not own.todos for method in own.every_method]
    for code in dict.fromkeys(code for method in methods for code in method.user_code):
        try:
            code.prepare()
        except SetupError as error:
            place = plan.project.document.place(code.section, code.name)
            yield from (
                Problem(f"{code.label}: {p.cause}", p.fix, p.place or place) for p in error.problems
            )


def withheld_rivals(plan: Plan) -> Iterator[Problem]:
    if plan.config.storage.store_raw_outputs or plan.base:
        return
    if any(plan.scoring(planned.position).needs_rival for planned in plan.cases):
        yield Problem(
            "pairwise needs the baseline's outputs, and storage.store_raw_outputs is off",
            'Turn it on, give the method a "value", or compare with --against.',
            plan.project.document.place("storage"),
        )


def unpriced_calls(plan: Plan) -> Iterator[Problem]:
    """Why --max-cost could not be kept."""
    endpoints = plan.scoring_models.language_models
    if plan.target.provider.varies:
        endpoints.append(plan.target)
    if plan.base:
        endpoints.append(plan.base.target)
    for endpoint in endpoints:
        if Prices(endpoint.provider).rates(endpoint.model) is None:
            fix = (
                "Give the provider a `price`: {input: USD, output: USD} for a million tokens, or "
                "{per_call: USD}."
            )
            cause = f"--max-cost cannot be kept: no price is known for {endpoint.label}"
            yield Problem(cause, fix, plan.suite.providers.place(endpoint.name))
    if plan.scoring_models.embedding_providers:
        cause = "--max-cost cannot be kept: embeddings through a provider are not priced"
        yield Problem(cause, "Use a local embedding model, or drop the cap.")
