"""What the run and its worker say to each other.

Messages are pickles of plain data and of evalflow's own classes, never of the application's.
"""

import pickle
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from evalflow.errors import EvalflowError
from evalflow.records import Reply

if TYPE_CHECKING:
    from evalflow.providers.tracing.spans import Span

# The value of the answer to a call: its reply, and its spans if it was traced.
Returned = tuple[Reply, "list[Span] | None"]

# How long the application's exit handlers and threads get when the run is over.
EXIT_SECONDS = 3.0
_HEAD = 8


class Call(NamedTuple):
    number: int
    text: str
    arguments: dict[str, Any]


class Answer(NamedTuple):
    """To the call with this number. Number 0 is the import, whose value is the `Parameters`."""

    number: int
    value: Any
    error: EvalflowError | None
    traceback: str
    # The project's modules that the worker has imported, if there are new ones.
    imported: dict[str, str]


def packed(message: Call | Answer) -> bytes:
    data = pickle.dumps(message)
    return len(data).to_bytes(_HEAD) + data


def read_message(stream: IO[bytes]) -> Any:
    """Blocks. None when the other side is gone."""
    try:
        return pickle.loads(stream.read(int.from_bytes(stream.read(_HEAD))))
    except (EOFError, ConnectionError, pickle.UnpicklingError):
        return None


def take_message(received: bytearray) -> Any:
    """Removes the first message from `received`. None if it is not all there yet."""
    end = _HEAD + int.from_bytes(received[:_HEAD])
    if len(received) < end:
        return None
    message = pickle.loads(received[_HEAD:end])
    del received[:end]
    return message
