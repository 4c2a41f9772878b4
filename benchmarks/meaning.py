"""How often `meaning` and `grounded` agree with labels, through `evalflow calibrate`.

    .venv/bin/python benchmarks/meaning.py DATA [--store FOLDER] [--only NAME ...]

DATA is a folder with the public sets, under the paths in `SETS`. docs/calibration.md names their
sources. A row is a case with `actual_output` and `label`. The files in benchmarks/answers are
model-written and model-labelled.

Both methods were tuned on our files, except those named held-out, and on a half of each public set:
the inputs (for `grounded`, the contexts) whose SHA-256 begins with an even byte.
A full run takes about an hour on two cores. With `--store`, a second one reuses its findings.

The targets, in balanced accuracy: 93% on held-out help-desk answers, with at most 6% of the wrong
ones passed; 70% on SummEdits; and no less than without the model on EVOUNA and on any set for
`grounded`. For speed: 15 one-sentence cases a second on two cores, in under 1 GB.
"""

import argparse
import hashlib
import json
import re
import statistics
import subprocess
import sys
import tempfile
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import yaml
from harness import EVALFLOW, timed

OURS = Path(__file__).with_name("answers")
# For each set: its file, and the method to measure.
SETS = {
    "help desk, tuning": (OURS / "help-desk-tuning.yaml", "auto"),
    "help desk, held out": (OURS / "help-desk-held-out.yaml", "auto"),
    "half answers": (OURS / "half-answers.yaml", "auto"),
    "small edits": (OURS / "small-edits.yaml", "auto"),
    "terse answers": (OURS / "terse-answers.yaml", "auto"),
    "everyday and course": (OURS / "everyday-and-course.yaml", "auto"),
    "support": ("meaning/support.jsonl", "auto"),
    "SciEntsBank": ("meaning/scientsbank.jsonl", "auto"),
    "EVOUNA": ("evouna/answers.jsonl", "auto"),
    "NQ301": ("nq301/nq301.jsonl", "auto"),
    "with context, tuning": (OURS / "context-tuning.yaml", "grounded"),
    "with context, held out": (OURS / "context-held-out.yaml", "grounded"),
    "BEGIN": ("grounding/begin.jsonl", "grounded"),
    "SummEdits": ("grounding/summedits.jsonl", "grounded"),
    "ExpertQA": ("grounding/expertqa.jsonl", "grounded"),
    "MTRAG": ("mtrag/human_eval.jsonl", "grounded"),
    "RAGTruth": ("grounding/ragtruth-qa.jsonl", "grounded"),
    "TruthfulQA": ("truthfulqa-labelled.jsonl", "auto"),
    "SAF": ("meaning/saf.jsonl", "auto"),
}
WITH_THE_MODEL = {"entailment": {"model": "default"}}
NQ301_KEYS = {"question": "input", "gold": "expected_output", "answer": "actual_output"}


def read_cases(path):
    if path.suffix == ".yaml":
        return [
            {
                "input": row["input"],
                **({"context": row["context"]} if "context" in row else {}),
                **({"expected_output": row["expected"]} if "expected" in row else {}),
                "actual_output": output,
                "label": kind == "right",
            }
            for row in yaml.safe_load(path.read_bytes())
            for kind in ("right", "wrong")
            for output in row.get(kind, ())
        ]
    rows = list(map(json.loads, path.read_bytes().splitlines()))
    if "responses" in rows[0]:  # MTRAG
        return [
            {
                "input": turn["messages"][-1]["text"],
                "actual_documents": turn["contexts"],
                "actual_output": answer["response"],
                "label": statistics.median(answer["faithfulness"]) >= 3,
            }
            for turn in rows
            for answer in turn["responses"]
        ]
    if "gold" in rows[0]:
        return [
            {**{new: row[old] for old, new in NQ301_KEYS.items()}, "label": row["human"]}
            for row in rows
        ]
    return rows


def is_held_out(case):
    documents = [document["text"] for document in case.get("actual_documents", ())]
    key = case.get("context") or "\n\n".join(documents) or case["input"]
    return hashlib.sha256(key.encode()).digest()[0] % 2 == 1


def calibrate(folder, cases, method, **config):
    (folder / "evalflow.yaml").write_text(json.dumps({"embedding": {"model": "builtin"}, **config}))
    (folder / "cases.jsonl").write_text("\n".join(map(json.dumps, cases)))
    command = [sys.executable, "-m", "evalflow", "calibrate", "cases.jsonl", "--json", "-"]
    # The report on stderr lists single answers, and the held-out ones must stay unseen.
    done = subprocess.run([*command, "--method", method], cwd=folder, capture_output=True)
    if done.returncode:
        sys.exit(done.stderr.decode())
    (found,) = json.loads(done.stdout)["methods"]
    return found


