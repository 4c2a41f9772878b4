"""Reading the prompt registry: one YAML file a prompt, holding every version."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, ConfigDict, Field, ValidationError

from evalflow.errors import Problem, SetupError, suggest
from evalflow.files.document import Document
from evalflow.files.text import display, read_text
from evalflow.files.validation import Text, Texts, explain
from evalflow.files.yaml_file import parse_yaml
from evalflow.hashing import digest
from evalflow.project.config import Count, Section
from evalflow.project.templates import check_template, references
from evalflow.records import PromptUsed

FORMAT_VERSION = 1
PromptStatus = Literal["draft", "staging", "production"]
STATUSES: tuple[str, ...] = get_args(PromptStatus)


class PromptVersion(Section):
    # Teams keep notes of their own in these files.
    model_config = ConfigDict(extra="ignore")

    version: Count
    status: PromptStatus = "draft"
    body: Text
    author: Text = "unknown"
    created_at: Text = ""
    tags: Texts = []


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
    paths = [*folder.glob("*.yml"), *folder.glob("*.yaml")]
    return dict(sorted({path.stem: path for path in paths}.items()))


def load_prompt(folder: Path, name: str, warnings: list[Problem] | None = None) -> Prompt:
    paths = prompt_paths(folder)
    if name not in paths:
        fix = suggest(name, paths) or f"Create it with `evalflow prompt create {name}`."
        raise SetupError(f'no prompt named "{name}"', fix, display(folder))
    return parse_prompt(read_text(paths[name], warnings), paths[name], warnings)


def parse_prompt(text: str, path: Path, warnings: list[Problem] | None = None) -> Prompt:
    document = parse_yaml(text, display(path), warnings)
    try:
        file = _PromptFile.model_validate(document.data)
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


def prompt_under_test(folder: Path, reference: str, warnings: list[Problem]) -> PromptUsed:
    """The prompt that `NAME`, `NAME@2` or `NAME@production` means, checked as a template."""
    name, _, wanted = reference.partition("@")
    prompt = load_prompt(folder, name, warnings)
    entry = prompt.pick(wanted) if wanted else prompt.current
    place = prompt.document.place("body" if entry is prompt.current else "history")
    try:
        check_template(entry.body)
    except ValueError as error:
        cause, _, fix = str(error).partition("\n")
        raise SetupError(f"the prompt {cause}", fix, place) from None
    if "expected_output" in references(entry.body):
        cause = "the prompt uses {{expected_output}}, which would hand the model its answer"
        raise SetupError(cause, "Remove it.", place)
    return PromptUsed(name, entry.version, digest(entry.body, 12), entry.body)
