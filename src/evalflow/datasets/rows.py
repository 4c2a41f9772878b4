"""Rows from any other format, completed into cases of our own."""

import collections
import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from evalflow.datasets import promptfoo
from evalflow.datasets.columns import fold, how_to_map, map_columns, near_misses
from evalflow.datasets.packed_rows import with_steps_unpacked
from evalflow.datasets.schema import implied_input
from evalflow.datasets.step_columns import cell_value, step_columns
from evalflow.datasets.tables import Row
from evalflow.errors import Problem, SetupError
from evalflow.files.document import as_text, to_text
from evalflow.files.json_file import parse_json
from evalflow.hashing import digest
from evalflow.records.packed import unpacked

_TRIMMED = ("id", "task_type", "label", "description")
_MAY_HOLD_JSON = ("vars", "eval_config", "tags")
# Where a script has no spaces, a sentence shows by its punctuation or its length. Katakana does not
# count, since one borrowed word can be long.
_UNSPACED_SENTENCE = re.compile(
    r"\w{3}[。！？，]|(?:[\u3040-\u309f\u3400-\u9fff][^\u3040-\u309f\u3400-\u9fff]*+){8}"
    r"|[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]{20}"
)


def complete_rows(
    rows: list[Row],
    name: str,
    mapped: Mapping[str, str],
    problems: list[Problem],
    warnings: list[Problem],
    promptfoo_defaults: dict[str, Any] | None = None,
) -> tuple[list[Row], str]:
    """The rows as cases; and, if no column holds expected outputs, how to name one."""
    usable, variables = [], set()
    for row in rows:
        try:
            if not isinstance(row.values, dict):
                raise promptfoo.Refused('this is not a case\nWrite it as {"input": ...}.')
            if promptfoo_defaults is not None or promptfoo.is_test(row.values):
                row = Row(row.line, promptfoo.flatten(row.values, promptfoo_defaults or {}))
                variables.update(row.values["vars"])
            usable.append(row)
        except promptfoo.Refused as error:
            cause, _, fix = str(error).partition("\n")
            problems.append(Problem(cause, fix, f"{name}:{row.line}"))
    if not usable:
        return [], ""
    columns = list({k: None for row in usable for k, v in row.values.items() if v is not None})
    if len(variables) == 1:
        mapped = {"input": min(variables), **mapped}
    # promptfoo's expectations are its assertions. Its variables are all for the prompt to use.
    steps = step_columns(usable, [c for c in columns if c not in mapped.values()], name, warnings)
    roles = map_columns(
        columns,
        mapped,
        name,
        unless_mapped=["expected_output"] if variables else [],
        other_keys=steps,
    )
    warnings += near_misses(columns, roles, name)
    taken = set(roles.values())
    cases = [Row(row.line, _case(row, roles, taken, name, problems)) for row in usable]
    for row, case in zip(usable, cases, strict=True):
        _add_steps(case.values, row, steps, name, problems)
        _add_defaults(case.values)
    _assign_ids(cases, name, problems)
    has_answers = "expected_output" in roles or "turns" in steps
    return cases, "" if has_answers else how_to_map("expected_output", columns)


def _case(
    row: Row, roles: dict[str, str], taken: set[str], name: str, problems: list[Problem]
) -> dict[str, Any]:
    case = {role: unpacked(row.values.get(column)) for role, column in roles.items()}
    for role in (*_TRIMMED, *_MAY_HOLD_JSON):
        if isinstance(value := case.get(role), str):
            case[role] = value = value.strip() or None
            if value and role in _MAY_HOLD_JSON and value[0] in "[{":
                try:
                    case[role] = parse_json(value, name, row.line).data
                except SetupError as error:
                    problems += error.problems
                    case[role] = None
    if isinstance(tags := case.get("tags"), str):
        case["tags"] = [tag.strip() for tag in re.split(r"[,;|\n]", tags) if tag.strip()]
    others = {key: value for key, value in row.values.items() if key not in taken}
    if others and isinstance(own := case.get("vars") or {}, dict):
        case["vars"] = {**others, **own}
    case.setdefault("expected_output", "")
    for column, value in others.items():
        if fold(column) == "knownfailure":  # It stays a var too.
            case["known_failure"] = value
    return case


