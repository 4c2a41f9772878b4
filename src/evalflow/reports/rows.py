"""A run as flat rows for a data frame. Texts are whole and unchanged."""

import json
from typing import Any

from evalflow.records import Result, Run
from evalflow.reports import wording


def rows_of(run: Run) -> list[dict[str, Any]]:
    """Every row has every key."""
    rows = list(map(_row, run.results))
    empty = {key: None for row in rows for key in row}
    return [empty | row for row in rows]


def _row(result: Result) -> dict[str, Any]:
    case, draw, reply = result.case, result.shown, result.shown.reply
    return {
        "id": case.id,
        "status": result.status,
        "change": result.change,
        "score": result.score,
        "tags": ", ".join(case.tags),
        "input": case.transcript,
        "expected_output": "\n".join(case.references) or None,
        "before": wording.output_before(result),
        "output": draw.output,
        "error": "\n".join(wording.errors(result)) or None,
        "reasons": "\n".join(map(wording.score_line, draw.scores)) or None,
        "cached": reply.cached if reply else None,
        "latency_ms": reply.latency_ms if reply else None,
        "cost_usd": reply.cost_usd if reply else None,
        **{f"score:{score.name}": score.score for score in draw.scores},
        **{f"vars.{name}": _flat(value) for name, value in case.vars.items()},
    }


def _flat(value: Any) -> Any:
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    return float(value) if isinstance(value, float) else value
