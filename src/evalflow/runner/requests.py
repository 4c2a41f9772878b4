"""What the system under test is sent for a case, and for each later turn of a conversation."""

import base64
import dataclasses
import uuid
from dataclasses import dataclass
from pathlib import Path, PurePath

from evalflow.datasets.attachments import attachment_bytes
from evalflow.project.config import EvalSection
from evalflow.project.filling import build_messages, fill, filled_text, later_turn
from evalflow.providers.base import Request
from evalflow.providers.configured import Endpoint
from evalflow.records import Case, Message, PromptUsed


@dataclass(frozen=True)
class System:
    """One side of a run: the system under test, or the base."""

    target: Endpoint
    prompt: PromptUsed | None
    settings: EvalSection
    # The dataset's folder, from which attachments are named.
    folder: Path

    def first_request(self, case: Case) -> Request:
        """Raises `CaseError`."""
        target = self.target
        request = Request(build_messages(case, self.prompt), target.model, target.params)
        request.tools = (self.settings.tools if case.tools is None else case.tools) or []
        files = self._files(case) if case.attachments else []
        if files:
            _attach(request.messages, files)
        if not target.provider.is_model:
            # An application must not see what is expected.
            request.case = Case(case.id, case.input, context=case.context, vars=case.vars)
            request.prompt = self._filled_prompt(case)
            request.attachments = files
            request.turn = 1 if case.has_turns else None
        return request

    def next_request(
        self, before: Request, case: Case, answer: list[Message], said: str
    ) -> Request:
        """The request of the turn after `before`, which was answered with these messages."""
        now = Case(case.id, said, context=case.context, vars=case.vars)
        content = later_turn(self.prompt, now)
        messages = [*before.messages, *answer, {"role": "user", "content": content}]
        request = dataclasses.replace(before, messages=messages)
        if before.turn:
            request.case, request.prompt = now, self._filled_prompt(now)
            request.turn = before.turn + 1
        return request

    def _filled_prompt(self, case: Case) -> str | None:
        return filled_text(fill(self.prompt, case)) if self.prompt else None

    def _files(self, case: Case) -> list[dict[str, str]]:
        return [
            {
                "name": PurePath(attachment.path).name,
                "media_type": attachment.media_type,
                "data": base64.b64encode(attachment_bytes(attachment, self.folder)).decode(),
            }
            for attachment in case.attachments
        ]


def new_conversation_id() -> str:
    return str(uuid.uuid4())


def _attach(messages: list[Message], files: list[dict[str, str]]) -> None:
    """To the last thing that the user says."""
    asked = next((m for m in reversed(messages) if m["role"] == "user"), None)
    if asked is None:
        messages.append(asked := {"role": "user", "content": ""})
    parts = asked["content"] or []
    if isinstance(parts, str):
        parts = [{"type": "text", "text": parts}]
    asked["content"] = [*parts, *map(_part, files)]


def _part(file: dict[str, str]) -> dict[str, object]:
    url = f"data:{file['media_type']};base64,{file['data']}"
    if file["media_type"].startswith("image/"):
        return {"type": "image_url", "image_url": {"url": url}}
    return {"type": "file", "file": {"filename": file["name"], "file_data": url}}
