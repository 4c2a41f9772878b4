"""Doing the same for each suite of a command, and keeping the new runs together."""

import contextlib
import functools
from collections.abc import Awaitable, Callable, Sequence

from evalflow.project.loading import Project
from evalflow.records import Run
from evalflow.store.database import Database
from evalflow.store.runs import Runs

Step = Callable[[], Awaitable[Run]]


async def for_each_stored(
    project: Project, name: str, step: Callable[[str], Awaitable[Run]]
) -> list[Run]:
    """`step` gets the id of each run that `name` means."""
    with contextlib.closing(Database(project.root, create=False)) as database:
        ids = [run.id for run in Runs(database).find_together(name)]
    return await one_after_another(project, [functools.partial(step, id_) for id_ in ids])


async def one_after_another(project: Project, steps: Sequence[Step]) -> list[Run]:
    runs = [await step() for step in steps]
    if runs[1:]:
        with contextlib.closing(Database(project.root)) as database:
            Runs(database).save_together(runs)
    return runs
