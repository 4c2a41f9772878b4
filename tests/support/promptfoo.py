"""The real promptfoo, and a loopback model that answers both it and evalflow."""

import json
import os
import subprocess
import sys
from pathlib import Path

from support.server import chat
from support.workspace import REPOSITORY

INSTALL = Path(os.environ.get("PROMPTFOO_INSTALL") or REPOSITORY / ".promptfoo-install")
PACKAGE = INSTALL / "node_modules" / "promptfoo"
JUDGED = {"llm-rubric", "factuality"}
# One reply that the judge prompts of both tools can read.
APPROVAL = {"reason": "Fine.", "pass": True, "score": 1, "category": "C"}


def text_of(content):
    """A text and a list of one text part are the same message."""
    if isinstance(content, list) and [part["type"] for part in content] == ["text"]:
        return content[0]["text"]
    return content


def is_judge(seen):
    return seen.body.get("model") == "judge"


def answer(seen):
    """Repeats the last message, or what follows `SAY:` in it. The model `loud` uses capitals."""
    if seen.path == "/app":
        return {"data": {"answer": seen.body["message"]}, "cached": False}
    text = text_of(seen.text).split("SAY:")[-1]
    if seen.body["model"] == "loud":
        text = text.upper()
    if is_judge(seen):
        text = json.dumps(APPROVAL)
    if seen.path == "/api/chat":
        message = {"role": "assistant", "content": text}
        return {"message": message, "done": True, "done_reason": "stop"}
    if seen.path == "/v1/messages":
        return {
            "type": "message",
            "role": "assistant",
            "content": [{"type": "text", "text": text}],
            "stop_reason": "end_turn",
            "usage": {"input_tokens": 10, "output_tokens": 5},
        }
    return chat(text)


def sent(requests):
    """What the model under test was asked, each once: evalflow does not repeat a request."""
    return sorted({json.dumps(_asked(s), sort_keys=True) for s in requests if not is_judge(s)})


def _asked(seen):
    body = seen.body
    if seen.path == "/app":
        return [seen.path, body]
    messages = [[message["role"], text_of(message["content"])] for message in body["messages"]]
    if body.get("system"):
        messages.insert(0, ["system", text_of(body["system"])])
    temperature = body.get("options", body).get("temperature")
    return [seen.path, body["model"], messages, None if temperature is None else float(temperature)]


def run_promptfoo(project, home):
    """Each test's result, by provider, then prompt, then test."""
    environment = {
        **os.environ,
        **{f"PROMPTFOO_DISABLE_{name}": "1" for name in ("TELEMETRY", "UPDATE", "SHARING")},
        "PROMPTFOO_CONFIG_DIR": str(home),
        "PROMPTFOO_PYTHON": sys.executable,
    }
    program = PACKAGE / json.loads((PACKAGE / "package.json").read_text())["bin"]["promptfoo"]
    report = home / "results.json"
    command = ["node", program, "eval", "--no-cache", "--no-table", "--output", report]
    done = subprocess.run(
        command, cwd=project, env=environment, capture_output=True, text=True, timeout=600
    )
    assert report.exists(), done.stdout + done.stderr
    results = json.loads(report.read_text())["results"]["results"]
    variants = {}
    for result in sorted(results, key=lambda result: (result["promptIdx"], result["testIdx"])):
        test = result["testCase"]
        variants.setdefault(result["promptIdx"], []).append(
            {
                "passed": result["success"],
                "judged": any(check["type"] in JUDGED for check in test.get("assert", [])),
                "throws": test.get("description", "").startswith("throws"),
                "about": f"{result['vars']} {test.get('assert')}",
            }
        )
    return list(variants.values())
