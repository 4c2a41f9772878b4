"""What a route's handler is given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from evalflow.errors import SetupError
from evalflow.project.loading import Project
from evalflow.store.database import Database
from evalflow.store.runs import Runs


@dataclass(frozen=True)
class Asked:
    """One request that has passed the guards. Its store cannot be written to."""

    project: Project
    database: Database
    runs: Runs
    # The query of a GET, or the JSON object of a POST.
    values: Mapping[str, Any]

    def text(self, name: str, default: str | None = None) -> str:
        value = self.values.get(name, default)
        if not isinstance(value, str):
            raise SetupError(f'the request needs "{name}", as text', "Reload the page.")
        return value

    def number(self, name: str, default: int) -> int:
        given = str(self.values.get(name, default))
        if not (given.isascii() and given.isdigit() and len(given) < 10):
            raise SetupError(f'"{name}" must be a whole number', "Correct the address.")
        return int(given)


# Its result is sent as JSON. A `SetupError` is sent as {"error": ...} with status 400.
Handler = Callable[[Asked], Any]
# By method and name: ("GET", "runs") answers at api/runs. Handlers of POST run one at a time.
Routes = dict[tuple[Literal["GET", "POST"], str], Handler]
