"""What an HTTP error means: try again, fail this case, or stop the run."""

import email.utils
import json
import re
import time
from collections.abc import Mapping
from typing import Any

from evalflow.providers.errors import ProviderError, after_serving
from evalflow.records import Reply
from evalflow.redaction import redact


class Blocked(ProviderError):
    """A safety filter stopped the prompt or the output. That is an answer, and a failing one."""

    def __init__(self, said: str) -> None:
        super().__init__(f"a safety filter blocked it: {said}")
        self.said = said


class ContentError(ProviderError):
    """What this call held or generated was at fault. It says nothing about other calls."""


_RETRIED = {408, 409, 425, 429, 498}
_SPENT = re.compile(
    r"insufficient_quota|credit_balance_exhausted|(spend|usage)_limit_(exceeded|reached)"
    r"|billing_error|credit balance is too low|API usage limits|quotaId\": \"[^\"]*PerDay|limit: "
    r"0\b"
)
_BAD_KEY = re.compile(r"API_KEY_INVALID|invalid_api_key|authentication_error")
_NO_MODEL = re.compile(
    r"model_not_found|model_decommissioned|DeploymentNotFound|not a valid model|invalid model", re.I
)
_TOO_LONG = re.compile(r"context[ _](length|size|window)|too long|too large", re.I)
_CAP_TOO_HIGH = re.compile(r"supports at most \d+ completion tokens")
_BLOCK_CODES = {
    "content_filter",
    "content_policy_violation",
    "cyber_policy",
    "data_inspection_failed",
    "refusal",
}
_BLOCK_WORDS = re.compile(
    r"flagged as potentially violating|blocked by content filtering|content management policy"
    r"|^Request blocked\b.*(injection|content filter)",
    re.I,
)
# The server checked what the model generated, and refused it.
_BAD_OUTPUT_CODES = {"json_validate_failed", "output_parse_failed", "tool_use_failed"}
_OUT_OF_TOKENS = re.compile(r"max_tokens or model output limit was reached")


def error_in(body: Any) -> Any:
    """The error that a body reports, whatever its HTTP status said."""
    if not isinstance(body, dict):
        return None
    choices = body.get("choices")
    first = choices[0] if isinstance(choices, list) and choices else None
    return body.get("error") or (first.get("error") if isinstance(first, dict) else None)


def classify(
    status: int, headers: Mapping[str, str], body: Any, text: str, params: Mapping[str, Any]
) -> ProviderError:
    """The meaning of a model API's error. `params` are the parameters that the user set."""
    error = error_in(body) or body
    fields = error if isinstance(error, dict) else {}
    if status < 300:
        code = str(fields.get("code"))
        status = int(code) if re.fullmatch(r"[45]\d\d", code) else 500
    whole = json.dumps(body) if body is not None else ""
    said = excerpt(str(fields.get("message") or (error if isinstance(error, str) else text)))
    cause = f"HTTP {status}: {said}" if said else f"HTTP {status}"
    wait = retry_after(headers, whole)
    # First, since these errors quote the case or the output, which may hold any words.
    if failure := _about_the_content(status, fields, said, cause):
        return failure
    if _SPENT.search(whole) or (status == 402 and wait is None):
        failure = _fatal(f"the quota or credit is spent ({cause})", "Add credit, or wait.")
    elif status == 403 and "logprobs" in said and "logprobs" not in params:
        status, failure = 400, ProviderError(cause)  # Not the key: only logprobs were refused.
    elif status in (401, 403) or _BAD_KEY.search(whole):
        failure = _fatal(f"the key was refused ({cause})", "Check the key and its permissions.")
    elif status == 404 or (status < 500 and _NO_MODEL.search(whole)):
        failure = _fatal(f"no such model or endpoint ({cause})", "Check the model and `base_url`.")
    elif status < 400 or status in (405, 407) or fields.get("status") == "FAILED_PRECONDITION":
        failure = _fatal(cause, "Check `base_url`, the proxy settings and the account.")
    elif status in (400, 422) and (name := _refused_parameter(fields, said, params)):
        fix = f'Remove or change "{name}" under `params`.'
        failure = _fatal(f'the parameter "{name}" was refused ({cause})', fix)
    else:
        kind = ContentError if _is_too_long(fields, said) else ProviderError
        failure = kind(cause, retry=is_transient(status, headers))
    failure.status, failure.wait = status, wait
    return failure


