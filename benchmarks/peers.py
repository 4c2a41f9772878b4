"""evalflow and its peers, in turn, against one loopback server that answers in 50 ms.

    .venv/bin/python benchmarks/peers.py --install
    unshare -rn sh -c 'ip link set lo up; .venv/bin/python benchmarks/peers.py'

The first command installs each Python peer from PyPI into an environment of its own under
.venv-peers/. promptfoo is the one that `make test-promptfoo` installs, or the one in
PROMPTFOO_INSTALL. It runs only where there is no network but loopback.
"""

import argparse
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import urllib.request
from pathlib import Path

from harness import EVALFLOW, LATENCY, median, model_server, project, timed

CONCURRENCY = 32
REPOSITORY = Path(__file__).resolve().parents[1]
HOME = REPOSITORY / ".venv-peers"
PROMPTFOO = Path(os.environ.get("PROMPTFOO_INSTALL") or REPOSITORY / ".promptfoo-install").resolve()
OURS = "this evalflow"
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
PYTHON_PEERS = {
    "pydantic-evals": (["pydantic-evals", "openai"], _PYDANTIC_EVALS),
    "inspect-ai": (["inspect-ai", "openai"], _INSPECT),
    "evalflow": (["evalflow==0.1.7", "openai<2", "click"], None),
}
PEERS = [*PYTHON_PEERS, "promptfoo"]


def install(name):
    packages, _ = PYTHON_PEERS[name]
    subprocess.run([sys.executable, "-m", "venv", HOME / name], check=True)
    pip = [HOME / name / "bin/python", "-m", "pip"]
    subprocess.run([*pip, "install", "--quiet", *packages], check=True)


def python_peer(name):
    """The peer's label and command."""
    _, script = PYTHON_PEERS[name]
    python = HOME / name / "bin/python"
    if not python.exists():
        sys.exit(f"{name} is not in {HOME}. Run this script with --install first.")
    ask = f"import importlib.metadata as m; print(m.version({name!r}))"
    version = subprocess.run(
        [python, "-c", ask], capture_output=True, text=True, check=True
    ).stdout.strip()
    own_command = [python.with_name(name), "eval", "--concurrency", CONCURRENCY]
    return f"{name} {version}", [python, "-c", script] if script else own_command


def promptfoo():
    """Its label and command. Its telemetry is off, and its store is in each run's folder."""
    package = PROMPTFOO / "node_modules/promptfoo"
    node = shutil.which("node", path=PROMPTFOO / "node/bin") or shutil.which("node")
    if node is None or not package.exists():
        sys.exit(f"promptfoo and Node are not in {PROMPTFOO}. Run make test-promptfoo first.")
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        sys.exit("promptfoo runs only with no network but loopback. See --help for the command.")
    os.environ |= {f"PROMPTFOO_DISABLE_{name}": "1" for name in ("TELEMETRY", "UPDATE", "SHARING")}
    os.environ["PROMPTFOO_CONFIG_DIR"] = ".promptfoo"
    about = json.loads((package / "package.json").read_text())
    flags = ["--no-cache", "--no-table", "--no-progress-bar", "--max-concurrency", CONCURRENCY]
    program = package / about["bin"]["promptfoo"]
    return f"promptfoo {about['version']}", [node, program, "eval", *flags]


def write_promptfoo_config(folder):
    cases = json.loads((folder / "evals/dataset.json").read_text())["test_cases"]
    tests = [
        {
            "vars": {"input": case["input"]},
            "assert": [{"type": "equals", "value": case["expected_output"]}],
        }
        for case in cases
    ]
    config = {"prompts": ["{{input}}"], "providers": ["openai:chat:bench"], "tests": tests}
    (folder / "promptfooconfig.json").write_text(json.dumps(config))


def right_answers(output, folder):
    if (folder / "run.json").exists():
        return json.loads((folder / "run.json").read_text())["counts"]["pass"]
    if "right:" in output:
        return int(output.partition("right:")[2].split()[0])
    if passed := re.search(r"✓ ([\d,]+) passed", output):
        return int(passed[1].replace(",", ""))
    return output.count("✓ case-")


def measure(command, size, url):
    """One run in a new folder, so with no cache and no store."""

    def calls():
        with urllib.request.urlopen(url) as answer:
            return json.load(answer)

    with project(size) as folder:
        write_promptfoo_config(folder)
        before, timing = calls(), timed(command, folder)
        right, made = right_answers(timing.output, folder), calls() - before
    if (right, made) != (size, size):
        sys.exit(
            f"{command[0]} got {right} of {size} right in {made} calls:\n{timing.output[-2000:]}"
        )
    return timing


def print_table(results):
    """`results` has each tool's timing under each number of cases."""
    largest = max(results)

    def row(*cells):
        print(f"| {' | '.join(cells)} |")

    row("", *(f"{size:,} cases" for size in results), f"peak memory at {largest:,}")
    row(*["---"] * (len(results) + 2))
    limits = (f"{-(-size // CONCURRENCY) * LATENCY:.2f} s" for size in results)
    row("the limit (latency alone)", *limits, "")
    for name, timing in results[largest].items():
        seconds = (f"{timings[name].seconds:.2f} s" for timings in results.values())
        row(name, *seconds, f"{timing.megabytes:.0f} MB")
    for size, timings in results.items():
        fastest = min(timing.seconds for name, timing in timings.items() if name != OURS)
        print(
            f"At {size:,} cases, {fastest / timings[OURS].seconds:.2f} times as fast as the "
            "fastest peer."
        )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--install", action="store_true", help="install the Python peers, and stop")
    parser.add_argument("--only", choices=PEERS, action="append", help="a peer to run; repeats")
    parser.add_argument("--cases", type=int, nargs="+", default=[20, 1000])
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    peers = arguments.only or PEERS
    if arguments.install:
        for name in peers:
            if name in PYTHON_PEERS:
                install(name)
        return
    commands = {
        OURS: [EVALFLOW, "eval", "--no-cache", "--concurrency", CONCURRENCY, "--json", "run.json"],
        **dict(python_peer(name) if name in PYTHON_PEERS else promptfoo() for name in peers),
    }
    results = {}
    with model_server() as url:
        for size in arguments.cases:
            rounds = [
                {name: measure(command, size, url) for name, command in commands.items()}
                for _ in range(arguments.rounds)
            ]
            results[size] = {name: median(timings[name] for timings in rounds) for name in commands}
    print_table(results)


if __name__ == "__main__":
    main()
