"""Showing what `doctor` and `dataset lint` found."""

import dataclasses

from evalflow.cli.shell import Shell
from evalflow.doctor.findings import Finding
from evalflow.errors import count
from evalflow.reports.terminal import show_problems

_STYLES = {"ok": "green", "fixed": "green", "hint": "cyan", "warning": "yellow", "error": "red"}


def report_findings(shell: Shell, findings: list[Finding], *, fix: bool, strict: bool) -> int:
    """Returns the exit code."""
    for index, finding in enumerate(findings):
        if fix and finding.repair:
            finding.repair()
            findings[index] = dataclasses.replace(
                finding, level="fixed", problem=dataclasses.replace(finding.problem, fix="")
            )
    by_level = {level: [f.problem for f in findings if f.level == level] for level in _STYLES}
    for level, problems in by_level.items():
        show_problems(shell.out, problems, level, _STYLES[level])
    errors, warnings = len(by_level["error"]), len(by_level["warning"])
    shell.out.line((f"{count(errors, 'error')}, {count(warnings, 'warning')}.", "bold"))
    failed = errors or (strict and warnings)
    listed = [
        {"level": f.level, "check": f.check, **dataclasses.asdict(f.problem)} for f in findings
    ]
    shell.json({"status": "error" if failed else "pass", "findings": listed})
    return 2 if failed else 0
