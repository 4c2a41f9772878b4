"""Model-graded assertions as judged methods."""

import json
from typing import Any

from evalflow.migration.adapters.code_files import CannotMove
from evalflow.migration.assertions.values import Values, literal

_FACTUALITY = (
    "The output must not disagree with the facts of this reference. It may say less or more than "
    "the reference, or say it in other words.\n\nReference: "
)
_ABOUT_CONTEXT = {
    "context-faithfulness": "Score the share of the answer's claims that the context supports.",
    "context-recall": "Score the share of the reference's claims that the context supports.",
    "context-relevance": "Score the share of the context that is needed to answer the question.",
}
JUDGED = (
    "llm-rubric",
    "factuality",
    "model-graded-factuality",
    "model-graded-closedqa",
    "g-eval",
    "answer-relevance",
    *_ABOUT_CONTEXT,
)


def judged(kind: str, assertion: dict[str, Any], values: Values) -> dict[str, Any]:
    threshold = assertion.get("threshold")
    method: dict[str, Any]
    if kind == "answer-relevance":
        method = {"method": "answer_relevance"}
    elif kind in _ABOUT_CONTEXT:
        method = {"method": "llm_judge", "template": _context_question(kind, assertion, values)}
    elif kind == "g-eval" and isinstance(assertion.get("value"), list) and assertion["value"]:
        criteria = [
            {"name": f"criterion_{number}", "instructions": _rule(kind, item, values)}
            for number, item in enumerate(assertion["value"], 1)
        ]
        method = {"method": "criteria", "criteria": criteria}
    else:
        lead = _FACTUALITY if kind.endswith("factuality") else ""
        method = {"method": "rules", "rules": lead + _rule(kind, assertion.get("value"), values)}
        # promptfoo's judge must also say "pass". Alone, a low threshold would pass nearly anything.
        if kind != "g-eval" and (kind != "llm-rubric" or (threshold or 0) < 0.5):
            threshold = None
    return {**method, "threshold": threshold} if threshold else method


def _rule(kind: str, value: Any, values: Values) -> str:
    if not isinstance(value, str) or value.startswith("file://"):
        value = values.resolved(value)
        is_data = isinstance(value, dict | list)
        text = literal(json.dumps(value, ensure_ascii=False) if is_data else str(value or ""))
    else:
        text = values.template(value)
    if not text.strip():
        fix = "Write what the judge must check as its value, or use llm_judge with a template."
        raise CannotMove(f'"{kind}" has no value', fix)
    return text


def _context_question(kind: str, assertion: dict[str, Any], values: Values) -> str:
    """The context is a variable here: as the case's `context`, it would be sent to the model."""
    parts = [_ABOUT_CONTEXT[kind]]
    if "query" in values.variables:
        parts.append("The question:\n{{vars.query}}")
    if kind == "context-recall":
        parts.append(f"The reference:\n{_rule(kind, assertion.get('value'), values)}")
    if assertion.get("contextTransform"):
        parts.append("The context and the answer, as JSON:\n{{output}}")
    elif values.variables.get("context"):
        parts += ["The context:\n{{vars.context}}", "The answer:\n{{output}}"]
    else:
        raise CannotMove(f'"{kind}" has no context', 'Give the test a variable named "context".')
    return "\n\n".join(parts)
