"""Tests that the user's code makes. The code runs only if the user agrees."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from evalflow.errors import SetupError
from evalflow.files.document import Document
from evalflow.files.text import display, write_text
from evalflow.migration.adapters.code_files import template_text
from evalflow.migration.findings import Findings
from evalflow.migration.located import located
from evalflow.project.programs import find_program
from evalflow.redaction import redact

# Gets a file's name, and says whether that file may be run.
Consent = Callable[[str], bool]
_SECONDS = 300
_FIX = "Correct the code, or save its tests as YAML, JSON or CSV and name that file."


class MadeTests:
    def __init__(self, may_run: Consent, findings: Findings) -> None:
        self._may_run, self._findings = may_run, findings

    def of(self, path: Path, function: str | None, config: Any) -> list[Any]:
        """What the file's function returns, or the list that it exports. Raises `SetupError`."""
        name = display(path)
        if path.suffix in (".rb", ".go"):
            raise SetupError(f"tests cannot be made by {name}", _FIX)
        if not self._may_run(name):
            raise SetupError(
                f"these tests are made by code, and {name} is run only if you agree",
                "Run this command in a terminal and answer yes. Or save the tests as YAML, JSON "
                "or CSV, and name that file.",
            )
        tests = _run(path, function, config)
        if not isinstance(tests, list) or not tests:
            raise SetupError(f"{name} gave no list of tests", _FIX)
        self._findings.note(
            f"{name} was run once, and the tests that it made were copied. A later change to it, "
            "or to the data or variables that it reads, is not tested until you convert again."
        )
        made: list[Any] = located(Document(name, tests, len), has_lines=False)
        return made


def _run(path: Path, function: str | None, config: Any) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        if path.suffix == ".py":
            adapter = Path(folder, "promptfoo_tests.py")
            write_text(adapter, template_text("promptfoo_tests.py.txt"))
            command = [sys.executable, "-B", str(adapter), str(path), function or "generate_tests"]
        else:
            adapter = Path(folder, "promptfoo.mjs")
            write_text(adapter, template_text("promptfoo.mjs"))
            node = find_program("node", path.parent)
            command = [node, str(adapter), "tests", str(path), function or "default"]
        request = json.dumps({} if config is None else {"config": config}) + "\n"
        try:
            done = subprocess.run(
                command, input=request.encode(), capture_output=True, timeout=_SECONDS, check=False
            )
        except subprocess.TimeoutExpired:
            raise SetupError(f"{display(path)} did not end in {_SECONDS} s", _FIX) from None
    try:
        answer = json.loads(done.stdout.splitlines()[-1])
    except (IndexError, ValueError):
        answer = None
    if isinstance(answer, dict) and "tests" in answer and not done.returncode:
        return answer["tests"]
    last_line = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    said = answer.get("error") if isinstance(answer, dict) else last_line
    raise SetupError(redact(f"{display(path)} failed: {said or 'it gave no answer'}"), _FIX)
