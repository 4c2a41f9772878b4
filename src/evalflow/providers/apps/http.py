"""An application behind any HTTP endpoint."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal
from urllib.parse import quote

from pydantic import AfterValidator

from evalflow.errors import SetupError
from evalflow.files.document import map_leaves, to_text
from evalflow.files.validation import Text
from evalflow.project import templates
from evalflow.providers.apps.exporting import ExportingApplication
from evalflow.providers.apps.http_replies import reply_in
from evalflow.providers.apps.json_replies import calls_in_failure
from evalflow.providers.base import Request
from evalflow.providers.errors import ProviderError
from evalflow.providers.network.errors import excerpt, is_transient, retry_after
from evalflow.providers.network.web_provider import (
    WebProvider,
    check_url,
    env_values,
    expand,
    url_secrets,
)
from evalflow.records import Case, Reply


def _body_template(body: Any) -> Any:
    """JSON text is parsed before values go in, so no value can break out of its string."""
    if isinstance(body, str) and not re.fullmatch(r"\{\{[^{}]*\}\}", body):
        try:
            body = json.loads(body)
        except ValueError:
            raise ValueError(
                'is not JSON\nWrite it as a mapping: {question: "{{input}}"}.'
            ) from None
    map_leaves(body, templates.check_template, str)
    return body


class HttpEndpoint(ExportingApplication, WebProvider, type="http"):
    # A server is started before the run, so it needs a known port. This is OTLP's own.
    default_trace_port: ClassVar[int] = 4318
    outlives_calls: ClassVar[bool] = True

    url: Text
    method: Literal["POST", "PUT", "GET"] = "POST"
    body: Annotated[Any, AfterValidator(_body_template)] = None

    def secrets(self) -> list[str]:
        return [*url_secrets(self.url), *env_values(json.dumps(self.body)), *super().secrets()]

    def prepare(self, root: Path) -> None:
        self.check_tracing()
        address = expand(self.url)
        check_url(address)
        if "{{" in address.partition("//")[2].partition("/")[0]:
            raise SetupError(
                "the url's host comes from the case", "Use references in its path only."
            )
        map_leaves(self.body, expand, str)
        for name, value in self.headers.items():
            try:
                templates.check_template(value)
            except ValueError as error:
                cause, _, fix = str(error).partition("\n")
                raise SetupError(f'the "{name}" header {cause}', fix) from None
        self.check_headers(self.own_headers())

    def check_case(self, case: Case) -> None:
        super().check_case(case)
        try:
            _, headers, _ = self._fill(Request([], case=case), lambda text: text)
        except templates.Missing as missing:
            cause = f"the http request uses {{{{{missing.name}}}}}, which this case lacks"
            raise SetupError(cause, missing.fix) from None
        for name, value in headers.items():
            if not value.isascii() or not value.isprintable():
                cause = f'the "{name}" header would hold a line break or non-ASCII text'
                raise SetupError(cause, "Send that value in the `body`.")

    def check_only_vars(self, case: Case, *, has_prompt: bool) -> None:
        used = templates.references(json.dumps([self.url, self.body, self.headers]))
        if "input" in used and "input" not in case.vars:
            cause = "the http request uses {{input}}, and this case has only vars"
            raise SetupError(cause, 'Use its vars by name, or give the case an "input".')
        names = {name.removeprefix("vars.").partition(".")[0] for name in used}
        if names.isdisjoint(case.vars):
            super().check_only_vars(case, has_prompt=has_prompt)

    def unsent_part(self, case: Case) -> tuple[str, str] | None:
        if case.is_conversation and not self.is_told("messages"):
            return "the http request holds only the last turn", 'Put "{{messages}}" in its `body`.'
        return None

    def is_told(self, name: str) -> bool:
        if self.body is None and self.method != "GET":
            return True
        return name in templates.references(json.dumps([self.url, self.body, self.headers]))

    def how_to_tell(self, name: str) -> str:
        return f'Put "{{{{{name}}}}}" in the provider\'s `body`.'

    def _fill(
        self, request: Request, with_environment: Callable[[str], str]
    ) -> tuple[str, dict[str, str], Any]:
        offered, extras = request.case_json(), request.extras()

        def data(name: str) -> Any:
            assert request.case is not None
            if not request.case.input and name in request.case.vars:
                return templates.case_data(request.case, name)
            if name in offered:
                return offered[name]
            if name in extras and name not in request.case.vars:
                return extras[name]
            return templates.case_data(request.case, name)

        def text(name: str) -> str:
            assert request.case is not None
            value = templates.case_data(request.case, name) if name == "context" else data(name)
            return "" if value is None else to_text(value)

        def fill(template: str) -> Any:
            # A string that is one reference keeps the value's type: a list stays a list.
            if templates.references(template) and re.fullmatch(r"\{\{[^{}]*\}\}", template):
                return data(templates.references(template)[0])
            return templates.render(with_environment(template), text)

        url = templates.render(with_environment(self.url), lambda name: quote(text(name), safe=""))
        headers = {
            name.lower(): templates.render(with_environment(value), text).strip()
            for name, value in self.headers.items()
        }
        if self.body is None:
            return url, headers, None if self.method == "GET" else offered
        return url, headers, map_leaves(self.body, fill, str)

    async def send(self, request: Request) -> Reply:
        url, headers, body = self._fill(request, expand)
        if not self.trace:
            return await self._ask(url, headers, body)
        return await self.traced(
            lambda _, trace: self._ask(url, headers | {"traceparent": trace.traceparent}, body),
            request.case.id if request.case else None,
        )

    async def _ask(self, url: str, headers: dict[str, str], body: Any) -> Reply:
        response = await self.exchange(self.method, url, headers, body)
        status = response.status
        if status >= 300:
            wrong_setup = status in (401, 403, 405, 407) or status < 400
            fatal = wrong_setup or (status == 404 and "{{" not in self.url)
            said = response.headers.get("location") if status < 400 else None
            error = ProviderError(
                f"HTTP {status}: {excerpt(f'it redirects to {said}' if said else response.text)}",
                "Check `url`, `method` and `headers`." if fatal else "",
                retry=is_transient(status, response.headers),
                fatal=fatal,
            )
            error.status, error.wait = status, retry_after(response.headers)
            error.tool_calls = calls_in_failure(response.text, self.paths)
            raise error
        return reply_in(response, self.paths)
