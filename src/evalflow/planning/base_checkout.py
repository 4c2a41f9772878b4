"""The system as it is at another commit: its own settings, prompt and code."""

import dataclasses
import os
from pathlib import Path

from evalflow.errors import Problem, SetupError, describe
from evalflow.files.text import display
from evalflow.options import RunOptions
from evalflow.planning.base_plugins import check_no_shared_state, check_plugin_provider
from evalflow.planning.base_system import BaseSystem
from evalflow.planning.suite import Suite
from evalflow.project.checkout import Checkout
from evalflow.project.loading import Project, load_project
from evalflow.project.prompts import prompt_under_test
from evalflow.project.suites import counterpart
from evalflow.providers.apps.base_command import check_redirectable
from evalflow.providers.apps.command import Command
from evalflow.providers.apps.python.provider import PythonFunction
from evalflow.providers.base import PROVIDERS, Provider
from evalflow.providers.configured import Providers

_OTHER_WAYS = "Compare with a baseline file or with --against-provider."


class BaseCannotStart(SetupError):
    """The base cannot be used. A baseline file still can."""


class _NeedsProvider(SetupError):
    """No commit would do, so the command line has to change."""


def base_at(suite: Suite, options: RunOptions, commit: str, *, dry: bool = False) -> BaseSystem:
    """Raises `BaseCannotStart`, or a plain `SetupError` where --against can never work."""
    if options.cluster:
        raise SetupError("--against cannot run the base on a cluster", "Drop --cluster.")
    ref, short = options.against, commit[:7]
    label = f"{ref} ({short})" if ref and not commit.startswith(ref) else short
    checkout = None
    try:
        today = _todays_provider(suite, options)
        _check_type(today)
        checkout = Checkout(suite.project.root, commit)
        return _system(suite, options, today, checkout, label=label, commit=commit, dry=dry)
    except BaseException as error:
        if checkout:
            checkout.close()
        if isinstance(error, _NeedsProvider):
            raise SetupError.of(error.problems) from None
        if isinstance(error, SetupError):
            problems = (_in_commit(problem, checkout, short) for problem in error.problems)
            raise BaseCannotStart.of(problems) from error
        if isinstance(error, OSError):
            fix = "Check that the folder for temporary files (TMPDIR) can be written and has room."
            raise BaseCannotStart(f"{label} could not be set up: {describe(error)}", fix) from error
        raise


def _todays_provider(suite: Suite, options: RunOptions) -> Provider:
    return suite.providers.get(options.provider or suite.providers.default_name())


def _check_type(provider: Provider) -> None:
    if provider.type == "http":
        raise _NeedsProvider(
            "--against cannot start an `http` target as it was at another commit",
            "Add a provider with the base's URL, and name it with --against-provider.",
        )
    if provider.type == "recorded":
        raise SetupError(
            "a `recorded` target has no system to run", "Compare with a baseline file."
        )


def _base_project(project: Project, checkout: Checkout) -> Project:
    name = Path(project.document.name).name
    if (checkout.root / name).is_file():
        base = load_project(checkout.root / name, read_env=False).require_valid()
        return counterpart(base, project)
    if not (project.root / name).is_file():  # The flags alone say what to run.
        return dataclasses.replace(project, root=checkout.root)
    raise SetupError("this file is not in that commit", _OTHER_WAYS, str(checkout.root / name))


def _system(
    suite: Suite,
    options: RunOptions,
    today: Provider,
    checkout: Checkout,
    *,
    label: str,
    commit: str,
    dry: bool,
) -> BaseSystem:
    project = _base_project(suite.project, checkout)
    providers = Providers(project)
    target = providers.under_test(options.provider, options.model)
    provider = target.provider
    _check_type(provider)
    if provider.type not in PROVIDERS.built_in:
        check_plugin_provider(provider, suite.project, project, checkout)
    if isinstance(provider, PythonFunction):
        function = today if isinstance(today, PythonFunction) else None
        if not (function and function.worker):
            check_no_shared_state(provider, function, suite.project, checkout)
    if isinstance(provider, PythonFunction | Command):
        provider.run_in(checkout)

    prompt = None
    if reference := options.prompt or project.config.eval.prompt:
        prompt = prompt_under_test(project, reference, [], checkout)
        if maker := project.config.prompts.made_by.get(prompt.name):
            check_redirectable(maker.command or [], checkout)
    if not (dry or options.offline):
        providers.prepare(target.name)

    target = dataclasses.replace(target, commit=commit)
    return BaseSystem(label, providers, target, prompt, commit, project.config.eval, checkout.close)


def _in_commit(problem: Problem, checkout: Checkout | None, commit: str) -> Problem:
    """Name files as git does, since the temporary folder is gone by the time this is read."""

    def named(text: str) -> str:
        if checkout is None:
            return text
        for top in sorted({str(checkout.top), display(checkout.top)}, key=len, reverse=True):
            text = text.replace(f"{top}{os.sep}", f"{commit}:")
        return text

    return Problem(named(problem.cause), named(problem.fix) or _OTHER_WAYS, named(problem.place))
