"""Replies in each vendor's wire format. OpenAI's chat completions are in server.py."""


def claude(*blocks, stop="end_turn"):
    usage = {
        "input_tokens": 4,
        "cache_read_input_tokens": 5,
        "cache_creation_input_tokens": 1,
        "output_tokens": 5,
    }
    return {
        "id": "m1",
        "type": "message",
        "role": "assistant",
        "model": "m",
        "content": blocks,
        "stop_reason": stop,
        "usage": usage,
    }


def gemini(*parts, finish="STOP"):
    usage = {"promptTokenCount": 10, "candidatesTokenCount": 2, "thoughtsTokenCount": 3}
    return {
        "candidates": [{"content": {"role": "model", "parts": parts}, "finishReason": finish}],
        "usageMetadata": usage,
    }


def llama(text, reason="stop", **message):
    return {
        "model": "m",
        "message": {"role": "assistant", "content": text, **message},
        "done": True,
        "done_reason": reason,
        "prompt_eval_count": 10,
        "eval_count": 5,
    }


def text_block(text):
    return {"type": "text", "text": text}


def response(*items, status="completed", **fields):
    usage = {
        "input_tokens": 10,
        "input_tokens_details": {"cached_tokens": 4, "cache_write_tokens": 1},
        "output_tokens": 5,
        "output_tokens_details": {"reasoning_tokens": 3},
        "total_tokens": 15,
    }
    body = {"id": "resp_1", "object": "response", "created_at": 1, "model": "m", "error": None}
    return {**body, "status": status, "output": items, "usage": usage, **fields}


def output_message(text, logprobs=(), **fields):
    part = {"type": "output_text", "text": text, "annotations": [], "logprobs": list(logprobs)}
    item = {"type": "message", "id": "msg_1", "role": "assistant", "status": "completed"}
    return {**item, "content": [part], **fields}
