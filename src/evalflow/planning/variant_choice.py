"""Which of a suite's variants a command takes: --variant, -p, -m and --prompt."""

import contextlib
import dataclasses
from collections.abc import Iterable

from evalflow.errors import SetupError
from evalflow.options import RunOptions
from evalflow.planning.suite import Suite
from evalflow.planning.suite_choice import Chosen
from evalflow.project.variants import for_variant, variants_of
from evalflow.providers.configured import Providers


def chosen_variants(suite: Suite, asked: Iterable[RunOptions]) -> list[RunOptions]:
    """Options with no flag stand for every variant, and flags that equal a variant for that one."""
    names, found = list(variants_of(suite.project)), []
    for options in asked:
        has_flags = bool(options.provider or options.model or options.prompt)
        if options.variant and has_flags:
            raise SetupError("--variant cannot go with -p, -m or --prompt", "Drop one of them.")
        if options.variant or not names:
            found.append(options)
        elif not has_flags:
            found += [dataclasses.replace(options, variant=name) for name in names]
        elif name := _variant_like(suite, options):
            plain = dataclasses.replace(options, provider=None, model=None, prompt=None)
            found.append(dataclasses.replace(plain, variant=name))
        else:
            found.append(options)
    return found


def only_variant(suite: Suite, options: RunOptions) -> RunOptions:
    """For a caller that makes one run. Raises `SetupError`."""
    only, *others = chosen_variants(suite, [options])
    if others:
        fix = f"Name one with `variant`: {', '.join(variants_of(suite.project))}."
        place = suite.project.document.place("eval", "variants")
        raise SetupError("the project has several variants", fix, place)
    return only


def each_variant(chosen: Iterable[Chosen]) -> list[Chosen]:
    """For a command that takes variants one by one, as it does suites."""
    return [
        Chosen(suite_under(suite, own), own)
        for suite, options in chosen
        for own in chosen_variants(suite, [options])
    ]


def suite_under(suite: Suite, options: RunOptions) -> Suite:
    """The suite with the settings of the variant that the options name. Its cases are shared."""
    if not options.variant or suite.project.variant:
        return suite
    project = for_variant(suite.project, options.variant)
    return dataclasses.replace(suite, project=project, providers=Providers(project))


def _variant_like(suite: Suite, options: RunOptions) -> str | None:
    if (wanted := _tested(suite, options)) is None:
        return None
    for name in variants_of(suite.project):
        own = RunOptions(variant=name)
        if _tested(suite_under(suite, own), own) == wanted:
            return name
    return None


def _tested(suite: Suite, options: RunOptions) -> tuple[str | None, ...] | None:
    """With the defaults filled in. None if it cannot run, which its plan will report."""
    with contextlib.suppress(SetupError):
        target = suite.providers.under_test(options.provider, options.model)
        return target.name, target.model, options.prompt or suite.project.config.eval.prompt
    return None