def print_row(folder, name, path, method):
    cases = read_cases(path)
    found = calibrate(folder, cases, method, **WITH_THE_MODEL)
    held_out = {}
    if path.parent != OURS and name != "support":
        held_out = calibrate(folder, list(filter(is_held_out, cases)), method, **WITH_THE_MODEL)
    before = calibrate(folder, cases, "context_overlap" if method == "grounded" else "auto")
    right, wrong = found["true_labels"], found["cases"] - found["true_labels"]
    shares = [
        found["balanced_accuracy"],
        found["false_passes"] / wrong,
        found["false_fails"] / right,
        held_out.get("balanced_accuracy"),
        before["balanced_accuracy"],
        found["accuracy"],
    ]
    cells = [name, f"{found['cases']:,}", *("" if s is None else f"{s:.1%}" for s in shares)]
    print("|", " | ".join([*cells, f"{found['auc']:.2f}"]), "|", flush=True)


class StoredJudge(BaseHTTPRequestHandler):
    """Answers with the verdict that GPT-4 gave on the same question and answer."""

    def do_POST(self):
        request = json.loads(self.rfile.read(int(self.headers["content-length"])))
        sections = [part.splitlines() for part in request["messages"][-1]["content"].split("\n\n")]
        question, answer = ("\n".join(sections[at][1:-1]).strip() for at in (0, -1))
        self.server.asked.add((question, answer))
        verdict = {"explanation": "", "score": int(self.server.verdicts[question, answer])}
        choice = {"finish_reason": "stop", "message": {"content": json.dumps(verdict)}}
        body = json.dumps({"choices": [choice]}).encode()
        self.send_response(200)
        self.send_header("content-type", "application/json")
        self.send_header("content-length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def print_judge_rows(folder, path):
    rows = list(map(json.loads, path.read_bytes().splitlines()))
    pairs = zip(read_cases(path), rows, strict=True)
    cases = [case for case, row in pairs if row["gpt4"] is not None]
    with ThreadingHTTPServer(("127.0.0.1", 0), StoredJudge) as server:
        server.verdicts = {(r["question"].strip(), r["answer"].strip()): r["gpt4"] for r in rows}
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/v1"
        providers = {"stored": {"type": "openai", "base_url": url, "default_model": "gpt-4"}}
        print(f"\n| {len(cases):,} answers | judge calls | balanced accuracy | wrong ones passed |")
        print("|---|---|---|---|")
        for method in ("meaning", "{method: meaning, unsure: judge}", "llm_judge"):
            server.asked = set()
            found = calibrate(folder, cases, method, providers=providers)
            passed = found["false_passes"] / (found["cases"] - found["true_labels"])
            shares = [len(server.asked) / len(cases), found["balanced_accuracy"], passed]
            print(f"| `{method}` |", " | ".join(f"{share:.1%}" for share in shares), "|")
        server.shutdown()


def print_speed(name, cases, method):
    """The whole process, in a new folder, and then again from its cache."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        config = WITH_THE_MODEL | {"eval": {"default_methods": [method]}}
        (folder / "evalflow.yaml").write_text(json.dumps(config))
        (folder / "cases.jsonl").write_text("\n".join(map(json.dumps, cases)))
        command = [EVALFLOW, "eval", "-d", "cases.jsonl", "-p", "recorded"]
        first, again = (timed(command, folder, codes=(1,)) for _ in range(2))
    print(
        f"{len(cases)} {name}: {first.seconds:.1f} s, {len(cases) / first.seconds:.1f} a second, "
        f"{first.megabytes:.0f} MB; again: {again.seconds:.1f} s, {again.megabytes:.0f} MB"
    )


def print_speeds():
    cases = read_cases(SETS["help desk, held out"][0])
    texts = ("expected_output", "actual_output")
    short = [case for case in cases if not any(re.search(r"[.!?]\s|\n", case[t]) for t in texts)]
    print_speed("cases of one sentence", short, "meaning")
    print_speed("help-desk cases", cases[::3], "meaning")
    print_speed("cases with a context", read_cases(SETS["with context, held out"][0]), "grounded")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("data", type=Path)
    parser.add_argument("--store", type=Path)
    parts = [*SETS, "judge", "speed"]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        store = arguments.store or Path(temporary)
        store.mkdir(exist_ok=True)
        print(
            "| data | answers | balanced accuracy | wrong answers passed | right answers failed "
            "| on the held-out half | without the model | accuracy | AUC |"
        )
        print("|---" * 9 + "|")
        for name in filter(SETS.__contains__, arguments.only):
            file, method = SETS[name]
            print_row(store, name, arguments.data / file, method)
        if "judge" in arguments.only:
            print_judge_rows(store, arguments.data / SETS["NQ301"][0])
        if "speed" in arguments.only:
            print_speeds()
