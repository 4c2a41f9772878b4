"""A converted project sends what the real promptfoo sends, and passes the tests that it passes."""

import hashlib
import json
import os
import shutil
from pathlib import Path

import pytest
from support import promptfoo

pytestmark = pytest.mark.promptfoo

PROJECTS = sorted((Path(__file__).parent / "projects").iterdir())


@pytest.fixture(autouse=True)
def _model(ws, server):
    server.answer = promptfoo.answer
    os.environ.update(
        OLLAMA_BASE_URL=server.url,
        OPENAI_API_KEY="key-for-the-loopback-model",
        ANTHROPIC_API_KEY="key-for-the-loopback-model",
    )


@pytest.fixture(params=PROJECTS, ids=lambda path: path.name)
def project(request):
    return request.param


def files_of(folder):
    return {p.relative_to(folder): p.read_bytes() for p in sorted(folder.rglob("*")) if p.is_file()}


def copy(project, folder, server):
    shutil.copytree(project, folder, dirs_exist_ok=True)
    config = folder / "promptfooconfig.yaml"
    config.write_text(config.read_text().replace("LOOPBACK", server.url))


@pytest.fixture
def theirs(project, server, tmp_path, cache):
    """promptfoo starts slowly, so its results are kept until something they depend on changes."""
    inputs = [Path(promptfoo.__file__), promptfoo.PACKAGE / "package.json"]
    digest = hashlib.sha256(repr([files_of(project), *map(Path.read_bytes, inputs)]).encode())
    key = f"promptfoo/{project.name}-{digest.hexdigest()[:16]}"
    if kept := cache.get(key, None):
        return kept
    copy(project, tmp_path / "theirs", server)
    variants = promptfoo.run_promptfoo(tmp_path / "theirs", tmp_path / "promptfoo-home")
    found = {"variants": variants, "sent": promptfoo.sent(server.take())}
    verdicts = {test["passed"] for tests in variants for test in tests if not test["judged"]}
    assert verdicts == {True, False}, "A project needs a test that passes and one that fails."
    cache.set(key, found)
    return found


def allowed(test):
    if test["judged"]:
        return {"pass", "fail"}
    if test["passed"]:
        return {"pass"}
    # promptfoo counts code that throws as a failure. evalflow calls it an error.
    return {"fail", "error"} if test["throws"] else {"fail"}


def test_a_converted_project_agrees_with_promptfoo(project, theirs, ws, server):
    (ws.root / "evalflow.yaml").unlink()
    copy(project, ws.root, server)
    before = files_of(ws.root)
    ws.process("init", "--from", "promptfooconfig.yaml").exits(0)
    assert before.items() <= files_of(ws.root).items()
    assert not server.take()

    ran = ws.process("eval", "--json", "-")
    assert ran.out, ran.err
    report = json.loads(ran.out)
    ours = [variant["cases"] for variant in report.get("variants", [report])]
    assert list(map(len, ours)) == list(map(len, theirs["variants"])), ran.err

    differences = [
        f"variant {number}, {test['about']}: promptfoo passed={test['passed']}, "
        f"evalflow {case['status']} {case['error'] or ''}"
        for number, (tests, cases) in enumerate(zip(theirs["variants"], ours, strict=True), 1)
        for test, case in zip(tests, cases, strict=True)
        if case["status"] not in allowed(test)
    ]
    sent = promptfoo.sent(server.take())
    differences += [f"only promptfoo sent {one}" for one in theirs["sent"] if one not in sent]
    differences += [f"only evalflow sent {one}" for one in sent if one not in theirs["sent"]]
    assert not differences, "\n".join(differences)
