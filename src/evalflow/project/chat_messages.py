"""The messages of a chat prompt, whether a file holds them or code made them."""

import json
import re
from typing import Any

from evalflow.errors import CaseError, SetupError, suggest
from evalflow.files.document import as_text
from evalflow.files.yaml_file import parse_yaml
from evalflow.records import Message

ROLES = ("system", "developer", "user", "assistant", "tool")
_FORM = 'Write each as {"role": "user", "content": "..."}.'
_PART_FORM = (
    'Write {"type": "text", "text": ...} or {"type": "image_url", "image_url": {"url": ...}}.'
)


def checked_messages(value: Any) -> list[Message]:
    """In OpenAI's shape, with any other keys kept. Raises `ValueError`: a cause, then a fix."""
    if not isinstance(value, list) or not value:
        raise ValueError(f"is not a list of at least one message\n{_FORM}")
    return [_message(item) for item in value]


def _message(item: Any) -> Message:
    if not isinstance(item, dict) or not isinstance(role := item.get("role"), str):
        raise ValueError(f'has a message with no "role"\n{_FORM}')
    if role not in ROLES:
        raise ValueError(f'has a message with the role "{role}"\n{suggest(role, ROLES)}')
    content, calls = as_text(item.get("content")), item.get("tool_calls")
    if calls is not None and not (isinstance(calls, list) and all(map(_is_call, calls))):
        fix = 'Write each as {"id": ..., "function": {"name": ..., "arguments": "JSON text"}}.'
        raise ValueError(f'has "tool_calls" that cannot be read\n{fix}')
    if content is None and calls:
        content = ""
    if isinstance(content, list) and content:
        parts = [_part(part) for part in content]
        if role != "user" and any(part["type"] != "text" for part in parts):
            raise ValueError(
                f"has a {role} message with a file in it\nMove that to a user message."
            )
        return {**item, "content": parts}
    if not isinstance(content, str):
        fix = "Write text or a list of parts. In YAML, quote text that starts with {{."
        raise ValueError(f'has a message whose "content" is not text\n{fix}')
    return {**item, "content": content}


def _is_call(call: Any) -> bool:
    return _has_text(call, "function", "name") and _has_text(call, "function", "arguments")


def _has_text(value: Any, *path: str) -> bool:
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    return isinstance(value, str)


def _part(part: Any) -> dict[str, Any]:
    kind = part.get("type") if isinstance(part, dict) else None
    if kind == "text" and isinstance(text := as_text(part.get("text")), str):
        return {**part, "text": text}
    if kind == "image_url" and _has_text(part, "image_url", "url"):
        return dict(part)
    if kind == "file" and all(_has_text(part, "file", key) for key in ("file_data", "filename")):
        return dict(part)
    # Anthropic's two forms of an image.
    if kind == "image" and _has_text(part, "source", "url"):
        return {"type": "image_url", "image_url": {"url": part["source"]["url"]}}
    if kind == "image" and all(_has_text(part, "source", key) for key in ("media_type", "data")):
        url = f"data:{part['source']['media_type']};base64,{part['source']['data']}"
        return {"type": "image_url", "image_url": {"url": url}}
    raise ValueError(f"has a part that is not text, an image or a file\n{_PART_FORM}")


def looks_like_messages(text: str) -> bool:
    """Whether a text is meant as a list of messages, in JSON or YAML. It may not be valid."""
    text = text.strip()
    return text.startswith("- role:") or bool(re.match(r'(?s)\[[\s,]*\{.*"role"', text))


def parsed_messages(text: str) -> list[Message]:
    """Raises `CaseError`."""
    try:
        is_yaml = text.lstrip().startswith("-")
        data = parse_yaml(text, "").data if is_yaml else json.loads(text)
        messages: list[Message] = checked_messages(data)
    except (ValueError, RecursionError, SetupError) as error:
        cause = f"the filled prompt is not a list of messages: {str(error).splitlines()[0].strip()}"
        raise CaseError(cause, "Write each value as {{ name | dump }}, without quotes.") from None
    return messages
