"""Reading the prompt registry: a YAML file with every version of a prompt, or a text file."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, get_args

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from evalflow.errors import Problem, SetupError, suggest
from evalflow.files.document import Document
from evalflow.files.text import display, exact_text, read_bytes, read_text
from evalflow.files.validation import Text, Texts, explain
from evalflow.files.yaml_file import parse_yaml
from evalflow.hashing import digest
from evalflow.project.chat_messages import checked_messages
from evalflow.project.config import Count, Section
from evalflow.project.filling import names_used, templates_of
from evalflow.project.loading import Project
from evalflow.project.templates import check_template
from evalflow.records import Message, PromptUsed

if TYPE_CHECKING:
    from evalflow.project.checkout import Checkout

FORMAT_VERSION = 2
# The keys that format 2 added. A file without them stays in format 1.
NEWER_KEYS = ("messages", "role", "engine", "undefined")
TEXT_SUFFIXES = (".md", ".txt")
PromptStatus = Literal["draft", "staging", "production"]
STATUSES: tuple[str, ...] = get_args(PromptStatus)


class PromptVersion(Section):
    # Teams keep notes of their own in these files.
    model_config = ConfigDict(extra="ignore")

    version: Count
    status: PromptStatus = "draft"
    body: Text = ""
    messages: Annotated[list[Message], BeforeValidator(checked_messages)] | None = None
    role: Literal["user", "parsed"] | None = None
    engine: Literal["jinja"] | None = None
    undefined: Literal["error", "empty"] | None = None
    author: Text = "unknown"
    created_at: Text = ""
    tags: Texts = []

    @model_validator(mode="before")
    @classmethod
    def _without_notes(cls, data: Any, info: ValidationInfo) -> Any:
        """In format 1, a team's own note may have the name of a newer key."""
        if not isinstance(data, dict) or "body" not in data or info.context != "format 1":
            return data
        known = {"role": ("user",), "engine": ("jinja",), "undefined": ("error", "empty")}
        return {k: v for k, v in data.items() if k not in NEWER_KEYS or v in known.get(k, ())}

    @model_validator(mode="after")
    def _body_or_messages(self) -> Self:
        if self.messages is None and "body" not in self.model_fields_set:
            raise ValueError('has no "body"\nAdd it, or "messages" for a chat prompt.')
        if self.messages is not None and (self.body or self.role):
            other = "body" if self.body else "role"
            raise ValueError(f'has both "messages" and "{other}"\nKeep one of them.')
        return self

    @property
    def settings(self) -> dict[str, str]:
        found = {"role": self.role, "engine": self.engine, "undefined": self.undefined}
        return {key: value for key, value in found.items() if value}

    @property
    def text(self) -> str:
        """The body or the messages, as lines to compare."""
        if self.messages is None:
            return self.body
        return "\n".join(map(_message_lines, self.messages))


def _message_lines(message: Message) -> str:
    others = {key: value for key, value in message.items() if key not in ("role", "content")}
    head = f"[{message['role']}] {json.dumps(others, ensure_ascii=False) if others else ''}"
    content = message["content"]
    if not isinstance(content, str):
        content = json.dumps(content, ensure_ascii=False, indent=2)
    return f"{head.rstrip()}\n{content}"


def _readable(version: int) -> int:
    if version > FORMAT_VERSION:
        raise ValueError(f"is {version}: a newer evalflow wrote this file\nUpgrade evalflow.")
    return version


class _PromptFile(PromptVersion):
    format_version: Annotated[int, AfterValidator(_readable)] = FORMAT_VERSION
    history: list[PromptVersion] = Field(default_factory=list)


@dataclass
class Prompt:
    name: str
    path: Path
    document: Document
    current: PromptVersion
    history: list[PromptVersion]

    @property
    def versions(self) -> list[PromptVersion]:
        """The current version, then earlier ones from newest to oldest."""
        return [self.current, *sorted(self.history, key=lambda entry: -entry.version)]

    def pick(self, wanted: str) -> PromptVersion:
        """A version by its number, or the newest one with a status."""
        for entry in self.versions:
            if wanted.removeprefix("v") == str(entry.version) or wanted == entry.status:
                return entry
        have = ", ".join(f"{entry.version} ({entry.status})" for entry in self.versions)
        fix = f"It has: {have}."
        if wanted in STATUSES[1:]:
            fix += f" Run `evalflow prompt promote {self.name} --to {wanted}`."
        raise SetupError(f'prompt "{self.name}" has no version "{wanted}"', fix, display(self.path))


