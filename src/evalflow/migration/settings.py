"""A config's top-level keys and its options for a run."""

from typing import Any

from evalflow.migration.findings import Findings
from evalflow.migration.located import Map, merged, place_of
from evalflow.migration.providers.entries import requests_per_minute

_KEYS = (
    *("description", "providers", "targets", "prompts", "tests", "scenarios", "defaultTest", "env"),
    *("evaluateOptions", "commandLineOptions", "$schema"),
)
_IDLE = ("sharing", "outputPath", "writeLatestResults", "tags", "metadata", "derivedMetrics")
_REFUSED = {
    "redteam": "evalflow generates no attacks. Save promptfoo's as tests, and remove the key.",
    "plugins": "evalflow generates no attacks. Save promptfoo's as tests, and remove the key.",
    "strategies": "evalflow generates no attacks. Save promptfoo's as tests, and remove the key.",
    "extensions": "Hooks can change tests and results. Write a check as a plugin, and remove them.",
    "nunjucksFilters": "Make the prompts that use them with a function, and remove the key.",
    "tracing": "Set `trace` on the provider: see docs/tracing.md. Then remove the key.",
}
_OPTIONS = ("maxConcurrency", "repeat", "delay", "timeoutMs", "grader")
_IDLE_OPTIONS = (
    *("cache", "showProgressBar", "progressBar", "verbose", "table", "tableCellMaxLength"),
    *("share", "write", "output", "outputPath", "watch", "description", "silent", "maxEvalTimeMs"),
    *("noShare", "tags", "interactiveProviders", "retryErrors"),
)
# promptfoo acts on these, and on every option that starts with "filter".
_REFUSED_OPTIONS = (
    *("prompts", "providers", "vars", "var", "tests", "config", "assertions", "modelOutputs"),
    *("promptPrefix", "promptSuffix", "extension", "generateSuggestions", "isRedteam"),
)


def check_top_level(config: Map, findings: Findings) -> None:
    for key, fix in _REFUSED.items():
        if config.get(key):
            findings.report(place_of(config, key), f'"{key}" has no counterpart here', fix)
    findings.check_keys(config, "the config", [*_KEYS, *_REFUSED], _IDLE, is_ignored_there=True)


def run_options(config: Map, findings: Findings) -> Map:
    options = merged(config.get("evaluateOptions"), config.get("commandLineOptions"))
    if options.pop("envPath", None):
        findings.note("envPath is not read. Put its variables in .env, beside evalflow.yaml.")
    for key in list(options):
        if key in _REFUSED_OPTIONS or key.startswith("filter"):
            if options.pop(key) not in (None, False):
                fix = "Make the change in the config itself, and remove the option."
                cause = f'"{key}" in the options has no counterpart here'
                findings.report(place_of(options, key), cause, fix)
        elif key in ("timeout", "concurrency"):
            # Too near to a real option to be told from a typo, but no test depends on them.
            findings.note(
                f'{place_of(options, key)}: "{key}" was left out. promptfoo ignores it too, '
                "and reads timeoutMs and maxConcurrency."
            )
            del options[key]
    findings.check_keys(options, "the options", _OPTIONS, _IDLE_OPTIONS, is_ignored_there=True)
    return options


def eval_settings(options: Map) -> dict[str, Any]:
    settings = {"concurrency": options.get("maxConcurrency"), "repeats": options.get("repeat")}
    if options.get("delay"):
        settings["concurrency"] = 1
    return {key: value for key, value in settings.items() if value}


def provider_settings(options: Map) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    if options.get("delay"):
        settings["requests_per_minute"] = requests_per_minute(options["delay"])
    if options.get("timeoutMs"):
        settings["timeout"] = float(options["timeoutMs"]) / 1000
    return settings
