"""Rows from any other format, completed into cases of our own."""

import collections
import re
import unicodedata
from typing import Any

from evalflow.datasets.cells import parse_cell, texts_in
from evalflow.datasets.columns import describe, fold, how_to_map, map_columns, near_misses, shown
from evalflow.datasets.packed_rows import with_steps_unpacked
from evalflow.datasets.schema import KEBAB_CASE, STEP_KEYS, CaseEntry, implied_input
from evalflow.datasets.shapes import chat
from evalflow.datasets.shapes.recognition import recognise
from evalflow.datasets.shapes.table import Refused, Table
from evalflow.datasets.step_columns import cell_value, step_columns
from evalflow.datasets.tables import Row
from evalflow.errors import Problem, SetupError
from evalflow.files.document import as_text, to_text
from evalflow.hashing import digest
from evalflow.records.packed import unpacked

_ORDER = list(CaseEntry.model_fields)
_LIKE_A_LIST = re.compile(r"""\s*\[\s*['"\u2018\u2019\u201c].*\]\s*""", re.DOTALL)
_FILE_CELL = re.compile(r'\s*\{\s*"\$file"\s*:\s*"([^"]*)"\s*\}\s*')
_SLUG_WORD = re.compile(r"[a-z0-9]+")
_MAY_HOLD_JSON = ("vars", "eval_config", "tags")
_TRIMMED = {"id", "task_type", "label", "description", *_MAY_HOLD_JSON}
# Where a script has no spaces, a sentence shows by its punctuation or its length. Katakana does not
# count, since one borrowed word can be long.
_UNSPACED_SENTENCE = re.compile(
    r"\w{3}[。！？，]|(?:[\u3040-\u309f\u3400-\u9fff][^\u3040-\u309f\u3400-\u9fff]*+){8}"
    r"|[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]{20}"
)


def complete_rows(
    table: Table, file: dict[str, Any], *, may_lack_input: bool = False
) -> tuple[list[Row], str]:
    """The rows as cases; and, if no column holds expected outputs, how to name one.

    `file` is the object that holds the rows, if there is one.
    """
    name, problems = table.name, table.problems
    is_promptfoo = recognise(table, file)
    if not table.rows:
        return [], ""
    roles, steps = _roles(table, is_promptfoo=is_promptfoo, may_lack_input=may_lack_input)
    taken = {column for role, column in roles.items() if role not in table.kept_as_vars}
    steps |= {role: column for role, column in roles.items() if role in STEP_KEYS}
    plain = {role: column for role, column in roles.items() if role not in STEP_KEYS}
    is_log = bool({"expected_output", "actual_output", "label"} & roles.keys())
    cases, in_messages, has_json_input = [], set(), False
    for row in table.rows:
        case = _case(row, plain, taken, name, problems)
        if steps:
            _add_steps(case, row, steps, name, problems)
        if table.has_cells and isinstance(case.get("vars"), dict):
            _read_file_cells(case["vars"])
        if table.has_cells and "context" in case:
            case["context"] = _context(case["context"], row.line, table)
        try:
            if not is_promptfoo and _may_hold_messages(case):
                in_messages |= chat.unfold(case, table, is_log=is_log)
                has_json_input = has_json_input or isinstance(table.read(case.get("input")), dict)
        except Refused as error:
            problems.append(error.at(f"{name}:{row.line}"))
            continue
        _add_defaults(case)
        cases.append(Row(row.line, case))
    copies = {c for c in table.columns if c in roles.values() or fold(c) == "knownfailure"}
    _assign_ids(cases, name, problems, table.kept_as_vars, copies)
    table.used = {**roles, **steps}
    used = dict(table.used)
    used |= {role: roles.get("input", role) for role in sorted(in_messages - used.keys())}
    if used.keys() - table.mapped.keys():
        table.notes.insert(0, describe(used, [c for c in table.columns if c not in used.values()]))
    if has_json_input and "input" not in table.mapped:
        fix = f"--column input={shown(roles['input'])}.KEY sends one field"
        table.notes.append(f"an input that is an object is sent as JSON; {fix}")
    has_answers = used.keys() & {"expected_output", "turns"}
    return cases, "" if has_answers else how_to_map("expected_output", table.columns)


def _roles(
    table: Table, *, is_promptfoo: bool, may_lack_input: bool
) -> tuple[dict[str, str], dict[str, str]]:
    """The column for each role, and those that are named like the keys of steps."""
    named = table.roles
    free = [c for c in table.columns if c not in named.values()]
    steps = step_columns(table.rows, free, table.name, table.warnings)
    # promptfoo's expectations are its assertions. Its variables are all for the prompt to use.
    unless_mapped = ["expected_output"] if is_promptfoo else []
    recorded = {key for key in (*named, *steps) if key.startswith("actual_")}
    if recorded <= table.recognised.keys() and not table.column("actual_output"):
        # Beside such a reply, a "label" of verdicts has its role already. Any other is a class.
        unless_mapped.append("label")
    roles = map_columns(
        table.columns,
        named,
        table.name,
        unless_mapped,
        steps,
        may_lack_header=table.has_cells,
        may_lack_input=may_lack_input,
    )
    table.warnings += near_misses(table.columns, roles, table.name)
    return dict(sorted(roles.items(), key=lambda item: _ORDER.index(item[0]))), steps


