"""The transforms of evalflow.yaml: a function or a program that rewrites an output for scoring."""

import dataclasses
import inspect
import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, cast

from evalflow.concurrency import call_user_code
from evalflow.errors import CaseError, EvalflowError, SetupError, describe
from evalflow.project.config import TransformSection
from evalflow.project.line_process import LineProcess
from evalflow.project.programs import find_program, possible_files
from evalflow.project.user_code import import_user_module
from evalflow.records import Case, Reply
from evalflow.records.rival import Rival
from evalflow.redaction import encodable
from evalflow.scorers.trial import Services, Trial
from evalflow.scorers.trial_line import KEYS, JsonText, trial_line


class Transform:
    """Nothing is imported or started until it is prepared or used."""

    section = "transforms"

    def __init__(self, name: str, section: TransformSection, root: Path) -> None:
        self.name = name
        self.label = f'the transform "{name}"'
        self._section, self._root = section, root
        self._function: Callable[..., Any] | None = None
        self._wanted: list[str] = []
        self._process = section.command and LineProcess(
            section.command, root, label=self.label, read=_output_of, timeout=section.timeout
        )

    def definition(self) -> Any:
        return self._section.function or self._section.command

    def own_files(self) -> list[str]:
        if self._section.function:
            return [self._section.function.rpartition(":")[0]]
        return possible_files(self._section.command or ())

    def prepare(self) -> None:
        """Raises `SetupError`."""
        if self._section.command:
            find_program(self._section.command[0], self._root)
        elif self._function is None:
            module, _, name = str(self._section.function).rpartition(":")
            function = getattr(import_user_module(self._root, module), name, None)
            if not callable(function):
                raise SetupError(f'{module} has no function "{name}"', "Check the name.")
            self._wanted = _named_parameters(function)
            self._function = function

    async def apply(self, case: Case, reply: Reply, services: Services) -> Reply:
        """The reply with its text transformed. Raises `CaseError`."""
        trial = Trial(case, reply, reply.text, next(iter(case.references), ""), services)
        if self._process:
            value = await self._process.ask_async(await trial_line(trial))
        else:
            value = await self._call(trial)
        # Every check for what must be absent would pass on an output that was lost here.
        if value is None or (isinstance(value, str) and not value.strip() and reply.text.strip()):
            raise CaseError(f"{self.label} gave nothing", "Return the text or the value to score.")
        return dataclasses.replace(reply, text=self._as_text(value))

    async def _call(self, trial: Trial) -> Any:
        self.prepare()
        assert self._function is not None
        line = await trial_line(trial) if self._wanted else {}
        try:
            return await call_user_code(
                self._function, trial.output, **{key: line[key] for key in self._wanted}
            )
        except EvalflowError:
            raise
        except Exception as error:
            cause = f"{self.label} raised {describe(error)}"
            raise CaseError(cause, "Run with --debug for the traceback.") from error

    def _as_text(self, value: Any) -> str:
        if isinstance(value, str):
            return encodable(value)
        try:
            text = json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
        except (TypeError, ValueError, RecursionError) as error:
            cause = f"{self.label} gave a value that is not JSON: {error}"
            raise CaseError(cause, "Return text, a number, a bool, a list or a dict.") from None
        return JsonText(encodable(text))


class TransformedReplies:
    """One reply under each method's transforms. A transform that methods share runs once."""

    def __init__(self, case: Case, reply: Reply, services: Services) -> None:
        self._case, self._services = case, services
        self._known: dict[tuple[Transform, ...], Reply] = {(): reply}

    async def under(self, transforms: tuple[Transform, ...]) -> Reply:
        if transforms not in self._known:
            before = await self.under(transforms[:-1])
            self._known[transforms] = await transforms[-1].apply(self._case, before, self._services)
        return self._known[transforms]

    def services_under(self, transforms: tuple[Transform, ...]) -> Services:
        reply = self._known[()]
        return cast(Services, _TransformingServices(self._services, transforms, self._case, reply))


@dataclasses.dataclass
class _TransformingServices:
    """What `consistency` and `pairwise` compare a reply with is transformed like the reply."""

    services: Services
    transforms: Sequence[Transform]
    case: Case
    reply: Reply

    async def other_outputs(self, number: int) -> list[str]:
        return [await self._transformed(text) for text in await self.services.other_outputs(number)]

    async def rival(self) -> Rival | None:
        rival = await self.services.rival()
        if rival is None or rival.text is None:
            return rival
        return rival._replace(text=await self._transformed(rival.text))

    async def _transformed(self, text: str) -> str:
        reply = dataclasses.replace(self.reply, text=text)
        for transform in self.transforms:
            reply = await transform.apply(self.case, reply, self.services)
        return reply.text

    def __getattr__(self, name: str) -> Any:
        return getattr(self.services, name)


def _output_of(answer: Any) -> Any:
    if not isinstance(answer, dict) or not (answer.keys() <= {"output", "error"}):
        raise ValueError('the answer must be {"output": ...} or {"error": "..."}')
    return answer.get("output")


def _named_parameters(function: Callable[..., Any]) -> list[str]:
    """The keys of a trial that the function asks for, after the output."""
    try:
        signature = inspect.signature(function)
    except ValueError:  # Some built-in functions have none.
        return []
    wanted = [name for name in list(signature.parameters)[1:] if name in KEYS.split()]
    try:
        signature.bind("", **dict.fromkeys(wanted))
    except TypeError as error:
        fix = f"It takes the output, and then any of: {', '.join(KEYS.split())}."
        raise SetupError(f"its function cannot be called: {error}", fix) from None
    return wanted
