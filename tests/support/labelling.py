"""The labelling routes of a viewer that runs in this process."""

import contextlib
import json

from support.viewing import viewing

LABELS = "evals/dataset.labels.jsonl"


class Labeller:
    def __init__(self, client):
        self.client = client

    def get(self, route, **query):
        return self.client.api(route, **{"run": "latest", **query})

    def post(self, route, case, **fields):
        body = {"run": "latest", "case": case, **fields}
        answer = self.client.post(
            f"api/labels/{route}", json=body, headers={"Origin": self.client.origin}
        )
        assert answer.status_code in (200, 400), answer.text
        return answer.json()

    def label(self, case, label=True, **fields):
        return self.post("label", case, label=label, **fields)

    def given(self, **query):
        return {one["id"]: one["label"] for one in self.get("labels", **query)["outputs"]}


@contextlib.contextmanager
def labeller():
    with viewing() as client:
        yield Labeller(client)


def lines(ws, name=LABELS):
    return [json.loads(line) for line in ws.read(name).split("\n") if line]


def files(ws):
    """All but the store, in the project and beside it."""
    found = (path for path in ws.root.parent.rglob("*") if ".evalflow" not in path.parts)
    return {path: path.read_bytes() for path in found if path.is_file()}
