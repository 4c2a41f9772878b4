"""A project in a folder of its own, driven as a user drives it."""

import json
import shutil
import subprocess
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path

import pytest
import yaml
from typer.testing import CliRunner

from evalflow.cli.app import app

REPOSITORY = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "evalflow"]


def public_data(name):
    """A file of public data, which is kept beside the checkout and not in it."""
    path = REPOSITORY.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the public data file {name} is not beside the checkout")
    return path


def case(id, input=None, expected=None, methods=("exact_match",), config=None, **fields):
    """By default, one that passes on a model that repeats its input."""
    return {
        "id": id,
        "description": f"About {id}",
        "task_type": "qa",
        "input": input or id,
        "expected_output": (input or id) if expected is None else expected,
        "eval_config": {"methods": list(methods), **(config or {})},
        **fields,
    }


def cases(number):
    return [case(f"case-{index}") for index in range(number)]


@dataclass
class Ran:
    code: int
    out: str
    err: str
    report: dict | None = None

    @property
    def text(self):
        return self.out + self.err

    @property
    def cases(self):
        return {entry["id"]: entry for entry in self.report["cases"]}

    @property
    def only(self):
        (entry,) = self.report["cases"]
        return entry

    @property
    def rules(self):
        return {reason["rule"]: reason["cases"] for reason in self.report["gate"]["reasons"]}

    def exits(self, code, *said):
        assert self.code == code, self.text
        assert "Traceback" not in self.text
        assert "unexpected error" not in self.text, self.text
        for words in said:
            assert words in self.text, self.text
        return self


class Workspace:
    def __init__(self, root, server):
        self.root = root
        self.server = server

    def write(self, name, content):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(
            content if isinstance(content, bytes) else textwrap.dedent(content).encode()
        )
        return path

    def read(self, name):
        return (self.root / name).read_bytes().decode()

    def configure(self, provider=None, **sections):
        """`provider` adds options to a model on the loopback server."""
        local = {
            "type": "openai",
            "base_url": f"{self.server.url}/v1",
            "default_model": "m",
            **(provider or {}),
        }
        self.write("evalflow.yaml", yaml.safe_dump({"providers": {"local": local}, **sections}))

    def dataset(self, *entries):
        self.write(
            "evals/dataset.json", json.dumps({"version": "1.0", "test_cases": entries}, indent=2)
        )

    def prompt(self, body, name="assistant"):
        self.write(f"prompts/{name}.yaml", yaml.safe_dump({"id": name, "version": 1, "body": body}))

    def cli(self, *arguments):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        return Ran(result.exit_code, result.stdout, result.stderr)

    def json(self, *arguments):
        ran = self.cli(*arguments, "--json", "-")
        ran.report, ran.out = json.loads(ran.out), ""
        return ran

    def eval(self, *arguments):
        return self.json("eval", *arguments)

    def process(self, *arguments, **options):
        done = subprocess.run(
            [*COMMAND, *arguments], capture_output=True, text=True, timeout=120, **options
        )
        return Ran(done.returncode, done.stdout, done.stderr)

    def start(self, *arguments):
        return subprocess.Popen(
            [*COMMAND, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )

    def git(self, *arguments):
        if not shutil.which("git"):
            pytest.skip("git is not installed")
        identity = [
            "-c",
            "user.name=Test",
            "-c",
            "user.email=test@example.invalid",
            "-c",
            "commit.gpgsign=false",
        ]
        return subprocess.run(
            ["git", *identity, *map(str, arguments)], check=True, capture_output=True, text=True
        ).stdout

    def commit(self):
        if not (self.root / ".git").exists():
            self.git("init", "-b", "main")
        self.git("add", "-A")
        self.git("commit", "-m", "A change")

    def everything_written(self):
        return b"".join(
            p.read_bytes() for p in self.root.rglob("*") if p.is_file() and p.name != ".env"
        )
