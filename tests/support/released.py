"""What is compared between a released version and this one, on the release's own project."""

import contextlib
import json
import shutil
import sqlite3
from pathlib import Path

from typer.testing import CliRunner

import evalflow
from evalflow.cli.app import app
from support import surface

_MODELS = ["openai", "azure", "groq", "openrouter", "anthropic", "gemini", "ollama"]
_OTHERS = ["function", "program", "service", "plugged-model", "plugged-app", "logged"]
_INPUTS = {"dataset": "evals/inputs.json"}
RUNS = {
    **{name: {**_INPUTS, "provider": name} for name in [*_MODELS, *_OTHERS]},
    "system-prompt": {**_INPUTS, "prompt": "system"},
    "wrapping-prompt": {**_INPUTS, "prompt": "wrapping", "repeats": 2},
    "selection": {**_INPUTS, "provider": "function", "prompt": "system", "tags": ["t"]},
    "methods": {"dataset": "evals/methods.json"},
    "unchanged": {},
    "flaky": {"model": "flaky"},
    "broken": {"model": "broken"},
    "drifted": {"model": "drifted"},
}
_COMMANDS = [
    "eval --offline -d evals/methods.json",
    "eval --offline -m broken",
    "show latest",
    "show latest noisy-10",
    "report latest",
    "compare baseline latest",
    "eval --offline -m flaky -m drifted",
    "eval --offline -d evals/inputs.json --prompt system",
    "compare evals/inputs.baseline.json latest",
    "rescore latest --offline",
    "eval --offline -d evals/missing.json",
    "eval --dry-run",
    "eval --offline --shard 1/2",
    "merge shard-1.json shard-2.json",
    "runs -n 1",
    "baseline show",
    "doctor",
    "dataset lint",
    "calibrate evals/labelled.jsonl --method similar",
    "prompt list",
    "cache stats",
    "prune --keep 1",
    "cache clear",
]


def restore(fixture):
    """Put the release's project, baselines and store into the current folder."""
    shutil.copytree(fixture / "project", ".", dirs_exist_ok=True)
    Path(".evalflow").mkdir()
    with contextlib.closing(sqlite3.connect(".evalflow/store.db")) as store:
        store.executescript((fixture / "store.sql").read_text("utf-8"))


def replay(options):
    """A run from the cache alone. A reply's id comes back only if its cache key is the same."""
    run = evalflow.evaluate(offline=True, **options)
    cases = {
        result.case.id: [
            result.fingerprint,
            result.status,
            result.change,
            " ".join(draw.reply.id for draw in (*result.draws, *result.redraws)),
        ]
        for result in run.results
    }
    return {
        "setup_hash": run.setup_hash,
        "status": run.status,
        "cached": [run.summary.usage.cached, run.summary.judge_usage.cached],
        "cases": cases,
    }


def record_attributes():
    found = {}
    for name in ("methods", "broken"):
        run = evalflow.evaluate(offline=True, **RUNS[name])
        surface.reachable_attributes(run, "run", found)
    return found


def _json_from(command):
    return json.loads(CliRunner().invoke(app, [*command.split(), "--json", "-"]).stdout)


def json_fields():
    return {command: surface.json_fields(_json_from(command)) for command in _COMMANDS}


def file_keys():
    schemas = _json_from("schema")
    # Each provider's options stand again under every built-in name. Once is enough.
    del schemas["config"]["properties"]["providers"]["properties"]
    return {kind: surface.schema_keys(schema) for kind, schema in schemas.items()}


SURFACES = {
    "python": surface.python_api,
    "commands": surface.commands,
    "attributes": record_attributes,
    "file_keys": file_keys,
    "json": json_fields,
}
