"""Prompts made by a function or a command. Each case's is made before the first call."""

import dataclasses
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from evalflow.errors import CaseError, RunStopped, SetupError
from evalflow.files.text import read_bytes
from evalflow.hashing import digest
from evalflow.project.chat_messages import checked_messages
from evalflow.project.checkout import Checkout
from evalflow.project.config import PromptMaker
from evalflow.project.filling import Filled, MadePrompt
from evalflow.project.jinja.made import filled_in
from evalflow.project.line_process import LineProcess
from evalflow.project.loading import Project
from evalflow.project.programs import find_program, possible_files
from evalflow.records import Case

# Other files that a command names may hold secrets, so they are hashed and not shown.
_SOURCE_SUFFIXES = (".py", ".js", ".mjs", ".cjs", ".ts", ".rb", ".sh")
_START_WORKER = (
    "import json, sys; sys.path[:] = json.loads(sys.argv.pop()); "
    "from evalflow.project.prompt_worker import main; main(sys.argv[1])"
)
# A program that fails on every case may take its whole time limit on each.
_FAILURES_AT_THE_START = 5


def made_prompt(project: Project, name: str, checkout: Checkout | None = None) -> MadePrompt:
    """Nothing is run until its `make` is called. Raises `SetupError`."""
    maker, root = project.config.prompts.made_by[name], project.root
    place = project.document.place("prompts", "made_by", name)
    words = maker.command or [str(maker.function)]
    files = _files(root, words)
    try:
        command = _command(maker, root, checkout)
    except SetupError as error:
        raise SetupError(error.problems[0].cause, error.problems[0].fix, place) from None
    shown = [f"[{n}]\n{text}" for n, text in files.items() if n.endswith(_SOURCE_SUFFIXES)]

    def make(cases: Sequence[Case], provider: str, model: str | None) -> MadePrompt:
        process = LineProcess(
            command,
            root,
            label=f'the prompt "{name}"',
            read=_read,
            timeout=maker.timeout,
            # Referring to the checkout here also keeps its folder from being removed.
            environment=checkout.environment() if checkout else None,
        )
        try:
            made = _made(process, cases, provider, model, is_template=bool(maker.engine))
            return dataclasses.replace(prompt, made=made)
        except RunStopped as error:
            raise SetupError(error.problems[0].cause, error.problems[0].fix, place) from None

    text = "\n".join([f"made by {' '.join(words)}", *shown])
    parts = [words, files, *([maker.engine] if maker.engine else [])]
    prompt = MadePrompt(name, 1, digest(parts, 12), text, engine="code", make=make)
    return prompt


def _files(root: Path, words: list[str]) -> dict[str, str]:
    """The text of each file that is named, as in `x.mjs`, `x.py:fn` or `package.module:fn`."""
    stems = [word.rpartition(":")[0] for word in possible_files(words) if ":" in word]
    names = [*possible_files(words), *stems, *(f"{s.replace('.', '/')}.py" for s in stems)]
    return {
        name: read_bytes(root / name).decode(errors="replace").replace("\r\n", "\n")
        for name in names
        if os.path.isfile(root / name)
    }


def _command(maker: PromptMaker, root: Path, checkout: Checkout | None) -> list[str]:
    if maker.command is None:
        # In a process of its own, so that the base's modules and today's never mix.
        folders = [os.path.abspath(entry) for entry in sys.path]
        path = json.dumps([checkout.mapped(f) for f in folders] if checkout else folders)
        function = checkout.mapped(str(maker.function)) if checkout else str(maker.function)
        return [sys.executable, "-c", _START_WORKER, function, path]
    words = [checkout.mapped_argument(word) if checkout else word for word in maker.command]
    program = find_program(words[0], root)
    return [checkout.mapped(program) if checkout else program, *words[1:]]


def _read(line: Any) -> Filled:
    prompt = line.get("prompt") if isinstance(line, dict) else None
    if isinstance(prompt, str):
        return prompt
    if not isinstance(prompt, list):
        raise ValueError("the prompt must be text or a list of messages")
    try:
        return checked_messages(prompt)
    except ValueError as error:
        raise ValueError("the prompt " + str(error).replace("\n", ". ")) from None


def _made(
    process: LineProcess[Filled],
    cases: Sequence[Case],
    provider: str,
    model: str | None,
    *,
    is_template: bool,
) -> dict[str, Filled | CaseError]:
    made: dict[str, Filled | CaseError] = {}
    failures = 0
    try:
        for case in cases:
            told = {"id": case.id, "input": case.input_text, "context": case.context}
            try:
                answer = process.ask(
                    told | {"vars": case.vars, "provider": provider, "model": model}
                )
                made[case.id] = filled_in(answer, case) if is_template else answer
                failures = 0
            except CaseError as error:
                made[case.id], failures = error, failures + 1
                if failures == len(made) == _FAILURES_AT_THE_START:
                    raise RunStopped(error.problems[0].cause, error.problems[0].fix) from None
        process.finish()
    finally:
        process.kill()
    return made