def _add_steps(
    case: dict[str, Any], row: Row, steps: dict[str, str], name: str, problems: list[Problem]
) -> None:
    if "turns" in steps and case.get("input") == "":
        case["input"] = None
    for key, column in steps.items():
        # Beside an input, "turns" is something else, such as a history for the prompt.
        if key != "turns" or case.get("input") is None:
            try:
                case[key] = cell_value(key, row.values.get(column), name, row.line)
            except SetupError as error:
                problems += error.problems


def _add_defaults(case: dict[str, Any]) -> None:
    case["description"] = case.get("description") or " ".join(_asked(case)[:200].split())[:80]
    case["task_type"] = str(case.get("task_type") or _task_type(case["expected_output"])).lower()


def _asked(case: dict[str, Any]) -> str:
    value = implied_input(with_steps_unpacked(case)) if case.get("input") is None else case["input"]
    if isinstance(value, list) and value and isinstance(value[-1], dict):
        value = value[-1].get("content")
    return "" if value is None else to_text(value)


def _task_type(expected: Any) -> str:
    """A one-word answer is a label or a number, where near enough in meaning is wrong."""
    answers = expected if isinstance(expected, list) else [expected]
    texts = [to_text(answer).strip() for answer in answers if answer is not None]
    return "classification" if texts and all(map(_is_one_word, texts)) else "qa"


def _is_one_word(text: str) -> bool:
    return 0 < len(text) <= 60 and len(text.split()) == 1 and not _UNSPACED_SENTENCE.search(text)


def _slug(text: str) -> str:
    if not text.isascii():
        text = "".join(
            c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
        )
    return re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")


def _kebab_id(given: str) -> str:
    slug = _slug(given)
    loses_letters = not given.isascii() and any(c.isalnum() and not _slug(c) for c in given)
    return f"{slug}-{digest(given, 6)}".lstrip("-") if loses_letters or not slug else slug


def _hash_of_the_rest(case: dict[str, Any]) -> str:
    whole = with_steps_unpacked(case)
    return digest([whole.get(key) for key in ("vars", "eval_config", "tags", "actual_output")], 4)


def _assign_ids(cases: list[Row], name: str, problems: list[Problem]) -> None:
    """Ids come from content, never from position, so sorting rows leaves a baseline valid."""
    spelled: dict[str, tuple[str, int]] = {}
    generated = collections.defaultdict(list)
    for line, case in cases:
        if case.get("id") is None:
            words = "-".join(_slug(_asked(case)[:60]).split("-")[:4])[:30].strip("-")
            content = [as_text(case.get(k)) or "" for k in ("input", "context", "expected_output")]
            if case.get("input") is None:
                content.append(_asked(case))
            generated[f"{words or 'case'}-{digest(content, 8)}"].append(case)
            continue
        given = to_text(case["id"])
        case["id"] = _kebab_id(given)
        first, first_line = spelled.setdefault(case["id"], (given, line))
        if first != given:
            cause = (
                f'the ids "{first}" (line {first_line}) and "{given}" both become "{case["id"]}"'
            )
            problems.append(Problem(cause, "Rename one.", f"{name}:{line}"))
            case["id"] += f"-{line}"
    for stem, twins in generated.items():
        seen: collections.Counter[str] = collections.Counter()
        for case in twins:
            id_ = f"{stem}-{_hash_of_the_rest(case)}" if len(twins) > 1 else stem
            seen[id_] += 1
            case["id"] = f"{id_}-{seen[id_]}" if seen[id_] > 1 else id_
