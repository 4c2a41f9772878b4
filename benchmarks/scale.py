"""evalflow's own speed and memory, from --help to a store of a million results.

    .venv/bin/python benchmarks/scale.py [PART...]
    .venv-models/bin/python benchmarks/scale.py embeddings

Every figure is a whole process, and the median of --rounds.
"""

import argparse
import json
import random
import shutil
import sqlite3
import sys
from pathlib import Path

from harness import EVALFLOW, LATENCY, median, model_server, project, timed

_PLAIN_SCRIPT = """
import json
from sentence_transformers import SentenceTransformer
rows = [json.loads(line) for line in open("d.jsonl")]
model = SentenceTransformer("minilm")
texts = [row[key] for key in ("actual_output", "expected_output") for row in rows]
vectors = model.encode(texts, batch_size=64, normalize_embeddings=True)
print((vectors[: len(rows)] * vectors[len(rows) :]).sum(1).clip(0).mean())
"""


def fresh_run(folder, size, *flags):
    shutil.rmtree(folder / ".evalflow", ignore_errors=True)
    timing = timed([EVALFLOW, "eval", *flags], folder)
    if f"{size:,} of {size:,} cases passed" not in timing.output:
        sys.exit(timing.output)
    return timing


def start(rounds):
    pairs = [
        (timed([EVALFLOW, "--help"]), timed([sys.executable, "-c", "import typer"]))
        for _ in range(5 * rounds)
    ]
    ours, typer = (median(side).seconds for side in zip(*pairs, strict=True))
    print(f"--help: {ours:.2f} s, {ours / typer:.1f} times `import typer` ({typer:.2f} s)")


def throughput(rounds):
    with project(10_000) as folder:
        for concurrency in (32, 64, 256):
            seconds = median(
                fresh_run(folder, 10_000, "--concurrency", concurrency) for _ in range(rounds)
            ).seconds
            limit = -(-10_000 // concurrency) * LATENCY
            print(
                f"10,000 cases at concurrency {concurrency}: {seconds:.1f} s, "
                f"{seconds / limit:.2f} times the limit ({limit:.1f} s)"
            )


def large(rounds):
    timings = []
    for size in (10_000, 100_000):
        with project(size) as folder:
            flags = ["--concurrency", 256, "--json", "r.json", "--junit", "r.xml"]
            timings.append(timing := median(fresh_run(folder, size, *flags) for _ in range(rounds)))
            print(
                f"{size:,} cases with JSON and JUnit at concurrency 256: {timing.seconds:.1f} s, "
                f"{timing.megabytes:.0f} MB"
            )
    print(f"ten times the cases take {timings[1].seconds / timings[0].seconds:.1f} times as long")


def loading(rounds):
    with project(100_000) as folder:
        rows = "".join(f"Reply with the word word{index},word{index}\n" for index in range(100_000))
        (folder / "d.csv").write_text(f"input,expected\n{rows}")
        for name in ("evals/dataset.json", "d.csv"):
            # The tag matches nothing, which is found out only once every case is validated.
            command = [EVALFLOW, "eval", "-d", name, "--tag", "none"]
            seconds = median(timed(command, folder, codes=(2,)) for _ in range(rounds)).seconds
            print(f"validating 100,000 cases in {name}: {seconds:.1f} s")


def fill_store(folder):
    """100 runs of the project's 10,000 cases."""
    fresh_run(folder, 10_000, "--concurrency", 256)
    with sqlite3.connect(folder / ".evalflow/store.db") as database:
        for number in range(2, 101):
            name = f"20260101-{number:012x}"
            copy = (
                "SELECT ?1, ?2, created_at, state, status, dataset, replace(data, id, ?2) FROM "
                "runs WHERE number = 1"
            )
            database.execute(f"INSERT INTO runs {copy}", (number, name))
            columns = "position, case_id, status, change, confirmed, data"
            database.execute(
                f"INSERT INTO results SELECT ?, {columns} FROM results WHERE run = 1", (number,)
            )
    database.close()


def store(rounds):
    with project(10_000) as folder:
        fill_store(folder)
        print(
            "a store of 100 runs of 10,000 cases: "
            f"{(folder / '.evalflow/store.db').stat().st_size / 1e6:.0f} MB"
        )
        for command in (
            "runs",
            "show latest",
            "show latest case-9999",
            "compare 20260101-000000000032 latest",
        ):
            seconds = median(
                timed([EVALFLOW, *command.split()], folder) for _ in range(rounds)
            ).seconds
            print(f"  {command}: {seconds:.2f} s")
        print(
            f"  prune --keep 10: {timed([EVALFLOW, 'prune', '--keep', 10], folder).seconds:.2f} s"
        )


def embeddings(rounds):
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from support.models import minilm_with_onnx

    settings = {"embedding": {"model": "minilm"}, "gate": {"min_pass_rate": 0}}
    with project(1, **settings) as folder:
        minilm = minilm_with_onnx(folder / "minilm")
        words, rng = (
            [w for w in (minilm / "vocab.txt").read_text().split()[2000:8000] if w.isalpha()],
            random.Random(0),
        )
        texts = [" ".join(rng.choices(words, k=rng.randint(8, 40))) for _ in range(2000)]
        rows = [
            {"input": f"q{i}", "expected_output": texts[i], "actual_output": texts[1000 + i]}
            for i in range(1000)
        ]
        (folder / "d.jsonl").write_text("\n".join(map(json.dumps, rows)))
        command = [EVALFLOW, "eval", "-d", "d.jsonl", "-p", "recorded", "--json", "r.json"]
        plain, first, again = [], [], []
        for _ in range(rounds):
            shutil.rmtree(folder / ".evalflow", ignore_errors=True)
            plain.append(timed([sys.executable, "-c", _PLAIN_SCRIPT], folder))
            first.append(timed(command, folder))
            again.append(timed(command, folder))
        if (
            abs(
                json.loads((folder / "r.json").read_text())["score"]
                - float(plain[0].output.split()[0])
            )
            > 1e-4
        ):
            sys.exit("evalflow and the plain script disagree")
    for label, timings in (
        ("a plain sentence-transformers script", plain),
        ("evalflow", first),
        ("evalflow again, cached", again),
    ):
        print(f"1,000 MiniLM cases, {label}: {median(timings).seconds:.1f} s")


def main():
    usual = {part.__name__: part for part in (start, throughput, large, loading, store)}
    parts = {**usual, "embeddings": embeddings}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    with model_server():
        for name in arguments.parts or usual:
            parts[name](arguments.rounds)


if __name__ == "__main__":
    main()
