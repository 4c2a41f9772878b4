"""A project that scores with the tiny entailment model, for tests that are not about accuracy."""

from support.tiny_model import tiny_entailment_model
from support.workspace import case

EXPECTED = "The shop in the old town opens early on Monday."
RIGHT = "On Monday the shop in the old town opens early."
WRONG = "The shop in the old town sells bananas on Monday."
LOGGED = {"logged": {"type": "recorded"}}


def use_tiny_model(ws, files=None, provider=None, **sections):
    for name, data in (files or tiny_entailment_model()).items():
        ws.write(f"nli/{name}", data)
    ws.configure(provider, entailment={"model": "nli"}, **sections)


def logged(id, output, method="meaning", expected=EXPECTED, **fields):
    """A case for the provider in `LOGGED`."""
    fields = {"context": EXPECTED, "actual_output": output, **fields}
    return case(id, fields.pop("input", "Tell me."), expected, [method], **fields)


def answering(ws, method="meaning", **outputs):
    """A case for each output. The model under test gives it, and the input does not hold it."""
    asked = {f"About {id}?": output for id, output in outputs.items()}
    ws.dataset(*(case(id, f"About {id}?", EXPECTED, [method], context=EXPECTED) for id in outputs))
    ws.server.answer = lambda seen: asked[seen.text.splitlines()[-1]]


def statuses(ran):
    return {id: entry["status"] for id, entry in ran.cases.items()}
