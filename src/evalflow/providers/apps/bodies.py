"""From the bytes that an application sent to the text that it meant."""

import codecs
import json
import re

from evalflow.providers.errors import after_serving

_ESCAPE = re.compile(r"(?:\\u[0-9a-fA-F]{4})+|\\.")
# Western text has its accented letters one or two at a time.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|\x00")


def decoded(content: bytes, content_type: str) -> str:
    """By the declared charset, else as UTF-8, else as Latin-1. Raises `ProviderError`."""
    declared = re.search(r'charset="?([\w.:-]+)', content_type, re.IGNORECASE)
    try:
        charset = codecs.lookup(declared[1]).name if declared else None
        if charset in (None, "iso8859-1", "ascii", "utf-8"):
            # Many servers declare Latin-1 by default, and send UTF-8 all the same.
            return _unicode_or_western(content, may_be_western=charset != "utf-8")
        return content.decode("gb18030" if charset in ("gbk", "gb2312") else str(charset))
    except (LookupError, UnicodeError):
        cause = f"the response is not valid {declared[1] if declared else 'UTF-8'}"
        raise after_serving(cause, "Send UTF-8, or name its charset in Content-Type.") from None


def _unicode_or_western(content: bytes, *, may_be_western: bool) -> str:
    try:
        encoding = json.detect_encoding(content)
        return content.decode("utf-8-sig" if encoding == "utf-8" else encoding)
    except UnicodeDecodeError:
        if not may_be_western or _NOT_WESTERN.search(content):
            raise
    return content.decode("cp1252")


def with_letters_unescaped(text: str) -> str:
    """JSON with "\\u00f1" written as "ñ", and otherwise as it was. Other text is left alone."""
    if "\\" not in text or text.lstrip()[:1] not in ("{", "["):
        return text
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        lines = text.split("\n")
        return "\n".join(map(with_letters_unescaped, lines)) if lines[1:] else text
    return _ESCAPE.sub(
        lambda m: json.dumps(json.loads(f'"{m[0]}"'), ensure_ascii=False)[1:-1], text
    )
