"""How a run tells whoever started it what is going on."""

import contextlib
from collections.abc import Iterator

from evalflow.errors import Problem
from evalflow.records import Purpose, Run


class RunObserver:
    """Ignores everything by default. A front end overrides what it shows."""

    def warn(self, warnings: list[Problem]) -> None: ...

    def note(self, notes: list[str]) -> None:
        """How the dataset was read."""

    def notice(self, text: str) -> None: ...

    def started(self, run: Run) -> None: ...

    def drawing(self, purpose: Purpose, draws: int) -> None:
        """A batch of draws begins."""

    def drew(self) -> None: ...

    def waiting(self, why: str, seconds: float) -> None: ...

    @contextlib.contextmanager
    def downloading(self, what: str) -> Iterator[None]:
        """Around a download that shows its own progress. It is called on another thread."""
        yield

    def failed(self, case_id: str, error: BaseException) -> None:
        """A case could not be scored."""

    def finished(self, run: Run) -> None:
        """Called once the run is stored, also when it was cut short."""
