"""The prompts of the new project."""

import json
import re
from dataclasses import dataclass
from typing import Any

from evalflow.errors import SetupError
from evalflow.migration.adapters import Adapters, CannotMove
from evalflow.migration.environment import Environment, refuse_env
from evalflow.migration.findings import Findings
from evalflow.migration.located import plain
from evalflow.migration.names import Names
from evalflow.migration.prompt_files import SourcePrompt
from evalflow.migration.sources import Sources
from evalflow.migration.templates import REFERENCE, is_simple, names_in
from evalflow.project.chat_messages import checked_messages, looks_like_messages
from evalflow.project.jinja.made import is_literal

_TAG = re.compile(r"\{\{.*?\}\}|\{%.*?%\}")
_EXPECTED = re.compile(r"(?<![\w.'\"])expected_output\b")
_STATEMENT = re.compile(r"\{%.*?%\}|\{#.*?#\}", re.DOTALL)


@dataclass
class Prompt:
    # The one user message, or a list of messages.
    content: str | list[dict[str, Any]]
    # Whether the text is a list of messages once it is filled in.
    is_parsed: bool = False

    def __post_init__(self) -> None:
        texts = _texts_in(self.content)
        self.names = list(dict.fromkeys(REFERENCE.findall("\n".join(texts))))
        self.is_simple = all(map(is_simple, texts))
        self.needs_jinja = not self.is_simple

    def prepare_for(self, values: dict[str, Any]) -> None:
        """Only the Jinja engine prints a list, or a missing value, as Nunjucks does."""
        if not all(isinstance(values.get(name), str | int | float) for name in self.names):
            self.needs_jinja = True
        if isinstance(self.content, str) and self.content.lstrip().startswith("{{"):
            opening = re.match(r"\s*\{\{\s*(\w+)", self.content)
            value = values.get(opening[1]) if opening else None
            text = value if isinstance(value, str) else json.dumps(value)
            self.is_parsed = self.is_parsed or looks_like_messages(text)

    def file(self) -> dict[str, Any]:
        file: dict[str, Any] = {"format_version": 2, "version": 1}
        if self.needs_jinja:
            file |= {"engine": "jinja", "undefined": "empty"}
        if isinstance(self.content, list):
            return file | {"messages": self.content}
        return file | {"role": "parsed" if self.is_parsed else "user", "body": self.content}


class Prompts:
    def __init__(
        self, sources: Sources, environment: Environment, adapters: Adapters, findings: Findings
    ) -> None:
        self.files: dict[str, Prompt] = {}
        self.made_by: dict[str, dict[str, Any]] = {}
        self._sources, self._environment = sources, environment
        self._adapters, self._findings = adapters, findings
        self._names = Names()
        self._known: dict[tuple[str, str, str], str] = {}

    def check(self, source: SourcePrompt) -> None:
        """Raises `SetupError` if the prompt cannot move."""
        if source.code:
            self.add(source)
        else:
            self._prompt(source.template, source.place)

    def add(self, source: SourcePrompt, prefix: str = "", suffix: str = "") -> str:
        """The prompt's name. Raises `SetupError`."""
        # promptfoo adds neither to what a function returns.
        key = (source.name, "", "") if source.code else (source.name, prefix, suffix)
        if key in self._known:
            return self._known[key]
        if source.code:
            config = self._environment.for_code(source.config, source.name)
            try:
                entry = self._adapters.prompt(source.code, config)
            except CannotMove as error:
                raise SetupError(error.cause, error.fix) from None
            self._known[key] = self._names.take(source.name)
            # promptfoo reads what a function returns as a template.
            self.made_by[self._known[key]] = {**entry, "engine": "jinja"}
        else:
            prompt = self._prompt(prefix + source.template + suffix, source.place)
            self._known[key] = self._names.take(source.name)
            self.files[self._known[key]] = prompt
        return self._known[key]

    def _prompt(self, template: str, place: str) -> Prompt:
        template = self._environment.filled(template)
        refuse_env(template, "the prompt")
        if "_conversation" in names_in(template):
            fix = 'Write each conversation as one case with "turns".'
            raise SetupError("the prompt uses _conversation, the replies to earlier tests", fix)
        # By itself, this name means a case's own expected output, which no prompt may use.
        template = _TAG.sub(lambda tag: _EXPECTED.sub(r"vars.\g<0>", tag[0]), template)
        data = self._structure(template)
        if isinstance(data, dict) and data.keys() == {"messages"}:
            self._findings.note(f'{place}: the list under "messages" is sent as the messages.')
            data = data["messages"]
        is_chat = isinstance(data, list) and any(isinstance(m, dict) and "role" in m for m in data)
        if isinstance(data, dict | list) and not is_chat:
            prompt = Prompt(_json_template(data))
        elif is_chat:
            prompt = Prompt(_messages(data))
        elif is_literal(template):
            prompt = Prompt(f"{{% raw %}}{template}{{% endraw %}}")
        else:
            prompt = Prompt(template, looks_like_messages(_STATEMENT.sub("", template)))
        if prompt.needs_jinja:
            _check_jinja(prompt.content)
        return prompt

    def _structure(self, template: str) -> Any:
        try:
            # In YAML, a loop or a filter may write the messages themselves.
            if template.lstrip().startswith("- role:") and is_simple(template):
                return self._sources.yaml(template, "")
            return json.loads(template)
        except (ValueError, RecursionError, SetupError):
            return None


def _texts_in(value: Any) -> list[str]:
    if isinstance(value, dict | list):
        items = value.values() if isinstance(value, dict) else value
        return [text for item in items for text in _texts_in(item)]
    return [value] if isinstance(value, str) else []


def _refusal(error: ValueError) -> SetupError:
    cause, _, fix = str(error).partition("\n")
    return SetupError(f"the prompt {cause}", fix)


def _messages(data: Any) -> list[dict[str, Any]]:
    try:
        messages: list[dict[str, Any]] = checked_messages(plain(data))
    except ValueError as error:
        raise _refusal(error) from None
    return messages


def _check_jinja(content: Any) -> None:
    from evalflow.project.jinja.engine import check_jinja

    try:
        for text in _texts_in(content):
            check_jinja(text)
    except ValueError as error:
        raise _refusal(error) from None


def _json_template(data: Any) -> str:
    """promptfoo fills in each text of a JSON prompt, and writes the JSON again."""

    def escaped(found: re.Match[str]) -> str:
        text = json.loads(found[0])
        if whole := REFERENCE.fullmatch(text):
            return f"{{{{ {whole[1]} | string | dump }}}}"
        is_template = "{{" in text or "{%" in text
        return f"{{% filter dump %}}{text}{{% endfilter %}}" if is_template else found[0]

    return re.sub(r'"(?:[^"\\]|\\.)*"', escaped, json.dumps(data, ensure_ascii=False, indent=2))
