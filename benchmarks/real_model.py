"""The gate against a real model, SmolLM2-135M on llama.cpp, classifying Yelp reviews.

    .venv-models/bin/python benchmarks/real_model.py yelp_labelled.txt [--baselines 10]

docs/gate.md names the data's source. Each baseline takes about six minutes on two cores.
"""

import argparse
import json
import math
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.models import smollm2

PROMPTS = {
    "sensible": "What is the sentiment of this review, positive or negative?\n{{input}}",
    "worse": "Review: {{input}}\nIs the sentiment of this review positive or negative?",
    "spoiled": "Translate this review into French.\n{{input}}",
}
UNCHANGED_RUNS = 10


def write_project(root, url, reviews, temperature):
    params = {"temperature": temperature, "max_tokens": 12}
    provider = {"type": "openai", "base_url": url, "default_model": "smollm2", "params": params}
    settings = {"dataset": "reviews.jsonl", "default_methods": ["contains"], "concurrency": 4}
    (root / "evalflow.yaml").write_text(
        json.dumps({"providers": {"local": provider}, "eval": settings})
    )
    rows = [
        {"input": text, "expected_output": ("negative", "positive")[int(label)]}
        for text, label in reviews
    ]
    (root / "reviews.jsonl").write_text("\n".join(map(json.dumps, rows)))
    (root / "prompts").mkdir()
    for name, body in PROMPTS.items():
        (root / f"prompts/{name}.yaml").write_text(json.dumps({"version": 1, "body": body}))


def evaluate(command, root, prompt, flag):
    done = subprocess.run(
        [*command, "eval", "--prompt", prompt, flag, "--json", "-"], cwd=root, capture_output=True
    )
    if done.returncode not in (0, 1):
        sys.exit(f"The run gave no verdict:\n{done.stderr.decode()}")
    report = json.loads(done.stdout)
    reasons = {reason["rule"]: len(reason["cases"]) for reason in report["gate"]["reasons"]}
    shift = report["gate"]["shift"]
    print(
        f"{prompt:9}{flag:16} exit {done.returncode}, {report['counts']['pass']} passed,",
        f"{report['usage']['model']['calls']} calls",
        f"{shift['before']:.3f} to {shift['now']:.3f} {reasons}" if shift else "",
        flush=True,
    )
    return report


def gate(command, url, reviews, temperature, prompts):
    """The reports of saving the sensible prompt as a baseline, then of gating each of `prompts`."""
    print(f"\n{len(reviews)} reviews at temperature {temperature}")
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        write_project(root, url, reviews, temperature)
        saved = evaluate(command, root, "sensible", "--save-baseline")
        return [saved, *(evaluate(command, root, prompt, "--no-cache") for prompt in prompts)]


def blocked(reports):
    return sum(report["status"] == "fail" for report in reports)


def rounds(report):
    """Each round's scores, a case at a time."""
    return list(zip(*(case["draws"] for case in report["cases"]), strict=False))


def summarize(trials):
    """The verdicts, and whether the draws are what the gate assumes: alike and independent."""
    unchanged = [blocked(runs) for _, *runs, _ in trials]
    print(f"\nUnchanged runs blocked, of {UNCHANGED_RUNS} a baseline: {unchanged}")
    print(f"Worse prompts blocked: {blocked(worse for *_, worse in trials)} of {len(trials)}")
    saved = [scores for baseline, *_ in trials for scores in rounds(baseline)]
    gated = [rounds(run)[0] for _, *runs, _ in trials for run in runs]
    cases = list(zip(*saved, *gated, strict=True))
    spread = math.sqrt(sum(map(statistics.variance, cases))) / len(cases)
    print(f"If draws are independent, a round's score has a standard deviation of {spread:.3f}")
    for name, group in (("baselines", saved), ("unchanged runs", gated)):
        scores = [statistics.fmean(scores) for scores in group]
        print(
            f"{len(scores)} rounds of {name}: mean {statistics.fmean(scores):.3f},",
            f"standard deviation {statistics.stdev(scores):.3f}",
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reviews", type=Path, help="text, a tab, and 0 or 1 on each line")
    parser.add_argument("--evalflow", help="an installed command to measure in place of this one")
    parser.add_argument("--baselines", type=int, default=10, help="how many, at temperature 0.7")
    arguments = parser.parse_args()
    command = [arguments.evalflow] if arguments.evalflow else [sys.executable, "-m", "evalflow"]
    reviews = [line.split("\t") for line in arguments.reviews.read_text("utf-8").splitlines()]
    prompts = [*["sensible"] * UNCHANGED_RUNS, "worse"]
    with smollm2() as url:
        gate(command, url, reviews[:200], 0, ["spoiled"])
        summarize(
            [gate(command, url, reviews[:80], 0.7, prompts) for _ in range(arguments.baselines)]
        )


if __name__ == "__main__":
    main()
