"""Asking each provider whether it knows the key and the model. Nothing is generated."""

import asyncio

from evalflow.doctor.findings import Finding
from evalflow.errors import EvalflowError, Problem, SetupError
from evalflow.planning.plan import Plan
from evalflow.providers.configured import Endpoint
from evalflow.providers.models.base import ModelApi

_SECONDS = 20


async def check_providers(plan: Plan) -> list[Finding]:
    providers = plan.suite.providers
    needed = {model.label: model for model in (plan.target, *plan.scoring_models.language_models)}
    models = dict(needed)
    for name in providers.entries:
        try:
            model = providers.endpoint(name)
        except SetupError:
            continue  # An entry with no model of its own is used with -m.
        models.setdefault(model.label, model)
    checks = [
        _check(plan, m, label in needed)
        for label, m in models.items()
        if isinstance(m.provider, ModelApi)
    ]
    findings = await asyncio.gather(*checks)
    for model in models.values():
        await model.provider.close()
    return findings


async def _check(plan: Plan, model: Endpoint, is_needed: bool) -> Finding:
    provider, place = model.provider, plan.suite.providers.place(model.name)
    assert isinstance(provider, ModelApi)
    try:
        plan.suite.providers.prepare(model.name)
    except SetupError as error:
        problem = Problem(f"not checked: {error.problems[0].cause}", error.problems[0].fix, place)
        return Finding("error" if is_needed else "warning", "provider", problem)
    provider.timeout = min(provider.timeout, _SECONDS)
    try:
        remark = await provider.check(str(model.model))
    except EvalflowError as error:
        cause, fix = error.problems[0].cause, error.problems[0].fix
    except (AttributeError, TypeError):
        cause, fix = (
            f"the answer is not in {provider.type}'s format",
            "Check `type` and `base_url`.",
        )
    else:
        ending = any(sign in remark for sign in ("shuts down", "deprecated"))
        text = f"{model.label}: {remark or 'the key and the model are known'}"
        return Finding("warning" if ending else "ok", "provider", Problem(text))
    return Finding("error", "provider", Problem(f"{model.label}: {cause}", fix, place))
