"""The baseline file: JSON, sorted, one case a line, so that git shows what changed."""

import json
import statistics
from pathlib import Path
from typing import Any

from evalflow.errors import SetupError
from evalflow.files.text import decode, display, read_bytes, writing
from evalflow.records import Baseline, BaselineCase, Result, Run, Setup
from evalflow.records.codec import encode, from_data, to_data

FORMAT_VERSION = 1
_RESTORE = "Restore it from git, or save a new one with `evalflow eval --save-baseline`."


class NewerFormat(SetupError):
    """Never to be overwritten: it may hold what this version does not know."""


def read_baseline(path: Path) -> Baseline:
    return parse_baseline(read_bytes(path), display(path))


def parse_baseline(content: bytes, place: str) -> Baseline:
    text = decode(content, place)
    try:
        data = json.loads(text)
        version = data["format_version"]
        if "status" in data:
            fix = "Name the run's id, or save a baseline with `evalflow eval --save-baseline`."
            raise SetupError("this is a run's JSON report, not a baseline", fix, place)
        if version > FORMAT_VERSION:
            cause = (
                f"this baseline has format {version}, and this evalflow reads up to "
                f"{FORMAT_VERSION}"
            )
            raise NewerFormat(cause, "Upgrade evalflow.", place)
        cases = [_checked(from_data(BaselineCase, entry)) for entry in data["cases"]]
        by_id = {case.id: case for case in cases}
        if len(by_id) != len(cases) or not cases:
            raise ValueError("a case is listed twice" if cases else "it holds no cases")
        setup = from_data(Setup, data["setup"])
        measures = [
            None if (v := data.get(k)) is None else float(v)
            for k in ("cost_per_case_usd", "latency_ms")
        ]
        return Baseline(str(data["run_id"]), str(data["saved_at"]), setup, by_id, *measures)
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        if text.startswith("<<<<<<<") or "\n<<<<<<<" in text:
            fix = (
                "Take one side (git checkout --theirs FILE), then run `evalflow eval "
                "--save-baseline`."
            )
            raise SetupError(
                "the baseline holds an unresolved merge conflict", fix, place
            ) from None
        why = (
            f"{error} is missing"
            if isinstance(error, KeyError)
            else " ".join(str(error).split()[:14])
        )
        raise SetupError(f"the baseline is damaged: {why}", _RESTORE, place) from error


def _checked(case: BaselineCase) -> BaselineCase:
    if (
        len(case.scores) != len(case.passed)
        or not all(0 <= s <= 1 for s in case.scores)
        or not 0 < case.weight < 1e300
    ):
        raise ValueError(f'case "{case.id}" has impossible scores')
    return case


def write_baseline(path: Path, baseline: Baseline) -> None:
    head: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "run_id": baseline.run_id,
        "saved_at": baseline.saved_at,
        "setup": to_data(baseline.setup),
        "cost_per_case_usd": baseline.cost_per_case_usd,
        "latency_ms": baseline.latency_ms,
    }
    with writing(path) as file:
        file.write("{\n")
        file.writelines(
            f'"{key}": {json.dumps(value, ensure_ascii=False)},\n' for key, value in head.items()
        )
        lines = ",\n".join(encode(baseline.cases[id_]) for id_ in sorted(baseline.cases))
        # Editors and diff tools break lines at these; escaped, a case stays on its line.
        for separator in "\x85\u2028\u2029":
            lines = lines.replace(separator, f"\\u{ord(separator):04x}")
        file.write(f'"cases": [\n{lines}\n]\n}}\n')


def kept_by_saving(path: Path, *, every_case: bool) -> Baseline | None:
    """The baseline that a save adds to. Only a save of every case may replace a damaged file."""
    if not path.exists():
        return None
    try:
        old = read_baseline(path)
    except SetupError as error:
        ours = any(mark in path.read_bytes()[:400] for mark in (b"format_version", b"<<<<<<<"))
        if isinstance(error, NewerFormat) or not every_case:
            raise
        if not ours and path.stat().st_size and "baseline" not in path.name:
            raise SetupError(
                "this is not a baseline file", "Save to another path.", display(path)
            ) from None
        return None
    return None if every_case else old


def baseline_of(run: Run) -> Baseline:
    """A run's results as a baseline. Cases that ended in an error are left out."""
    results = [result for result in run.results if result.status != "error"]
    costs = [r.draws[0].reply.cost_usd for r in results if r.draws[0].reply]
    known = [cost for cost in costs if cost is not None]
    cost = round(statistics.fmean(known), 9) if known and len(known) == len(costs) else None
    cases = {result.case.id: _case(result) for result in results}
    return Baseline(
        run.id, run.created_at, run.setup, cases, cost, run.summary.latency_ms.get("mean")
    )


def _case(result: Result) -> BaselineCase:
    scored = [draw for draw in result.draws if draw.score is not None]
    by_method: dict[str, list[float]] = {}
    for draw in scored:
        for score in draw.scores:
            if score.score is not None:
                by_method.setdefault(score.name, []).append(score.score)
    first = result.draws[0]
    return BaselineCase(
        result.case.id,
        result.fingerprint,
        [round(draw.score or 0.0, 6) for draw in scored],
        [draw.status == "pass" for draw in scored],
        {name: round(sum(values) / len(values), 6) for name, values in by_method.items()},
        result.case.tags,
        result.case.weight,
        any(False in draw.grounding_verdicts for draw in scored),
        first.reply.id if first.reply else "",
        first.output,
    )
