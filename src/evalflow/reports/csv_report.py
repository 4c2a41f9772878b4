"""CSV for spreadsheets: a row for each case, a column for each method."""

import csv
from collections.abc import Sequence
from typing import Any, TextIO

from evalflow.inert_text import visible
from evalflow.records import Result, Run
from evalflow.reports import wording
from evalflow.store.baseline_steps import kept_steps

_COLUMNS = (
    "id status change score tags input expected_output before output error reasons cached "
    "latency_ms cost_usd variant run_id"
)


def _cell(value: Any) -> Any:
    """A spreadsheet runs a cell that starts like a formula; a leading quote makes it text."""
    if not isinstance(value, str):
        return value
    text = visible(value)
    return f"'{text}" if text[:1] == "\t" or text.lstrip()[:1] in ("=", "+", "-", "@") else text


def write_csv(runs: Sequence[Run], out: TextIO) -> None:
    methods = list({s.name: None for run in runs for r in run.results for s in r.shown.scores})
    header = [*_COLUMNS.split(), *(f"score:{visible(name)}" for name in methods)]
    has_calls = any(_calls(result) is not None for run in runs for result in run.results)
    writer = csv.writer(out)
    writer.writerow([*header, "tool_calls"] if has_calls else header)
    for run in runs:
        for result in run.results:
            row = _row(run, result, methods)
            writer.writerow(map(_cell, [*row, _calls(result)] if has_calls else row))


def _calls(result: Result) -> str | None:
    lines = kept_steps(result.shown.reply).tool_calls
    return None if lines is None else "\n".join(lines) or "[none]"


def _row(run: Run, result: Result, methods: list[str]) -> list[Any]:
    case, draw, reply = result.case, result.shown, result.shown.reply
    scores = {score.name: score.score for score in draw.scores}
    return [
        case.id,
        result.status,
        result.change,
        result.score,
        ", ".join(case.tags),
        case.transcript,
        "\n".join(case.references),
        wording.output_before(result),
        draw.output,
        "\n".join(wording.errors(result)),
        "\n".join(map(wording.score_line, draw.scores)),
        reply and reply.cached,
        reply and reply.latency_ms,
        reply and reply.cost_usd,
        run.label,
        run.id,
        *map(scores.get, methods),
    ]
