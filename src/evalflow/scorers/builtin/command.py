"""The method that asks a program in any language."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, PrivateAttr

from evalflow.project.line_process import DEFAULT_SECONDS, LineProcess
from evalflow.project.programs import CommandLine, find_program, possible_files
from evalflow.records import Score
from evalflow.redaction import redact_reply
from evalflow.scorers.base import Scorer
from evalflow.scorers.trial import Trial
from evalflow.scorers.trial_line import trial_line

_FORMS = 'the answer must be true, false, a number from 0 to 1, or {"score": ...}'


class Program:
    """A named scorer's program. Scorers with the same command and timeout share a process."""

    section = "scorers"

    def __init__(
        self, name: str, scorer: "Command", root: Path, others: Iterable["Program"]
    ) -> None:
        self.name = name
        self.label = f'the scorer "{name}"'
        self._command, self._root = scorer.command, root
        self._timeout = scorer.timeout
        same = (o for o in others if (o._command, o._timeout) == (scorer.command, scorer.timeout))
        twin = next(same, None)
        self.process: LineProcess[Score] = (
            twin.process
            if twin
            else LineProcess(
                scorer.command, root, label=self.label, read=_score_of, timeout=scorer.timeout
            )
        )

    def own_files(self) -> list[str]:
        return possible_files(self._command)

    def prepare(self) -> None:
        """Raises `SetupError`."""
        find_program(self._command[0], self._root)


class Command(Scorer, method="command"):
    """The score that a program gives. It reads one JSON line for each trial, and prints one."""

    instant = True

    command: CommandLine
    options: Any = None
    timeout: Annotated[float, Field(gt=0, le=86_400)] = DEFAULT_SECONDS

    _program: Program = PrivateAttr()

    def late_references(self) -> tuple[str, ...]:
        return ("expected_output",)

    async def score(self, trial: Trial) -> Score:
        line = await trial_line(trial, self.options)
        score = await self._program.process.ask_async(line, self._program.label)
        score.reason = score.reason or f"{self._program.label} gave {score.score:g}"
        if score.passed and self.threshold is None:
            score.threshold = score.score  # The program has applied a threshold of its own.
        return score


def _score_of(answer: Any) -> Score:
    given = answer if isinstance(answer, dict) else {"score": answer}
    # A misspelled "passed" must not leave a high score standing.
    if unknown := sorted(given.keys() - {"score", "passed", "reason", "error"}):
        raise ValueError(f'the key "{unknown[0]}" is not "score", "passed" or "reason"')
    passed, reason = given.get("passed"), given.get("reason")
    number = given.get("score", passed)
    if not isinstance(number, int | float) or not 0 <= number <= 1:
        raise ValueError(_FORMS)
    if not isinstance(passed, bool | None):
        raise ValueError('"passed" must be true or false')
    return Score(float(number), "" if reason is None else redact_reply(str(reason)), passed)
