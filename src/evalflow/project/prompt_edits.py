"""Changing prompt files. Edits are spliced into the text, so comments and block text stay."""

import datetime
import json
import re
import textwrap
from pathlib import Path
from typing import Any

import yaml

from evalflow.errors import SetupError, suggest
from evalflow.files.text import display, read_text, write_text
from evalflow.files.yaml_file import shield
from evalflow.project.prompts import (
    STATUSES,
    TEXT_SUFFIXES,
    Prompt,
    PromptVersion,
    load_prompt,
    parse_prompt,
    prompt_paths,
)

_FIELDS = set(PromptVersion.model_fields)


def prompt_text(name: str, body: str, author: str) -> str:
    return (
        f"format_version: 1\nid: {name}\nversion: 1\nstatus: draft\n"
        f"author: {_quoted(author)}\ncreated_at: {datetime.date.today()}\ntags: []\n"
        "# A body that holds {{input}} is the user message. Any other is the system message.\n"
        f"body: {_scalar(body, 2)}\nhistory: []\n"
    )


def create_prompt(folder: Path, name: str, author: str) -> Path:
    if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", name):
        raise SetupError(f'"{name}" is not a prompt name', "Use lowercase kebab-case: my-prompt.")
    if existing := prompt_paths(folder).get(name):
        fix = f"Start a new version with `evalflow prompt bump {name}`."
        raise SetupError("this prompt already exists", fix, display(existing))
    path = folder / f"{name}.yaml"
    write_text(path, prompt_text(name, "Write your prompt here.\n", author))
    return path


def bump_prompt(folder: Path, name: str, author: str | None) -> Prompt:
    """Copy the current version into the history, and make the file's top a new draft."""
    prompt = _with_versions(folder, name)
    old = prompt.current
    changes: dict[str, Any] = {
        "version": max(entry.version for entry in prompt.versions) + 1,
        "status": "draft",
        "created_at": str(datetime.date.today()),
        **({"author": author} if author else {}),
    }
    editor = _Editor(prompt.path)
    for key, value in changes.items():
        editor.set(key, _quoted(value) if key == "author" else str(value))
    editor.add_to_history(
        f"- id: {_quoted(name)}\n  version: {old.version}\n  status: {old.status}\n"
        f"  author: {_quoted(old.author)}\n  created_at: {_quoted(old.created_at)}\n"
        f"  tags: {_flow(old.tags)}\n{_content(old)}"
    )
    return editor.save([old.model_copy(update=changes), *prompt.versions])


def promote_prompt(folder: Path, reference: str, status: str) -> PromptVersion:
    """Give a version a status. A newer version that held it goes back to draft: a rollback."""
    if status not in STATUSES:
        raise SetupError(f'"{status}" is not a status', suggest(status, STATUSES))
    name, _, wanted = reference.partition("@")
    prompt = _with_versions(folder, name)
    chosen = prompt.pick(wanted) if wanted else prompt.current
    editor = _Editor(prompt.path)
    for index, entry in [(None, prompt.current), *enumerate(prompt.history)]:
        if entry is chosen or (entry.status == status and entry.version > chosen.version):
            entry.status = status if entry is chosen else "draft"  # type: ignore[assignment]
            editor.set("status", entry.status, index)
    editor.save(prompt.versions)
    return chosen


def _with_versions(folder: Path, name: str) -> Prompt:
    prompt = load_prompt(folder, name)
    if prompt.path.suffix in TEXT_SUFFIXES:
        fix = f"Let git keep its history, or make its text the `body` of {name}.yaml."
        raise SetupError("a prompt in a text file has no versions", fix, display(prompt.path))
    return prompt


def _content(version: PromptVersion) -> str:
    """The lines of a history entry that say what is sent."""
    lines = [f"  {key}: {value}" for key, value in version.settings.items()]
    if version.messages is None:
        lines.append(f"  body: {_scalar(version.body, 4)}")
    else:
        lines.append("  messages:")
        for message in version.messages:
            for index, (key, value) in enumerate(message.items()):
                is_text = key == "content" and isinstance(value, str)
                text = _scalar(value, 8) if is_text else _flow(value)
                lines.append(f"    {' ' if index else '-'} {_quoted(key)}: {text}")
    return "\n".join(lines) + "\n"