def prompt_paths(folder: Path) -> dict[str, Path]:
    """Where several files have one name, the YAML file is the prompt."""
    texts = [path for suffix in TEXT_SUFFIXES for path in folder.glob(f"*{suffix}")]
    paths = [path for path in texts if path.stem.upper() != "README" and path.is_file()]
    paths += [*folder.glob("*.yml"), *folder.glob("*.yaml")]
    return dict(sorted({path.stem: path for path in paths}.items()))


def load_prompt(folder: Path, name: str, warnings: list[Problem] | None = None) -> Prompt:
    paths = prompt_paths(folder)
    if name not in paths:
        fix = suggest(name, paths) or f"Create it with `evalflow prompt create {name}`."
        raise SetupError(f'no prompt named "{name}"', fix, display(folder))
    if paths[name].suffix in TEXT_SUFFIXES:
        return _text_prompt(paths[name])
    return parse_prompt(read_text(paths[name], warnings), paths[name], warnings)


def _text_prompt(path: Path) -> Prompt:
    """It has one version, which is the one in use. The line break that ends a file is not text."""
    text = exact_text(read_bytes(path))
    if text is None:
        raise SetupError("is not UTF-8 text", "Save it as UTF-8.", display(path))
    version = PromptVersion(version=1, status="production", body=text.removesuffix("\n"))
    return Prompt(path.stem, path, Document(display(path), text, lambda at: 1), version, [])


def parse_prompt(text: str, path: Path, warnings: list[Problem] | None = None) -> Prompt:
    document = parse_yaml(text, display(path), warnings)
    is_old = isinstance(document.data, dict) and document.data.get("format_version", 1) == 1
    try:
        file = _PromptFile.model_validate(document.data, context="format 1" if is_old else None)
    except ValidationError as error:
        raise SetupError.of(
            Problem(cause, fix, document.place(*location))
            for location, cause, fix in explain(error, _PromptFile)
        ) from None
    numbers = [file.version, *(entry.version for entry in file.history)]
    for index, number in enumerate(numbers[1:]):
        if number in numbers[: index + 1]:
            place = document.place("history", index)
            raise SetupError(f"version {number} appears twice", "Renumber one of them.", place)
    return Prompt(path.stem, path, document, file, file.history)


def prompts_folder_for(project: Project, reference: str) -> Path:
    """Raises `SetupError` if code makes this prompt, since it then has no file."""
    name = reference.partition("@")[0]
    if name in project.config.prompts.made_by:
        place = project.document.place("prompts", "made_by", name)
        cause = f'the prompt "{name}" is made by code, so it has no body and no versions'
        raise SetupError(cause, "Name it without a version. Git keeps its history.", place)
    return project.prompts_folder


def prompt_under_test(
    project: Project, reference: str, warnings: list[Problem], checkout: "Checkout | None" = None
) -> PromptUsed:
    """The prompt that `NAME`, `NAME@2` or `NAME@production` means, checked as a template."""
    name, _, wanted = reference.partition("@")
    folder = Path(checkout.mapped(project.prompts_folder)) if checkout else project.prompts_folder
    if name in project.config.prompts.made_by and wanted in ("", "1"):
        from evalflow.project.made_prompts import made_prompt

        if other := prompt_paths(folder).get(name):
            cause = f'prompts.made_by has a prompt named "{name}" too'
            raise SetupError(cause, "Rename one of them.", display(other))
        return made_prompt(project, name, checkout)
    prompts_folder_for(project, name)
    prompt = load_prompt(folder, name, warnings)
    entry = prompt.pick(wanted) if wanted else prompt.current
    key = "body" if entry.messages is None else "messages"
    place = prompt.document.place(key if entry is prompt.current else "history")
    is_plain = entry.messages is None and not entry.settings
    used = PromptUsed(
        name,
        entry.version,
        digest(entry.body if is_plain else [entry.body, entry.messages, entry.settings], 12),
        entry.text,
        entry.messages,
        **entry.settings,
    )
    try:
        _check_templates(used)
    except ValueError as error:
        cause, _, fix = str(error).partition("\n")
        raise SetupError(f"the prompt {cause}", fix, place) from None
    if "expected_output" in names_used(used):
        cause = "the prompt uses {{expected_output}}, which would hand the model its answer"
        raise SetupError(cause, "Remove it.", place)
    return used


def _check_templates(prompt: PromptUsed) -> None:
    for template in templates_of(prompt):
        if prompt.engine == "jinja":
            from evalflow.project.jinja.engine import check_jinja

            check_jinja(template)
        else:
            check_template(template)
