"""What a prompt's code returns, read as a template."""

import re
from typing import Any

from evalflow.errors import CaseError
from evalflow.files.document import map_leaves
from evalflow.records import Case

_UNCLOSED = re.compile(r"\{%[^%]*$|\{\{[^}]*$|\{#[^#]*$", re.MULTILINE)


def is_literal(template: str) -> bool:
    """promptfoo fills nothing in if a line leaves a tag open."""
    return bool(_UNCLOSED.search(template)) and not re.search(r"\{%\s*endraw\s*%\}", template)


def filled_in(made: Any, case: Case) -> Any:
    """Text or messages. A missing var is empty. Raises `CaseError`."""
    return map_leaves(made, lambda text: _rendered(text, case), str)


def _rendered(text: str, case: Case) -> str:
    if not re.search(r"\{[{%#]", text) or is_literal(text):
        return text
    from evalflow.project.jinja.engine import check_jinja, names_in, render_jinja

    try:
        check_jinja(text)
    except ValueError as error:
        cause, _, fix = str(error).partition("\n")
        raise CaseError(f"the prompt that was made {cause}", fix) from None
    if "env" in names_in(text) and "env" not in case.vars:
        raise CaseError("the prompt that was made uses env", "Read the environment in the code.")
    return render_jinja(text, case, is_strict=False)
