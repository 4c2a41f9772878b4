"""A row of promptfoo's CSV as a test."""

import csv
import re
from typing import Any

from evalflow.errors import SetupError
from evalflow.migration.findings import Findings
from evalflow.migration.located import Map, placed
from evalflow.migration.sources import CODE, FILE

_TYPES = (
    "agent-rubric|answer-relevance|bleu|classifier|i?contains(?:-(?:all|any|html|json|sql|xml))?|"
    "context-(?:faithfulness|recall|relevance)|conversation-relevance|cost|equals|factuality|"
    "finish-reason|g-eval|gleu|guardrails|is-(?:html|json|refusal|sql|xml|valid-[a-z-]+)|"
    "javascript|latency|levenshtein|llm-rubric|meteor|model-graded-(?:closedqa|factuality)|"
    "moderation|perplexity(?:-score)?|pi|python|regex|rouge-n|ruby|search-rubric|"
    "similar(?::(?:cosine|dot|euclidean))?|skill-used|starts-with|tool-call-f1|"
    "trace-(?:error-spans|span-count|span-duration)|trajectory:[a-z-]+|webhook|word-count"
)
_CELL = re.compile(rf"(not-)?({_TYPES})(?:\((\d+(?:\.\d+)?)\))?(?::(.*))?", re.DOTALL)
_WITH_THRESHOLD = re.compile(
    "answer-relevance|classifier|context-.*|cost|latency|levenshtein|perplexity.*|rouge-n|similar"
)
_SHORT_NAMES = {"fn": "javascript", "eval": "javascript", "grade": "llm-rubric"}


def row_as_test(row: Map, findings: Findings) -> Map:
    test = placed({"vars": {}, "assert": [], "options": {}, "metadata": {}}, row.place)
    cells = {column.strip(): cell for column, cell in row.items()}
    thresholds = {}
    for column, cell in cells.items():
        setting = re.fullmatch(r"__config:__expected(\d*):threshold", column)
        if not column.startswith("__"):
            test["vars"][column] = cell
        elif not cell.strip() or column == "__metric":
            continue
        elif column.startswith("__expected"):
            test["assert"].append(placed(_assertion(cell.strip()), row.place))
        elif column in ("__prefix", "__suffix"):
            test["options"][column[2:]] = cell
        elif column == "__threshold":
            test["threshold"] = _number(cell, row.place)
        elif column.startswith("__metadata:") and column.endswith("[]"):
            parts = re.split(r"(?<!\\),", cell)
            test["metadata"][column[11:-2]] = [part.strip().replace("\\,", ",") for part in parts]
        elif column.startswith("__metadata:"):
            test["metadata"][column[11:]] = cell
        elif column == "__metadata":
            findings.note('The column "__metadata" names no key. promptfoo ignores it too.')
        elif setting:
            thresholds[int(setting[1] or 1) - 1] = _number(cell, row.place)
        elif column in ("__description", "__providerOutput"):
            test[column[2:]] = cell
        else:
            test["vars"][column] = cell
    for at, assertion in enumerate(test["assert"]):
        if cells.get("__metric"):
            assertion["metric"] = cells["__metric"]
        if at in thresholds:
            assertion["threshold"] = thresholds[at]
    return test


def _number(cell: str, place: str) -> float:
    try:
        return float(cell)
    except ValueError:
        raise SetupError(f'the threshold "{cell}" is not a number', "Correct it.", place) from None


def _assertion(cell: str) -> dict[str, Any]:
    head, colon, rest = cell.partition(":")
    if colon and head in _SHORT_NAMES:
        return {"type": _SHORT_NAMES[head], "value": rest.strip()}
    if cell.startswith(FILE) and (code := CODE.fullmatch(cell)):
        return {"type": "python" if code[1].endswith(".py") else "javascript", "value": cell}
    found = _CELL.fullmatch(cell)
    if not found:
        return {"type": "equals", "value": cell}
    negation, kind, threshold, value = found.groups()
    assertion: dict[str, Any] = {"type": (negation or "") + kind}
    if value and kind.endswith(("-all", "-any")):
        parts = next(csv.reader([re.sub(r"[\r\n]", " ", value.strip())], skipinitialspace=True), [])
        assertion["value"] = [part.strip() for part in parts if part.strip()]
    elif value is not None:
        assertion["value"] = value.strip()
    if _WITH_THRESHOLD.fullmatch(kind):
        default = 0.8 if kind == "similar" else 0.75
        assertion["threshold"] = float(threshold) if threshold else default
    return assertion
