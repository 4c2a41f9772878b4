"""Telling what `evalflow baseline update` did."""

import dataclasses
from typing import Any

from evalflow.cli.shell import Shell
from evalflow.errors import some
from evalflow.records import Usage
from evalflow.reports import wording
from evalflow.workflows.update_baseline import Update


def report(shell: Shell, update: Update) -> dict[str, Any]:
    """Print it, and return it as JSON-able data."""
    model, judge = Usage(), Usage()
    for run in update.runs:
        model.add(run.summary.usage)
        judge.add(run.summary.judge_usage)
    lists = {
        "added": update.added,
        "changed": update.changed,
        "fixed": update.fixed,
        "removed": update.removed,
        "refused": [id_ for reason in update.refusals for id_ in reason.cases],
    }
    state = "was not changed" if update.refusals else "is up to date"
    shell.out.line((f"{update.source} {'was updated' if update.written else state}", "bold"))
    for label, ids in lists.items():
        if ids:
            shell.out.field(label, some(ids))
    shell.out.field("calls", wording.calls_text(model))
    if update.resolved_conflict:
        shell.out.line("The merge conflict is resolved. Mark it so with `git add`.")
    for note in update.notes:
        shell.out.line(note)
    for reason in update.refusals:
        shell.out.line((f"{reason.message}.", "red"))
        shell.out.line(f"See why with `evalflow show {update.runs[-1].id}`.")
    return {
        "status": "fail" if update.refusals else "pass",
        "source": update.source,
        "written": update.written,
        "resolved_conflict": update.resolved_conflict,
        **lists,
        "run_ids": [run.id for run in update.runs],
        "usage": {"model": dataclasses.asdict(model), "judge": dataclasses.asdict(judge)},
        "gate": {
            "reasons": [dataclasses.asdict(reason) for reason in update.refusals],
            "notes": update.notes,
        },
    }
