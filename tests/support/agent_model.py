"""A chat model that makes the tool calls which the user's message lists, step by step."""

import dataclasses
import json

from support.server import chat


def script(*steps):
    """An input for `follow_script`. Each step is a list of (name, arguments)."""
    return json.dumps(steps)


def follow_script(seen, steps=None):
    """Every response reports 10 input tokens, of which 4 are cached, and 5 output tokens."""
    if seen.path.endswith("/responses"):
        return _as_a_response(seen, steps)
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


def is_first_request(seen):
    return len(seen.body.get("messages") or seen.body["input"]) == 1


def _as_a_response(seen, steps):
    """The same, in the format of OpenAI's Responses API."""
    items = seen.body["input"]
    firsts = [i for i in items if i.get("type") == "function_call" and i["call_id"].endswith("-0")]
    messages = [items[0], *({"role": "assistant"} for _ in firsts)]
    asked = dataclasses.replace(seen, path="", body={**seen.body, "messages": messages})
    message = follow_script(asked, steps)["choices"][0]["message"]
    text = {"type": "output_text", "text": message["content"], "annotations": []}
    output = [
        {"type": "function_call", "call_id": call["id"], **call["function"]}
        for call in message.get("tool_calls", ())
    ] or [
        {
            "type": "message",
            "id": "m",
            "role": "assistant",
            "status": "completed",
            "content": [text],
        }
    ]
    usage = {"input_tokens": 10, "output_tokens": 5, "total_tokens": 15}
    usage["input_tokens_details"] = {"cached_tokens": 4, "cache_write_tokens": 0}
    usage["output_tokens_details"] = {"reasoning_tokens": 0}
    response = {"id": "response-1", "object": "response", "created_at": 1, "status": "completed"}
    response |= {"tools": seen.body["tools"], "tool_choice": "auto", "parallel_tool_calls": True}
    return response | {"model": seen.body["model"], "output": output, "usage": usage}
