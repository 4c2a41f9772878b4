"""How soon the viewer shows, on a store of a million results that an `eval` is writing to.

    .venv/bin/python benchmarks/viewer.py

Each figure is from opening an address in headless Chromium until the view is in the page, and is
the median of --rounds. It needs the `browser` and `cluster` extras.
"""

import argparse
import contextlib
import statistics
import subprocess
import sys
import time
from pathlib import Path

import httpx
import psutil
from harness import EVALFLOW, model_server, project
from scale import fill_store

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.browser import chromium

RUN = "20260101-000000000032"
VIEWS = [
    ("the list of runs", "", ".suite tbody tr"),
    ("a run of 10,000 cases: verdict and first rows", f"run/{RUN}", ".report tbody tr"),
    ("the same run: its whole report", f"run/{RUN}", "#cases tbody tr"),
    ("the run in progress", "run/latest", ".glance tbody tr"),
    ("a case with its history", f"run/{RUN}/case/case-9999", "#history tbody tr"),
    ("two runs compared", f"compare/{RUN}/20260101-000000000033", "#cases tbody tr"),
]
# Runs before the page's own script. The page's clock starts when the address is opened.
_STOPWATCH = """
window.shownAt = new Promise((resolve) => {
  new MutationObserver(() => document.querySelector("SELECTOR") && resolve(performance.now()))
    .observe(document, { childList: true, subtree: true });
});
"""


@contextlib.contextmanager
def started(folder, *arguments):
    with subprocess.Popen(
        [EVALFLOW, *arguments], cwd=folder, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def written(address):
    """How many results the `eval` has stored."""
    run = httpx.get(f"{address}api/glance?run=latest", trust_env=False, timeout=60).json()
    return sum(run["counts"].values()) if run["state"] == "running" else 0


def measure(browser, address, selector, server):
    """Seconds until it shows, and the CPU seconds of the server and of the page until then."""
    with browser.new_page() as page:
        page.add_init_script(_STOPWATCH.replace("SELECTOR", selector))
        tools = page.context.new_cdp_session(page)
        tools.send("Performance.enable", {"timeDomain": "threadTicks"})
        before = sum(server.cpu_times()[:2])
        page.goto(address, wait_until="commit")
        seconds = page.evaluate("window.shownAt") / 1000
        used = sum(server.cpu_times()[:2]) - before
        metrics = {m["name"]: m["value"] for m in tools.send("Performance.getMetrics")["metrics"]}
    while server.cpu_percent(0.2) > 5:  # What this page still asked for must not slow the next.
        pass
    return seconds, used, metrics["TaskDuration"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    with model_server(), project(10_000) as folder, chromium() as browser:
        fill_store(folder)
        with (
            started(folder, "view", "--no-open") as viewer,
            started(folder, "eval", "--no-cache", "--concurrency", "4") as writer,
        ):
            address, server = viewer.stdout.readline().strip(), psutil.Process(viewer.pid)
            while writer.poll() is None and not written(address):
                time.sleep(0.5)
            for name, place, selector in VIEWS:
                before = written(address)
                timings = [
                    measure(browser, f"{address}#/{place}", selector, server) for _ in range(rounds)
                ]
                if written(address) <= before:
                    sys.exit("the eval was not writing; try fewer --rounds")
                seconds, of_server, of_page = map(statistics.median, zip(*timings, strict=True))
                print(
                    f"{name}: {seconds:.2f} s "
                    f"(CPU: server {of_server:.2f} s, page {of_page:.2f} s)",
                    flush=True,
                )


if __name__ == "__main__":
    main()
