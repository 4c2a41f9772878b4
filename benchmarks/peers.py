"""evalflow and its Python peers, in turn, against one loopback server that answers in 50 ms.

    .venv/bin/python benchmarks/peers.py

Each peer is installed from PyPI into an environment of its own under .venv-peers/. The aim is to be
2.5 times as fast as the fastest peer at 20 cases, and 2.3 times at 1,000.
"""

import argparse
import json
import subprocess
import sys
import urllib.request
from pathlib import Path

from harness import EVALFLOW, LATENCY, median, model_server, project, timed

CONCURRENCY = 32
HOME = Path(__file__).resolve().parents[1] / ".venv-peers"
_CASES = 'import json\ncases = json.load(open("evals/dataset.json"))["test_cases"]\n'
_PYDANTIC_EVALS = f"""{_CASES}
from openai import AsyncOpenAI
from pydantic_evals import Case, Dataset
from pydantic_evals.evaluators import EqualsExpected

client = AsyncOpenAI()

async def task(text):
    messages = [dict(role="user", content=text)]
    reply = await client.chat.completions.create(model="bench", messages=messages)
    return reply.choices[0].message.content

rows = [Case(name=c["id"], inputs=c["input"], expected_output=c["expected_output"]) for c in cases]
dataset = Dataset(name="bench", cases=rows, evaluators=[EqualsExpected()])
report = dataset.evaluate_sync(task, max_concurrency={CONCURRENCY}, progress=False)
print("right:", sum(case.assertions["EqualsExpected"].value for case in report.cases))
"""
_INSPECT = f"""{_CASES}
from inspect_ai import Task, eval
from inspect_ai.dataset import Sample
from inspect_ai.scorer import match

samples = [Sample(input=c["input"], target=c["expected_output"]) for c in cases]
task = Task(dataset=samples, scorer=match("exact"))
(log,) = eval(task, model="openai-api/openai/bench", max_connections={CONCURRENCY}, display="none")
score = log.results.scores[0]
print("right:", round(score.metrics["accuracy"].value * score.scored_samples))
"""
# Name -> what to install, and the script to run; none for a command that reads the project.
PEERS = {
    "pydantic-evals": (["pydantic-evals", "openai"], _PYDANTIC_EVALS),
    "inspect-ai": (["inspect-ai", "openai"], _INSPECT),
    "evalflow": (["evalflow==0.1.7", "openai<2", "click"], None),
}


def installed(name):
    """The peer's label and command."""
    packages, script = PEERS[name]
    python = HOME / name / "bin/python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", HOME / name], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", *packages], check=True)
    ask = f"import importlib.metadata as m; print(m.version({name!r}))"
    version = subprocess.run(
        [python, "-c", ask], capture_output=True, text=True, check=True
    ).stdout.strip()
    own_command = [python.with_name(name), "eval", "--concurrency", CONCURRENCY]
    return f"{name} {version}", [python, "-c", script] if script else own_command


def right_answers(output, folder):
    if (folder / "run.json").exists():
        return json.loads((folder / "run.json").read_text())["counts"]["pass"]
    if "right:" in output:
        return int(output.partition("right:")[2].split()[0])
    return output.count("✓ case-")


def measure(command, size, url):
    """One run in a new folder, so with no cache and no store."""

    def calls():
        with urllib.request.urlopen(url) as answer:
            return json.load(answer)

    with project(size) as folder:
        before, timing = calls(), timed(command, folder)
        right, made = right_answers(timing.output, folder), calls() - before
    if (right, made) != (size, size):
        sys.exit(
            f"{command[0]} got {right} of {size} right in {made} calls:\n{timing.output[-2000:]}"
        )
    return timing


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", choices=PEERS, action="append")
    arguments = parser.parse_args()
    ours = "this evalflow"
    commands = dict(map(installed, arguments.only or PEERS))
    commands[ours] = [
        EVALFLOW,
        "eval",
        "--no-cache",
        "--concurrency",
        CONCURRENCY,
        "--json",
        "run.json",
    ]
    results = {}
    with model_server() as url:
        for size in (20, 1000):
            rounds = [
                {name: measure(command, size, url) for name, command in commands.items()}
                for _ in range(arguments.rounds)
            ]
            results[size] = {name: median(timings[name] for timings in rounds) for name in commands}
    print("| | 20 cases | 1,000 cases | peak memory at 1,000 |\n|---|---|---|---|")
    print(
        f"| the limit (latency alone) | {LATENCY:.2f} s | {-(-1000 // CONCURRENCY) * LATENCY:.2f} "
        "s | |"
    )
    for name in commands:
        small, large = results[20][name], results[1000][name]
        print(
            f"| {name} | {small.seconds:.2f} s | {large.seconds:.2f} s | {large.megabytes:.0f} MB |"
        )
    for size, timings in results.items():
        fastest = min(timing.seconds for name, timing in timings.items() if name != ours)
        print(
            f"At {size:,} cases, {fastest / timings[ours].seconds:.2f} times as fast as the "
            "fastest peer."
        )


if __name__ == "__main__":
    main()
