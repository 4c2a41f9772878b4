"""Record what a release stores and offers, for test_released.py to hold later versions to.

    PYTHONPATH=tests RELEASE_ENV/bin/python tests/released/record.py tests/fixtures/released-COMMIT

Run it with the release installed, on a new folder that holds only `project/` without baselines.
A folder that has been recorded is never recorded again.
"""

import collections
import contextlib
import json
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path

from support import released
from support.judge import top_marks
from support.server import Server

import evalflow

PORT = 48731
# For each model, the replies to some cases in turn: right or wrong. The last one repeats.
SCRIPTS = {
    "m": {f"noisy-{index}": [True, True, True, False, False] for index in range(6)},
    "flaky": {"noisy-10": [False, False, True]},
    "broken": {"noisy-10": [False]},
    "drifted": {f"noisy-{index}": [False] for index in range(6)},
}
asked = collections.Counter()


def answer(seen):
    wire_format = seen.path.split("/")[1]
    if wire_format == "service":
        return {"answer": seen.body["q"]}
    if wire_format == "gemini":
        return {"candidates": [{"content": seen.body["contents"][-1], "finishReason": "STOP"}]}
    if wire_format == "anthropic":
        return {"content": [{"type": "text", "text": seen.text}], "stop_reason": "end_turn"}
    if wire_format == "ollama":
        return {"message": {"content": seen.text}, "done": True, "done_reason": "stop"}
    if seen.is_judge:
        return top_marks(seen)
    key = seen.body.get("model"), seen.text
    script = SCRIPTS.get(key[0], {}).get(seen.text, [True])
    asked[key] += 1
    return seen.text if script[min(asked[key], len(script)) - 1] else "wrong"


def record_store(fixture):
    shutil.copytree(fixture / "project", ".", dirs_exist_ok=True)
    with Server(port=PORT) as server:
        server.answer = answer
        for dataset in ("inputs", "methods", "dataset"):
            assert evalflow.evaluate(dataset=f"evals/{dataset}.json", save_baseline=True).passed
        for options in released.RUNS.values():
            assert evalflow.evaluate(**options).status != "error"
    for shard in (1, 2):
        flags = ["--offline", "-m", "broken", "--shard", f"{shard}/2"]
        report = ["--json", f"shard-{shard}.json"]
        subprocess.run([sys.executable, "-m", "evalflow", "eval", *flags, *report])
        shutil.copy(report[1], fixture / "project")
    for baseline in Path("evals").glob("*.baseline.json"):
        shutil.copy(baseline, fixture / "project/evals")
    with contextlib.closing(sqlite3.connect(".evalflow/store.db")) as store:
        store.executescript("DELETE FROM vectors; DELETE FROM memos;")
        store.executescript("DELETE FROM results; DELETE FROM runs;")
        (version,) = store.execute("PRAGMA user_version").fetchone()
        lines = [*store.iterdump(), f"PRAGMA user_version = {version};", ""]
    (fixture / "store.sql").write_text("\n".join(lines), "utf-8")


@contextlib.contextmanager
def new_folder():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        yield


def write(path, data):
    """One entry a line."""
    lines = [f"{json.dumps(key)}: {json.dumps(data[key], sort_keys=True)}" for key in sorted(data)]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main():
    fixture = Path(sys.argv[1]).resolve()
    if (fixture / "store.sql").exists():
        sys.exit(f"{fixture} has been recorded already.")
    os.environ["HF_HUB_OFFLINE"] = "1"
    with new_folder():
        record_store(fixture)
    with new_folder():
        released.restore(fixture)
        runs = {name: released.replay(options) for name, options in released.RUNS.items()}
        write(fixture / "runs.json", runs)
    for name, describe in released.SURFACES.items():
        with new_folder():
            released.restore(fixture)
            write(fixture / f"{name}.json", describe())


if __name__ == "__main__":
    main()
