"""A model whose replies to each case are written out in the test."""

import collections


def scripted(**replies):
    """Each named case gets these replies in turn, then the last for ever. Others pass."""
    asked = collections.Counter()

    def answer(seen):
        script = replies.get(seen.text.replace("-", "_"), [True])
        reply = script[min(asked[seen.text], len(script) - 1)]
        asked[seen.text] += 1
        return {True: seen.text, False: "wrong"}[reply] if isinstance(reply, bool) else reply

    return answer


def save(ws, entries, **replies):
    """Write the dataset, and save a baseline of it."""
    ws.dataset(*entries)
    ws.server.answer = scripted(**replies)
    ran = ws.eval("--save-baseline").exits(0)
    ws.server.take()
    return ran


def now(ws, *flags, **replies):
    ws.server.answer = scripted(**replies)
    return ws.eval("--no-cache", *flags)
