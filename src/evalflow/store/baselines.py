"""The baseline file: JSON, sorted, one case a line, so that git can show and merge changes."""

import contextlib
import dataclasses
import json
import math
import statistics
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from evalflow.errors import SetupError
from evalflow.files.text import decode, display, read_bytes, writing
from evalflow.records import Baseline, BaselineCase, Run, Setup
from evalflow.records.baseline import Origin
from evalflow.records.codec import encode, from_data, to_data
from evalflow.store.baseline_cases import case_of
from evalflow.store.conflicts import has_conflict, sides_of

FORMAT_VERSION = 2
_RESTORE = "Restore it from git, or save a new one with `evalflow eval --save-baseline`."
_RESOLVE = "Run `evalflow baseline update`, which keeps both sides' cases."


class NewerFormat(SetupError):
    """Never to be overwritten: it may hold what this version does not know."""


def read_baseline(path: Path) -> Baseline:
    return parse_baseline(read_bytes(path), display(path))


def parse_baseline(content: bytes, place: str) -> Baseline:
    text = decode(content, place)
    if has_conflict(text):
        raise SetupError("the baseline holds an unresolved merge conflict", _RESOLVE, place)
    setup, cases = _parse(text, place)
    by_id = {case.id: case for case in cases}
    if not cases:
        raise SetupError("the baseline is damaged: it holds no cases", _RESTORE, place)
    if len(by_id) != len(cases):
        raise SetupError("the baseline is damaged: a case is listed twice", _RESOLVE, place)
    origins = [case.origin for case in cases if case.origin]
    last = max(origins, key=lambda origin: origin.saved_at, default=Origin("", ""))
    return Baseline(
        last.run_id,
        last.saved_at,
        dataclasses.replace(setup, git_commit=last.git_commit),
        by_id,
        _mean((c.cost_usd, c.origin.cost_per_case_usd if c.origin else None) for c in cases),
        _mean((c.latency_ms, c.origin.latency_ms if c.origin else None) for c in cases),
    )


def read_sides(path: Path) -> list[tuple[Setup, list[BaselineCase]]]:
    """The file's set-up and cases, or those of each side of a merge conflict in it."""
    place = display(path)
    text = decode(read_bytes(path), place)
    return [_parse(side, place) for side in (sides_of(text) if has_conflict(text) else [text])]


def _parse(text: str, place: str) -> tuple[Setup, list[BaselineCase]]:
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
        setup = from_data(Setup, data["setup"])
        shared = data.get("from_format_1")
        if version == 1:
            shared = data | {"git_commit": setup.git_commit, "cases": len(cases)}
        if shared is not None:
            origin = from_data(Origin, shared)
            _check_measures("it", [origin.cost_per_case_usd or 0, origin.latency_ms or 0])
            for case in cases:
                case.origin = case.origin or origin
        return setup, cases
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        why = (
            f"{error} is missing"
            if isinstance(error, KeyError)
            else " ".join(str(error).split()[:14])
        )
        raise SetupError(f"the baseline is damaged: {why}", _RESTORE, place) from error


def _checked(case: BaselineCase) -> BaselineCase:
    if (
        not all(
            len(scores) == len(case.passed) and all(0 <= score <= 1 for score in scores)
            for scores in (case.scores, *case.method_scores.values())
        )
        or not 0 < case.weight < 1e300
    ):
        raise ValueError(f'case "{case.id}" has impossible scores')
    _check_measures(f'case "{case.id}"', [*case.cost_usd, *case.tokens, *case.latency_ms])
    return case


def _check_measures(owner: str, values: list[float]) -> None:
    if not all(math.isfinite(value) and value >= 0 for value in values):
        raise ValueError(f"{owner} has an impossible cost, token count or latency")


def _mean(cases: Iterable[tuple[list[float], float | None]]) -> float | None:
    """Over each case's draws, or else the mean of its run. None unless every case has one."""
    means = [statistics.fmean(draws) if draws else of_run for draws, of_run in cases]
    known = [mean for mean in means if mean is not None]
    return round(statistics.fmean(known), 9) if known and len(known) == len(means) else None


def write_baseline(path: Path, setup: Setup, cases: Iterable[BaselineCase]) -> None:
    text = "\n".join(_lines(setup, sorted(cases, key=lambda case: case.id))) + "\n"
    # Editors and diff tools break lines at these; escaped, a case stays on its line.
    for separator in "\x85\u2028\u2029":
        text = text.replace(separator, f"\\u{ord(separator):04x}")
    with contextlib.suppress(OSError):
        if path.read_bytes().replace(b"\r\n", b"\n") == text.encode():
            return
    with writing(path) as file:
        file.write(text)


def _lines(setup: Setup, cases: list[BaselineCase]) -> Iterator[str]:
    """What differs from one save to the next is in the cases' own lines, never in a shared one."""
    head: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "setup": to_data(setup, {"git_commit"}),
    }
    shared = next((case.origin for case in cases if case.origin and case.origin.cases), None)
    if shared:
        head["from_format_1"] = to_data(shared)
    yield "{"
    for key, value in head.items():
        yield f'"{key}": {json.dumps(value, ensure_ascii=False)},'
    yield '"cases": ['
    for index, case in enumerate(cases):
        if index:
            # On a line of its own, it belongs to no case, and git takes changes to the cases on
            # either side of it as separate.
            yield ","
        yield encode(case, {"origin"} if case.origin == shared else None)
    yield "]\n}"


def kept_by_saving(path: Path, *, every_case: bool) -> Baseline | None:
    """The baseline whose lines a save may keep. Only a save of every case may replace damage."""
    if not path.exists():
        return None
    try:
        return read_baseline(path)
    except SetupError as error:
        ours = any(mark in path.read_bytes()[:400] for mark in (b"format_version", b"<<<<<<<"))
        if isinstance(error, NewerFormat) or not every_case:
            raise
        if not ours and path.stat().st_size and "baseline" not in path.name:
            raise SetupError(
                "this is not a baseline file", "Save to another path.", display(path)
            ) from None
        return None


def baseline_of(run: Run) -> Baseline:
    """A run's results as a baseline. Cases that ended in an error are left out."""
    cases = {r.case.id: case_of(r) for r in run.results if r.status != "error"}
    cost = _mean((case.cost_usd, None) for case in cases.values())
    return Baseline(
        run.id, run.created_at, run.setup, cases, cost, run.summary.latency_ms.get("mean")
    )
