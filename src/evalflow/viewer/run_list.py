"""The list of runs, and a first look at one. Neither reads all of a run's results."""

import dataclasses
from typing import Any

from evalflow.analysis.trend import TREND_RUNS, series_of
from evalflow.inert_text import visible
from evalflow.records import Result, Run
from evalflow.reports import step_text, wording
from evalflow.reports.headline import headline
from evalflow.store import browsing
from evalflow.viewer.asked import Asked

_RUNS_ON_A_PAGE = 200
_FIRST_ROWS = 50
_ROW_TEXT = 160


def run_list(asked: Asked) -> dict[str, Any]:
    """By suite, newest first. `older` is the `until` of the next page."""
    found = asked.runs.recent(_RUNS_ON_A_PAGE + 1, until=asked.text("until", ""))
    suites: dict[tuple[str | None, str], list[Run]] = {}
    for run in found[:_RUNS_ON_A_PAGE]:
        suites.setdefault((run.suite, run.setup.dataset), []).append(run)
    return {
        "project": asked.project.config.project or asked.project.root.name,
        "suites": [
            {
                "name": name,
                "dataset": dataset,
                "runs": [run_row(asked, run) for run in runs],
                "trends": _trends(runs),
            }
            for (name, dataset), runs in suites.items()
        ],
        "older": found[-1].id if len(found) > _RUNS_ON_A_PAGE else None,
    }


def glance(asked: Asked) -> dict[str, Any]:
    """A run as far as it has come, with its first rows."""
    run = asked.runs.find(asked.text("run"))
    is_over = run.state != "running"
    results = browsing.first_results(asked.database, run.id, _FIRST_ROWS, latest=not is_over)
    return {
        **run_row(asked, run),
        "figures": list(wording.figures(run)),
        "rows": list(map(result_row, results)),
        "together": [other.id for other in asked.runs.with_others(run) if other.suite == run.suite],
    }


def run_row(asked: Asked, run: Run) -> dict[str, Any]:
    state, counts = _state(asked, run), run.summary.counts
    if run.state == "running":
        counts = browsing.counts_so_far(asked.database, run.id)
    # Without the results, nothing can be said of what was compared with the baseline.
    alone = dataclasses.replace(run, rules=dataclasses.replace(run.rules, mode="alone"))
    title = {
        "running": f"{sum(counts.values()):,} of {run.total:,} cases have a result",
        "waiting": "waiting for another run of the same command",
    }.get(state) or headline(alone)
    return {
        "id": run.id,
        "at": run.created_at,
        "state": state,
        "status": run.status,
        "title": visible(title),
        "label": visible(run.setup.label),
        "variant": run.options.get("variant"),
        "isPart": any(run.options.get(name) for name in ("cases", "tags", "shard")),
        "commit": run.setup.git_commit,
        "total": run.total,
        "counts": counts,
        "score": run.summary.score if state == "done" else None,
    }


def result_row(result: Result) -> dict[str, Any]:
    draw = result.shown
    return {
        "id": result.case.id,
        "status": result.status,
        "change": result.change,
        "score": result.score,
        "input": _short(result.case.transcript),
        "output": _short(draw.error or step_text.output_now(draw)),
    }


def _short(text: str | None) -> str | None:
    return text and visible(wording.shorten(text, _ROW_TEXT))


def _state(asked: Asked, run: Run) -> str:
    """The store also says "running" of a run that was killed, or that has not begun."""
    if run.state != "running" or browsing.is_going(asked.database, run.id):
        return run.state
    is_next = any(browsing.is_going(asked.database, id_) for id_ in run.together)
    return "waiting" if is_next else "unfinished"


def _trends(runs: list[Run]) -> list[dict[str, Any]]:
    series: dict[str, list[Run]] = {}
    for run in runs:
        if run.state == "done" and run.summary.score is not None:
            series.setdefault(repr(series_of(run)), []).append(run)
    return [
        {"name": _series_name(line[0]), "runs": list(map(_point, reversed(line[:TREND_RUNS])))}
        for line in series.values()
        if line[1:]
    ]


def _series_name(run: Run) -> str:
    is_part = any(run.options.get(key) for key in ("tags", "cases", "shard"))
    return visible(run.setup.label) + (f" ({run.total:,} of the cases)" if is_part else "")


def _point(run: Run) -> dict[str, Any]:
    return {
        "id": run.id,
        "at": run.created_at,
        "score": run.summary.score,
        "status": run.status,
        "label": visible(run.setup.label),
    }
