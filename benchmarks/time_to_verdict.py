"""How many reply times a baseline's samples, and a broken case's redraws, add to a plain run.

    python benchmarks/time_to_verdict.py

Replies take 2 s, or 1 to 3 s at random, and there are slots to spare. It exits 1 if, with even
replies, saving adds more than 1.5 reply times or confirming more than 3.5.
"""

import json
import statistics
import subprocess
import sys

from harness import project

REPLY_SECONDS = 2
CASES = 50
ROUNDS = 3
APP = """
import asyncio, os, random

async def answer(text):
    await asyncio.sleep({seconds} * random.uniform(1 - {spread}, 1 + {spread}))
    word = text.split()[-1]
    return "wrong" if word == "word7" and os.path.exists("broken") else word
"""


def seconds(folder, *flags, code=0):
    command = [sys.executable, "-m", "evalflow", "eval", "--concurrency", "256", "--json", "-"]
    done = subprocess.run([*command, *flags], cwd=folder, capture_output=True, text=True)
    if done.returncode != code:
        sys.exit(f"The run exited with {done.returncode}:\n{done.stderr}")
    return json.loads(done.stdout)["duration_s"]


def added_reply_times(spread):
    app = {"type": "python", "function": "app.py:answer"}
    with project(CASES, providers={"app": app}) as folder:
        (folder / "app.py").write_text(APP.format(seconds=REPLY_SECONDS, spread=spread))
        plain, saving = seconds(folder), seconds(folder, "--save-baseline")
        (folder / "broken").touch()
        confirming = seconds(folder, code=1)
    return (saving - plain) / REPLY_SECONDS, (confirming - plain) / REPLY_SECONDS


def main():
    print("| replies | saving a baseline | confirming a broken case |\n|---|---|---|")
    figures = {}
    for name, spread in (("2 s", 0), ("1 to 3 s", 0.5)):
        rounds = [added_reply_times(spread) for _ in range(ROUNDS)]
        figures[spread] = saving, confirming = list(
            map(statistics.median, zip(*rounds, strict=True))
        )
        print(f"| {name} | {saving:.1f} | {confirming:.1f} |", flush=True)
    return int(figures[0][0] > 1.5 or figures[0][1] > 3.5)


if __name__ == "__main__":
    sys.exit(main())
