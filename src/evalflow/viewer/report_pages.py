"""A run, a grid and a comparison, as the HTML report has them. Only stored runs can be named."""

from typing import Any

from evalflow.analysis.comparison import compare
from evalflow.analysis.trend import trend_of
from evalflow.errors import SetupError
from evalflow.inert_text import visible
from evalflow.reports.html import comparison_page_data, page_data
from evalflow.store.baselines import baseline_of
from evalflow.viewer.asked import Asked

_MOST_IN_A_GRID = 12


def report(asked: Asked) -> dict[str, Any]:
    """Of one run, or of several with commas between them."""
    names = list(dict.fromkeys(asked.text("runs").split(",")))
    if len(names) > _MOST_IN_A_GRID:
        raise SetupError(f"a grid holds up to {_MOST_IN_A_GRID} runs", "Choose fewer.")
    runs = [asked.runs.load(name) for name in names]
    page = page_data(runs, [trend_of(run, asked.runs) for run in runs])
    if runs[1:] and any(run.id not in runs[0].together for run in runs):
        page |= {"title": f"{len(runs)} runs", "subtitle": visible(runs[0].setup.project)}
    labels = [run.label for run in runs]
    for view, run in zip(page["views"], runs, strict=True):
        if labels.count(run.label) > 1:
            view["label"] = f"{view['label']} ({run.id[9:15]})"
    return page


def comparison(asked: Asked) -> dict[str, Any]:
    a, b = (asked.runs.load(asked.text(side)) for side in "ab")
    before, now = baseline_of(a), baseline_of(b)
    for side in (before, now):
        if not side.cases:
            raise SetupError(f"run {side.run_id} scored no case", "Choose another run.")
    return comparison_page_data(compare((a.id, b.id), before, now, (a, b)))
