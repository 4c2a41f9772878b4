"""The JSON report. Its fields are public: add, and never rename or remove."""

import dataclasses
import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from evalflow.errors import SetupError
from evalflow.files.text import display, read_text
from evalflow.records import BaselineCase, Result, Run, Shift
from evalflow.records.codec import from_data, to_data
from evalflow.reports.failure_groups import groups_data
from evalflow.reports.json_steps import expectations, reported, steps_data
from evalflow.reports.metrics import metrics_data
from evalflow.reports.step_marks import base_draw
from evalflow.reports.wording import kind_of, output_before, worst_status

if TYPE_CHECKING:
    from evalflow.analysis.comparison import Comparison

FORMAT_VERSION = 1


def dumps(value: Any) -> str:
    # "##[" is a CI runner's command wherever it stands in a log; escaped, it is the same JSON.
    return json.dumps(value).replace("##[", "##\\u005b")


def write_json(runs: Sequence[Run], out: TextIO) -> None:
    if len(runs) == 1:
        _write_run(runs[0], out)
    else:
        head = {"format_version": FORMAT_VERSION, "status": worst_status(runs)}
        out.write(dumps(head)[:-1] + f', "{kind_of(runs)}s": [\n')
        for index, run in enumerate(runs):
            out.write(",\n" if index else "")
            _write_run(run, out)
        out.write("\n]}")
    out.write("\n")


def _write_run(run: Run, out: TextIO) -> None:
    """One case at a time, so that a large run is never in memory twice."""
    head, is_shard = run_data(run), "shard" in run.options
    if is_shard:
        head["shard"] = to_data(run, {"results"})
    out.write(dumps(head)[:-1] + ', "cases": [')
    for index, result in enumerate(run.results):
        case = case_data(result)
        out.write(
            (",\n" if index else "\n")
            + dumps({**case, "record": to_data(result)} if is_shard else case)
        )
    out.write("\n]}")


def read_shards(path: Path) -> list[Run]:
    """The run of each suite in a shard's report, with its results."""
    fix = "Write one with `evalflow eval --shard I/N --json FILE`."
    try:
        data = json.loads(read_text(path))
        if data["format_version"] > FORMAT_VERSION:
            raise SetupError(
                "a newer evalflow wrote this report", "Upgrade evalflow.", display(path)
            )
        runs = [_shard(part) for part in data.get("suites") or [data]]
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise SetupError("this is not a whole shard's JSON report", fix, display(path)) from error
    return runs


def _shard(data: Any) -> Run:
    run = from_data(Run, data["shard"])
    run.results = [from_data(Result, case["record"]) for case in data["cases"]]
    if len(run.results) != run.total or "shard" not in run.options:
        raise ValueError
    return run


def run_data(run: Run) -> dict[str, Any]:
    summary, baseline = run.summary, run.baseline
    return {
        "format_version": FORMAT_VERSION,
        **reported(suite=run.suite),
        "run_id": run.id,
        "status": run.status,
        "state": run.state,
        "created_at": run.created_at,
        "duration_s": run.duration_s,
        "score": summary.score,
        "pass_rate": summary.pass_rate,
        "pass_rate_interval": summary.pass_rate_interval,
        "error_rate": summary.error_rate,
        "counts": summary.counts or dict.fromkeys(("pass", "fail", "error", "unscored"), 0),
        "cost_usd": summary.cost_usd if summary.counts else None,
        "usage": {
            "model": dataclasses.asdict(summary.usage),
            "judge": dataclasses.asdict(summary.judge_usage),
        },
        "latency_ms": summary.latency_ms or dict.fromkeys(("mean", "p50", "p95")),
        "setup": dataclasses.asdict(run.setup),
        "baseline": baseline
        and {"source": baseline.source, "run_id": baseline.run_id, "removed": baseline.removed},
        "base": run.base,
        "saved_baseline": run.saved_baseline,
        "gate": {
            "reasons": [dataclasses.asdict(reason) for reason in run.verdict.reasons],
            "relaxed": [dataclasses.asdict(reason) for reason in run.verdict.relaxed],
            "notes": run.verdict.notes,
            "shift": _shift(run.verdict.shift),
        },
        **metrics_data(run),
        **groups_data(run),
    }


def _shift(shift: Shift | None) -> dict[str, Any] | None:
    return None if shift is None else {**dataclasses.asdict(shift), "change": shift.change}


def case_data(result: Result) -> dict[str, Any]:
    draw, before = result.shown, result.before
    reply = draw.reply
    return {
        "id": result.case.id,
        "status": result.status,
        "score": result.score,
        "output": draw.output,
        "error": draw.error,
        "cached": bool(reply and reply.cached),
        "latency_ms": reply and reply.latency_ms,
        "first_piece_ms": reply and reply.first_piece_ms,
        "change": result.change,
        "confirmed": result.confirmed,
        "tags": result.case.tags,
        "input": result.case.input,
        "expected_output": result.case.expected_output,
        "finish": reply and reply.finish,
        "thinking": reply and reply.thinking,
        "draws": [d.score for d in result.draws],
        "redraws": [d.score for d in result.redraws],
        "missing_draws": [d.error for d in result.missing_draws],
        "before": before and {"draws": before.scores, **_kept_data(before)},
        "base": _base_data(result),
        "known_failure": result.case.known_failure,
        "scores": [
            {
                "name": score.name,
                "method": score.method,
                "score": score.score,
                "passed": score.passed,
                "reason": score.reason,
                "threshold": score.threshold,
                "weight": score.weight,
                "skipped": score.skipped,
                "warning": score.warning,
                "details": score.details,
                **reported(turn=score.turn, transformed=score.transformed),
            }
            for score in draw.scores
        ],
        **expectations(result.case),
        **steps_data(reply),
    }


def _kept_data(case: BaselineCase) -> dict[str, Any]:
    return {"output": case.output, **reported(tool_calls=case.tool_calls, documents=case.documents)}


def _base_data(result: Result) -> dict[str, Any] | None:
    if not result.base_draws:
        return None
    shown = base_draw(result)
    return {
        "draws": [draw.score for draw in result.base_draws],
        "output": output_before(result),
        **steps_data(shown.reply if shown else None),
    }


def comparison_data(comparison: "Comparison") -> dict[str, Any]:
    sides = {
        key: {
            "name": name,
            "run_id": side.run_id,
            "setup": dataclasses.asdict(side.setup),
            "cost_per_case_usd": side.cost_per_case_usd,
            "latency_ms": side.latency_ms,
        }
        for key, name, side in zip(
            "ab", comparison.names, (comparison.a, comparison.b), strict=True
        )
    }
    return {
        **sides,
        "setup_differences": [difference._asdict() for difference in comparison.setup],
        "prompt_diff": comparison.prompt_diff,
        "shift": _shift(comparison.shift),
        "win_rate": comparison.win_rate and dataclasses.asdict(comparison.win_rate),
        "by_tag": [group._asdict() for group in comparison.by_tag],
        "by_method": [group._asdict() for group in comparison.by_method],
        "cases": [
            {
                "id": now.id,
                "change": change,
                "a": {"score": before.mean_score, **_kept_data(before)},
                "b": {"score": now.mean_score, **_kept_data(now)},
            }
            for change, before, now in comparison.changed
        ],
        "only_a": comparison.only_a,
        "only_b": comparison.only_b,
        "errors_a": comparison.errors_a,
        "errors_b": comparison.errors_b,
    }
