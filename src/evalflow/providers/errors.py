"""How a provider says that a call failed."""

import dataclasses

from evalflow.errors import CaseError
from evalflow.files import limits
from evalflow.records import Reply, ToolCall
from evalflow.redaction import redact


class ProviderError(CaseError):
    """A provider raises this when a call fails. By default, that case is an error.

    With `retry` the call is tried again, up to `max_retries` times. With `fatal` the run stops.

    Example:
        >>> @evalflow.provider
        ... def locked(request):
        ...     raise evalflow.ProviderError("the key has expired", "Renew it.", fatal=True)
        >>> evalflow.evaluate(provider="locked").state
        'stopped'
    """

    def __init__(
        self, cause: str, fix: str = "", *, retry: bool = False, fatal: bool = False
    ) -> None:
        super().__init__(redact(cause), redact(fix))
        self.retry = retry
        self.fatal = fatal
        self.status: int | None = None
        self.wait: float | None = None
        self.unreachable = False
        # Set if the call was served, and so may be billed: whatever is known of what it used.
        self.served: Reply | None = None
        # What an application is known to have called before it failed.
        self.tool_calls: list[ToolCall] = []


def after_serving(cause: str, fix: str = "", *, retry: bool = False) -> ProviderError:
    """The error of a call that the provider did work on. It counts as a call."""
    error = ProviderError(cause, fix, retry=retry)
    error.served = Reply("")
    return error


def forbid_retry(error: ProviderError, why: str) -> None:
    problem = error.problems[0]
    cause = f"{problem.cause.rstrip(':. ')}. It was not tried again, because {why}"
    error.problems[0] = dataclasses.replace(problem, cause=redact(cause))
    error.retry = False


def called(calls: list[ToolCall]) -> str:
    return f"that attempt called {', '.join(dict.fromkeys(call.name for call in calls))}"


def too_large() -> ProviderError:
    return after_serving(f"the reply is over the limit of {limits.REPLY_BYTES // limits.MIB} MiB")
