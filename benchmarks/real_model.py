"""The gate against a real model, SmolLM2-135M on llama.cpp, classifying Yelp reviews.

    .venv-models/bin/python benchmarks/real_model.py yelp_labelled.txt [--evalflow COMMAND]

docs/gate.md names the data's source. It takes about a quarter of an hour on two cores.
"""

import argparse
import json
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


def gate(command, url, reviews, temperature, runs):
    """Save the sensible prompt as the baseline, then gate each prompt in `runs` against it."""
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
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
        print(f"\n{len(reviews)} reviews at temperature {temperature}")
        for prompt, flag in [
            ("sensible", "--save-baseline"),
            *((prompt, "--no-cache") for prompt in runs),
        ]:
            done = subprocess.run(
                [*command, "eval", "--prompt", prompt, flag, "--json", "-"],
                cwd=root,
                capture_output=True,
            )
            report = json.loads(done.stdout)
            reasons = {reason["rule"]: len(reason["cases"]) for reason in report["gate"]["reasons"]}
            shift = report["gate"]["shift"] or {"before": 0, "now": 0}
            print(
                f"{prompt:9}{flag:16} exit {done.returncode}, {report['counts']['pass']} passed,",
                (
                    f"{report['usage']['model']['calls']} calls, {shift['before']:.3f} to "
                    f"{shift['now']:.3f} {reasons}"
                ),
                flush=True,
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reviews", type=Path, help="text, a tab, and 0 or 1 on each line")
    parser.add_argument("--evalflow", help="an installed command to measure in place of this one")
    arguments = parser.parse_args()
    command = [arguments.evalflow] if arguments.evalflow else [sys.executable, "-m", "evalflow"]
    reviews = [line.split("\t") for line in arguments.reviews.read_text("utf-8").splitlines()]
    with smollm2() as url:
        gate(command, url, reviews[:200], 0, ["spoiled"])
        gate(command, url, reviews[:80], 0.7, [*["sensible"] * 10, "worse"])


if __name__ == "__main__":
    main()
