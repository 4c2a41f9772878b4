"""Whether two cases send the same, and whether they are the same."""

from typing import Any

from evalflow.datasets.columns import fold
from evalflow.datasets.schema import STEP_KEYS
from evalflow.files.document import Decimal, map_leaves, to_text
from evalflow.hashing import digest
from evalflow.records import Case
from evalflow.records.codec import to_data
from evalflow.scorers.methods import Scoring

_KEY_FOR = {fold(key): key for key in (*STEP_KEYS, "known_failure")}


def own_vars(case: Case) -> dict[str, Any]:
    """Without the columns that fill a key of the case, which are vars as well."""

    def is_a_copy(name: str) -> bool:
        key = _KEY_FOR.get(fold(name))
        return key is not None and (
            key.startswith("actual_") or getattr(case, key) not in (None, ())
        )

    return {name: value for name, value in case.vars.items() if not is_a_copy(name)}


def _sent(case: Case) -> dict[str, Any]:
    """The same in every format: a table's cells are all text, and blank where there is no value."""
    text = case.input
    return {
        "input": [{"role": "user", "content": text}] if isinstance(text, str) else text,
        "context": case.context_text,
        "vars": {k: _as_written(v) for k, v in own_vars(case).items() if v not in (None, "")},
        "turns": [turn.input for turn in case.turns or ()][1:],
        "tools": [to_data(tool) for tool in case.tools or ()],
        "simulated_user": case.simulated_user and to_data(case.simulated_user),
        "attachments": [attachment.sha256 for attachment in case.attachments],
    }


def _as_written(value: Any) -> str:
    """A number that JSON would respell, such as 1.10, is written as a string."""
    return to_text(map_leaves(value, lambda n: n if n.text == repr(float(n)) else n.text, Decimal))


def sent_hash(case: Case) -> str:
    return digest(_sent(case))


def expectations(case: Case) -> dict[str, Any]:
    parts = [case, *map(case.at_turn, case.turns or ())]
    return {
        "expected_output": [part.references for part in parts],
        "expected_tool_calls": [part.expected_tool_calls for part in parts],
        "expected_documents": [part.expected_documents for part in parts],
    }


def meaning(case: Case, scoring: Scoring) -> dict[str, Any]:
    """All that a run makes of a case, by the key that holds it."""
    scorings = [
        ([method.definition() for method in own.methods], own.pass_rule, own.threshold)
        for own in (scoring, *scoring.turns)
    ]
    return {
        **_sent(case),
        **expectations(case),
        "tags": case.tags,
        "known_failure": case.known_failure,
        "eval_config": (scorings, case.weight),
    }
