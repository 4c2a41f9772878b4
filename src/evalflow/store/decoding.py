"""Reading stored records. One that cannot be read is shown as an error, and hides no other."""

import json

from pydantic import ValidationError

from evalflow.records import Case, Draw, GateSettings, Reason, Result, Run, Setup, Verdict
from evalflow.records.codec import decode, from_data


def read_run(id_: str, created_at: str, data: str) -> Run:
    try:
        return decode(Run, data)
    except ValueError as error:
        reason = Reason("damaged", f"the stored run cannot be read: {_cause(error)}")
    return Run(
        id=id_,
        created_at=created_at,
        setup=Setup(),
        rules=GateSettings(),
        total=0,
        verdict=Verdict("error", [reason]),
        state="stopped",
    )


def read_result(data: str, case_id: str, position: int) -> Result:
    try:
        return decode(Result, data)
    except ValueError as error:
        unreadable = _unreadable(error)
    try:
        return _draw_by_draw(data)
    except (ValueError, TypeError, AttributeError, RecursionError):
        return Result(Case(case_id, ""), position, "", draws=[unreadable])


def _draw_by_draw(data: str) -> Result:
    """Keeps the case, and each draw that can be read."""
    fields = json.loads(data)
    draws, redraws = fields.pop("draws", []), fields.pop("redraws", [])
    base_draws = fields.pop("base_draws", [])
    result = from_data(Result, fields)
    result.base_draws = list(map(_draw, base_draws))
    result.draws, result.redraws = list(map(_draw, draws)), list(map(_draw, redraws))
    return result


def _draw(fields: object) -> Draw:
    try:
        return from_data(Draw, fields)
    except ValueError as error:
        return _unreadable(error)


def _unreadable(error: ValueError) -> Draw:
    return Draw("error", error=f"the stored result cannot be read: {_cause(error)}")


def _cause(error: ValueError) -> str:
    if not isinstance(error, ValidationError):
        return str(error)
    first = error.errors()[0]
    place = ".".join(map(str, first["loc"]))
    return f"{place}: {first['msg']}" if place else first["msg"]
