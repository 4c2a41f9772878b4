"""promptfoo's HTTP provider as an entry of evalflow.yaml."""

import json
import re
from typing import Any
from urllib.parse import quote

from evalflow.errors import SetupError
from evalflow.files.document import to_text
from evalflow.migration.adapters import Adapters
from evalflow.migration.environment import Environment
from evalflow.migration.findings import Findings
from evalflow.migration.located import Map, merged
from evalflow.migration.providers.borrowed import NeedsPromptfoo
from evalflow.migration.templates import REFERENCE, is_simple

_KEYS = (
    *("url", "method", "headers", "body", "queryParams", "transformResponse", "responseParser"),
    *("maxRetries", "timeout"),
)
_NEED_PROMPTFOO = (
    *("multipart", "request", "tools", "tool_choice", "transformToolsFormat", "session"),
    *("transformRequest", "validateStatus", "auth"),
)
# These hold certificates and private keys, in more forms than can be kept out of the new files.
_REFUSED = ("signatureAuth", "tls")
_ANY_SUCCESS = re.compile(r"(?:\(?status\)?=>)?status>=200&&status<(?:300|=299);?")
# Only red-team strategies and simulated users carry a session from one call to the next.
_IDLE = ("stateful", "sessionParser", "sessionSource", "tokenEstimation", "useHttps")
# An HTTP provider's own values, which would hide a variable of the same name.
_RESERVED = (
    *("id", "input", "context", "messages", "model", "params", "vars", "tools", "turn"),
    *("attachments", "conversation_id", "expected_output"),
)
_DUMPED = re.compile(r"\{\{\s*([\w.]+)\s*\|\s*dump\s*(?:\|\s*safe\s*)?\}\}")


def http_entry(
    id_: str,
    config: Map,
    name: str,
    environment: Environment,
    adapters: Adapters,
    findings: Findings,
) -> dict[str, Any]:
    for key in _REFUSED:
        if config.get(key):
            cause = f'"{key}" in an HTTP provider\'s config has no counterpart here'
            raise SetupError(cause, "Send the request from a Python provider.")
    config = _simplified(config)
    known = (*_KEYS, *_NEED_PROMPTFOO, *_REFUSED)
    findings.check_keys(config, "an HTTP provider's config", known, _IDLE, is_ignored_there=True)
    for key in _NEED_PROMPTFOO:
        if config.get(key):
            raise NeedsPromptfoo(f'its config has "{key}"')
    url = str(config.get("url") or id_)
    if url in ("http", "https"):
        raise SetupError("the HTTP provider has no url", 'Give it "url", "method" and "body".')
    for key, value in (config.get("queryParams") or {}).items():
        text = to_text(value)
        url += f"{'&' if '?' in url else '?'}{quote(key)}={text if '{{' in text else quote(text)}"
    body = config.get("body")
    method = str(config.get("method") or ("GET" if body is None else "POST")).upper()
    if method not in ("GET", "POST", "PUT"):
        raise NeedsPromptfoo(f"its method is {method}")
    url = re.sub(r"\s*\|\s*urlencode\s*", "", url)  # Every reference in a url is escaped.
    entry: dict[str, Any] = {"type": "http", "url": _references(environment.address(url, name))}
    if method != "POST":
        entry["method"] = method
    if headers := config.get("headers"):
        entry["headers"] = {
            k: _references(environment.header(k, v, name)) for k, v in headers.items()
        }
    if method != "GET":
        entry["body"] = _body(_parsed(body, headers or {}), "body", name, environment)
    if config.get("maxRetries") is not None:
        entry["max_retries"] = config["maxRetries"]
    if config.get("timeout"):
        entry["timeout"] = float(config["timeout"]) / 1000
    if reader := config.get("transformResponse") or config.get("responseParser"):
        return adapters.http_provider(entry, str(reader))
    return {**entry, "output": "$"}


def _simplified(config: Map) -> Map:
    """Without the keys whose effect evalflow's provider has by itself, or with a header."""
    config = merged(config)
    if _ANY_SUCCESS.fullmatch("".join(str(config.get("validateStatus")).split())):
        del config["validateStatus"]
    auth = config.get("auth") or {}
    if auth.get("type") == "bearer":
        given = config.get("headers") or {}
        others = {k: v for k, v in given.items() if k.lower() != "authorization"}
        config["headers"] = {**others, "Authorization": f"Bearer {auth.get('token') or ''}"}
        del config["auth"]
    return config


def _parsed(body: Any, headers: dict[str, Any]) -> Any:
    kind = next((str(v) for k, v in headers.items() if k.lower() == "content-type"), "json")
    refusal = NeedsPromptfoo("the request's body is not JSON")
    if "json" not in kind or body is None:
        raise refusal
    if not isinstance(body, str):
        return body
    try:
        return json.loads(_DUMPED.sub(r'"{{\1}}"', body))
    except ValueError:
        raise refusal from None


def _body(value: Any, key: str, owner: str, environment: Environment) -> Any:
    if isinstance(value, dict):
        return {k: _body(item, k, owner, environment) for k, item in value.items()}
    if isinstance(value, list):
        return [_body(item, key, owner, environment) for item in value]
    if not isinstance(value, str):
        return value
    return _references(environment.field(key, value, owner))


def _references(text: str) -> str:
    if not is_simple(text):
        raise NeedsPromptfoo("the request uses a filter, a condition or a loop")

    def renamed(found: re.Match[str]) -> str:
        is_hidden = found[1].partition(".")[0] in _RESERVED
        return f"{{{{vars.{found[1]}}}}}" if is_hidden else found[0]

    return REFERENCE.sub(renamed, text)
