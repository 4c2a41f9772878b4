"""A run as a notebook shows it: plain tables of a bounded size, with no script."""

import html
import itertools
from collections.abc import Iterable

from evalflow.errors import count
from evalflow.inert_text import visible
from evalflow.records import Result, Run
from evalflow.redaction import redact_reply
from evalflow.reports import wording
from evalflow.reports.headline import headline, relaxed_lines
from evalflow.reports.remarks import remarks

_MOST_CASES = 50
_MOST_LINES = 20
_TEXT = 300
_COLUMNS = ("case", "status", "score", "input", "expected", "output", "why")
_ORDER = ("fail", "error", "unscored", "pass")


def notebook_html(run: Run) -> str:
    """Cases that block come first, then the others that did not pass."""
    blocks = wording.blocking(run)
    results = sorted(run.results, key=lambda r: (r.case.id not in blocks, _ORDER.index(r.status)))
    lines = itertools.chain(
        (reason.message for reason in run.verdict.reasons[1:]), relaxed_lines(run), remarks(run)
    )
    parts = [
        f"<p><strong>{run.status.upper()}</strong> {_text(headline(run))}</p>",
        *(f"<p>{_text(line)}</p>" for line in itertools.islice(lines, _MOST_LINES)),
        _table(map(_row, itertools.islice(wording.figures(run), 2 * _MOST_LINES))),
        _table([_row(_COLUMNS, "th"), *(_row(_cells(r)) for r in results[:_MOST_CASES])]),
    ]
    if rest := len(results[_MOST_CASES:]):
        parts.append(f"<p>And {count(rest, 'more case')}: see <code>run.rows()</code>.</p>")
    # These classes keep MathJax from reading "$5 or $6" as a formula.
    return '<div class="tex2jax_ignore mathjax_ignore">' + "\n".join(parts) + "</div>"


def _cells(result: Result) -> list[str]:
    case, draw = result.case, result.shown
    change = f" ({result.change})" if result.change not in (None, "same") else ""
    failed = [wording.score_line(score) for score in draw.scores if score.passed is False]
    return [
        case.id,
        result.status + change,
        wording.number(result.score),
        case.transcript,
        "\n".join(case.references),
        draw.output or "",
        "\n".join([*wording.errors(result), *failed]),
    ]


def _table(rows: Iterable[str]) -> str:
    return "<table>" + "\n".join(rows) + "</table>"


def _row(cells: Iterable[str], tag: str = "td") -> str:
    inner = "".join(f'<{tag} style="text-align: left">{_text(cell)}</{tag}>' for cell in cells)
    return f"<tr>{inner}</tr>"


def _text(text: str) -> str:
    return html.escape(visible(wording.shorten(redact_reply(text), _TEXT))).replace("\n", "<br>")
