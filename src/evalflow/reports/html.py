"""One self-contained HTML page. Texts travel as JSON data, and only ever become text nodes."""

import base64
import collections
import dataclasses
import hashlib
from collections.abc import Iterator, Sequence
from importlib import resources
from typing import Any, TextIO

import jinja2

from evalflow.analysis.comparison import Comparison
from evalflow.analysis.setup_changes import prompt_diff
from evalflow.errors import count
from evalflow.files.document import map_leaves
from evalflow.inert_text import inert, visible
from evalflow.records import BaselineCase, Draw, Result, Run, Score, Shift
from evalflow.reports import comparison_text, step_text, wording
from evalflow.reports.headline import headline, relaxed_lines
from evalflow.reports.html_groups import failures_view, matrices_view
from evalflow.reports.html_steps import steps_by_case
from evalflow.reports.json_report import dumps
from evalflow.reports.metrics import class_tables, metric_figures
from evalflow.reports.remarks import remarks

_TEXT = 20_000
_MOST_GROUPS = 15
_SCRIPTS = ("dom", "charts", "steps", "detail", "columns", "groups", "matrix", "cases", "report")


def write_html(runs: Sequence[Run], trends: Sequence[Sequence[Run]], out: TextIO) -> None:
    _render(page_data(runs, trends), out)


def write_comparison(comparison: Comparison, out: TextIO) -> None:
    _render(comparison_page_data(comparison), out)


def shared_script() -> str:
    """The script that defines `renderReport`. It does nothing when it is loaded."""
    return "\n".join(_page_file(f"{name}.js") for name in _SCRIPTS)


def shared_style() -> str:
    return _page_file("page.css")


def _page_file(name: str) -> str:
    return (resources.files("evalflow.reports") / "page" / name).read_text("utf-8")


def page_data(runs: Sequence[Run], trends: Sequence[Sequence[Run]]) -> dict[str, Any]:
    """`trends` holds, for each run, the stored runs to draw it with, newest first."""
    first, is_many = runs[0], len(runs) > 1
    return {
        "status": wording.worst_status(runs),
        "title": wording.title_of(runs) if is_many else headline(first),
        "subtitle": " · ".join(
            filter(
                None,
                [
                    first.setup.project,
                    first.setup.dataset if wording.kind_of(runs) == "variant" else "",
                    first.created_at.replace("T", " ").replace("+00:00", " UTC"),
                ],
            )
        ),
        "tables": [wording.run_rows(runs)] if is_many else [],
        "views": [
            _run_view(run, trend, len(runs)) for run, trend in zip(runs, trends, strict=True)
        ],
        "sides": ["before", "now"],
    }


def sentence_marks(draw: Draw) -> dict[str, Any]:
    """The sentences that failed `meaning` or `grounded`, each with the word for its finding."""
    output, expected = [], []
    for score in draw.scores:
        if score.built_in in ("meaning", "grounded") and score.passed is False and score.details:
            for found in score.details["sentences"]:
                if found["finding"] == "unsupported":
                    output.append([found["text"], "unsupported"])
                if found["finding"] in ("missing", "contradicted"):
                    expected.append([found["text"], found["finding"]])
                if found["finding"] == "contradicted":
                    output.append([found["evidence"], "contradicts"])
    return {"marks": {"output": output, "expected": expected}} if output or expected else {}


def _reason(score: Score) -> str | None:
    if score.transformed is None:
        return _text(score.reason)
    return _text(f"{score.reason}\nScored as: {score.transformed}")


def _run_view(run: Run, trend: Sequence[Run], variants: int) -> dict[str, Any]:
    blocks = wording.blocking(run)
    steps = steps_by_case(run, variants)
    tags = [
        (tag, r.case.weight, _score(r.before), r.score) for r in run.results for tag in r.case.tags
    ]
    methods = [
        (score.name, r.case.weight, r.before and r.before.methods.get(score.name), score.score)
        for r in run.results
        for score in r.shown.scores
    ]
    return {
        "id": run.id,
        "label": run.label,
        "suite": run.suite,
        "status": run.status,
        **failures_view(run),
        "matrices": list(matrices_view(run)),
        "relaxed": relaxed_lines(run),
        "notes": list(remarks(run)),
        "figures": [
            *wording.figures(run),
            *((label, visible(text)) for label, text in metric_figures(run)),
            ("run", run.id),
            ("tested", run.setup.label),
        ],
        "classTables": [
            [title, [list(map(visible, row)) for row in rows]] for title, rows in class_tables(run)
        ],
        "shift": _shift(run.verdict.shift),
        "promptDiff": prompt_diff(run.baseline.setup, run.setup) if run.baseline else [],
        "byTag": _groups(tags),
        "byMethod": _groups(methods),
        "cases": [
            _case(r, blocks=r.case.id in blocks, in_grid=variants > 1) | steps.get(r.case.id, {})
            for r in run.results
        ],
        "trend": [
            {
                "id": other.id,
                "at": other.created_at,
                "score": other.summary.score,
                "status": other.status,
                "label": other.setup.label,
                "isThisRun": other.id == run.id,
            }
            for other in reversed(trend)
            if other.summary.score is not None
        ],
    }


