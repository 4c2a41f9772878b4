"""One assertion as one method."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from evalflow.datasets.shapes.promptfoo import ASSERTIONS
from evalflow.errors import nearest
from evalflow.migration.adapters.code_files import CannotMove
from evalflow.migration.assertions.code import Code
from evalflow.migration.assertions.judged import JUDGED, judged
from evalflow.migration.assertions.patterns import python_pattern
from evalflow.migration.assertions.plain import PLAIN, Method
from evalflow.migration.assertions.tool_calls import VALID_CALLS, valid_calls
from evalflow.migration.assertions.values import Values, printed
from evalflow.scorers.base import SCORERS

_KEYS = {"type", "value", "threshold", "weight", "metric", "transform", "config", "provider"}
_KEYS |= {"rubricPrompt", "contextTransform"}
_JUDGE_NOTE = (
    "Model-graded assertions now use evalflow's judge prompts, so a close call can go the other "
    "way. `evalflow calibrate` checks a judge against your own labels."
)
_NOTES = {
    "similar": "similar now uses evalflow's embedding model, whose scores differ. Check the "
    "thresholds, or set `embedding` in evalflow.yaml.",
    "is-refusal": "is-refusal now uses a shorter list of phrases, in adapters/promptfoo_checks.py.",
    "is-html": "is-html now looks for tags with a pattern, and does not parse the page.",
    "contains-html": "contains-html now looks for tags only, not for entities or comments.",
    "finish-reason": "finish-reason now knows stop, length and tool_calls. An application's "
    "replies all count as stop.",
}


@dataclass
class OneAssertion:
    """Converts single assertions of one test."""

    values: Values
    code: Code
    note: Callable[[str], None]
    judge_of: Callable[[Any], Method]
    options: dict[str, Any]
    test: dict[str, Any]
    # How the adapters are to read the output: {"json": True}, {"transformed": True} or {}.
    reading: dict[str, Any]
    # Those of each provider that the test runs on.
    tools: list[Any]

    def method(self, assertion: Any, *, by_score: bool) -> Method:
        """With `by_score`, a threshold above it decides, and only its score counts."""
        if not isinstance(assertion, dict) or not isinstance(assertion.get("type"), str):
            raise CannotMove("an assertion has no type", "Write it as {type: ..., value: ...}.")
        assertion = {k: v for k, v in assertion.items() if v is not None or k == "value"}
        for key in ("threshold", "weight"):
            if type(assertion.get(key, 0)) not in (int, float) or assertion.get(key, 0) < 0:
                raise CannotMove(f"an assertion's {key} is not a number from 0 up", "Fix it.")
        kind, negated = assertion["type"].removeprefix("not-"), assertion["type"].startswith("not-")
        for key in sorted(assertion.keys() - _KEYS):
            if (near := nearest(key, _KEYS, 0.8)) and near not in assertion:
                raise CannotMove(f'an assertion has the key "{key}"', f'Did you mean "{near}"?')
            self.note(f'"{key}" on an assertion means nothing to promptfoo, and was left out.')
        if note := _NOTES.get(kind.partition(":")[0]):
            self.note(note)
        method = self._of_kind(kind, assertion, negated, by_score)
        if assertion.get("transform"):
            method["transform"] = self.code.transform(assertion["transform"], self.reading)
        if assertion.get("weight", 1) != 1:
            method["weight"] = assertion["weight"]
        if metric := self.values.rendered(printed(assertion.get("metric", ""))):
            method["name"] = metric
        return method

    def _of_kind(self, kind: str, assertion: Method, negated: bool, by_score: bool) -> Method:
        if kind in ("javascript", "python"):
            name, options = self.code.check(kind, assertion.get("value"), self.values, self.test)
            options |= {key: assertion[key] for key in ("config", "threshold") if key in assertion}
            return self._coded(name, options, assertion, negated, by_score)
        if kind == "regex":
            pattern = printed(self.values.resolved(assertion.get("value")))
            if not pattern:
                raise CannotMove('"regex" has an empty value', "Give it one.")
            if (translated := python_pattern(pattern)) is None:
                if re.search(r"(?<!\\)\(\?[a-zP]", pattern):
                    fix = "promptfoo always failed it. Use the regex method, which takes (?i)."
                    raise CannotMove(f"{pattern} is not a JavaScript pattern", fix)
                return self._coded(*self.code.pattern(pattern), assertion, negated, by_score)
            method = {"method": "regex", "patterns": [translated], "normalize": False}
        elif kind in JUDGED:
            method = self._judged(kind, assertion)
            if negated:
                # At the usual 7 of 10, a reply that is rather rude would pass as not rude.
                method.setdefault("threshold", 0.5)
        elif kind in VALID_CALLS:
            method = valid_calls(kind, self.tools)
        elif kind in PLAIN:
            method = PLAIN[kind](kind, assertion, self.values)
        else:
            fix = "Replace it with a built-in method, or write it as a plugin."
            raise CannotMove(f'the assertion "{assertion["type"]}" has no counterpart', fix)
        # Under a threshold, contains-all must score 0 or 1, and `contains` gives the share found.
        if f"not-{kind}" in ASSERTIONS and (negated or (by_score and kind.endswith("-all"))):
            name, _, fixed = ASSERTIONS[f"not-{kind}"]
            method, negated = {**method, "method": name, **fixed}, not negated
        _check(method)
        return {**method, "negate": True} if negated else method

    def _coded(
        self, name: str, options: Method, assertion: Method, negated: bool, by_score: bool
    ) -> Method:
        """The adapter decides pass or fail, since in promptfoo that need not follow the score."""
        options |= {"transformed": True} if assertion.get("transform") else self.reading
        options |= {key: True for key, on in (("not", negated), ("score_only", by_score)) if on}
        method: Method = {"method": name}
        if by_score:
            method["threshold"] = min(1, assertion.get("threshold", 1))
        if options:
            method["options"] = self.code.scorers.get(name, {}).get("options", {}) | options
        return method

    def _judged(self, kind: str, assertion: Method) -> Method:
        method = judged(kind, assertion, self.values)
        self.note(_JUDGE_NOTE)
        if kind.startswith(("context-", "answer-")) and not assertion.get("threshold"):
            self.note(f"{kind} with no threshold always passed. It now has evalflow's default.")
        if assertion.get("rubricPrompt") or self.options.get("rubricPrompt"):
            self.note(
                "Your rubricPrompt is not used. To keep its wording, replace the judged methods "
                "with llm_judge, and make it the `template`."
            )
        if kind.endswith("factuality") and self.options.get("factuality"):
            raise CannotMove("factuality has scores of its own", "Say in `rules` what must pass.")
        if provider := assertion.get("provider") or self.options.get("provider"):
            method |= self.judge_of(provider)
        if kind.startswith("context-") and assertion.get("contextTransform"):
            if assertion.get("transform"):
                raise CannotMove("it has both transform and contextTransform", "Keep one.")
            settings = self.reading | {"as_context": True}
            method["transform"] = self.code.transform(assertion["contextTransform"], settings)
        return method


def _check(method: Method) -> None:
    """What evalflow would refuse at load is reported now."""
    if method["method"] in SCORERS.built_in and (kind := SCORERS.find(method["method"])):
        options = {k: v for k, v in method.items() if k not in ("method", "transform")}
        try:
            kind.model_validate(options)
        except ValidationError as error:
            first = error.errors()[0]
            cause = f"{'.'.join(map(str, first['loc']))}: {first['msg']}".partition("\n")[0]
            raise CannotMove(f"{method['method']} refuses its {cause}", "Fix it.") from None
