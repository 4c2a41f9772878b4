"""What promptfoo's Nunjucks templates have in common with evalflow's plain references."""

import re

REFERENCE = re.compile(r"\{\{\s*([A-Za-z_]\w*(?:\.\w+)*)\s*\}\}")
_MARK = re.compile(r"\{[{%#]")


def is_simple(template: str) -> bool:
    """Whether it has nothing but `{{name}}`."""
    return "\\{{" not in template and not _MARK.search(REFERENCE.sub("", template))


def names_in(template: str) -> set[str]:
    """Every word inside a tag, and so every variable that it may use."""
    tags = re.findall(r"\{\{(.*?)\}\}|\{%(.*?)%\}", template, re.DOTALL)
    return {name for tag in tags for name in re.findall(r"(?<![\w.])[A-Za-z_]\w*", "".join(tag))}
