"""Options that make no sense, alone or together."""

import re
from collections.abc import Iterator
from typing import get_args

from evalflow.errors import Problem, SetupError, suggest
from evalflow.options import RunOptions
from evalflow.project.config import Role

_EXCLUSIVE = (
    ("offline", "no_cache"),
    ("offline", "cluster"),
    ("baseline", "baseline_ref"),
    ("baseline", "no_baseline"),
    ("baseline_ref", "no_baseline"),
    ("save_baseline", "shard"),
    ("save_baseline", "baseline_ref"),
    ("save_baseline", "against"),
    ("save_baseline", "against_provider"),
)


def check_options(options: RunOptions) -> None:
    if problems := list(_problems(options)):
        raise SetupError.of(problems)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _problems(options: RunOptions) -> Iterator[Problem]:
    roles = get_args(Role)
    for role in options.columns:
        if role not in roles:
            yield Problem(f'"{role}" is not something a column can be', suggest(role, roles))
    for name, given in vars(options).items():
        # An unset variable in a CI script gives this, and must not mean "use the default".
        if given == "":
            yield Problem(f"{_flag(name)} is empty", "Give it a value, or leave it out.")
    for name, value in (("repeats", options.repeats), ("concurrency", options.concurrency)):
        if value is not None and not 1 <= value <= 4096:
            yield Problem(f"--{name} is {value}", "Make it 1 to 4096.")
    if options.max_cost is not None and not options.max_cost >= 0:
        yield Problem(f"--max-cost is {options.max_cost}", "Give an amount in US dollars.")
    for first, second in _EXCLUSIVE:
        if getattr(options, first) and getattr(options, second):
            yield Problem(f"{_flag(first)} and {_flag(second)} cannot go together", "Drop one.")
    if options.shard is not None:
        match = re.fullmatch(r"([0-9]+)/([0-9]+)", options.shard)
        if not match or not 1 <= int(match[1]) <= int(match[2]):
            yield Problem(f'--shard is "{options.shard}"', "Write I/N, from 1/N to N/N.")