def _context(cell: Any, line: int, table: Table) -> Any:
    context = texts_in(cell)
    if isinstance(context, str) and _LIKE_A_LIST.fullmatch(context):
        note = "a context looks like a list, but its quotes are not valid, so it is one text"
        if not any(known.startswith(note) for known in table.notes):
            table.notes.append(f"{note} (line {line})")
    return context


def _read_file_cells(variables: dict[str, Any]) -> None:
    for name, cell in variables.items():
        if isinstance(cell, str) and (found := _FILE_CELL.fullmatch(cell)):
            variables[name] = {"$file": found[1]}


def _may_hold_messages(case: dict[str, Any]) -> bool:
    for role in ("input", "expected_output", "actual_output"):
        value = case.get(role)
        if value and (not isinstance(value, str) or value.lstrip()[:1] in "[{"):
            return True
    return False


def _case(
    row: Row, roles: dict[str, str], taken: set[str], name: str, problems: list[Problem]
) -> dict[str, Any]:
    case = {role: unpacked(row.values.get(column)) for role, column in roles.items()}
    for role in roles:
        if role in _TRIMMED and isinstance(value := case[role], str):
            case[role] = value = value.strip() or None
            if value and role in _MAY_HOLD_JSON and value[0] in "[{":
                try:
                    case[role] = parse_cell(value, name, row.line)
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
    case["task_type"] = str(case.get("task_type") or task_type_of(case["expected_output"])).lower()


def _has_only_vars(case: dict[str, Any]) -> bool:
    has_input = "input" in case or "turns" in case or "actual_messages" in case
    return not has_input and isinstance(case.get("vars"), dict)


def _asked(case: dict[str, Any]) -> str:
    if type(text := case.get("input")) is str:
        return text
    if _has_only_vars(case):
        return " ".join(to_text(value) for _, value in sorted(case["vars"].items()))
    value = implied_input(with_steps_unpacked(case)) if case.get("input") is None else case["input"]
    if isinstance(value, list) and value and isinstance(value[-1], dict):
        value = value[-1].get("content")
    return "" if value is None else to_text(value)


def task_type_of(expected: Any) -> str:
    """A one-word answer is a label or a number, where near enough in meaning is wrong."""
    if type(expected) is str:
        return "classification" if _is_one_word(expected.strip()) else "qa"
    answers = expected if isinstance(expected, list) else [expected]
    texts = [to_text(answer).strip() for answer in answers if answer is not None]
    return "classification" if texts and all(map(_is_one_word, texts)) else "qa"


def _is_one_word(text: str) -> bool:
    is_unspaced = 0 < len(text) <= 60 and len(text.split()) == 1
    return is_unspaced and (text.isascii() or not _UNSPACED_SENTENCE.search(text))


def _slug(text: str) -> str:
    if not text.isascii():
        text = "".join(
            c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
        )
    return "-".join(_SLUG_WORD.findall(text.lower()))


def _kebab_id(given: str) -> str:
    if KEBAB_CASE.fullmatch(given):
        return given
    slug = _slug(given)
    loses_letters = not given.isascii() and any(c.isalnum() and not _slug(c) for c in given)
    return f"{slug}-{digest(given, 6)}".lstrip("-") if loses_letters or not slug else slug


def _hash_of_the_rest(case: dict[str, Any], in_vars: set[str]) -> str:
    whole = {key: value for key, value in with_steps_unpacked(case).items() if key not in in_vars}
    return digest([whole.get(key) for key in ("vars", "eval_config", "tags", "actual_output")], 4)


def _assign_ids(
    cases: list[Row], name: str, problems: list[Problem], in_vars: set[str], copies: set[str]
) -> None:
    """Ids come from content, never from position, so sorting rows leaves a baseline valid.

    `copies` are the columns that fill a key of the case, and may be vars as well.
    """
    spelled: dict[str, tuple[str, int]] = {}
    generated = collections.defaultdict(list)
    for line, case in cases:
        if case.get("id") is None:
            sent = case
            if _has_only_vars(case):
                sent = {"vars": {k: v for k, v in case["vars"].items() if k not in copies}}
            words = "-".join(_slug(_asked(sent)[:60]).split("-")[:4])[:30].strip("-")
            content = [as_text(case.get(k)) or "" for k in ("input", "context", "expected_output")]
            if case.get("input") is None:
                content.append(sent["vars"] if _has_only_vars(case) else _asked(case))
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
        if len(twins) == 1:
            twins[0]["id"] = stem
            continue
        seen: collections.Counter[str] = collections.Counter()
        for case in twins:
            id_ = f"{stem}-{_hash_of_the_rest(case, in_vars)}"
            seen[id_] += 1
            case["id"] = f"{id_}-{seen[id_]}" if seen[id_] > 1 else id_
