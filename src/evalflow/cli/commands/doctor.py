"""`evalflow doctor`."""

from typing import TYPE_CHECKING, Annotated

from evalflow.cli import flags
from evalflow.cli.flags import option
from evalflow.options import RunOptions

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell


def doctor(
    shell: "Shell",
    fix: Annotated[bool, option("--fix", help="Fix what is safe to fix.")] = False,
    strict: flags.Strict = False,
    validate_config: Annotated[
        bool, option("--validate-config", help="Check evalflow.yaml alone.")
    ] = False,
    check_providers: Annotated[
        bool,
        option(
            "--check-providers/--no-provider-check",
            help="Ask providers about the key and model; generates nothing.",
        ),
    ] = False,
    suite: flags.Suites = None,
    json: flags.Json = None,
) -> int:
    """Check the config, dataset, prompts, keys and baseline. It uses no network unless asked.

    Example: evalflow doctor --strict
    """
    import asyncio

    from evalflow.cli.findings import report_findings
    from evalflow.doctor import checkup, reachability
    from evalflow.planning.suite_choice import load_suites
    from evalflow.planning.variant_choice import each_variant

    if validate_config:
        return report_findings(shell, checkup.check_config(shell.project()), fix=fix, strict=strict)
    findings = []
    for own, _ in each_variant(load_suites(shell.project(), RunOptions(), suite or [])):
        shell.note(own.dataset.notes)
        found, plan = checkup.check_project(own)
        findings += found
        if check_providers and plan:
            findings += asyncio.run(reachability.check_providers(plan))
    return report_findings(shell, checkup.once_each(findings), fix=fix, strict=strict)
