import json

import pytest
from support import agent
from support.agent import call
from support.labelling import lines
from support.workspace import case

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.browser
SCRIPT = "<img src=x onerror='window.ran = 1'>"


def failed_run(ws):
    """Eleven cases no longer call `refund`, two no longer call `track`, and one still passes."""
    tools = {"greet": "greet", "track-a": "track", "track-b": "track"}
    tools |= {f"refund-{number:02}": "refund" for number in range(11)}
    asks = {id_: f"Please {tool} order {at}." for at, (id_, tool) in enumerate(tools.items())}
    agent.install(ws)
    ws.dataset(
        *(
            case(id_, asks[id_], "", ["tool_calls"], expected_tool_calls=[{"name": tool}])
            for id_, tool in tools.items()
        )
    )
    agent.replies(ws, **{asks[id_]: {"tool_calls": [call(tool)]} for id_, tool in tools.items()})
    ws.cli("eval", "--save-baseline").exits(0)
    steps = [call("look_up", "Delivered 41 days ago", order=7), call("greet")]
    reply = {"text": "That order is past the 30 days for a refund.", "tool_calls": steps}
    agent.replies(ws, **dict.fromkeys(asks.values(), reply))
    ws.cli("eval", "--no-cache").exits(1)


def test_from_a_failed_run_to_ten_labels_that_calibrate_reads(ws, page):
    failed_run(ws)
    page.goto(f"{page.home}#/run/latest")
    largest = page.locator("[data-group]").first
    expect(largest).to_contain_text("11 cases")
    expect(largest).to_contain_text("refund was not called")
    largest.click()
    page.locator("#cases [data-case]").first.click()
    expect(page.locator("#cases .steps")).to_contain_text("Delivered 41 days ago")
    page.get_by_role("link", name="Label this group").click()

    expect(page.locator("#label-progress")).to_have_text("0 of 11 labelled")
    expect(page.locator("#label-output")).to_contain_text("Delivered 41 days ago")
    for sign in ("tool_calls", "not called", "fail"):
        assert sign not in page.inner_text("#label-output") + page.inner_text("#label-agreement")
    # Typed faster than labels are saved, with every key in the note.
    # The fourth label is a slip, which is undone.
    page.keyboard.type("wrnwrong order, a joke\nrwur")
    page.keyboard.type("jkwwwwww")
    expect(page.locator("#label-progress")).to_have_text("10 of 11 labelled")
    expect(page.locator("#label-agreement tbody")).to_contain_text("7 of 10")
    expect(page.locator("#label-last")).to_contain_text("tool_calls failed it")
    page.reload()
    expect(page.locator("#label-output h2")).to_have_text("refund-10")

    assert [line["label"] for line in lines(ws)] == [False, True, True, True, *[False] * 6]
    assert [line.get("note") for line in lines(ws)] == [
        None,
        None,
        "wrong order, a joke",
        *[None] * 7,
    ]
    (found,) = ws.json("calibrate").exits(0).report["methods"]
    assert (found["method"], found["cases"], found["false_fails"]) == ("tool_calls", 10, 3)


def test_an_output_stays_text_and_becomes_the_expected_one(ws, page):
    ws.dataset(case("markup", SCRIPT, "Something else"))
    ws.cli("eval")
    page.goto(f"{page.home}#/run/latest/label")
    expect(page.locator(".label-subject pre")).to_have_text(SCRIPT)
    page.keyboard.press("a")
    page.locator("textarea").press("Enter")
    expect(page.locator("#label-message")).to_contain_text("sends the same")
    page.keyboard.press("Escape")
    page.keyboard.press("e")
    page.locator("textarea").press("Enter")
    expect(page.locator("#label-message")).to_contain_text("has this as the expected output")
    assert page.locator("#view img").count() == 0
    assert json.loads(ws.read("evals/dataset.json"))["test_cases"][0]["expected_output"] == SCRIPT


def test_a_note_waits_for_its_label_while_other_outputs_are_read(ws, page):
    ws.dataset(case("a"), case("b"))
    ws.cli("eval")
    page.goto(f"{page.home}#/run/latest/label")
    expect(page.locator("#label-output h2")).to_have_text("a")
    page.keyboard.type("nNot sure yet\njrkw")
    expect(page.locator("#label-progress")).to_have_text("2 of 2 labelled")
    assert [line.get("note") for line in lines(ws)] == ["Not sure yet", None]


def test_adding_a_logged_case_says_which_calls_it_will_expect(ws, page):
    ws.dataset(case("a"))
    row = {"id": "g", "input": "Hi", "actual_output": "Ok", "actual_tool_calls": [call("wipe")]}
    ws.write("logs.jsonl", json.dumps({**row, "expected_output": "Ok"}))
    ws.cli("eval", "-d", "logs.jsonl", "-p", "recorded").exits(0)
    page.goto(f"{page.home}#/run/latest/label")
    expect(page.locator(".label-keys button")).to_have_count(3)
    page.keyboard.press("a")
    expect(page.locator("#label-editor")).to_contain_text("also expects the calls above: wipe")
    page.locator("textarea").press("Enter")
    expect(page.locator("#label-message")).to_contain_text("It also expects calls to wipe")
