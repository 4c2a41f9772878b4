"""Small promptfoo projects for the tests of `evalflow init --from`."""

import json
import shutil

import pytest

needs_node = pytest.mark.skipif(not shutil.which("node"), reason="node is not installed")
HAS_CAT = {"type": "contains", "value": "cat"}


def row(q="cat", *asserts, **rest):
    return {"vars": {"q": q}, "assert": list(asserts or [HAS_CAT]), **rest}


def convert(ws, *tests, flags=(), **config):
    usual = {"prompts": ["{{q}}"], "providers": ["openai:m"], "tests": list(tests or [row()])}
    ws.write("config.json", json.dumps(usual | config))
    return ws.cli("init", "--from", "config.json", *flags)


def statuses(ws):
    ran = ws.eval("--no-cache")
    assert ran.report.get("cases"), ran.text
    return [case["status"] for case in ran.report["cases"]]
