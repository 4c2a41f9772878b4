"""One case of a run in full, and what became of it in other runs."""

from typing import Any

from evalflow.files.document import map_leaves
from evalflow.inert_text import visible
from evalflow.records import Draw, Result
from evalflow.reports import step_text, wording
from evalflow.reports.html import sentence_marks
from evalflow.reports.steps import steps_of
from evalflow.store import browsing
from evalflow.viewer.asked import Asked
from evalflow.viewer.run_list import result_row, run_row
from evalflow.viewer.sent_request import sent_request

_RUNS_IN_A_HISTORY = 30
_KEPT = {
    "cut": "The store has only the start of this reply: storage.max_output_chars.",
    "masked": "A secret in this reply is masked.",
    "none": "The reply is not stored: storage.store_raw_outputs is off.",
}


def case_page(asked: Asked) -> dict[str, Any]:
    run = asked.runs.find(asked.text("run"))
    result = asked.runs.result(run.id, asked.text("case"))
    case = result.case
    kinds = {"draw": result.draws, "redraw": result.redraws, "base": result.base_draws}
    facts = [
        ("input", case.transcript),
        *step_text.input_facts(case),
        ("context", case.context_text),
        *(("expected", text) for text in case.references),
        *step_text.expected_steps(case),
        *step_text.script(case),
        ("in the baseline", step_text.output_kept(result.before) if result.before else None),
    ]
    page = {
        "about": case.description,
        "tags": list(case.tags),
        "record": wording.record(result),
        "facts": [[label, text] for label, text in facts if text],
        "draws": [
            {"name": f"{kind} {number}", **_draw(result, draw)}
            for kind, draws in kinds.items()
            for number, draw in enumerate(draws, 1)
        ],
        "request": sent_request(asked, run, result),
    }
    return {**map_leaves(page, visible, str), **result_row(result), "run": run_row(asked, run)}


def case_history(asked: Asked) -> dict[str, Any]:
    """In the runs of the same dataset, newest first. `older` is the `until` of the next page."""
    run = asked.runs.find(asked.text("run"))
    own = asked.runs.result(run.id, asked.text("case"))
    others = asked.runs.recent(
        _RUNS_IN_A_HISTORY + 1, dataset=run.setup.dataset, until=asked.text("until", "")
    )
    rows = []
    for other in others[:_RUNS_IN_A_HISTORY]:
        if result := browsing.result_near(asked.database, other.id, own.case.id, own.position):
            row = {
                "run": other.id,
                "at": other.created_at,
                "label": visible(other.label),
                "draws": [draw.status for draw in result.own_draws],
                "isRedefined": result.fingerprint != own.fingerprint,
            }
            rows.append(result_row(result) | row)
    return {"rows": rows, "older": others[-1].id if others[_RUNS_IN_A_HISTORY:] else None}


def _draw(result: Result, draw: Draw) -> dict[str, Any]:
    reply = draw.reply
    return {
        "status": draw.status,
        "score": draw.score,
        "isShown": draw is result.shown,
        "output": step_text.output_now(draw),
        **sentence_marks(draw),
        "thinking": reply.thinking if reply else None,
        "others": draw.others or [],
        "error": draw.error,
        "note": _KEPT.get(draw.kept),
        "measures": _measures(draw),
        "steps": [
            [step.mark, step.label, step.text, step.note, step.result, step.error]
            for step in steps_of(result, draw)
        ],
        "scores": [
            [s.name, s.score, s.threshold, s.passed, "\n".join(filter(None, [s.reason, s.warning]))]
            for s in draw.scores
        ],
    }


def _measures(draw: Draw) -> list[str]:
    if (reply := draw.reply) is None:
        return []
    known = [
        ("{:,.0f} ms", reply.latency_ms),
        ("{:,} tokens in", reply.input_tokens),
        ("{:,} out", reply.output_tokens),
        ("${:.6f}", reply.cost_usd),
        ("ended as {}", None if reply.finish == "stop" else reply.finish),
        ("{}", "from the cache" if reply.cached else None),
    ]
    return [form.format(value) for form, value in known if value is not None]
