"""The labelling routes of a viewer that runs in this process."""

import contextlib
import json
import threading

import httpx

from evalflow.project.loading import load_project
from evalflow.viewer.server import Viewer

LABELS = "evals/dataset.labels.jsonl"


class Labeller:
    def __init__(self, address):
        self.address = address
        origin = "/".join(address.split("/")[:3])
        self.client = httpx.Client(
            base_url=f"{address}api/", headers={"Origin": origin}, timeout=60
        )

    def get(self, route, **query):
        return self.client.get(route, params={"run": "latest", **query}).json()

    def post(self, route, case, **fields):
        body = {"run": "latest", "case": case, **fields}
        answer = self.client.post(f"labels/{route}", json=body)
        assert answer.status_code in (200, 400), answer.text
        return answer.json()

    def label(self, case, label=True, **fields):
        return self.post("label", case, label=label, **fields)

    def given(self, **query):
        return {one["id"]: one["label"] for one in self.get("labels", **query)["outputs"]}


@contextlib.contextmanager
def labeller():
    viewer = Viewer(load_project())
    threading.Thread(target=viewer.server.serve_forever, args=(0.01,), daemon=True).start()
    client = Labeller(viewer.address)
    try:
        yield client
    finally:
        client.client.close()
        viewer.server.shutdown()
        viewer.server.server_close()


def lines(ws, name=LABELS):
    return [json.loads(line) for line in ws.read(name).split("\n") if line]


def files(ws):
    """All but the store, in the project and beside it."""
    found = (path for path in ws.root.parent.rglob("*") if ".evalflow" not in path.parts)
    return {path: path.read_bytes() for path in found if path.is_file()}
