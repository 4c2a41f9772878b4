"""--against on a real model, SmolLM2-135M on llama.cpp, under the luckiest of several baselines.

    .venv-models/bin/python benchmarks/real_model.py yelp_labelled.txt [--reviews 80]

docs/statistics.md names the data's source. It exits 1 if more than one of the unchanged runs is
blocked, or if the worse prompt is not.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.models import smollm2

PROMPTS = {
    "sensible": "What is the sentiment of this review, positive or negative?\n{{input}}",
    "worse": "Review: {{input}}\nIs the sentiment of this review positive or negative?",
}
UNCHANGED_RUNS = 20
BASELINE = "reviews.baseline.json"


class Outcome(NamedTuple):
    is_blocked: bool
    score: float
    calls: float


def write_project(root, url, reviews):
    params = {"temperature": 0.7, "max_tokens": 12}
    provider = {"type": "openai", "base_url": url, "default_model": "smollm2", "params": params}
    settings = {"dataset": "reviews.jsonl", "default_methods": ["contains"], "concurrency": 4}
    settings["prompt"] = "sentiment"
    (root / "evalflow.yaml").write_text(
        json.dumps({"providers": {"local": provider}, "eval": settings})
    )
    rows = [
        {"input": text, "expected_output": ("negative", "positive")[int(label)]}
        for text, label in reviews
    ]
    (root / "reviews.jsonl").write_text("\n".join(map(json.dumps, rows)))
    (root / "prompts").mkdir()
    write_prompt(root, "sensible")


def write_prompt(root, name):
    (root / "prompts/sentiment.yaml").write_text(json.dumps({"version": 1, "body": PROMPTS[name]}))


def commit(root):
    identity = ["-c", "user.name=Benchmark", "-c", "user.email=benchmark@example.invalid"]
    for words in (["init", "-b", "main"], ["add", "-A"], ["commit", "-m", "The base"]):
        subprocess.run(["git", *identity, *words], cwd=root, check=True, capture_output=True)


def evaluate(root, label, *flags):
    command = [sys.executable, "-m", "evalflow", "eval", "--no-cache", *flags, "--json", "-"]
    done = subprocess.run(command, cwd=root, capture_output=True)
    if done.returncode not in (0, 1):
        sys.exit(f"The run gave no verdict:\n{done.stderr.decode()}")
    report = json.loads(done.stdout)
    score = statistics.fmean(statistics.fmean(case["draws"]) for case in report["cases"])
    calls = report["usage"]["model"]["calls"] / len(report["cases"])
    rules = [reason["rule"] for reason in report["gate"]["reasons"]]
    print(f"{label:10} score {score:.3f}, {calls:.2f} calls a case, blocked by {rules}", flush=True)
    return Outcome(bool(rules), score, calls)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="text, a tab, and 0 or 1 on each line")
    parser.add_argument("--reviews", type=int, default=80)
    parser.add_argument("--baselines", type=int, default=3)
    arguments = parser.parse_args()
    reviews = [line.split("\t") for line in arguments.file.read_text("utf-8").splitlines()]
    with smollm2() as url, tempfile.TemporaryDirectory() as folder:
        root, saved = Path(folder), []
        write_project(root, url, reviews[: arguments.reviews])
        for _ in range(arguments.baselines):
            score = evaluate(root, "baseline", "--save-baseline").score
            saved.append((score, (root / BASELINE).read_bytes()))
            (root / BASELINE).unlink()
        (root / BASELINE).write_bytes(max(saved)[1])
        commit(root)
        (root / "unrelated.py").write_text("")  # Else the working tree would be the base itself.
        runs = [evaluate(root, "unchanged", "--against", "main") for _ in range(UNCHANGED_RUNS)]
        write_prompt(root, "worse")
        worse = evaluate(root, "worse", "--against", "main")
    blocked, calls = sum(run.is_blocked for run in runs), statistics.fmean(r.calls for r in runs)
    print(f"Unchanged: {blocked} of {UNCHANGED_RUNS} blocked, with {calls:.2f} calls a case")
    return int(blocked > 1 or not worse.is_blocked)


if __name__ == "__main__":
    sys.exit(main())
