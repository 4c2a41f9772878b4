"""What every provider that speaks HTTP shares: addresses, headers and connections."""

import functools
import os
import re
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote, urlsplit

from evalflow.errors import SetupError
from evalflow.files.validation import Text
from evalflow.providers.base import Provider

if TYPE_CHECKING:
    from evalflow.providers.network.transport import Connections, Response

_ENV = re.compile(r"\$\{(\w+)\}")
_CREDENTIAL = re.compile("auth|key|token|secret|cookie", re.IGNORECASE)


def env(name: str) -> str:
    return os.environ.get(name, "").strip()


def expand(text: str) -> str:
    """Fill in `${NAME}` from the environment."""
    for name in _ENV.findall(text):
        if not env(name):
            raise SetupError(f"{name} is not set", "Set it in the environment or in .env.")
    return expand_known(text)


def expand_known(text: str) -> str:
    return _ENV.sub(lambda match: env(match[1]), text)


def env_values(text: str) -> list[str]:
    return [env(name) for name in _ENV.findall(text)]


def check_url(url: str) -> None:
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable or not url.isprintable():
        raise SetupError("the address is not a URL", "Write it like http://127.0.0.1:8080/v1.")


def url_secrets(url: str) -> list[str]:
    """A password in the address, and whatever its query takes from the environment."""
    login = re.search(r"//[^/:@]*:([^/@]+)@", expand_known(url))
    passwords = [login[1], unquote(login[1])] if login else []
    return [*passwords, *env_values(url.partition("?")[2])]


class WebProvider(Provider):
    headers: dict[str, Text] = {}

    @functools.cached_property
    def connections(self) -> "Connections":
        from evalflow.providers.network.transport import Connections

        return Connections()

    def warm_up(self) -> None:
        _ = self.connections  # Imports httpx.

    def secrets(self) -> list[str]:
        written = [v.rpartition(" ")[2] for k, v in self.headers.items() if _CREDENTIAL.search(k)]
        expanded = [value for text in self.headers.values() for value in env_values(text)]
        return [*expanded, *(value for value in written if "${" not in value)]

    def identifying_headers(self) -> dict[str, str]:
        """A header may choose who answers. A credential may be rotated, or absent offline."""
        return {k: v if _CREDENTIAL.search(k) else expand_known(v) for k, v in self.headers.items()}

    def own_headers(self) -> dict[str, str]:
        return {name.lower(): expand(value) for name, value in self.headers.items()}

    def check_headers(self, headers: dict[str, str]) -> None:
        for name, value in headers.items():
            if not (name + value).isascii() or not (name + value).isprintable():
                cause = f'the value for the "{name}" header holds a line break or non-ASCII text'
                raise SetupError(cause, "Copy the key again, with nothing around it.")

    async def exchange(
        self, method: str, url: str, headers: dict[str, str], body: Any = None
    ) -> "Response":
        try:
            return await self.connections.send(method, url, headers, body, self.timeout)
        except TimeoutError:
            raise self.timed_out(retry=True) from None

    async def close(self) -> None:
        if "connections" in self.__dict__:
            await self.connections.close()
