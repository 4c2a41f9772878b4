"""The same 1,000-case run over three HTTP clients: ours, httpx's own transport, and aiohttp.

    .venv/bin/python benchmarks/transports.py

Ours is worth its code only while it is over 10% faster than the best of the others.
"""

import argparse
import subprocess
import sys

from harness import median, model_server, project, timed
from peers import CONCURRENCY, HOME

AIOHTTP = HOME / "aiohttp"
_HTTPX = """
import httpx
from evalflow.providers.network import transport
transport.DirectTransport = lambda tls: httpx.AsyncHTTPTransport(verify=tls)
"""
# It stands in for the whole module, so that this run does not pay for importing httpx.
_AIOHTTP = f"""
import json, types
sys.path.append({str(AIOHTTP)!r})
import aiohttp

class Connections:
    session = None

    async def send(self, method, url, headers, body, timeout):
        if self.session is None:
            self.session = aiohttp.ClientSession(connector=aiohttp.TCPConnector(limit=0))
        async with self.session.request(method, url, headers=headers, json=body) as response:
            content = await response.read()
        return types.SimpleNamespace(
            status=response.status, headers=response.headers, json=lambda: json.loads(content)
        )

    async def close(self):
        await self.session.close()

sys.modules["evalflow.providers.network.transport"] = types.SimpleNamespace(Connections=Connections)
"""
CLIENTS = {"ours": "", "httpx": _HTTPX, "aiohttp": _AIOHTTP}


def measure(patch, size, concurrency):
    script = (
        "import gc, sys\ngc.set_threshold(200_000, 20, 100)\nsys.modules['httpx._main'] = None\n"
        f"{patch}\nfrom evalflow.cli import main\nmain()"
    )
    with project(size) as folder:
        return timed([sys.executable, "-c", script, "eval", "--concurrency", concurrency], folder)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=7)
    rounds = parser.parse_args().rounds
    if not AIOHTTP.exists():
        install = ["pip", "install", "--quiet", "--target", AIOHTTP, "aiohttp"]
        subprocess.run([sys.executable, "-m", *install], check=True)
    print(f"| cases | concurrency | {' | '.join(CLIENTS)} |\n|---|---|---|---|---|")
    with model_server():
        for size, concurrency in ((20, CONCURRENCY), (1000, CONCURRENCY), (1000, 256)):
            timings = [
                [measure(patch, size, concurrency) for patch in CLIENTS.values()]
                for _ in range(rounds)
            ]
            cells = [f"{median(column).seconds:.2f} s" for column in zip(*timings, strict=True)]
            print(f"| {size:,} | {concurrency} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
