"""What promptfoo's Nunjucks templates have in common with evalflow's plain references."""

import re

REFERENCE = re.compile(r"\{\{\s*([A-Za-z_]\w*(?:\.\w+)*)\s*\}\}")
_MARK = re.compile(r"\{[{%#]")
_UNCLOSED = re.compile(r"\{%[^%]*$|\{\{[^}]*$|\{#[^#]*$", re.MULTILINE)


def is_simple(template: str) -> bool:
    """Whether it has nothing but `{{name}}`."""
    return "\\{{" not in template and not _MARK.search(REFERENCE.sub("", template))


def is_literal(template: str) -> bool:
    """promptfoo fills nothing in if a line leaves a tag open."""
    return bool(_UNCLOSED.search(template)) and not re.search(r"\{%\s*endraw\s*%\}", template)


def names_in(template: str) -> set[str]:
    """Every word inside a tag, and so every variable that it may use."""
    tags = re.findall(r"\{\{(.*?)\}\}|\{%(.*?)%\}", template, re.DOTALL)
    return {name for tag in tags for name in re.findall(r"(?<![\w.])[A-Za-z_]\w*", "".join(tag))}
