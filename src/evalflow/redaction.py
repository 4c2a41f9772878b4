"""Keeps secrets out of everything that is stored or shown.

The list is process-wide on purpose: a key can surface far from the provider that owns it, in an
application's exception or in a traceback.
"""

import json
import os
import re
from urllib.parse import quote

MASK = "[redacted]"
# Local servers take placeholder keys such as "none" or "ollama". Masking those words in replies
# would change scores, so short values are masked in error messages only.
_SHORTEST_IN_REPLIES = 8
_SHORTEST_IN_ERRORS = 4
_SHORTEST_UNNAMED = 16
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")

_secrets: list[str] = []


def keep_secret(value: str) -> None:
    """Mask `value` from now on, also where a server echoes it escaped."""
    escaped = json.dumps(value)[1:-1]
    forms = {value, escaped, escaped.replace("/", "\\/"), quote(value, safe="")}
    if len(value) >= _SHORTEST_IN_ERRORS:
        _secrets[:] = sorted(forms.union(_secrets), key=len, reverse=True)


def keep_environment_secret() -> None:
    """The application under test has keys that no config names."""
    for name, value in os.environ.items():
        if name.endswith(("_API_KEY", "_TOKEN", "_SECRET")) and len(value) >= _SHORTEST_UNNAMED:
            keep_secret(value.strip())


def redact(text: str, shortest: int = _SHORTEST_IN_ERRORS) -> str:
    """`text` without secrets, and fit to be encoded as UTF-8."""
    for secret in _secrets:
        if len(secret) >= shortest and secret in text:
            text = text.replace(secret, MASK)
    return encodable(text)


def redact_reply(text: str) -> str:
    return redact(text, _SHORTEST_IN_REPLIES)


def encodable(text: str) -> str:
    return text if text.isascii() else _LONE_SURROGATE.sub("\ufffd", text)
