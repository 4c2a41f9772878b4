"""A JSON field that is null. It arrives as the text "null", but it holds no text."""

from evalflow.project.templates import follow
from evalflow.scorers.json_text import parse_lenient
from evalflow.scorers.trial import Trial

NULL = "null"


def is_null(trial: Trial, field: str | None) -> bool:
    """False for the string "null", which is text like any other."""
    if not field or trial.output != NULL:
        return False
    return follow(parse_lenient(trial.reply.text), field) is None


def names_null(value: str) -> bool:
    return value.strip().lower() == NULL
