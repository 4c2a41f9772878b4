"""A chat model that makes the tool calls which the user's message lists, step by step."""

import json

from support.server import chat


def script(*steps):
    """An input for `follow_script`. Each step is a list of (name, arguments)."""
    return json.dumps(steps)


def follow_script(seen, steps=None):
    """Every response reports 10 input tokens, of which 4 are cached, and 5 output tokens."""
    messages = seen.body["messages"]
    if steps is None:
        steps = json.loads(next(m["content"] for m in messages if m["role"] == "user"))
    done = sum(message["role"] == "assistant" for message in messages)
    if done < len(steps):
        calls = [
            {
                "id": f"call-{done}-{at}",
                "type": "function",
                "function": {"name": name, "arguments": json.dumps(arguments)},
            }
            for at, (name, arguments) in enumerate(steps[done])
        ]
        response = chat(None, "tool_calls", tool_calls=calls)
    else:
        response = chat("Done.")
    response["model"] = seen.body["model"]
    response["usage"]["prompt_tokens_details"] = {"cached_tokens": 4}
    return response
