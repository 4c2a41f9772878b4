"""How often `meaning` and `grounded` agree with labels, through `evalflow calibrate`.

    .venv/bin/python benchmarks/meaning.py DATA [--store FOLDER] [--only NAME ...]

DATA is a folder with the public sets, under the paths in `SETS`. docs/calibration.md names their
sources. A row is a case with `actual_output` and `label`. The files in benchmarks/answers are
model-written and model-labelled.

The weights of both methods were tuned on the inputs (for `grounded`, the contexts) whose SHA-256
begins with an even byte. The others, and all of help-desk-held-out.yaml, are held out.
A full run takes about an hour on two cores. With `--store`, a second one reuses its findings.
"""

import argparse
import hashlib
import json
import statistics
import subprocess
import sys
import tempfile
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import yaml

OURS = Path(__file__).with_name("answers")
# For each set: its file, and the method to measure.
SETS = {
    "help desk, tuning": (OURS / "help-desk-tuning.yaml", "auto"),
    "help desk, held out": (OURS / "help-desk-held-out.yaml", "auto"),
    "half answers": (OURS / "half-answers.yaml", "auto"),
    "everyday and course": (OURS / "everyday-and-course.yaml", "auto"),
    "support": ("meaning/support.jsonl", "auto"),
    "SciEntsBank": ("meaning/scientsbank.jsonl", "auto"),
    "EVOUNA": ("evouna/answers.jsonl", "auto"),
    "NQ301": ("nq301/nq301.jsonl", "auto"),
    "help desk with context": (OURS / "help-desk-context.yaml", "grounded"),
    "BEGIN": ("grounding/begin.jsonl", "grounded"),
    "SummEdits": ("grounding/summedits.jsonl", "grounded"),
    "ExpertQA": ("grounding/expertqa.jsonl", "grounded"),
    "MTRAG": ("mtrag/human_eval.jsonl", "grounded"),
    "RAGTruth": ("grounding/ragtruth-qa.jsonl", "grounded"),
    "TruthfulQA": ("truthfulqa-labelled.jsonl", "auto"),
    "SAF": ("meaning/saf.jsonl", "auto"),
}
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


def print_row(folder, name, cases, method):
    config = {"entailment": {"model": "default"}}
    found = calibrate(folder, cases, method, **config)
    held_out = calibrate(folder, list(filter(is_held_out, cases)), method, **config)
    before = calibrate(folder, cases, "context_overlap" if method == "grounded" else "auto")
    right, wrong = found["true_labels"], found["cases"] - found["true_labels"]
    shares = [
        found["balanced_accuracy"],
        found["false_passes"] / wrong,
        found["false_fails"] / right,
        held_out["balanced_accuracy"],
        before["balanced_accuracy"],
        found["accuracy"],
    ]
    cells = [name, f"{found['cases']:,}", *(f"{share:.1%}" for share in shares)]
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
    cases = read_cases(path)
    with ThreadingHTTPServer(("127.0.0.1", 0), StoredJudge) as server:
        server.verdicts = {(r["question"].strip(), r["answer"].strip()): r["gpt4"] for r in rows}
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/v1"
        providers = {"stored": {"type": "openai", "base_url": url, "default_model": "gpt-4"}}
        print("\n| NQ301 | judge calls | balanced accuracy | wrong answers passed |")
        print("|---|---|---|---|")
        for method in ("meaning", "{method: meaning, unsure: judge}", "llm_judge"):
            server.asked = set()
            found = calibrate(folder, cases, method, providers=providers)
            passed = found["false_passes"] / (found["cases"] - found["true_labels"])
            shares = [len(server.asked) / len(server.verdicts), found["balanced_accuracy"], passed]
            print(f"| `{method}` |", " | ".join(f"{share:.1%}" for share in shares), "|")
        server.shutdown()


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("data", type=Path)
    parser.add_argument("--store", type=Path)
    parser.add_argument("--only", nargs="+", choices=[*SETS, "judge"], default=[*SETS, "judge"])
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
            print_row(store, name, read_cases(arguments.data / file), method)
        if "judge" in arguments.only:
            print_judge_rows(store, arguments.data / SETS["NQ301"][0])
