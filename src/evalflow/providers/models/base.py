"""A language model behind an HTTP API. Subclasses build requests and read replies; no I/O."""

import functools
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

from evalflow.errors import SetupError
from evalflow.files.validation import Text
from evalflow.providers.base import Request
from evalflow.providers.errors import ProviderError, after_serving
from evalflow.providers.models.history import attached_parts, attachment_of, image_link, steps_of
from evalflow.providers.models.tool_replies import unsupported
from evalflow.providers.network.errors import Blocked, classify, error_in, excerpt
from evalflow.providers.network.web_provider import (
    WebProvider,
    check_url,
    env,
    expand,
    expand_known,
    url_secrets,
)
from evalflow.records import Case, Message, Reply
from evalflow.records.message import message_text

_TURN_ROLES = ("user", "assistant", "tool")
_SHAPE_ERRORS = (AttributeError, IndexError, KeyError, TypeError, ValueError)


class ModelApi(WebProvider):
    is_model = True
    default_url: ClassVar[str] = ""
    url_variable: ClassVar[str] = ""
    key_variables: ClassVar[tuple[str, ...]] = ()
    embeds: ClassVar[bool] = True
    takes_image_links: ClassVar[bool] = True
    refused_media_types: ClassVar[tuple[str, ...]] = ()

    base_url: Text | None = None
    api_key_env: Text | None = None

    def build(self, request: Request) -> tuple[str, dict[str, Any]]:
        """The URL and the body for a request."""
        raise NotImplementedError

    def read(self, body: Any, request: Request) -> Reply:
        raise NotImplementedError

    async def check(self, model: str) -> str:
        """Test the key and the model without generating. Returns a remark, if there is one."""
        raise NotImplementedError

    async def embed(self, model: str, texts: list[str]) -> list[list[float]]:
        raise NotImplementedError

    def auth_headers(self, variable: str, key: str) -> dict[str, str]:
        return {"authorization": f"Bearer {key}"} if key else {}

    def url_from_environment(self) -> str:
        return env(self.url_variable)

    @functools.cached_property
    def address(self) -> str:
        own = expand_known(self.base_url or "")
        return own or self.url_from_environment() or self.default_url

    @functools.cached_property
    def base(self) -> str:
        """The address without its query, ready for a path."""
        return self.address.partition("?")[0].rstrip("/")

    def with_query(self, url: str) -> str:
        """Add the address's query, except for the names that `url` already sets."""
        query = self.address.partition("?")[2]
        if not query:
            return url
        path, _, own = url.partition("?")
        taken = {pair.partition("=")[0] for pair in own.split("&")}
        pairs = [pair for pair in query.split("&") if pair.partition("=")[0] not in taken]
        return f"{path}?{'&'.join(filter(None, [*pairs, own]))}"

    @functools.cached_property
    def all_headers(self) -> dict[str, str]:
        return {**self.auth_headers(*self.key()), **self.own_headers()}

    @classmethod
    def default_key_variable(cls) -> str:
        return next(name for name in reversed(cls.key_variables) if name.endswith("_KEY"))

    def key_names(self) -> tuple[str, ...]:
        if self.api_key_env is not None:
            return (self.api_key_env,) if self.api_key_env else ()
        # The vendor's key must not travel to an address that the config chose.
        return () if self.base_url else self.key_variables

    def key_is_needed(self) -> bool:
        """A server reached through the environment's base URL may well take no key."""
        return self.api_key_env is not None or self.base == self.default_url

    def key(self) -> tuple[str, str]:
        return next(((name, env(name)) for name in self.key_names() if env(name)), ("", ""))

    def secrets(self) -> list[str]:
        keys = [env(name) for name in (*self.key_names(), *self.key_variables)]
        return [*keys, *url_secrets(self.base_url or self.address), *super().secrets()]

    def identity(self) -> Any:
        return [re.sub(r"//[^/@]*@", "//", self.address.rstrip("/")), self.identifying_headers()]

    def prepare(self, root: Path) -> None:
        expand(self.base_url or "")
        if not self.base:
            raise SetupError("it has no address", f"Set `base_url`, or {self.url_variable}.")
        check_url(self.address)
        self._refuse_references()
        names = self.key_names()
        if names and self.key_is_needed() and not self.key()[1]:
            if not re.fullmatch(r"[A-Za-z_]\w{0,30}|[A-Z_][A-Z0-9_]*", names[0]):
                fix = "Put the key in .env, and write the variable's name here."
                raise SetupError("`api_key_env` is not the name of a variable", fix)
            fix = 'Set it in the environment or in .env. If no key is needed, set api_key_env: "".'
            raise SetupError(f"{self.api_key_env or self.default_key_variable()} is not set", fix)
        self.check_headers(self.all_headers)

    def _refuse_references(self) -> None:
        """A model's replies are cached by the request, so nothing else may vary with the case."""
        texts = {f'the "{name}" header': value for name, value in self.headers.items()}
        texts["`base_url`"] = self.base_url or ""
        for where, text in texts.items():
            if "{{" in text:
                raise SetupError(
                    f"{where} holds a {{{{reference}}}}, which is not filled in for a model",
                    "Write ${NAME} for a value from the environment. "
                    "For a value from each case, use a provider of the type http.",
                )

    def check_case(self, case: Case) -> None:
        try:
            for attachment in case.attachments:
                self._check_attachment(attachment.media_type, f'"{attachment.path}"')
            if isinstance(case.input, list):
                steps_of(case.input)
        except ProviderError as error:
            raise SetupError.of(error.problems) from None

    def check_messages(self, messages: list[Message]) -> None:
        try:
            steps_of(messages)
            for part in attached_parts(messages):
                self._check_part(part)
        except ProviderError as error:
            raise SetupError.of(error.problems) from None

    def _check_part(self, part: dict[str, Any]) -> None:
        if not image_link(part):
            self._check_attachment(attachment_of(part)[0], "an attachment")
        elif not self.takes_image_links:
            cause = f"a provider of the type {self.type} cannot take an image by its URL"
            raise ProviderError(cause, 'Use a data: URL, or the case\'s "attachments".')

    def _check_attachment(self, media_type: str, name: str) -> None:
        if media_type in self.refused_media_types:
            kind = media_type.partition("/")[2].upper()
            cause = f"{name} is a {kind}, which a provider of the type {self.type} cannot take"
            raise ProviderError(cause, "Convert it to PNG or JPEG, or use another provider.")

    def named_params(self, request: Request) -> Mapping[str, Any]:
        """The user's parameters, under the names by which an error may mention them."""
        return request.params

    async def send(self, request: Request) -> Reply:
        for part in attached_parts(request.messages):
            self._check_part(part)
        try:
            body = await self.call("POST", *self.build(request), params=self.named_params(request))
        except Blocked as block:
            return Reply(block.said, finish="blocked")
        except ProviderError as error:
            if clearer := unsupported(error, request):
                raise clearer from None
            raise
        try:
            reply = self.read(body, request)
            if not isinstance(reply.text, str):
                raise TypeError
        except _SHAPE_ERRORS:
            cause = f"the reply is not in {self.type}'s format: {excerpt(str(body))}"
            raise after_serving(cause, "Check `type` and `base_url`.", retry=True) from None
        return reply

    async def call(
        self, method: str, url: str, body: Any = None, params: Mapping[str, Any] | None = None
    ) -> Any:
        response = await self.exchange(method, self.with_query(url), self.all_headers, body)
        data = response.json()
        if response.status < 300 and data is None:
            raise after_serving(f"the reply is not JSON: {excerpt(response.text)}", retry=True)
        if response.status < 300 and not error_in(data):
            return data
        error = self.error_for(response.status, response.headers, data, response.text, params or {})
        if response.status < 300 and not error.fatal:
            error.served = Reply("")
        if error.status in (401, 403):
            variable = self.key()[0]
            fix = (
                f"Check {variable}." if variable else "No key was sent; name one in `api_key_env`."
            )
            error = ProviderError(error.problems[0].cause, fix, fatal=True)
        raise error

    def error_for(
        self,
        status: int,
        headers: Mapping[str, str],
        body: Any,
        text: str,
        params: Mapping[str, Any],
    ) -> ProviderError:
        return classify(status, headers, body, text, params)


def split_system(messages: list[Message]) -> tuple[str, list[Message]]:
    """For APIs that take the system prompt apart from the turns."""
    system = [message_text(m) for m in messages if m["role"] in ("system", "developer")]
    return "\n\n".join(system), [m for m in messages if m["role"] in _TURN_ROLES]


def renamed(params: Mapping[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    """Parameters under an API's own names. `stop` is always a list."""
    return {
        names.get(key, key): [value] if key == "stop" and isinstance(value, str) else value
        for key, value in params.items()
    }


def whole(value: Any) -> int | None:
    """A token count, if the server sent a sensible one."""
    return int(value) if isinstance(value, int | float) and 0 <= value < 1e12 else None


def token_choices(tokens: Any) -> list[tuple[str, dict[str, float]]] | None:
    """Log-probabilities in OpenAI's shape, which Ollama shares."""
    return [
        (t["token"], {o["token"]: float(o["logprob"]) for o in _with_itself(t)})
        for t in tokens or []
    ] or None


def _with_itself(token: dict[str, Any]) -> list[dict[str, Any]]:
    """Under a grammar, the token that was chosen need not be among the likeliest."""
    options = [token, *(token.get("top_logprobs") or [])]
    return [option for option in options if option.get("logprob") is not None]
