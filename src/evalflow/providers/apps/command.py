"""A program in any language: the case as JSON on standard input, the reply on standard output."""

import asyncio
import contextlib
import json
import os
import shutil
import subprocess
from pathlib import Path

from pydantic import PrivateAttr

from evalflow.files import limits
from evalflow.project.checkout import Checkout
from evalflow.project.processes import end_with_children
from evalflow.project.programs import CommandLine, possible_files, program_not_found
from evalflow.providers.apps.base_command import check_redirectable
from evalflow.providers.apps.bodies import with_letters_unescaped
from evalflow.providers.apps.exporting import ExportingApplication
from evalflow.providers.apps.json_replies import calls_in_failure
from evalflow.providers.base import Request
from evalflow.providers.errors import ProviderError, after_serving, too_large
from evalflow.providers.network.errors import excerpt
from evalflow.records import Reply
from evalflow.redaction import redact


class Command(ExportingApplication, type="command"):
    command: CommandLine

    _root: Path = PrivateAttr()
    _program: str = PrivateAttr()
    _arguments: list[str] = PrivateAttr()
    _checkout: Checkout | None = PrivateAttr(None)
    _environment: dict[str, str] | None = PrivateAttr(None)

    def run_in(self, checkout: Checkout) -> None:
        """Make it the base's command. Call before `prepare`."""
        self._checkout = checkout

    def prepare(self, root: Path) -> None:
        self.check_tracing()
        name, *self._arguments = self.command
        wanted = str(root / name) if os.path.dirname(name) else name
        program = self._find_in(self._checkout, wanted) if self._checkout else shutil.which(wanted)
        if program is None:
            raise program_not_found(name)
        self._root, self._program = root, os.path.abspath(program)

    def _find_in(self, checkout: Checkout, wanted: str) -> str | None:
        self._environment = checkout.environment()
        self._arguments = [checkout.mapped_argument(word) for word in self._arguments]
        found = shutil.which(checkout.mapped(wanted), path=self._environment.get("PATH"))
        # It may be a link into the working tree, or come from a relative entry of PATH.
        program = found and shutil.which(checkout.mapped(os.path.abspath(found)))
        if program:
            check_redirectable([program, *self._arguments], checkout)
        return program

    def own_files(self) -> list[str]:
        return possible_files(self.command)

    async def send(self, request: Request) -> Reply:
        if not self.trace:
            return await self._run(request, self._environment)
        given = self._environment or os.environ
        return await self.traced(
            lambda inbox, trace: self._run(request, inbox.environment(trace, given)),
            request.case.id if request.case else None,
        )

    async def _run(self, request: Request, environment: dict[str, str] | None) -> Reply:
        pipe = subprocess.PIPE
        try:
            process = await asyncio.create_subprocess_exec(
                self._program,
                *self._arguments,
                stdin=pipe,
                stdout=pipe,
                stderr=pipe,
                cwd=self._root,
                env=environment,
                start_new_session=True,
            )
        except OSError as error:
            cause = f"{self.command[0]} could not start: {error.strerror}"
            raise ProviderError(cause, "Check the command.", fatal=True) from error
        case = json.dumps(request.case_json()).encode() + b"\n"
        steps = asyncio.gather(_read(process.stdout), _read(process.stderr), _feed(process, case))
        try:
            async with asyncio.timeout(self.timeout):
                output, errors, _ = await steps
                code = await process.wait()
        except BaseException as error:
            end_with_children(process.pid)
            steps.cancel()
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(process.wait(), 1)
            if isinstance(error, TimeoutError):
                raise self.timed_out() from None
            raise
        said = excerpt(redact(errors.decode(errors="replace"))[-300:])
        if code:
            cause = f"{self.command[0]} exited with code {code}: {said}".rstrip(": ")
            failure = after_serving(cause)
            failure.tool_calls = calls_in_failure(output.decode(errors="replace"), self.paths)
            raise failure
        if not output:
            cause = f"{self.command[0]} printed nothing on standard output: {said}".rstrip(": ")
            raise after_serving(cause, "For an empty answer, print an empty line.")
        try:
            text = output.decode("utf-8-sig").removesuffix("\n").removesuffix("\r")
        except UnicodeDecodeError:
            raise after_serving("the program's output is not UTF-8", "Print UTF-8.") from None
        return self.read_by_paths(Reply(with_letters_unescaped(text)))


async def _feed(process: asyncio.subprocess.Process, case: bytes) -> None:
    assert process.stdin is not None
    with contextlib.suppress(ConnectionError):  # It need not read its input.
        process.stdin.write(case)
        await process.stdin.drain()
    process.stdin.close()


async def _read(stream: asyncio.StreamReader | None) -> bytes:
    assert stream is not None
    data = bytearray()
    while chunk := await stream.read(65536):
        data += chunk
        if len(data) > limits.REPLY_BYTES:
            raise too_large()
    return bytes(data)
