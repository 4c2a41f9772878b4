"""Scoring what an application did, from a recording of it."""

from support.workspace import case


def call(name, arguments=None, /, **fields):
    return {"name": name, **({} if arguments is None else {"arguments": arguments}), **fields}


def recorded(id, *methods, output="Done.", **fields):
    return case(
        id, "A question", fields.pop("expected", ""), methods, actual_output=output, **fields
    )


def replay(ws, *entries):
    ws.dataset(*entries)
    return ws.eval("-p", "recorded")


def scored(ws, method, **fields):
    """The report's entry for one case."""
    return replay(ws, recorded("a", method, **fields)).only


def refused(ws, method, *said, **fields):
    ws.dataset(recorded("a", method, **fields))
    ws.cli("eval", "-p", "recorded").exits(2, *said)
