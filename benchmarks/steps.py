"""Peak memory for 10,000 cases of 20 steps each, live and recorded, with JSON and HTML reports.

    .venv/bin/python benchmarks/steps.py

Each case expects its 20 calls. It exits 1 if a run takes 400 MB or more.
"""

import inspect
import json
import sys
import tempfile
from pathlib import Path

from harness import EVALFLOW, timed

CASES = 10_000
MOST_MEGABYTES = 400


def calls(number):
    return [
        {
            "name": f"tool_{step % 7}",
            "arguments": {"order_id": number, "query": f"step {step} of case {number}"},
            "result": " ".join(f"row-{number * 31 + step * row}" for row in range(20)),
        }
        for step in range(20)
    ]


def transcript(text):
    messages = [{"role": "user", "content": text}]
    for step, call in enumerate(calls(int(text))):
        function = {"name": call["name"], "arguments": json.dumps(call["arguments"])}
        asked = {"id": f"call_{text}_{step}", "type": "function", "function": function}
        messages.append({"role": "assistant", "content": None, "tool_calls": [asked]})
        messages.append({"role": "tool", "tool_call_id": asked["id"], "content": call["result"]})
    return {"messages": [*messages, {"role": "assistant", "content": "Done."}]}


def write_project(folder, recorded):
    app = {"type": "python", "function": "app.py:transcript", "messages": "messages"}
    providers = {"recorded": {}} if recorded else {"app": app}
    config = {"providers": providers, "eval": {"dataset": "cases.jsonl"}}
    (folder / "evalflow.yaml").write_text(json.dumps(config))
    (folder / "app.py").write_text(
        "\n".join(["import json", *map(inspect.getsource, (calls, transcript))])
    )
    with (folder / "cases.jsonl").open("w") as file:
        for number in range(CASES):
            expected = [{"name": c["name"], "arguments": c["arguments"]} for c in calls(number)]
            row = {"input": str(number), "expected_tool_calls": expected}
            if recorded:
                row |= recorded(number)
            print(json.dumps(row), file=file)


def main():
    kinds = {
        "a function's transcripts": None,
        "recorded calls": lambda number: {"actual_tool_calls": calls(number)},
        "recorded transcripts": lambda n: {"actual_messages": transcript(str(n))["messages"]},
    }
    peaks = []
    for label, recorded in kinds.items():
        with tempfile.TemporaryDirectory() as folder:
            write_project(Path(folder), recorded)
            timing = timed([EVALFLOW, "eval", "--json", "r.json", "--html", "r.html"], folder)
        if f"{CASES:,} of {CASES:,} cases passed" not in timing.output:
            sys.exit(timing.output)
        print(f"{label}: {timing.seconds:.0f} s, {timing.megabytes:.0f} MB", flush=True)
        peaks.append(timing.megabytes)
    sys.exit(max(peaks) >= MOST_MEGABYTES)


if __name__ == "__main__":
    main()
