"""Which column means what."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping

from evalflow.errors import Problem, SetupError, nearest, suggest

# Joins a column's name and a role, to name the part of that column that has the role.
DERIVED = "\0"
COMMON_NAMES = {
    "id": ("id",),
    "input": ("input", "question", "prompt"),
    "expected_output": ("expected_output", "expected", "answer", "target", "ideal", "reference"),
    "context": ("context",),
    "tags": ("tags",),
    "description": ("description",),
    "task_type": ("task_type",),
    "actual_output": ("actual_output",),
    "label": ("label",),
    "vars": ("vars",),
    "eval_config": ("eval_config",),
}
# These take a role only if no column has one of its common names.
OTHER_NAMES = {
    "input": ("user_input", "query"),
    "expected_output": (
        "ground_truth",
        "ground_truths",
        "ground_truth_answer",
        "truth",
        "gold",
        "golden_answer",
        "gold_answer",
        "correct_answer",
        "correct_label",
        "reference_answer",
        "expected_answer",
        "expected_response",
    ),
    "actual_output": ("response", "completion"),
}
_SCORING_KEYS = {
    "method",
    "methods",
    "weight",
    "threshold",
    "judge",
    "passrule",
    "scoring",
    "asserts",
    "assertions",
    "evaluators",
}
_KNOWN = {name.replace("_", "") for names in COMMON_NAMES.values() for name in names}
# Keys from which the input follows.
_INSTEAD = {"turns", "actual_messages"}
_BY_NUMBER = (
    " If the file has no header, use numbers, so that its first row is a case too:"
    " --column input=1 --column expected_output=2."
)


def fold(name: str) -> str:
    """`Expected Output`, `expectedOutput` and `expected_output` are one name."""
    return re.sub(r"[\s_\-\u200b\ufeff]+", "", name).casefold()


def header_strength(cells: Iterable[str], mapped: Mapping[str, str]) -> int:
    """How many of a row's cells are column names that mean something."""
    known = _KNOWN | {fold(part) for name in mapped.values() for part in (name, name.split(".")[0])}
    return sum(len(cell) < 200 and (fold(cell) in known or cell.startswith("__")) for cell in cells)


def map_columns(
    columns: list[str],
    mapped: Mapping[str, str],
    place: str,
    unless_mapped: Iterable[str] = (),
    other_keys: Collection[str] = (),
    may_lack_header: bool = False,
    may_lack_input: bool = False,
) -> dict[str, str]:
    """The column for each role. It never chooses between two candidates.

    `other_keys` are the keys of a case that other columns fill.
    """
    roles: dict[str, str] = {}
    problems = []
    for role, name in mapped.items():
        matches = [name] if name in columns else [c for c in columns if fold(c) == fold(name)]
        if len(matches) == 1:
            roles[role] = matches[0]
        else:
            fix = f"{found(columns)} {suggest(name, columns) if len(columns) > 25 else ''}".strip()
            problems.append(Problem(f'no column "{name}" to use as {role}', fix, place))
    taken = set(roles.values())
    for role, names in COMMON_NAMES.items():
        # Without a recorded output to judge, `label` is more likely a class than a verdict.
        is_recorded = any(key.startswith("actual_") for key in (*roles, *other_keys))
        if role in (*mapped, *unless_mapped) or (role == "label" and not is_recorded):
            continue
        matches = [c for c in columns if c not in taken and fold(c) in map(fold, names)]
        if len(matches) == 1:
            roles[role] = matches[0]
        elif matches:
            cause = " and ".join(f'"{m}"' for m in matches) + f" could each be the {role}"
            problems.append(Problem(cause, how_to_map(role, columns), place))
        elif role == "input" and not may_lack_input and not _INSTEAD & {*roles, *other_keys}:
            problems.append(no_input_column(columns, place, may_lack_header))
    if problems:
        raise SetupError.of(problems)
    return roles


def no_input_column(columns: list[str], place: str, may_lack_header: bool) -> Problem:
    fix = how_to_map("input", columns) + (_BY_NUMBER if may_lack_header else "")
    return Problem("no column holds the input", fix, place)


def near_misses(columns: list[str], roles: Mapping[str, str], place: str) -> Iterator[Problem]:
    """Columns that only became variables, though they look meant for the model or for --tag."""
    others = [column for column in columns if column not in roles.values()]
    for role in ("context", "tags"):
        column = nearest(role, others, 0.8) or next(
            (c for c in others if fold(c).endswith(role)), None
        )
        if role not in roles and column:
            fix = f"To use it as the {role}, pass --column {role}={column}."
            yield Problem(f'the column "{column}" is only a variable', fix, place)
    for column in others:
        if fold(column) in _SCORING_KEYS or nearest(column, ["eval_config"], 0.8):
            cause = f'the column "{column}" is only a variable, and changes no score'
            fix = 'Scoring goes under "eval_config", as in {"methods": ["contains"], "weight": 2}.'
            yield Problem(cause, fix, place)


def shown(column: str) -> str:
    """The file's own name for a column."""
    return column.partition(DERIVED)[0]


def describe(roles: Mapping[str, str], variables: list[str]) -> str:
    """As in: input from "question", expected_output from "answer"; variables: "tone"."""
    text = ", ".join(
        role if column == role else f'{role} from "{shown(column)[:40]}"'
        for role, column in roles.items()
    )
    names = [f'"{column[:40]}"' for column in variables[:6]] + ["..."] * (len(variables) > 6)
    return f"read {text}" + (f"; variables: {', '.join(names)}" if names else "")


def found(columns: list[str]) -> str:
    columns = [c for c in map(shown, columns) if c not in ("vars", "eval_config")]
    return "Columns found: " + ", ".join(f'"{column[:40]}"' for column in columns[:25]) + "."


def how_to_map(role: str, columns: list[str]) -> str:
    return f"{found(columns)} Name one with --column {role}=NAME, or under eval.columns."
