"""GitHub Actions: the step summary, annotations, and one comment on the pull request."""

import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from evalflow.errors import SetupError, describe
from evalflow.inert_text import visible
from evalflow.records import Run
from evalflow.redaction import keep_secret
from evalflow.reports import wording
from evalflow.reports.markdown import write_markdown

_MOST_ANNOTATIONS = 50
_COMMENTS_A_PAGE = 100


def write_step_summary(runs: Sequence[Run]) -> None:
    if path := os.environ.get("GITHUB_STEP_SUMMARY"):
        with open(path, "a", encoding="utf-8") as file:
            write_markdown(runs, file)


def annotations(run: Run, dataset: Path) -> Iterator[str]:
    """A workflow command for each blocking case, pointing at its line in the dataset."""
    file = Path(os.path.relpath(dataset, os.environ.get("GITHUB_WORKSPACE") or ".")).as_posix()
    blocks = wording.blocking(run)
    for result in [r for r in run.results if r.case.id in blocks][:_MOST_ANNOTATIONS]:
        title = _property(f"evalflow: {result.case.id} ({blocks[result.case.id]})")
        message = _message(f"{wording.record(result)}\n{wording.details(result, 300)}")
        yield (
            f"::error file={_property(file)},line={result.case.line or 1},title={title}::{message}"
        )
    for reason in wording.run_wide_reasons(run):
        yield f"::error title=evalflow::{_message(reason.message)}"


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
    marker = f"<!-- evalflow:{''.join(c for c in key if c.isalnum() or c in '._/')} -->"
    api = f"{os.environ.get('GITHUB_API_URL', 'https://api.github.com')}/repos/{repository}/issues"
    thread = f"{api}/{event['pull_request']['number']}/comments"
    headers = {"authorization": f"Bearer {token}", "accept": "application/vnd.github+json"}
    try:
        with httpx.Client(headers=headers, timeout=30) as client:
            ours = next(
                (c for c in _comments(client, thread) if (c.get("body") or "").startswith(marker)),
                None,
            )
            method, url = ("PATCH", f"{api}/comments/{ours['id']}") if ours else ("POST", thread)
            client.request(method, url, json={"body": f"{marker}\n{body}"}).raise_for_status()
    except httpx.HTTPError as error:
        fix = (
            "The job needs `permissions: pull-requests: write`, which a fork's pull request never "
            "has."
        )
        raise SetupError(
            f"GitHub did not take the comment: {str(error).splitlines()[0]}", fix
        ) from error
    return "The comment is updated." if ours else "The comment is posted."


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
