"""An assertion's value: its files read, and its `{{variables}}` filled in or kept as references."""

import json
import re
from pathlib import Path
from typing import Any

from evalflow.errors import EvalflowError, SetupError
from evalflow.files.text import read_text
from evalflow.files.yaml_file import parse_yaml
from evalflow.migration.adapters.code_files import CannotMove, is_code_file
from evalflow.project.templates import check_template
from evalflow.records import Case

NAME = r"[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*"
_PLAIN = re.compile(r"\{\{\s*([A-Za-z_]\w*)\s*\}\}")
_OUR_REFERENCE = re.compile(r"\{\{\s*[^\W\d][\w.\- ]*?\s*\}\}")
_IN_PLACE = "Write the value in place."


class Values:
    """The values of one test."""

    def __init__(self, source: Path, variables: dict[str, Any], copied: set[Path]) -> None:
        self._source, self.variables, self._copied = source, variables, copied

    def resolved(self, value: Any) -> Any:
        """What promptfoo would compare with. It fills in text and lists, but not mappings."""
        if isinstance(value, list):
            return [self.resolved(item) if isinstance(item, str) else item for item in value]
        if not isinstance(value, str):
            return value
        return self._file(value) if value.startswith("file://") else self.rendered(value)

    def template(self, value: Any) -> str:
        """An option's text. A plain variable stays a reference, so editing it still has effect."""
        if isinstance(value, str) and not value.startswith("file://"):
            names = _PLAIN.findall(value)
            is_plain = names and not re.search(r"\{[{%#]|\\$", _PLAIN.sub("", value))
            if is_plain and "\\{{" not in value and all(map(self._is_text, names)):
                return _PLAIN.sub(r"{{vars.\1}}", value)
        return literal(printed(self.resolved(value)))

    def rendered(self, template: str) -> str:
        if not re.search(r"\{[{%#]", template):
            return template
        if re.search(r"\{[{%][^}]*\benv\b", template) and "env" not in self.variables:
            raise CannotMove("the value reads the environment", "Pass it as a variable.")
        from evalflow.project.jinja.engine import render_jinja

        try:
            return render_jinja(
                template, Case(id="", input="", vars=self.variables), is_strict=False
            )
        except (EvalflowError, ValueError, LookupError) as error:
            cause = str(error).partition("\n")[0]
            raise CannotMove(f"the value cannot be filled in: {cause}", _IN_PLACE) from None

    def _is_text(self, name: str) -> bool:
        value = self.variables.get(name)
        return isinstance(value, str) and value != ""

    def _file(self, reference: str) -> Any:
        name = reference.removeprefix("file://")
        if is_code_file(reference):
            fix = "Write the value in place, or make the comparison a javascript assertion."
            raise CannotMove(f'the value is computed by "{name}"', fix)
        path = self._source / name
        if path.suffix not in (".json", ".yaml", ".yml", ".txt", ".md"):
            raise CannotMove(f'"{name}" is not a .txt, .json or .yaml file', _IN_PLACE)
        try:
            text = read_text(path)
        except SetupError as error:
            raise CannotMove(f'"{name}": {error.problems[0].cause}', "Fix the path.") from None
        self._copied.add(path.resolve())
        return text.strip() if path.suffix in (".txt", ".md") else parsed(text, name)


def parsed(text: str, name: str) -> Any:
    """JSON or YAML."""
    try:
        return json.loads(text)
    except ValueError:
        try:
            return parse_yaml(text, name).data
        except SetupError as error:
            raise CannotMove(f"{name}: {error.problems[0].cause}", "Fix it.") from None


def printed(value: Any) -> str:
    """As JavaScript's String() gives a plain value."""
    if isinstance(value, dict | list) or value is None:
        raise CannotMove("the value must be text or a number", "Fix the value.")
    if isinstance(value, bool):
        return str(value).lower()
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def literal(text: str) -> str:
    """Text as an option that evalflow does not fill in."""
    escaped = _OUR_REFERENCE.sub(lambda match: f"\\{match[0]}", text)
    try:
        check_template(escaped)
    except ValueError:
        raise CannotMove("the value has an unmatched {{", "Check it with regex.") from None
    return escaped


def comma_separated(text: str) -> list[str]:
    """A part in double quotes may hold commas."""
    parts = re.finditer(r'"((?:\\["\\]|""|[^"])*)"|[^,\s][^,]*', text)
    return [
        part[0].strip() if part[1] is None else re.sub(r'\\(["\\])|"(")', r"\1\2", part[1])
        for part in parts
    ]
