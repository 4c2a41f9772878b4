"""How a provider says that a call failed."""

from evalflow.errors import CaseError
from evalflow.files import limits
from evalflow.redaction import redact


class ProviderError(CaseError):
    """A call failed. With `retry` it is tried again; with `fatal` the whole run stops."""

    def __init__(
        self, cause: str, fix: str = "", *, retry: bool = False, fatal: bool = False
    ) -> None:
        super().__init__(redact(cause), redact(fix))
        self.retry = retry
        self.fatal = fatal
        self.status: int | None = None
        self.wait: float | None = None
        self.unreachable = False


def too_large() -> ProviderError:
    return ProviderError(f"the reply is over the limit of {limits.REPLY_BYTES // limits.MIB} MiB")
