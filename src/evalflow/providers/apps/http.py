"""An application behind any HTTP endpoint."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import quote

from pydantic import AfterValidator

from evalflow.errors import SetupError
from evalflow.files.document import map_leaves, to_text
from evalflow.files.validation import Text
from evalflow.project import templates
from evalflow.providers.base import Request
from evalflow.providers.errors import ProviderError, after_serving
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


class HttpEndpoint(WebProvider, type="http"):
    url: Text
    method: Literal["POST", "PUT", "GET"] = "POST"
    body: Annotated[Any, AfterValidator(_body_template)] = None
    output: Text = ""

    def secrets(self) -> list[str]:
        return [*url_secrets(self.url), *env_values(json.dumps(self.body)), *super().secrets()]

    def prepare(self, root: Path) -> None:
        address = expand(self.url)
        check_url(address)
        if "{{" in address.partition("//")[2].partition("/")[0]:
            raise SetupError(
                "the url's host comes from the case", "Use references in its path only."
            )
        map_leaves(self.body, expand, str)
        self.check_headers(self.own_headers())

    def check_case(self, case: Case) -> None:
        try:
            self._fill(Request([], case=case), lambda text: text)
        except templates.Missing as missing:
            cause = f"the http request uses {{{{{missing.name}}}}}, which this case lacks"
            raise SetupError(cause, missing.fix) from None

    def _fill(self, request: Request, with_environment: Callable[[str], str]) -> tuple[str, Any]:
        offered = request.case_json()

        def data(name: str) -> Any:
            assert request.case is not None
            return offered[name] if name in offered else templates.case_data(request.case, name)

        def text(name: str) -> str:
            value = request.case.context_text if name == "context" and request.case else data(name)
            return "" if value is None else to_text(value)

        def fill(template: str) -> Any:
            # A string that is one reference keeps the value's type: a list stays a list.
            if templates.references(template) and re.fullmatch(r"\{\{[^{}]*\}\}", template):
                return data(templates.references(template)[0])
            return templates.render(with_environment(template), text)

        url = templates.render(with_environment(self.url), lambda name: quote(text(name), safe=""))
        if self.body is None:
            return url, None if self.method == "GET" else offered
        return url, map_leaves(self.body, fill, str)

    async def send(self, request: Request) -> Reply:
        url, body = self._fill(request, expand)
        response = await self.exchange(self.method, url, self.own_headers(), body)
        status = response.status
        if status >= 300:
            wrong_setup = status in (401, 403, 405, 407) or status < 400
            fatal = wrong_setup or (status == 404 and "{{" not in self.url)
            error = ProviderError(
                f"HTTP {status}: {excerpt(response.text)}",
                "Check `url`, `method` and `headers`." if fatal else "",
                retry=is_transient(status, response.headers),
                fatal=fatal,
            )
            error.status, error.wait = status, retry_after(response.headers)
            raise error
        if not self.output:
            return Reply(response.text)
        try:
            value = templates.follow(response.json(), self.output)
        except templates.Missing:
            value = None
        if value is None:
            cause = f'the response has nothing at "{self.output}": {excerpt(response.text)}'
            raise after_serving(cause, "Check the provider's `output` path.")
        return Reply(to_text(value))
