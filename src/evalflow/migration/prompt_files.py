"""A config's prompts, wherever they are kept, as promptfoo's templates."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from evalflow.errors import SetupError
from evalflow.migration.findings import Findings
from evalflow.migration.located import Map, entries, place_of, placed
from evalflow.migration.names import Names, slug
from evalflow.migration.sources import CODE, FILE, YAML, Sources

_KEYS = ("raw", "id", "label", "config")
_TEXT = (".txt", ".md", ".j2", ".json", ".jsonl", ".csv", *YAML)


@dataclass
class SourcePrompt:
    name: str
    place: str
    # What a filter may call it.
    labels: list[str]
    template: str = ""
    # In place of a template: "file://PATH", with ":FUNCTION" if one is named.
    code: str = ""
    config: dict[str, Any] = field(default_factory=dict)


def read_prompts(config: Map, sources: Sources, findings: Findings) -> list[SourcePrompt]:
    given = config.get("prompts")
    listed = entries(config, "prompts") or [("{{prompt}}", place_of(config))]
    if isinstance(given, dict):
        listed = [({"raw": raw, "label": given[raw]}, place_of(given, raw)) for raw in given]
    prompts: list[SourcePrompt] = []
    for entry, place in listed:
        with findings.attempt(place):
            own = entry if isinstance(entry, dict) else placed({"raw": entry}, place)
            prompts += _prompts_of(own, place, sources, findings)
    names = Names()
    for prompt in prompts:
        prompt.name = names.take(prompt.name)
    return prompts


def _prompts_of(
    entry: dict[str, Any], place: str, sources: Sources, findings: Findings
) -> list[SourcePrompt]:
    raw = entry.get("raw") or entry.get("id")
    if not isinstance(raw, str):
        raise SetupError("a prompt has no text", 'Write it as text, or give it "raw" or "id".')
    findings.check_keys(entry, "a prompt", _KEYS, ["display", "description"], is_ignored_there=True)
    if re.match(r"exec:|(?:portkey|langfuse|helicone)://", raw):
        fix = "Put its text in a file, or name a command under prompts.made_by in evalflow.yaml."
        raise SetupError("this prompt comes from a program or another service", fix)
    label = str(entry.get("label") or "")
    labels = [text for text in (label, str(entry.get("id") or ""), raw) if text]
    config = entry.get("config") or {}
    if not isinstance(config, dict):
        raise SetupError("a prompt's config is not a mapping", "Correct it.")
    if not _is_a_path(raw):
        name = slug(label or (str(entry.get("id") or "") if entry.get("raw") else "")) or "prompt"
        return [SourcePrompt(name, place, labels, raw, config=config)]
    code = CODE.fullmatch(raw)
    prompts = []
    for path in sources.matches(code[1] if code else raw):
        function = code[2] if code else None
        name = slug(label) or slug(function or path.stem) or "prompt"
        known = [*labels, raw.removeprefix(FILE)]
        if CODE.fullmatch(path.name):
            reference = f"{FILE}{path}" + (f":{function}" if function else "")
            prompts.append(SourcePrompt(name, place, known, code=reference, config=config))
            continue
        for own, text in _templates(path, sources):
            own_labels = [own, *known] if own else known
            prompts.append(SourcePrompt(slug(own) or name, place, own_labels, text, config=config))
    if not prompts:
        raise SetupError(f'"{raw}" holds no prompt', "Write one, or remove the file.")
    return prompts


def _is_a_path(raw: str) -> bool:
    if raw.startswith(FILE):
        return True
    return not re.search(r"\s|\{\{", raw) and bool(
        raw.endswith((*_TEXT, "*")) or CODE.fullmatch(raw)
    )


def _templates(path: Path, sources: Sources) -> list[tuple[str, str]]:
    """Each prompt in a file, after its label if it has one."""
    if path.suffix not in _TEXT:
        fix = "Save it as .txt, or name a command under prompts.made_by in evalflow.yaml."
        raise SetupError(f'a prompt cannot be read from "{path.name}"', fix)
    text = sources.text(path)
    if path.suffix == ".txt":
        parts = re.split(r"(?m)^[^\S\n]*---[^\S\n]*$", text.replace("\r\n", "\n"))
        return [("", part.strip()) for part in parts if part.strip()]
    if path.suffix == ".csv" and "," in text:
        rows = [row for row in sources.rows(path) if row.get("prompt")]
        return [(row.get("label", "").strip(), row["prompt"].strip()) for row in rows]
    if path.suffix in (".jsonl", ".csv"):
        return [("", line) for line in re.split(r"\r?\n", text) if line not in ("", "prompt")]
    if path.suffix in (".md", ".j2"):
        return [("", text)]
    try:
        data = json.loads(text) if path.suffix == ".json" else sources.data(path)
    except (ValueError, SetupError):
        return [("", text)]  # It may be JSON or YAML only once it is filled in.
    return [("", json.dumps(sources.included(data), ensure_ascii=False))]