def _flow(value: Any) -> str:
    """On one line, with whatever YAML would take for a line break escaped."""
    text = json.dumps(value, ensure_ascii=False)
    return re.sub("[\x7f-\x9f\u2028\u2029]", lambda match: f"\\u{ord(match[0]):04x}", text)


def _quoted(text: str) -> str:
    plain = re.fullmatch(r"\w[\w .@+-]*\w", text) and text not in ("null", "true", "false")
    return text if plain else _flow(text)


def _scalar(text: str, indent: int) -> str:
    """Block text where that keeps every character, else a quoted string."""
    lines = text.removesuffix("\n").split("\n")
    odd = any(not line.replace("\t", "").isprintable() or line.isspace() for line in lines)
    if odd or not lines[-1] or lines[0][:1] in ("", " ", "\t"):
        return _flow(text)
    head = "|" if text.endswith("\n") else "|-"
    return head + "\n" + textwrap.indent("\n".join(lines), " " * indent)


class _Editor:
    def __init__(self, path: Path) -> None:
        self._path = path
        text = read_text(path)
        self._newline = "\r\n" if "\r\n" in text else "\n"
        self._text = text.replace("\r\n", "\n")

    def set(self, key: str, value: str, history_index: int | None = None) -> None:
        mapping = self._root()
        if history_index is not None:
            mapping = _pair(mapping, "history")[1].value[history_index]
        if found := _pair(mapping, key):
            start, end = found[1].start_mark.index, found[1].end_mark.index
            self._splice(start, end, value if end > start else f" {value}")
        else:
            mark = _pair(mapping, "version")[0].start_mark
            gap = ", " if mapping.flow_style else "\n" + " " * mark.column
            self._splice(mark.index, mark.index, f"{key}: {value}{gap}")

    def add_to_history(self, entry: str) -> None:
        found = _pair(self._root(), "history")
        if found is None:
            # At the top of the keys: text appended at the end could lengthen a final block.
            ends_cleanly = self._text.endswith("\n") and not self._text.rstrip().endswith("...")
            at = len(self._text) if ends_cleanly else self._root().start_mark.index
            self._splice(at, at, "history:\n" + textwrap.indent(entry, "  "))
            return
        node = found[1]
        if isinstance(node, yaml.SequenceNode) and node.value and not node.flow_style:
            first = self._text.rfind("-", 0, node.value[0].start_mark.index)
            at = self._text.rfind("\n", 0, first) + 1
            self._splice(at, at, textwrap.indent(entry, " " * (first - at)))
        elif isinstance(node, yaml.SequenceNode) and node.value:
            fields = yaml.load(entry, yaml.BaseLoader)[0]
            at = node.start_mark.index + 1
            self._splice(at, at, _flow(fields) + ", ")
        else:
            start, end = node.start_mark.index, node.end_mark.index
            comment, _, rest = self._text[end:].partition("\n")
            head = self._text[:start].rstrip(" ")
            self._text = f"{head}{comment}\n{textwrap.indent(entry, '  ')}{rest}"

    def save(self, expected: list[PromptVersion]) -> Prompt:
        """Write the file only if it reads back as exactly the versions intended."""
        try:
            prompt = parse_prompt(self._text, self._path)
        except SetupError:
            raise self._unsafe() from None
        if [v.model_dump(include=_FIELDS) for v in prompt.versions] != [
            v.model_dump(include=_FIELDS) for v in expected
        ]:
            raise self._unsafe()
        write_text(self._path, self._text.replace("\n", self._newline))
        return prompt

    def _root(self) -> Any:
        try:
            return yaml.compose(shield(self._text), yaml.SafeLoader)
        except yaml.YAMLError:
            raise self._unsafe() from None

    def _splice(self, start: int, end: int, text: str) -> None:
        self._text = self._text[:start] + text + self._text[end:]

    def _unsafe(self) -> SetupError:
        fix = "It is unchanged. Edit it by hand, or write it with one key a line and no aliases."
        return SetupError("this file's layout cannot be edited safely", fix, display(self._path))


def _pair(mapping: Any, key: str) -> Any:
    return next((pair for pair in mapping.value if pair[0].value == key), None)
