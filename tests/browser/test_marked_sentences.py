"""The sentence that failed `meaning` or `grounded` is marked, in the report and in the viewer."""

import pytest
from support.entailing import use_tiny_model
from support.workspace import case

pytestmark = pytest.mark.browser
SCRIPT = "<script>window.ran=1</script><img src=x onerror='window.ran=1'>"
FINE = "The office has a lift for the guests."
WANTED = f"The shop shows {SCRIPT} in the window."
SAID = f"The shop shows {SCRIPT} with the bananas."
EXPECTED, OUTPUT = f"{FINE} {WANTED}", f"🙂 Hello! {FINE} {SAID}"
MARKS = {
    "meaning": [["contradicted", WANTED], ["contradicts", SAID]],
    "grounded": [["unsupported", SAID]],
}


@pytest.fixture(params=MARKS)
def method(request, ws, server):
    """A case that has broken since its baseline, so that its output is shown as a difference."""
    use_tiny_model(ws)
    ws.dataset(case("shop", "Tell me.", EXPECTED, [request.param], context=EXPECTED))
    server.answer = lambda _: EXPECTED
    ws.cli("eval", "--save-baseline").exits(0)
    server.answer = lambda _: OUTPUT
    ws.cli("eval", "--no-cache", "--html", "report.html").exits(1)
    return request.param


def check_marks(page, part, method):
    page.wait_for_selector(f"{part} mark")
    marks = page.locator(f"{part} mark")
    found = marks.evaluate_all("marks => marks.map((m) => [m.dataset.finding, m.textContent])")
    assert found == MARKS[method]
    assert marks.last.locator("..").text_content() == OUTPUT
    assert page.locator(f"{part} :is(img, script)").count() == 0
    assert page.evaluate("window.ran") is None


def test_the_report_marks_the_sentence_and_shows_it_as_text(ws, browser, method):
    with browser.new_context(offline=True) as context:
        page, faults = context.new_page(), []
        page.on("pageerror", lambda error: faults.append(error))
        page.goto((ws.root / "report.html").as_uri())
        page.locator("#cases [data-case]").first.click()
        check_marks(page, "#cases", method)
    assert not faults


def test_the_viewer_marks_the_sentence_and_shows_it_as_text(ws, method, page):
    page.goto(f"{page.home}#/run/latest/case/shop")
    check_marks(page, "#view", method)
