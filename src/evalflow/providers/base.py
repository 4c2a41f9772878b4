"""What a provider is: options as fields, and one method from a request to a reply."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import KW_ONLY, asdict, dataclass, field
from pathlib import Path
from typing import Annotated, Any, ClassVar, TypeVar, overload

from pydantic import Field

from evalflow.concurrency import call_user_code, in_thread
from evalflow.errors import EvalflowError, describe
from evalflow.files.validation import Strict, Text
from evalflow.project.config import Params, Section
from evalflow.project.registry import Registry, class_from_function
from evalflow.providers.calling import TimedCall, is_async
from evalflow.providers.errors import ProviderError, after_serving
from evalflow.records import Case, Message, Reply, Tool

PROVIDERS: Registry[type["Provider"]] = Registry(
    "provider",
    {
        "openai": "evalflow.providers.models.openai",
        "azure": "evalflow.providers.models.openai",
        "groq": "evalflow.providers.models.openai",
        "openrouter": "evalflow.providers.models.openai",
        "anthropic": "evalflow.providers.models.anthropic",
        "gemini": "evalflow.providers.models.gemini",
        "ollama": "evalflow.providers.models.ollama",
        "python": "evalflow.providers.apps.python.provider",
        "recorded": "evalflow.providers.apps.recorded",
        "command": "evalflow.providers.apps.command",
        "http": "evalflow.providers.apps.http",
    },
)


@dataclass(slots=True)
class Request:
    """One call, as a provider gets it.

    Messages have the shape of OpenAI's chat completions: each has a "role" and a "content", which
    is a string for text. `tools` are those that the case offers. `schema` and `logprobs` are set
    only for a judge's call, and a provider may ignore them.

    Example:
        >>> request = evalflow.Request([{"role": "user", "content": "Hello"}], model="small")
        >>> request.messages[-1]["content"]
        'Hello'
    """

    messages: list[Message]
    model: str | None = None
    params: dict[str, Any] = field(default_factory=dict)
    # For applications: the case without its expected output, and the rendered prompt.
    case: Case | None = None
    prompt: str | None = None
    schema: dict[str, Any] | None = None
    logprobs: bool = False
    _: KW_ONLY
    tools: list[Tool] = field(default_factory=list)
    # For applications: the "name", "media_type" and base64 "data" of each file in the messages.
    attachments: list[dict[str, str]] = field(default_factory=list)
    # For applications: the same for all turns of one draw, and new for each draw.
    conversation_id: str | None = None
    # In a conversation, the turn's number, from 1.
    turn: int | None = None

    def case_json(self) -> dict[str, Any]:
        """What an application is told. Each of the `extras` is there only if the case uses it."""
        assert self.case is not None
        told = {
            "id": self.case.id,
            "input": self.case.input_text,
            "context": self.case.context,
            "vars": self.case.vars,
            "messages": self.messages,
            "prompt": self.prompt,
            "model": self.model,
            "params": self.params,
        }
        used = ["conversation_id", "turn"] if self.turn else []
        used += [name for name in ("tools", "attachments") if getattr(self, name)]
        return told | {name: value for name, value in self.extras().items() if name in used}

    def extras(self) -> dict[str, Any]:
        """What an application can ask for by name, whatever the case is."""
        return {
            "conversation_id": self.conversation_id,
            "turn": self.turn or 1,
            "tools": [{k: v for k, v in asdict(t).items() if v is not None} for t in self.tools],
            "attachments": self.attachments,
        }


Usd = Annotated[float, Field(ge=0)]


class Price(Strict):
    """US dollars for a million tokens, and for a call."""

    input: Usd = 0.0
    output: Usd = 0.0
    cached_input: Usd | None = None
    cache_write: Usd | None = None
    per_call: Usd = 0.0


class Provider(Section):
    """Base of every provider. Subclass it with `type="name"` and write `complete`.

    Fields are the provider's options in evalflow.yaml. Set `is_model = True` for a language model:
    its replies are then cached, and it can judge.

    Example:
        >>> class Canned(evalflow.Provider, type="canned"):
        ...     text: str = "I do not know."
        ...
        ...     def complete(self, request):
        ...         return self.text
        >>> evalflow.evaluate(provider="canned", no_baseline=True).results[0].shown.output
        'I do not know.'
    """

    type: ClassVar[str] = ""
    # A language model can judge, and its replies are cached. Anything else is an application,
    # whose code may have changed since the last run.
    is_model: ClassVar[bool] = False
    # Whether asking again can give another reply.
    varies: ClassVar[bool] = True
    # The model to use when neither `default_model` nor --model names one.
    usual_model: ClassVar[str | None] = None
    price_list: ClassVar[str | None] = None

    default_model: Text | None = None
    params: Params = {}
    timeout: Annotated[float, Field(gt=0)] = 120
    max_retries: Annotated[int, Field(ge=0)] = 4
    requests_per_minute: Annotated[float, Field(gt=0)] | None = None
    price: Price | None = None

    def __init_subclass__(cls, type: str = "", **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if type:
            cls.type = type
            PROVIDERS.add(type, cls)

    def complete(self, request: Request) -> Reply | str | Any | Awaitable[Any]:
        """Return a `Reply`, text or JSON-able data, or yield pieces of text. May be async."""
        raise NotImplementedError

    def prepare(self, root: Path) -> None:
        """Raise `SetupError` for what is wrong before any call. `root` is the project's folder."""

    def secrets(self) -> list[str]:
        """Values that must never be stored or shown."""
        return []

    def identity(self) -> Any:
        """JSON-able data that decides replies besides the request. Part of the cache's key."""
        return self.model_dump(mode="json", exclude=set(Provider.model_fields))

    def own_files(self) -> list[str]:
        """Paths, from the project's folder, that may be the application's own code."""
        return []

    def check_case(self, case: Case) -> None:
        """Raise `SetupError` for a case that cannot be sent."""

    def check_only_vars(self, case: Case, *, has_prompt: bool) -> None:
        """Raise `SetupError` if nothing of a case that has no input would reach the provider."""

    def check_messages(self, messages: list[Message]) -> None:
        """Raise `SetupError` for a prompt's messages that a model cannot be sent."""

    def unsent_part(self, case: Case) -> tuple[str, str] | None:
        """The cause and the fix of a warning, if part of the case would not reach the provider."""
        return None

    async def send(self, request: Request) -> Reply:
        """One attempt. Raises `ProviderError`."""
        return await self._reply_from(self.complete, request)

    async def _reply_from(
        self, function: Callable[..., Any], /, *args: Any, **kwargs: Any
    ) -> Reply:
        """Call the user's function in this process."""
        timed = TimedCall(self.describe())

        async def finished() -> Any:
            if is_async(function):
                value = timed.call(function, *args, **kwargs)
            else:
                value = await in_thread(timed.call, function, *args, **kwargs)
            return await timed.finish(value) if timed.must_await(value) else value

        try:
            async with asyncio.timeout(self.timeout) as limit:
                value = await call_user_code(finished)
        except EvalflowError:
            raise
        except Exception as error:
            if limit.expired():
                raise self.timed_out() from None
            raise after_serving(f"{self.describe()} raised {describe(error)}") from error
        return timed.reply(value)

    def warm_up(self) -> None:
        """Slow set-up before the first call, which must not count as that call's latency."""

    def recheck_replies(self) -> None:
        """Stop the run, before its verdict, if something has shown a reply to be incomplete."""

    async def close(self) -> None:
        """Release what the run opened."""

    def describe(self) -> str:
        return f'the plugin "{self.type}"'

    def timed_out(self, retry: bool = False) -> ProviderError:
        cause = f"no reply within {self.timeout:g} s"
        return after_serving(cause, "Raise the provider's `timeout`.", retry=retry)


F = TypeVar("F", bound=Callable[..., Any])


@overload
def provider(name: F, /) -> F: ...
@overload
def provider(name: str | None = None, *, is_model: bool = False) -> Callable[[F], F]: ...
def provider(name: Any = None, *, is_model: bool = False) -> Any:
    """Register a function as a provider's type, under `name` or else the function's own name.

    The function takes the `Request`, and its other parameters are its options in evalflow.yaml. It
    may be async, and returns a `Reply`, text or JSON-able data. With `is_model=True` its replies
    are cached, and it can judge.

    Example:
        >>> @evalflow.provider
        ... def shouting(request, suffix: str = "!"):
        ...     return request.messages[-1]["content"].upper() + suffix
        >>> evalflow.evaluate(provider="shouting", no_baseline=True).results[0].shown.output[-1]
        '!'
    """

    def register(function: F) -> F:
        type_name = name if isinstance(name, str) else function.__name__
        class_from_function(
            function, Provider, "complete", {"type": type_name}, {"is_model": is_model}
        )
        return function

    return register(name) if callable(name) else register