def _about_the_content(
    status: int, fields: dict[str, Any], said: str, cause: str
) -> ProviderError | None:
    """The error, if it concerns one case: other cases can succeed, and waiting does not help."""
    metadata = fields.get("metadata")
    metadata = metadata if isinstance(metadata, dict) else {}
    codes = {str(fields.get("code")), str(metadata.get("error_type"))}
    # OpenRouter passes the vendor's own error on as `raw`.
    words = f"{said} {metadata.get('raw') or ''}"
    if codes & _BLOCK_CODES or (fields and _reads_as_a_block(status, codes, metadata, words)):
        return Blocked(said)
    if codes & _BAD_OUTPUT_CODES:
        failure = ContentError(f"the model's output was not valid ({cause})")
        failure.status, failure.served = status, Reply("")
        return failure
    if "max_tokens_exceeded" in codes or _OUT_OF_TOKENS.search(words):
        fix = "Raise `max_tokens` under `params`: thinking is paid out of it."
        return after_serving(f"the reply was cut off before any answer ({cause})", fix)
    if status in (413, 429) and "request too large" in words.lower():
        fix = "Shorten the case, lower `max_tokens`, or raise the account's limit."
        return ProviderError(cause, fix)
    return None


def _reads_as_a_block(status: int, codes: set[str], metadata: dict[str, Any], words: str) -> bool:
    if status == 403 and (metadata.keys() & {"flagged_input", "patterns"}):
        return True
    if status == 403 and "moderation" in words.lower():
        return True
    # OpenRouter has the same code for a message that is only malformed.
    if "invalid_prompt" in codes and re.search("flagged|policy|safety", words):
        return True
    return status in (400, 403) and bool(_BLOCK_WORDS.search(words))


def _is_too_long(fields: dict[str, Any], said: str) -> bool:
    if _CAP_TOO_HIGH.search(said):
        return False
    return bool(_TOO_LONG.search(f"{fields.get('code')} {fields.get('type')} {said}"))


def is_transient(status: int, headers: Mapping[str, str]) -> bool:
    if hint := headers.get("x-should-retry"):
        return hint == "true"
    return status in _RETRIED or status == 402 or (status >= 500 and status != 501)


def _fatal(cause: str, fix: str) -> ProviderError:
    return ProviderError(cause, fix, fatal=True)


def _refused_parameter(fields: dict[str, Any], said: str, params: Mapping[str, Any]) -> str | None:
    if _is_too_long(fields, said):
        return None  # It names max_tokens, but the fault is this case's length.
    named = f"{fields.get('param') or ''} {said}".replace("_", "").lower()
    named = re.sub(r"max(completion|output)tokens", r"\g<0> maxtokens", named)
    return next(
        (n for n in params if re.search(rf"\b{re.escape(n.replace('_', '').lower())}\b", named)),
        None,
    )


def retry_after(headers: Mapping[str, str], body: str = "") -> float | None:
    """Seconds that the server asks us to wait, in any of the ways it can say so."""
    number = r"\d+(\.\d+)?"
    if re.fullmatch(number, milliseconds := headers.get("retry-after-ms", "")):
        return float(milliseconds) / 1000
    if re.fullmatch(number, value := headers.get("retry-after", "")):
        return float(value)
    if value and (parsed := email.utils.parsedate_tz(value)):
        return max(0.0, email.utils.mktime_tz(parsed) - time.time())
    delay = re.search(rf'"retryDelay": "({number})s"', body)
    return float(delay[1]) if delay else None


def excerpt(text: str, length: int = 300) -> str:
    """A short line from a body. Secrets go first, so that no cut can leave half of one."""
    text = redact(text)[:20_000]
    if text.lstrip().startswith("<"):
        text = re.sub(r"<(script|style)\b.*?</\1>|<[^>]*>", " ", text, flags=re.DOTALL | re.I)
    text = " ".join(text.split())
    return text if len(text) <= length else text[:length] + "..."
