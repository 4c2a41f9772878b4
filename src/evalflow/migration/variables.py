"""A test's variables: lists that make several cases, files, and variables inside variables."""

import itertools
import json
import math
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from evalflow.errors import CaseError, SetupError
from evalflow.files.document import to_text
from evalflow.migration.environment import refuse_env
from evalflow.migration.located import plain
from evalflow.migration.sources import CODE, FILE, YAML, Sources, is_file_reference, is_glob
from evalflow.migration.templates import REFERENCE, is_simple, names_in
from evalflow.project.jinja.made import is_literal
from evalflow.records import Case

# They hold a test's own `prefix` and `suffix`, which keep a final line break.
AFFIXES = ("prompt_prefix", "prompt_suffix")
_MOST_COMBINATIONS = 100_000
_MOST_CHARACTERS = 10_000_000
_NOT_TEXT = re.compile(
    r"(?i)\.(?:pdf|png|jpe?g|gif|webp|bmp|tiff?|svg|ico|avif|heic|mp[34]|wav|webm|ogg|mov|m4a|flac)"
)


@dataclass
class Variables:
    # As promptfoo fills them in.
    values: dict[str, Any]
    # Those that are the text of a file.
    files: dict[str, Path]
    # The files whose text was changed, or filled into another variable.
    filled_in: set[Path]

    def copied(self, root: Path) -> set[Path]:
        paths = {path.resolve() for path in self.files.values()}
        return self.filled_in | {path for path in paths if not path.is_relative_to(root.resolve())}

    def written(self, root: Path, dataset_folder: Path) -> dict[str, Any]:
        """For the dataset. A file outside the project cannot be named there, so its text is."""
        return self.values | {
            # promptfoo drops the white space around a file's text.
            name: {"$file": Path(os.path.relpath(path, dataset_folder)).as_posix(), "trim": True}
            for name, path in self.files.items()
            if path.resolve().is_relative_to(root.resolve())
        }


def combinations(given: dict[str, Any], sources: Sources, *, expand: bool) -> list[dict[str, Any]]:
    """A list of texts, or a pattern of files, gives a case for each of its values."""
    choices = []
    for value in given.values():
        if expand and is_file_reference(value) and is_glob(value):
            choices.append([f"{FILE}{path}" for path in sources.matches(value)])
        elif expand and isinstance(value, list) and value and isinstance(value[0], str):
            choices.append(value)
        else:
            choices.append([value])
    if math.prod(map(len, choices)) > _MOST_COMBINATIONS:
        cause = f"this test's lists make more than {_MOST_COMBINATIONS:,} cases"
        raise SetupError(cause, "Shorten them, or set options.disableVarExpansion.")
    return [dict(zip(given, values, strict=True)) for values in itertools.product(*choices)]


def resolve(given: dict[str, Any], sources: Sources) -> Variables:
    values, texts = plain(given), {}
    for name, value in given.items():
        if is_file_reference(value):
            values[name], whole = _file_value(name, value, sources)
            texts[name] = whole
        elif isinstance(value, str) and value.startswith("package:"):
            raise _made_by_code(name)
        elif isinstance(value, str):
            values[name] = value if name in AFFIXES else value.removesuffix("\n")
        if isinstance(value, dict | list) and '"$file":' in to_text(value):
            raise SetupError(f'the variable "{name}" has a key "$file"', "Rename that key.")
        refuse_env(to_text(value), f'the variable "{name}"')
    used = {name for text in values.values() if isinstance(text, str) for name in names_in(text)}
    for _ in range(5):
        values = {name: _with_others(name, values) for name in values}
    for name, value in values.items():
        if isinstance(value, str) and _is_still_a_template(value, values):
            values[name] = _rendered(name, values)
    same = [name for name, whole in texts.items() if whole == values[name]]
    filled_in = {sources.path(given[n]).resolve() for n in texts if n in used or n not in same}
    return Variables(values, {name: sources.path(given[name]) for name in same}, filled_in)


def _rendered(name: str, values: dict[str, Any]) -> str:
    from evalflow.project.jinja.engine import check_jinja, render_jinja

    try:
        check_jinja(values[name])
        return render_jinja(values[name], Case("", "", vars=values), is_strict=False)
    except (ValueError, CaseError) as error:
        cause = f'the variable "{name}" cannot be filled in: {str(error).splitlines()[0]}'
        raise SetupError(cause, "Write its text in place.") from None


def _made_by_code(name: str) -> SetupError:
    fix = "Write its value in place, or make the whole prompt with a function."
    return SetupError(f'the variable "{name}" is made by code', fix)


def _file_value(name: str, reference: str, sources: Sources) -> tuple[str, str]:
    """The variable's value, and what `$file` would give."""
    if "\n" in reference.strip():
        fix = "promptfoo reads it all as one path. Give the file a variable of its own."
        raise SetupError(f'the variable "{name}" starts with file:// and has more lines', fix)
    path = sources.path(reference)
    if CODE.fullmatch(reference) and path.suffix not in (".go", ".rb"):
        fix = (
            "promptfoo runs such a file, and does not read it as text. If you mean its text, add "
            ".txt to its name. Otherwise write the value in place."
        )
        raise SetupError(f'the variable "{name}" is made by code', fix)
    if _NOT_TEXT.fullmatch(path.suffix):
        fix = 'Put an image or a PDF under the case\'s "attachments", or save its text in a file.'
        raise SetupError(f'the variable "{name}" is a {path.suffix} file', fix)
    text = sources.text(path, is_copied=False)
    if path.suffix in YAML:
        return json.dumps(sources.data(path), ensure_ascii=False, separators=(",", ":")), text
    return text.strip(), text.strip()


def _with_others(name: str, values: dict[str, Any]) -> Any:
    def other(found: re.Match[str]) -> str:
        value: Any = values
        for step in found[1].split("."):
            if not isinstance(value, dict) or step not in value or found[1] == name:
                return found[0]
            value = value[step]
        return _printed(value)

    value = values[name]
    if not isinstance(value, str) or "{{" not in value:
        return value
    size = sum(len(other(found)) for found in REFERENCE.finditer(value))
    if size > _MOST_CHARACTERS:
        raise SetupError(f'the variable "{name}" grows without end', "Remove the circle.")
    return REFERENCE.sub(other, value)


def _printed(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_printed, value))
    return "[object Object]" if isinstance(value, dict) else to_text(value)


def _is_still_a_template(text: str, values: dict[str, Any]) -> bool:
    """promptfoo leaves a text alone if it names a variable that the test lacks."""
    if is_simple(text) or is_literal(text):
        return False
    return all(name in values for name in re.findall(r"\{\{\s*([A-Za-z_]\w*)", text))
