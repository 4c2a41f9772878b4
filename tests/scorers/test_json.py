"""Finding JSON in an output, and schemas that check all that they seem to."""

import json
import random

import pytest
from support.workspace import case

import evalflow

VALUE = {"code": "```python\nprint(1)\n```", "n": 1}
TEXT = json.dumps(VALUE)
PERSON = {"type": "object", "required": ["name"]}


def fits(output, schema):
    return evalflow.score(json.dumps(output), {"method": "is_json", "schema": schema}).passed


@pytest.mark.parametrize(
    ("output", "is_found"),
    [
        (f"```json\n{TEXT}\n```", True),
        (f"````json\n{TEXT}\n````", True),
        (f"~~~\n{TEXT}\n~~~", True),
        (f"```bash\nls -l\n```\nIt prints:\n```json\n{TEXT}\n```", True),
        (f"```sh\necho 1\n```\n```\n{TEXT}\n```", True),
        (f"```python\n[1]\n```\n```JSON\n{TEXT}\n```", True),
        (f"[Answer]\n```json {TEXT}```", True),
        (f"```json\n{TEXT}\n```\nAgain:\n```json\n{TEXT}\n```", True),
        (f"\ufeff{TEXT}", True),
        (f'Not this:\n```json\n{TEXT}\n```\nbut this:\n```json\n{{"n": 2}}\n```', False),
        (f'```json\n{TEXT}\n```\n```json\n{{"n": \n```', False),
        (f"```json\n{TEXT} and more\n```", False),
        (f"```json\n{TEXT[:-1]}\n```", False),
        (f'{{"cut off": "```json\n{TEXT}\n```', False),
    ],
)
def test_json_is_found_in_its_fence(output, is_found):
    for method in (
        {"method": "json_match", "value": VALUE},
        {"method": "is_json", "strict": False},
        {"method": "exact_match", "field": "n", "value": "1"},
    ):
        assert evalflow.score(output, method).passed == is_found


def test_any_value_is_read_back_from_any_fence_and_no_other_passes(ws):
    rng, entries = random.Random(4), []

    def value(depth):
        if depth == 0:
            return rng.choice([1, 2.5, None, True, "```", "a,]", '~~~json\n{"x": 1}', "\\", "é"])
        items = [value(rng.randrange(depth)) for _ in range(rng.randint(1, 3))]
        return rng.choice([items, {f"k{i}": item for i, item in enumerate(items)}])

    for index in range(600):
        data = {"id": 0, "data": value(3)}
        text = json.dumps(data | {"id": index % 2}, indent=rng.choice([None, 2]))
        text = text[:-1] + rng.choice(["}", ",}"])
        fence, before = (
            rng.choice(["```", "````", "~~~"]),
            rng.choice(["", "Here:\n", "```sh\nls\n```\n"]),
        )
        language, after = rng.choice(["", "json"]), rng.choice(["", " Done."])
        output = f"{before}{fence}{language}\n{text}\n{fence}{after}"
        entries.append(case(f"c{index}", "q", data, ["json_match"], actual_output=output))
    ws.dataset(*entries)
    statuses = [entry["status"] for entry in ws.eval("-p", "recorded").cases.values()]
    assert statuses == ["pass", "fail"] * 300


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("date", "2026-02-28", "next Tuesday"),
        ("date", "2024-02-29", "2026-02-30"),
        ("date-time", "2026-01-05T09:30:00Z", "2026-13-05T09:30:00Z"),
        ("time", "09:30:00+01:00", "25:00:00"),
        ("duration", "PT1H30M", "90 minutes"),
        ("email", "ada@example.com", "write to ada@example.com"),
        ("uri", "https://example.com/a?b=%20", "example.com/a b"),
        ("hostname", "db-1.example.com", "-db"),
        ("uuid", "123e4567-e89b-12d3-a456-426614174000", "123"),
        ("ipv4", "10.0.0.1", "10.0.0.256"),
    ],
)
def test_formats_are_checked(name, right, wrong):
    schema = {"properties": {"a": {"type": "string", "format": name}}}
    assert (fits({"a": right}, schema), fits({"a": wrong}, schema)) == (True, False)


@pytest.mark.parametrize(
    "schema",
    [
        {"name": "person", "strict": True, "schema": PERSON},
        {"type": "json_schema", "json_schema": {"name": "person", "schema": PERSON}},
        {"type": "function", "function": {"name": "f", "parameters": PERSON}},
        {"name": "f", "description": "", "input_schema": PERSON},
        {**PERSON, "x-team": {"type": "ours"}, "nullable": False, "$comment": "a note"},
        {**PERSON, "properties": {"requierd": {}, "schema": {"type": "string"}}},
        {"$schema": "http://json-schema.org/draft-07/schema#", **PERSON, "items": [{}]},
    ],
)
def test_a_vendors_wrapper_is_unwrapped_and_notes_are_allowed(schema):
    assert (fits({"name": "Ada"}, schema), fits({}, schema)) == (True, False)


@pytest.mark.parametrize(
    ("schema", "said"),
    [
        ({"type": "object", "requierd": ["a"]}, 'Did you mean "required"?'),
        ({"properties": {"a": {"items": {"minlength": 1}}}}, 'Did you mean "minLength"?'),
        ({"name": "n", "schema": {"requierd": ["a"]}}, 'Did you mean "required"?'),
        ({"type": "object", "name": {"type": "string"}}, 'under "properties"'),
        ({"type": "object", "age": {"type": "number"}}, 'under "properties"'),
        ({"name": "string", "age": "number"}, "no keyword"),
        ({"dependencies": {"a": ["b"]}}, "a draft that has it"),
        ({"properties": {"a": {"format": "datetime"}}}, 'Did you mean "date-time"?'),
        ({"properties": {"a": {"format": "phone"}}}, "cannot be checked"),
    ],
)
def test_a_schema_that_would_check_less_than_it_seems_to_is_refused(schema, said):
    with pytest.raises(evalflow.SetupError, match=said.replace("?", r"\?")):
        fits({}, schema)


@pytest.mark.parametrize(
    ("expected", "right", "wrong"),
    [
        ({"total": 120, "paid": True}, {"paid": True, "total": 120}, {"total": 990, "paid": False}),
        ({"total": 120, "paid": True}, {"total": 120.0, "paid": True}, "total 990, paid true"),
        ({"team": "billing", "id": 7}, {"team": "Billing", "id": 7}, {"team": "billings", "id": 7}),
        (
            {"reply": "Refunds take thirty days to arrive.", "ok": True},
            {"reply": "A refund takes thirty days to arrive.", "ok": True},
            {"reply": "Refunds take thirty days to arrive.", "ok": False},
        ),
        ("1250", "1250.", "1520"),
    ],
)
def test_with_no_method_data_is_not_left_to_the_cosine(ws, expected, right, wrong):
    ws.dataset(
        case("right", "q", expected, [], actual_output=right),
        case("wrong", "q", expected, [], actual_output=wrong),
    )
    assert [c["status"] for c in ws.eval("-p", "recorded").cases.values()] == ["pass", "fail"]
