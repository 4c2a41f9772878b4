"""`evalflow prune`."""

from typing import TYPE_CHECKING, Annotated

from evalflow.cli import flags
from evalflow.cli.flags import option

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell


def prune(
    shell: "Shell",
    keep: Annotated[
        int | None, option("--keep", min=0, metavar="N", help="Keep the newest N runs.")
    ] = None,
    older_than: flags.OlderThan = None,
    json: flags.Json = None,
) -> None:
    """Delete old runs from the store. Baselines and the cache stay.

    Example: evalflow prune --older-than 30d --keep 20
    """
    from evalflow.cli.durations import time_ago
    from evalflow.errors import SetupError, count
    from evalflow.store.runs import Runs

    if keep is None and older_than is None:
        raise SetupError(
            "prune needs to be told what is old", "Give --keep N, --older-than 30d, or both."
        )
    removed = Runs(shell.database).prune(
        keep or 0, None if older_than is None else time_ago(older_than)
    )
    shell.out.line(f"Deleted {count(removed, 'run')}.")
    shell.json({"deleted": removed})