def _score(case: BaselineCase | None) -> float | None:
    return case.mean_score if case and case.scores else None


def _shift(shift: Shift | None) -> dict[str, Any] | None:
    return None if shift is None else dataclasses.asdict(shift)


def _groups(rows: Sequence[tuple[str, float, Any, float | None]]) -> list[dict[str, Any]]:
    def mean(pairs: list[tuple[float, float | None]]) -> float | None:
        known = [(weight, value) for weight, value in pairs if value is not None]
        return sum(w * v for w, v in known) / sum(w for w, _ in known) if known else None

    members = collections.defaultdict(list)
    for name, weight, before, now in rows:
        if now is not None:
            members[name].append((weight, before, now))
    largest = sorted(members.items(), key=lambda item: -len(item[1]))[:_MOST_GROUPS]
    return [
        {
            "name": name,
            "cases": len(rows),
            "before": mean([(w, b) for w, b, _ in rows]),
            "now": mean([(w, n) for w, _, n in rows]),
        }
        for name, rows in largest
    ]


def _text(text: str | None) -> str | None:
    return text and visible(wording.shorten(text, _TEXT))


def _case(result: Result, *, blocks: bool, in_grid: bool) -> dict[str, Any]:
    case, draw = result.case, result.shown
    reply = draw.reply
    return {
        "id": case.id,
        "status": result.status,
        "change": result.change,
        "blocks": blocks,
        "score": result.score,
        "beforeScore": _score(result.before),
        "latency": reply and reply.latency_ms,
        "tags": case.tags,
        "hashes": (result.fingerprint, result.definition) if in_grid else (),
        "record": wording.record(result),
        "about": _text(case.description),
        "input": _text(case.transcript),
        "context": _text(case.context_text),
        "expected": [_text(text) for text in case.references],
        "before": _text(step_text.output_earlier(result)),
        "output": _text(step_text.output_now(draw)),
        "finish": reply.finish if reply and reply.finish != "stop" else None,
        "thinking": _text(reply.thinking) if reply else None,
        "error": _text("\n".join(wording.errors(result)) or None),
        "scores": [[s.name, s.score, s.threshold, s.passed, _reason(s)] for s in draw.scores],
        **map_leaves(sentence_marks(draw), visible, str),
    }


def comparison_page_data(comparison: Comparison) -> dict[str, Any]:
    changes = {change.now.id: change for change in comparison.changed}

    def case(now: BaselineCase) -> dict[str, Any]:
        before, change = comparison.a.cases.get(now.id), changes.get(now.id)
        return {
            "id": now.id,
            "status": ("pass" if all(now.passed) else "fail") if now.passed else "unscored",
            "change": change.change if change else "same" if before else "new",
            "blocks": bool(change and change.change == "broken"),
            "score": _score(now),
            "beforeScore": _score(before),
            "tags": now.tags,
            "record": comparison_text.record(change) if change else "",
            "before": _text(step_text.output_kept(before)) if before else None,
            "output": _text(step_text.output_kept(now)),
            "differences": [_text(text) for _, text in step_text.compared(before, now)]
            if before
            else [],
            "scores": [[name, score, None, None, ""] for name, score in now.methods.items()],
        }

    sides = zip("AB", comparison.names, (comparison.a, comparison.b), strict=True)
    view = {
        "notes": [*comparison_text.win_rate(comparison), *comparison_text.remarks(comparison)],
        "figures": [("changed", count(len(changes), "case"))],
        "shift": _shift(comparison.shift),
        "promptDiff": comparison.prompt_diff,
        "byTag": [group._asdict() for group in comparison.by_tag[:_MOST_GROUPS]],
        "byMethod": [group._asdict() for group in comparison.by_method[:_MOST_GROUPS]],
        "cases": [case(now) for now in comparison.b.cases.values()],
        "trend": [],
    }
    return {
        "status": "compare",
        "title": comparison_text.headline(comparison),
        "subtitle": " · ".join(
            f"{letter}: {name} ({side.setup.label})" for letter, name, side in sides
        ),
        "tables": [next(comparison_text.tables(comparison))],
        "views": [view],
        "sides": ["A", "B"],
    }


def _in_pieces(value: Any, depth: int) -> Iterator[str]:
    """JSON a case at a time, so that a large page is never in memory several times."""
    if depth and isinstance(value, dict):
        yield "{"
        for index, (key, item) in enumerate(value.items()):
            yield f"{', ' if index else ''}{dumps(key)}: "
            yield from _in_pieces(item, depth - 1)
        yield "}"
    elif depth and isinstance(value, list):
        yield "["
        for index, item in enumerate(value):
            yield ", " if index else ""
            yield from _in_pieces(item, depth - 1)
        yield "]"
    else:
        yield dumps(value)


def _render(page: dict[str, Any], out: TextIO) -> None:
    script = f"{shared_script()}\n{_page_file('main.js')}"
    environment = jinja2.Environment(autoescape=True)
    environment.filters["inert"] = inert
    template = environment.from_string(_page_file("page.html"))
    out.writelines(
        template.generate(
            page=page,
            style=shared_style(),
            script=script,
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
            data=(piece.replace("<", "\\u003c") for piece in _in_pieces(page, depth=4)),
        )
    )
