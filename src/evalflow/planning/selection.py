"""Which of the dataset's cases a run takes: --tag, --case and --shard."""

from collections.abc import Iterable, Iterator

from evalflow.errors import Problem, suggest
from evalflow.hashing import digest
from evalflow.options import RunOptions
from evalflow.planning.suite import Suite


def selected_positions(suite: Suite, options: RunOptions) -> list[int]:
    """The places in the dataset of the selected cases, for all shards together."""
    tags, ids = set(options.tags), set(options.cases)
    return [
        position
        for position, case in enumerate(suite.dataset.cases)
        if is_selected(case.id, case.tags, tags, ids)
    ]


def is_selected(case_id: str, case_tags: Iterable[str], tags: set[str], ids: set[str]) -> bool:
    return (not tags or not tags.isdisjoint(case_tags)) and (not ids or case_id in ids)


def is_in_shard(case_id: str, shard: str | None) -> bool:
    if shard is None:
        return True
    index, shards = map(int, shard.split("/"))
    return int(digest(case_id), 16) % shards == index - 1


def unknown_names(suite: Suite, options: RunOptions) -> Iterator[Problem]:
    """Tags and ids that were asked for, and that no case has."""
    dataset = suite.dataset
    tags = {tag for case in dataset.cases for tag in case.tags} if options.tags else set()
    for tag in options.tags:
        if tag not in tags:
            fix = suggest(tag, tags) or "No case has tags."
            yield Problem(f'no case has the tag "{tag}"', fix, dataset.name)
    ids = {case.id for case in dataset.cases} if options.cases else set()
    for id_ in options.cases:
        if id_ not in ids:
            yield Problem(f'no case has the id "{id_}"', suggest(id_, ids), dataset.name)
