"""Which keys of a test can move, and which must not be dropped."""

import re
from typing import Any

from evalflow.errors import nearest
from evalflow.migration.findings import Findings
from evalflow.migration.located import Map, like, place_of

_KEYS = (
    *("description", "vars", "assert", "threshold", "options", "metadata", "provider"),
    *("providers", "prompts", "providerOutput", "name", "id"),
)
_OPTIONS = (
    *("transform", "postprocess", "prefix", "suffix", "provider", "rubricPrompt", "factuality"),
    *("disableVarExpansion", "disableDefaultAsserts"),
)
_PARAMS = ("temperature", "top_p", "max_tokens", "seed", "response_format", "tools", "tool_choice")
_IDLE_OPTIONS = ("runSerially", "disableConversationVar", "cache", "bustCache")
_REFUSED = {
    "assertScoringFunction": 'Give the assertions weights, and the test a "threshold".',
    "transformVars": "Write the values that it makes under vars, or compute them in a prompt "
    "function. Converting never runs code.",
    "storeOutputAs": 'Write the tests that depend on each other as one case with "turns".',
    "repeat": "Set evaluateOptions.repeat, which holds for every test, and remove it here.",
}
_SAME_VARS = re.compile(r"(?:return)?\(?(?:vars|\{\.\.\.vars,?\})\)?;?")


def check_test(test: Map, findings: Findings) -> None:
    """`test` has the defaults merged in."""
    options, rest = like(test["options"], test["options"]), like(test, test)
    if _SAME_VARS.fullmatch("".join(str(options.get("transformVars")).split())):
        findings.note("A transformVars that changes nothing was left out.")
        del options["transformVars"]
    for owner in (rest, options):
        for key, fix in _REFUSED.items():
            if owner.pop(key, None) is not None:
                findings.report(place_of(owner, key), f'"{key}" has no counterpart here', fix)
    for key, value in test.items():
        is_only_check = not test["assert"] and re.match(r"(?i)_*(?:expect|ideal)", key)
        if key in rest and key not in _KEYS and (is_only_check or _holds_assertions(value)):
            cause = f'"{key}" in a test looks like a check, but promptfoo never runs it'
            findings.report(place_of(test, key), cause, 'Did you mean "assert"? If not, remove it.')
            del rest[key]
    if rest.pop("prompt", None) is not None:
        findings.note(
            '"prompt" in a test was left out. promptfoo ignores it too, and runs the test on every '
            'prompt. To choose some, write "prompts: [LABEL]" and convert again.'
        )
    findings.check_keys(rest, "a test", _KEYS, is_ignored_there=True)
    for key in filter(_is_for_provider, test["options"]):
        del options[key]
    known = (*_OPTIONS, *_PARAMS, "transformVars")
    findings.check_keys(options, "a test's options", known, _IDLE_OPTIONS)


def for_provider(test: Map) -> Map:
    """promptfoo hands a test's options to the provider, which takes those that it knows."""
    options = test["options"]
    given: Map = like(options, {k: v for k, v in options.items() if _is_for_provider(k)})
    return given


def _is_for_provider(key: str) -> bool:
    own = (*_OPTIONS, *_IDLE_OPTIONS, *_REFUSED, "vars")
    is_mistake = key.startswith("assert") or nearest(key, (*own, *_PARAMS), 0.85)
    return key in _PARAMS or not (key in own or is_mistake)


def _holds_assertions(value: Any) -> bool:
    if isinstance(value, dict):
        return isinstance(value.get("type"), str) or _holds_assertions(list(value.values()))
    return isinstance(value, list) and any(map(_holds_assertions, value))
