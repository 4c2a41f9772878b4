import threading

import pytest
from support.workspace import case, cases

pytestmark = pytest.mark.browser
SCRIPT = "</script><script>window.ran = 1</script><img src=x onerror='window.ran = 1'>"


def test_every_view_shows_text_as_text_and_survives_a_reload(ws, server, page):
    ws.dataset(case("marked-up", SCRIPT, description=SCRIPT), case("plain"))
    ws.cli("eval", "--save-baseline").exits(0)
    server.answer = lambda seen: "plain" if seen.text == "plain" else f"Not {SCRIPT}"
    ws.cli("eval", "--no-cache").exits(1)

    def shows(selector):
        for _ in range(2):
            page.wait_for_selector(f"#view[aria-busy=false] {selector}")
            assert "marked-up" in page.inner_text("#view")
            assert page.locator("#view :is(img, script)").count() == 0
            assert page.evaluate("window.ran") is None
            page.reload()

    page.locator(".suite input").nth(1).check()
    page.locator(".suite input").nth(0).check()
    page.get_by_role("link", name="Compare").click()
    shows(".verdict.compare")
    page.get_by_role("link", name="Run B").click()
    shows(".verdict.fail")
    page.locator("#cases [data-case]").first.click()
    page.get_by_role("link", name="Every draw").click()
    page.get_by_role("button", name="redraw 1 ").click()
    shows("#draws [aria-pressed=true]:has-text('redraw 1')")
    for part in ("#draws", "#request", "#history"):
        page.wait_for_selector(f"{part} :is(pre, td)")
        assert SCRIPT in page.inner_text(part)
    page.get_by_role("link", name="evalflow").click()
    for at in (0, 1):
        page.locator(".suite input").nth(at).check()
    page.get_by_role("link", name="Grid of 2").click()
    shows("#variants button")


def test_a_run_is_followed_to_its_verdict_without_a_reload(ws, server, page):
    go = threading.Event()
    server.answer = lambda seen: (seen.text == "case-2" and go.wait(60), seen.text)[1]
    ws.dataset(*cases(3))
    with ws.start("eval"):
        try:
            page.get_by_role("link", name="2 of 3 cases have a result").click()
            page.wait_for_selector(".glance .verdict:has-text('RUNNING')")
            assert page.locator(".glance tbody tr").count() == 2
        finally:
            go.set()
    page.wait_for_selector("#cases")
    assert page.inner_text(".verdict h1") == "3 of 3 cases passed"


def test_a_grid_marks_a_redefined_case_and_a_missing_one_is_no_disagreement(ws, page):
    ws.dataset(case("a", expected="other"), case("b"), case("c"))
    first = ws.eval().report["run_id"]
    ws.dataset(case("a"), case("b"))
    page.goto(f"{page.home}#/grid/{first},{ws.eval().report['run_id']}")
    page.get_by_role("button", name="The variants disagree on 1 case").wait_for()
    assert page.locator(".case-row:has(.redefined) [data-case]").all_inner_texts() == ["a"]
