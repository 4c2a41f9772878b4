"""What the speed benchmarks share: a model server on loopback, projects, and timing a process."""

import asyncio
import compileall
import contextlib
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

LATENCY = 0.05
EVALFLOW = str(Path(sys.executable).with_name("evalflow"))


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    output: str


class _Model(asyncio.Protocol):
    """Answers each chat request after LATENCY with the last word it was sent. GET counts them."""

    answered = 0

    def connection_made(self, transport):
        self.transport, self.pending = transport, b""

    def data_received(self, data):
        self.pending += data
        head, found, body = self.pending.partition(b"\r\n\r\n")
        length = int(head.lower().partition(b"content-length:")[2].partition(b"\r")[0] or 0)
        if not found or len(body) < length:
            return
        self.pending = b""
        if head.startswith(b"GET"):
            self.send(_Model.answered)
            return
        _Model.answered += 1
        content = json.loads(body)["messages"][-1]["content"]
        word = (content if isinstance(content, str) else content[-1]["text"]).split()[-1]
        choice = {
            "index": 0,
            "finish_reason": "stop",
            "message": {"role": "assistant", "content": word},
        }
        usage = {"prompt_tokens": 9, "completion_tokens": 1, "total_tokens": 10}
        reply = {
            "id": "1",
            "object": "chat.completion",
            "created": 1,
            "model": "bench",
            "choices": [choice],
            "usage": usage,
        }
        asyncio.get_running_loop().call_later(LATENCY, self.send, reply)

    def send(self, value):
        body = json.dumps(value).encode()
        self.transport.write(
            b"HTTP/1.1 200 OK\r\ncontent-type: application/json\r\ncontent-length: %d\r\n\r\n%s"
            % (len(body), body)
        )


async def _serve():
    server = await asyncio.get_running_loop().create_server(_Model, "127.0.0.1", 0, backlog=1024)
    print(f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}/v1", flush=True)
    await asyncio.to_thread(sys.stdin.read)  # It ends with the benchmark that started it.


@contextlib.contextmanager
def model_server():
    # pip compiles what it installs, but not an editable checkout.
    compileall.compile_dir(Path(__file__).parents[1] / "src", quiet=1)
    with subprocess.Popen(
        [sys.executable, __file__], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as server:
        url = server.stdout.readline().strip()
        os.environ |= {
            "OPENAI_BASE_URL": url,
            "OPENAI_API_KEY": "bench-key",
            "HF_ENDPOINT": url,
            "HF_HUB_OFFLINE": "1",
        }
        yield url


@contextlib.contextmanager
def project(size, **settings):
    """A folder with `size` exact-match cases, in a form that evalflow 0.1.7 reads too."""
    cases = [
        {
            "id": f"case-{index}",
            "description": "Repeats a word",
            "task_type": "qa",
            "input": f"Reply with the word word{index}",
            "expected_output": f"word{index}",
            "eval_config": {"methods": ["exact_match"]},
        }
        for index in range(size)
    ]
    provider = {"api_key_env": "OPENAI_API_KEY", "default_model": "bench"}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "evals").mkdir()
        (folder / "evals/dataset.json").write_text(
            json.dumps({"version": "1.0", "test_cases": cases}, indent=1)
        )
        (folder / "evalflow.yaml").write_text(
            json.dumps({"providers": {"openai": provider}, **settings})
        )
        del cases
        yield folder


# Peak memory is inherited across exec, so the command is started from a process that holds nothing.
_STOPWATCH = """
import os, sys, time
began = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print("\\n", time.perf_counter() - began, usage.ru_maxrss)
sys.exit(os.waitstatus_to_exitcode(status))
"""


def timed(command, folder=None, codes=(0,)):
    """The whole process: wall time, and peak resident memory."""
    done = subprocess.run(
        [sys.executable, "-S", "-c", _STOPWATCH, *map(str, command)],
        cwd=folder,
        capture_output=True,
        text=True,
    )
    if done.returncode not in codes:
        sys.exit(
            f"{command} exited with {done.returncode}:\n{done.stdout[-2000:]}{done.stderr[-2000:]}"
        )
    seconds, peak = done.stdout.split()[-2:]
    return Timing(
        float(seconds), int(peak) / (1e6 if sys.platform == "darwin" else 1e3), done.stdout
    )


def median(timings):
    timings = list(timings)
    return Timing(
        statistics.median(t.seconds for t in timings),
        statistics.median(t.megabytes for t in timings),
        timings[-1].output,
    )


if __name__ == "__main__":
    asyncio.run(_serve())
