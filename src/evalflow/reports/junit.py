"""JUnit XML: red exactly when the verdict is."""

import collections
from collections.abc import Sequence
from html import escape
from typing import TextIO

from evalflow.errors import some
from evalflow.inert_text import visible
from evalflow.records import Reason, Result, Run
from evalflow.reports import wording
from evalflow.reports.headline import relaxed_lines

_ELEMENTS = {"fail": "failure", "error": "error", "excused": "skipped"}


def _text(text: str) -> str:
    # The last two keep a report on standard output from giving orders to a CI runner.
    return escape(visible(text)).replace("::", "&#58;:").replace("##[", "##&#91;")


def _attribute(text: str) -> str:
    return _text(text).replace("\n", "&#10;")


def write_junit(runs: Sequence[Run], out: TextIO) -> None:
    suites = [_Suite(run) for run in runs]
    totals = sum((suite.counts for suite in suites), collections.Counter[str]())
    out.write(
        f'<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="evalflow" {_counts(totals)}>\n'
    )
    for suite in suites:
        suite.write(out)
    out.write("</testsuites>\n")


def _counts(counts: collections.Counter[str]) -> str:
    return (
        f'tests="{counts.total()}" failures="{counts["fail"]}" errors="{counts["error"]}" '
        f'skipped="{counts["excused"]}"'
    )


class _Suite:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._name = _attribute(f"{run.setup.project or 'evalflow'} ({run.label})")
        self._blocks = wording.blocking(run)
        # A reason that no single case carries becomes a test of its own.
        self._own = wording.run_wide_reasons(run)
        self.counts = collections.Counter[str](
            wording.outcome(r, run, self._blocks) for r in run.results
        )
        self.counts.update(map(self._kind, self._own))
        self._relaxed = relaxed_lines(run)
        self.counts["excused"] += len(self._relaxed)

    def _kind(self, reason: Reason) -> str:
        return "fail" if reason.rule in ("drift", "slice_drift", "min_score") else self._run.status

    def write(self, out: TextIO) -> None:
        run = self._run
        when = run.created_at.removesuffix("+00:00")
        out.write(
            f'<testsuite name="{self._name}" {_counts(self.counts)} time="{run.duration_s:.3f}" '
            f'timestamp="{when}">\n'
        )
        out.write(f'<properties><property name="run_id" value="{run.id}"/></properties>\n')
        for index, line in enumerate(self._relaxed, 1):
            body = _element("excused", "relaxed", line, "")
            out.write(
                f'<testcase classname="{self._name}" name="relaxed {index}" '
                f'time="0">{body}</testcase>\n'
            )
        for reason in self._own:
            body = _element(
                self._kind(reason), reason.rule, reason.message, some(reason.cases, width=100)
            )
            out.write(
                f'<testcase classname="{self._name}" name="gate: {reason.rule}" '
                f'time="0">{body}</testcase>\n'
            )
        for result in run.results:
            reply = result.shown.reply
            seconds = (reply.latency_ms or 0) / 1000 if reply else 0
            out.write(
                f'<testcase classname="{self._name}" name="{result.case.id}" '
                f'time="{seconds:.3f}">{self._body(result)}</testcase>\n'
            )
        out.write("</testsuite>\n")

    def _body(self, result: Result) -> str:
        kind = wording.outcome(result, self._run, self._blocks)
        if kind == "pass":
            return ""
        rule = self._blocks.get(result.case.id) or result.change or result.status
        if kind == "excused":
            message = wording.excuse(result)
        elif result.status == "pass":  # Its own scores do not say why it blocks.
            message = next(r.message for r in self._run.verdict.reasons if r.rule == rule)
        else:
            message = result.shown.error or wording.record(result)
        return _element(kind, rule, wording.shorten(message, 300), wording.details(result))


def _element(kind: str, rule: str, message: str, body: str) -> str:
    name = _ELEMENTS[kind]
    return f'<{name} type="{rule}" message="{_attribute(message)}">{_text(body)}</{name}>'
