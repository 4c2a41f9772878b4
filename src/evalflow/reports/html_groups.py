"""The sets of cases that the HTML page can filter by: groups, and a confusion matrix's cells."""

import collections
import hashlib
from collections.abc import Iterator
from typing import Any

from evalflow.inert_text import visible
from evalflow.records import Run
from evalflow.records.metrics import CLASSIFICATION
from evalflow.reports.failure_groups import failure_groups, title_of_the_rest


def failures_view(run: Run) -> dict[str, Any]:
    """The groups, and each reason with the first of its cases that are in none of its groups."""
    groups, reasons = failure_groups(run), []
    for reason in run.verdict.reasons:
        grouped = {id_ for group in groups if group.reason is reason for id_ in group.ids}
        single = [id_ for id_ in reason.cases if id_ not in grouped]
        reasons.append({"message": reason.message, "cases": single[:12], "total": len(single)})
    places = {id(reason): at for at, reason in enumerate(run.verdict.reasons)}
    return {
        "reasons": reasons,
        "titleOfTheRest": title_of_the_rest(run),
        "groups": [
            {
                "key": _key(group.kind, group.title, group.example.case.id),
                "title": visible(group.title),
                "reason": places.get(id(group.reason)),
                "cases": group.ids,
            }
            for group in groups
        ],
    }


def matrices_view(run: Run) -> Iterator[dict[str, Any]]:
    for metric in run.rules.metrics:
        if metric.kind != CLASSIFICATION or metric.name not in run.metrics:
            continue
        figures = run.metrics[metric.name]
        cases = _cases_by_cell(run, metric.options.get("field", ""), figures["classes"])
        cells = [
            {
                "key": _key(metric.name, expected, given),
                "expected": visible(expected),
                "given": visible(given),
                "count": number,
                "cases": list(cases[expected, given if given in figures["classes"] else None]),
            }
            for expected, row in figures["confusion"].items()
            for given, number in row.items()
        ]
        yield {"name": visible(metric.name), "cells": cells}


def _cases_by_cell(
    run: Run, field: str, classes: dict[str, Any]
) -> dict[tuple[str, str | None], dict[str, None]]:
    """A draw whose output is withheld is in no cell's list, since that would tell its output."""
    cases: dict[tuple[str, str | None], dict[str, None]] = collections.defaultdict(dict)
    for result in run.results:
        accepted = (result.labels or {}).get(field)
        for draw in result.draws:
            if accepted and draw.kept != "none":
                given = (draw.labels or {}).get(field, "")
                expected = given if given in accepted else accepted[0]
                cases[expected, given if given in classes else None][result.case.id] = None
    return cases


def _key(*parts: str) -> str:
    """Short enough for an address, which then holds none of the run's text."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:12]
