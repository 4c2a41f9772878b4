"""The prompts of the new project."""

import json
import re
from dataclasses import dataclass
from typing import Any

from evalflow.errors import SetupError
from evalflow.migration.adapters import Adapters, CannotMove
from evalflow.migration.environment import Environment, refuse_env
from evalflow.migration.located import plain
from evalflow.migration.names import Names
from evalflow.migration.prompt_files import SourcePrompt
from evalflow.migration.sources import Sources
from evalflow.migration.templates import REFERENCE, is_literal, is_simple, names_in

_ROLES = ("system", "developer", "user", "assistant")
# In an evalflow prompt, these mean the case's own fields.
_RESERVED = ("input", "context", "expected_output", "vars")
_USE_A_FUNCTION = "Make it with a function: see prompts.made_by in docs/prompts.md."


@dataclass
class Prompt:
    """`texts` has the content of each message. Without `roles`, it is the one user message."""

    texts: list[str]
    roles: list[str] | None = None
    needs_jinja: bool = False

    def prepare_for(self, values: dict[str, Any]) -> list[str]:
        """Take a case into account. Returns the plain variables that it lacks."""
        lacking = []
        for name in dict.fromkeys(REFERENCE.findall("\n".join(self.texts))):
            if "." not in name and name not in values:
                lacking.append(name)
            elif not isinstance(values.get(name), str | int | float):
                self.needs_jinja = True  # Only that engine prints a list as Nunjucks does.
        return lacking if all(map(is_simple, self.texts)) else []

    def file(self) -> dict[str, Any]:
        texts = self.texts
        file: dict[str, Any] = {"format_version": 2, "version": 1}
        if self.needs_jinja or not all(map(is_simple, texts)):
            file["engine"] = "jinja"
        else:
            texts = [REFERENCE.sub(_unreserved, text) for text in texts]
        if self.roles is None:
            return file | {"role": "user", "body": texts[0]}
        pairs = zip(self.roles, texts, strict=True)
        return file | {"messages": [{"role": role, "content": text} for role, text in pairs]}


def _unreserved(found: re.Match[str]) -> str:
    return f"{{{{vars.{found[1]}}}}}" if found[1] in _RESERVED else found[0]


class Prompts:
    def __init__(self, sources: Sources, environment: Environment, adapters: Adapters) -> None:
        self.files: dict[str, Prompt] = {}
        self.made_by: dict[str, dict[str, Any]] = {}
        self._sources, self._environment, self._adapters = sources, environment, adapters
        self._names = Names()
        self._known: dict[tuple[str, str, str], str] = {}

    def check(self, source: SourcePrompt) -> None:
        """Raises `SetupError` if the prompt cannot move."""
        if source.code:
            self.add(source)
        else:
            self._prompt(self._environment.filled(source.template))

    def add(self, source: SourcePrompt, prefix: str = "", suffix: str = "") -> str:
        """The prompt's name. Raises `SetupError`."""
        # promptfoo adds neither to what a function returns.
        key = (source.name, "", "") if source.code else (source.name, prefix, suffix)
        if key in self._known:
            return self._known[key]
        if source.code:
            try:
                entry = self._adapters.prompt(source.code, plain(source.config))
            except CannotMove as error:
                raise SetupError(error.cause, error.fix, source.place) from None
            self._known[key] = self._names.take(source.name)
            self.made_by[self._known[key]] = entry
        else:
            try:
                prompt = self._prompt(self._environment.filled(prefix + source.template + suffix))
            except SetupError as error:
                raise SetupError(
                    error.problems[0].cause, error.problems[0].fix, source.place
                ) from None
            self._known[key] = self._names.take(source.name)
            self.files[self._known[key]] = prompt
        return self._known[key]

    def _prompt(self, template: str) -> Prompt:
        refuse_env(template, "the prompt")
        if "_conversation" in names_in(template):
            fix = 'Write each conversation as one case with "turns".'
            raise SetupError("the prompt uses _conversation, the replies to earlier tests", fix)
        data = self._structure(template)
        if (
            isinstance(data, list)
            and data
            and all(isinstance(m, dict) and "role" in m for m in data)
        ):
            return Prompt(list(map(_content, data)), [message["role"] for message in data])
        if isinstance(data, dict | list):
            raise SetupError("the prompt is JSON, but not a list of messages", _USE_A_FUNCTION)
        if isinstance(data, str):
            return Prompt([data])
        if is_literal(template):
            return Prompt([f"{{% raw %}}{template}{{% endraw %}}"])
        if looks_like_chat(template):
            raise SetupError(
                "the prompt is a list of messages only once it is filled in", _USE_A_FUNCTION
            )
        return Prompt([template])

    def _structure(self, template: str) -> Any:
        try:
            if template.lstrip().startswith("- role:"):
                return self._sources.yaml(template, "")
            return json.loads(template)
        except (ValueError, RecursionError, SetupError):
            return None


def looks_like_chat(text: str) -> bool:
    untagged = re.sub(r"\{%.*?%\}|\{#.*?#\}", "", text, flags=re.DOTALL).strip()
    return untagged.startswith("- role:") or bool(
        re.fullmatch(r'(?s)\[\s*\{.*"role".*\]', untagged)
    )


def _content(message: dict[str, Any]) -> str:
    content = message.get("content")
    if isinstance(content, list) and len(content) == 1 and isinstance(content[0], dict):
        content = content[0].get("text") if content[0].keys() <= {"type", "text"} else None
    if message["role"] not in _ROLES or message.keys() - {"role", "content"}:
        raise SetupError("a message has more than a plain role and its content", _USE_A_FUNCTION)
    if not isinstance(content, str):
        fix = 'Keep its text in the prompt, and put an image under each case\'s "attachments".'
        raise SetupError("a message's content is not one text", fix)
    return content
