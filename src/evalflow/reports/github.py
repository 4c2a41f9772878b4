"""GitHub Actions: the step summary, annotations, and one comment on the pull request."""

import collections
import itertools
import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from evalflow.errors import SetupError, count, describe
from evalflow.files.patterns import fixed_folder
from evalflow.inert_text import visible
from evalflow.records import Result, Run
from evalflow.redaction import keep_secret
from evalflow.reports import wording
from evalflow.reports.markdown import write_markdown

# GitHub keeps this many error annotations of a step, and drops the rest.
_MOST_ANNOTATIONS = 10
_COMMENTS_A_PAGE = 100
_KEY_LINE = "<!-- evalflow-key:"


def write_step_summary(runs: Sequence[Run]) -> None:
    if path := os.environ.get("GITHUB_STEP_SUMMARY"):
        with open(path, "a", encoding="utf-8") as file:
            write_markdown(runs, file)


def annotations(runs: Sequence[Run], root: Path) -> Iterator[str]:
    """Workflow commands: the reasons that concern a whole run, then the blocking cases."""

    def title(run: Run) -> str:
        return f"evalflow on {run.label}" if len(runs) > 1 else "evalflow"

    reasons = [(run, reason) for run in runs for reason in wording.run_wide_reasons(run)]
    for run, reason in reasons[:_MOST_ANNOTATIONS]:
        yield f"::error title={_property(title(run))}::{_message(reason.message)}"
    cases = _blocking_cases(runs)
    for run, rule, result in cases[: max(0, _MOST_ANNOTATIONS - len(reasons))]:
        place = f"file={_property(_file_of(result, run, root))},line={result.case.line or 1}"
        heading = _property(f"{title(run)}: {result.case.id} ({rule})")
        message = _message(f"{wording.record(result)}\n{wording.details(result, 300)}")
        yield f"::error {place},title={heading}::{message}"
    if (left_out := len(reasons) + len(cases) - _MOST_ANNOTATIONS) > 0:
        yield f"::notice title=evalflow::{count(left_out, 'more problem')}: see the job's summary."


def _file_of(result: Result, run: Run, root: Path) -> str:
    """From the top of the checkout."""
    path = root / run.options.get("dataset", run.setup.dataset)
    if result.case.file:
        path = fixed_folder(path) / result.case.file
    return Path(os.path.relpath(path, os.environ.get("GITHUB_WORKSPACE") or ".")).as_posix()


def _blocking_cases(runs: Sequence[Run]) -> list[tuple[Run, str, Result]]:
    """Variants and rules take turns, so that one with many cases does not hide another."""
    groups = collections.defaultdict(list)
    for run in runs:
        results = {result.case.id: result for result in run.results}
        for id_, rule in wording.blocking(run).items():
            if id_ in results:
                groups[run.id, rule].append((run, rule, results[id_]))
    return [case for turn in itertools.zip_longest(*groups.values()) for case in turn if case]


def _message(text: str) -> str:
    return visible(text).replace("%", "%25").replace("\n", "%0A").replace("##[", "## [")


def _property(text: str) -> str:
    return _message(text).replace(":", "%3A").replace(",", "%2C")


def post_comment(body: str, key: str) -> str:
    """Update this gate's comment on the pull request, or make it. Returns what was done."""
    import httpx

    try:
        event = json.loads(Path(os.environ["GITHUB_EVENT_PATH"]).read_text("utf-8"))
        repository, token = os.environ["GITHUB_REPOSITORY"], os.environ["GITHUB_TOKEN"]
    except (KeyError, OSError, ValueError) as error:
        fix = "Run it in GitHub Actions, with GITHUB_TOKEN in the step's env."
        raise SetupError(f"cannot find the pull request: {describe(error)}", fix) from error
    if "pull_request" not in event:
        return "This is not a pull request, so there is nowhere to comment."
    keep_secret(token)
    # Different keys can have the same marker, so a second line holds the whole key.
    marker = f"<!-- evalflow:{''.join(c for c in key if c.isalnum() or c in '._/')} -->"
    key_line = f"{_KEY_LINE}{quote(key)} -->"
    api = f"{os.environ.get('GITHUB_API_URL', 'https://api.github.com')}/repos/{repository}/issues"
    thread = f"{api}/{event['pull_request']['number']}/comments"
    headers = {"authorization": f"Bearer {token}", "accept": "application/vnd.github+json"}
    try:
        with httpx.Client(headers=headers, timeout=30) as client:
            ours = _own_comment(_comments(client, thread), marker, key_line)
            method, url = ("PATCH", f"{api}/comments/{ours['id']}") if ours else ("POST", thread)
            text = f"{marker}\n{key_line}\n{body}"
            client.request(method, url, json={"body": text}).raise_for_status()
    except httpx.HTTPError as error:
        fix = (
            "The job needs `permissions: pull-requests: write`, which a fork's pull request never "
            "has."
        )
        raise SetupError(
            f"GitHub did not take the comment: {str(error).splitlines()[0]}", fix
        ) from error
    return "The comment is updated." if ours else "The comment is posted."


def _own_comment(
    comments: Iterator[dict[str, Any]], marker: str, key_line: str
) -> dict[str, Any] | None:
    """The comment with this key, else one that has the marker and names no key."""
    unclaimed = None
    for comment in comments:
        body = comment.get("body") or ""
        if not body.startswith(marker):
            continue
        rest = body.removeprefix(marker).lstrip()
        if rest.startswith(key_line):
            return comment
        if unclaimed is None and not rest.startswith(_KEY_LINE):
            unclaimed = comment
    return unclaimed


def _comments(client: Any, url: str) -> Iterator[dict[str, Any]]:
    for page in range(1, 100):
        comments = (
            client.get(url, params={"per_page": _COMMENTS_A_PAGE, "page": page})
            .raise_for_status()
            .json()
        )
        yield from comments
        if len(comments) < _COMMENTS_A_PAGE:
            return
