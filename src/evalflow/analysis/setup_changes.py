"""How two set-ups differ: their model, parameters, judge and prompt."""

import json
from typing import NamedTuple

from evalflow.records import Setup
from evalflow.records.setup import SCORING_MODELS


class Difference(NamedTuple):
    what: str
    before: str
    now: str


def setup_differences(before: Setup, now: Setup) -> list[Difference]:
    def facts(setup: Setup) -> dict[str, str | None]:
        prompt = setup.prompt
        return {
            "dataset": setup.dataset,
            "provider": setup.provider,
            "model": setup.model,
            **{f"params.{key}": json.dumps(value) for key, value in setup.params.items()},
            "prompt": f"{prompt.name}@{prompt.version} ({prompt.hash[:7]})" if prompt else None,
            **{name: getattr(setup, name) for name in SCORING_MODELS},
        }

    old, new = facts(before), facts(now)
    return [
        Difference(what, old.get(what) or "none", new.get(what) or "none")
        for what in {**old, **new}
        if old.get(what) != new.get(what)
        and (what not in SCORING_MODELS or (old[what] and new[what]))
    ]


def prompt_diff(before: Setup, now: Setup) -> list[str]:
    return text_diff(_prompt_text(before), _prompt_text(now))


def _prompt_text(setup: Setup) -> str:
    prompt = setup.prompt
    if prompt is None:
        return ""
    settings = {"role": prompt.role, "engine": prompt.engine, "undefined": prompt.undefined}
    return with_settings(prompt.text, {key: value for key, value in settings.items() if value})


def with_settings(text: str, settings: dict[str, str]) -> str:
    """A prompt's text under its settings, so that a diff shows a change to either."""
    return "".join(f"({key}: {value})\n" for key, value in settings.items()) + text


def text_diff(before: str, now: str) -> list[str]:
    import difflib

    return list(difflib.unified_diff(before.splitlines(), now.splitlines(), lineterm="", n=2))[2:]
