"""How often the methods that need no judge agree with people, through `evalflow calibrate`.

    .venv/bin/python benchmarks/human_labels.py EVOUNA.jsonl NQ301.jsonl TRUTHFULQA.jsonl

A row is a case with `actual_output` and `label`, or has `question`, `gold`, `answer` and `human`.
The rules of `answer_match` were tuned on the questions whose SHA-256 begins with an even byte. The
others are held out.
"""

import hashlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

METHODS = ["auto", "contains", "embedding_similarity"]
KEYS = {"input": "question", "expected_output": "gold", "actual_output": "answer", "label": "human"}


def read_cases(path):
    rows = map(json.loads, path.read_bytes().splitlines())
    return [{key: row.get(key, row.get(other)) for key, other in KEYS.items()} for row in rows]


def is_held_out(case):
    return hashlib.sha256(case["input"].encode()).digest()[0] % 2 == 1


def calibrate(cases, methods):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "evalflow.yaml").write_text("embedding: {model: builtin}\n")
        Path(folder, "cases.jsonl").write_text("\n".join(map(json.dumps, cases)))
        command = [sys.executable, "-m", "evalflow", "calibrate", "cases.jsonl", "--json", "-"]
        command += [word for method in methods for word in ("--method", method)]
        # The report on stderr lists single answers, and the held-out ones must stay unseen.
        done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    if done.returncode:
        sys.exit(done.stderr.decode())
    return json.loads(done.stdout)["methods"]


def print_rows(name, cases, methods):
    wrong = sum(not case["label"] for case in cases)
    for found in calibrate(cases, methods):
        print(
            f"| {name} | {found['cases']:,} | `{found['method']}` | {found['accuracy']:.1%} "
            f"| {found['false_passes'] / wrong:.1%} "
            f"| {found['false_fails'] / (len(cases) - wrong):.1%} |"
        )


if __name__ == "__main__":
    print("| data | answers | method | agrees | wrong answers passed | right answers failed |")
    print("|---|---|---|---|---|---|")
    for name, path in zip(["EVOUNA", "NQ301", "TruthfulQA"], sys.argv[1:], strict=True):
        cases = read_cases(Path(path))
        print_rows(name, cases, METHODS)
        if name != "TruthfulQA":
            print_rows(f"{name}, held out", list(filter(is_held_out, cases)), ["auto"])
