"""What an application did before it answered, as a judge is shown it."""

from evalflow.files.document import to_text
from evalflow.records import Message, Reply, ToolCall, message_text
from evalflow.records.reply_text import map_text
from evalflow.redaction import redact_reply

_MOST_CHARACTERS = 24_000
_LONGEST_VALUE = 4_000
_SHORTEST_VALUE = 60

# A label, which is always shown whole, and a value.
_Line = tuple[str, str]


def steps_text(reply: Reply) -> str:
    """Empty if no steps were reported. Long values are cut first, and then the middle steps."""
    if reply.unmasked is not None:
        # First of all, since a secret that is cut or escaped would no longer be recognised.
        reply = map_text(reply, redact_reply)
    lines = _lines(reply)
    longest = _LONGEST_VALUE
    while _size(shown := _shown(lines, longest)) > _MOST_CHARACTERS and longest > _SHORTEST_VALUE:
        longest //= 2
    if _size(shown) > _MOST_CHARACTERS:
        kept = len(shown) // 2
        while kept > 1 and _size(shown[:kept] + shown[-kept:]) > _MOST_CHARACTERS:
            kept = kept * 9 // 10
        gap = f"[cut: {len(shown) - 2 * kept:,} lines of steps are left out here]"
        shown = [*shown[:kept], gap, *shown[-kept:]]
    return "\n".join(shown)


def _lines(reply: Reply) -> list[_Line]:
    lines: list[_Line] = []
    if reply.turns:
        # The judge has what was said already, as the input.
        for number, turn in enumerate(reply.turns, 1):
            if turn.tool_calls is not None:
                lines += [(f"In turn {number}:", ""), *_calls_lines(turn.tool_calls)]
        return lines
    messages = reply.messages or []
    lines += [line for message in messages for line in _message_lines(message)]
    if reply.tool_calls is not None and not any(m.get("tool_calls") for m in messages):
        lines += _calls_lines(reply.tool_calls)
    return lines


def _calls_lines(calls: list[ToolCall]) -> list[_Line]:
    return [line for call in calls for line in _call_lines(call)] or [("No tool was called.", "")]


def _message_lines(message: Message) -> list[_Line]:
    role, text = message["role"], message_text(message)
    if role == "tool":
        return [("tool error:" if message.get("is_error") else "tool result:", text)]
    lines = [(f"{role}:", text)] if text else []
    for entry in message.get("tool_calls") or []:
        function = entry["function"]
        lines.append((f"call {function['name']}:", to_text(function.get("arguments", ""))))
    return lines


def _call_lines(call: ToolCall) -> list[_Line]:
    arguments = "(arguments not reported)" if call.arguments is None else to_text(call.arguments)
    lines = [(f"call {call.name}:", arguments)]
    if call.error is not None:
        lines.append(("tool error:", call.error))
    elif call.result is not None:
        lines.append(("tool result:", to_text(call.result)))
    return lines


def _shown(lines: list[_Line], longest: int) -> list[str]:
    shown = []
    for label, value in lines:
        rest = f" [cut: {len(value) - longest:,} more characters]" if len(value) > longest else ""
        # Indented, so that a line inside a value cannot pass for a step.
        shown.append(f"{label} {value[:longest]}{rest}".rstrip().replace("\n", "\n    "))
    return shown


def _size(lines: list[str]) -> int:
    return sum(len(line) + 1 for line in lines)
