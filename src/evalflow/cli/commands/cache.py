"""`evalflow cache`."""

from typing import TYPE_CHECKING

from evalflow.cli import flags

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell


def stats(shell: "Shell", json: flags.Json = None) -> None:
    """Show how much the cache holds.

    Example: evalflow cache stats
    """
    from evalflow.store.caches import Caches

    stats = Caches(shell.database).stats()
    for kind in ("replies", "vectors"):
        shell.out.field(kind, f"{stats[kind]:,} ({stats[f'{kind}_bytes'] / 1e6:.1f} MB)", indent=0)
    shell.json(stats)


def clear(shell: "Shell", older_than: flags.OlderThan = None, json: flags.Json = None) -> None:
    """Forget cached replies and vectors. Runs and baselines stay.

    Example: evalflow cache clear --older-than 30d
    """
    from evalflow.cli.durations import days_in
    from evalflow.errors import count
    from evalflow.store.caches import Caches

    removed = Caches(shell.database).clear(None if older_than is None else days_in(older_than))
    shell.out.line(
        f"Removed {count(removed['replies'], 'reply', 'replies')} and "
        f"{count(removed['vectors'], 'vector')}."
    )
    shell.json(removed)
