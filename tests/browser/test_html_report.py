import json

import pytest
from support import agent
from support.agent import call
from support.workspace import case

pytestmark = pytest.mark.browser
SCRIPT = "</script><script>window.ran = 1</script><img src=x onerror='window.ran = 1'>"


@pytest.fixture
def visit(ws, browser):
    """Opens a report offline. It must raise no error and ask for nothing but itself."""
    faults, contexts = [], []

    def opened(**settings):
        contexts.append(browser.new_context(offline=True, **settings))
        page, address = contexts[-1].new_page(), (ws.root / "report.html").as_uri()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda request: request.url == address or faults.append(request.url))
        page.goto(address)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def regression(ws, server):
    replies = {"refund": "Refunds are accepted within 30 days."}
    server.answer = lambda s: (
        json.dumps({"reasoning": f"Fine. {SCRIPT}", "score": 1})
        if s.is_judge
        else replies.get(s.text.split()[-1], s.text)
    )
    ws.dataset(
        case("greeting", tags=["smoke"]),
        case(
            "refund",
            expected="30 days",
            methods=["contains", "llm_judge"],
            context="The policy.",
            tags=["policy"],
        ),
        case("hostile", SCRIPT, tags=[SCRIPT]),
    )
    ws.eval("--save-baseline").exits(0)
    replies["refund"] = "Refunds are accepted within 90 days."
    ws.eval("--no-cache", "--html", "report.html").exits(1)


def listed(page):
    return page.locator("#cases [data-case]").all_inner_texts()


@pytest.mark.usefixtures("regression")
class TestARegression:
    def test_is_seen_at_a_glance(self, visit):
        page = visit()
        assert page.locator("h1").text_content() == "1 case broke since the baseline"
        assert (
            page.locator(".reason del").all_inner_texts(),
            page.locator(".reason ins").all_inner_texts(),
        ) == (["30"], ["90"])
        titles = " ".join(page.locator("#overview h2").all_inner_texts())
        for chart in (
            "Change in score",
            "Cases by score",
            "Score over the last 2 runs",
            "Score by tag",
            "Score by method",
        ):
            assert chart in titles
        assert "NaN" not in page.locator("#overview").inner_html()

    def test_can_be_searched_filtered_and_sorted(self, visit):
        page = visit()
        assert listed(page)[0] == "refund"
        page.get_by_label("Search").fill("90 DAYS")
        assert listed(page) == ["refund"]
        page.get_by_label("Search").fill("")
        page.get_by_label("Filter by tag").select_option("smoke")
        assert listed(page) == ["greeting"]
        page.get_by_label("Filter by tag").select_option("")
        for order in (["greeting", "hostile", "refund"], ["refund", "hostile", "greeting"]):
            page.get_by_role("button", name="Case").first.click()
            assert listed(page) == order

    def test_opens_by_keyboard_and_keeps_text_as_text(self, visit):
        page = visit()
        for id_, texts in (
            ("refund", ["The policy.", f"Fine. {SCRIPT}", "llm_judge"]),
            ("hostile", [SCRIPT]),
        ):
            for _ in range(40):
                page.keyboard.press("Tab")
                if page.evaluate("document.activeElement.dataset.case") == id_:
                    break
            page.keyboard.press("Enter")
            assert all(text in page.locator(".detail").last.inner_text() for text in texts)
        assert (page.evaluate("window.ran"), page.locator("img").count()) == (None, 0)

    def test_fits_a_phone_and_follows_the_theme(self, visit):
        def background(page):
            return page.evaluate("getComputedStyle(document.body).backgroundColor")

        light, dark = (
            visit(viewport={"width": 360, "height": 700}, color_scheme=scheme)
            for scheme in ("light", "dark")
        )
        dark.locator("[data-case=refund]").click()
        assert dark.evaluate("document.documentElement.scrollWidth") <= 360
        assert background(light) != background(dark)
        light.get_by_role("button", name="Light / dark").click()
        assert background(light) == background(dark)

    def test_shows_in_a_comparison(self, ws, visit):
        ws.cli("compare", "baseline", "latest", "--html", "report.html").exits(0)
        page = visit()
        page.locator("[data-case=refund]").click()
        assert page.locator(".detail ins").all_inner_texts() == ["90"]


def test_variants_stand_side_by_side(ws, server, visit):
    server.answer = lambda s: s.text if s.body["model"] == "good" else "wrong"
    ws.dataset(case("a"))
    ws.eval("-m", "good", "-m", "bad", "--html", "report.html").exits(1)
    page = visit()
    page.locator("[data-case=a]").click()
    assert {"local/good: pass", "local/bad: fail"} <= set(
        page.locator(".detail h3").all_text_contents()
    )
    assert "1 of 1 case failed" in page.locator(".reason h2").inner_text()
    page.locator("#variants button").first.click()
    assert page.locator(".reason").count() == 0


def test_each_tab_draws_the_trend_of_its_own_variant(ws, server, visit):
    server.answer = lambda s: s.text if s.body["model"] == "good" else "wrong"
    ws.dataset(case("a"))
    for _ in range(2):
        ws.eval("-m", "bad", "-m", "good", "--html", "report.html").exits(1)
    page = visit()
    trend = page.locator("svg[aria-label^='Scores, oldest first']")
    assert (trend.locator(".dot.fail").count(), trend.locator(".dot.pass").count()) == (2, 0)
    assert "this run" in trend.text_content()
    page.locator("#variants button").last.click()
    assert (trend.locator(".dot.fail").count(), trend.locator(".dot.pass").count()) == (0, 2)


def test_ten_thousand_cases_are_drawn_a_page_at_a_time(ws, visit):
    ws.write(
        "d.csv",
        "id,input,expected,actual_output\n" + "".join(f"c{i},q,a,a\n" for i in range(10_000)),
    )
    ws.cli("eval", "-d", "d.csv", "-p", "recorded", "--html", "report.html").exits(0)
    page = visit()
    page.get_by_role("button", name="Show more").click()
    assert len(listed(page)) == 200
    page.get_by_label("Search").fill("c9999")
    assert listed(page) == ["c9999"]


def test_steps_are_listed_with_their_differences(ws, visit):
    agent.install(ws, gate={"baseline_samples": 1})
    expected = [{"name": "refund", "arguments": {"order_id": 7}}]
    ws.dataset(case("a", expected="", methods=["tool_calls"], expected_tool_calls=expected))
    for order_id, flag, code in ((7, "--save-baseline", 0), (8, "--no-cache", 1)):
        calls = [call(SCRIPT, result=SCRIPT, text=SCRIPT), call("refund", order_id=order_id)]
        agent.replies(ws, a={"tool_calls": calls, "documents": [{"id": SCRIPT}]})
        ws.eval(flag, "--html", "report.html").exits(code)
    page = visit(viewport={"width": 360, "height": 700})
    assert "refund(order_id=7)" in page.locator(".reason .steps .changed").inner_text()
    assert "order_id is 8, expected 7" in page.locator(".reason .steps .failing").inner_text()
    page.get_by_label("Search").fill("order_id=8")
    page.locator("[data-case=a]").click()
    assert page.locator(".detail .steps").inner_text().count(SCRIPT) == 4
    assert (page.evaluate("window.ran"), page.locator("img").count()) == (None, 0)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    ws.cli("compare", "baseline", "latest", "--html", "report.html").exits(0)
    page = visit()
    page.locator("[data-case=a]").click()
    assert page.locator(".detail ins").all_inner_texts() == ["8"]


def test_a_setup_error_is_a_page_too(ws, visit):
    ws.cli("eval", "--html", "report.html").exits(2)
    assert "no such file" in visit().locator("h1").inner_text()


def test_a_group_filters_the_cases_and_a_case_shows_its_steps(ws, visit):
    agent.install(ws)
    expects = {"methods": ["tool_calls"], "expected_tool_calls": [{"name": "refund"}]}
    ws.dataset(
        *(case(x, methods=["no_tool_calls"]) for x in "ab"), *(case(x, **expects) for x in "cde")
    )
    agent.replies(ws, **{x: {"tool_calls": [call(SCRIPT)], "text": f"Said {x}"} for x in "abcde"})
    ws.eval("--html", "report.html").exits(1)
    page = visit(viewport={"width": 360, "height": 700})
    assert page.locator(".groups strong").all_inner_texts() == [
        "refund was not called",
        f"{SCRIPT} was called, and must not be",
    ]
    page.locator("[data-group]").first.click()
    assert listed(page) == ["c", "d", "e"]
    page.locator("[data-name=Output]", has_text="Said d").click()
    assert "refund" in page.locator(".detail .steps .failing").inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.get_by_role("button", name="Show all cases").click()
    assert len(listed(page)) == 5
    assert (page.evaluate("window.ran"), page.locator("img").count()) == (None, 0)


def test_a_matrix_of_77_classes_starts_with_the_mistakes_and_filters_the_cases(ws, visit):
    ws.configure(eval={"metrics": ["classification"]})
    ws.dataset(
        *(case(f"c{n}", expected=f"class{n}", actual_output=f"class{n}") for n in range(77)),
        *(case(x, expected="class70", actual_output="class9") for x in "xy"),
        case("z", expected="class70", actual_output="No idea."),
    )
    ws.eval("-p", "recorded", "--html", "report.html").exits(1)
    page = visit()
    assert page.locator(".matrix tbody th").all_inner_texts()[:2] == ["class70", "class9"]
    assert page.locator(".matrix tbody tr").count() < 20
    page.get_by_role("button", name="Show all 7").click()
    assert page.locator(".matrix tbody tr").count() == 77
    for cell, ids in (("class9: 2", ["x", "y"]), ("(other): 1", ["z"])):
        page.get_by_label(f"class70 became {cell}").click()
        assert listed(page) == ids


def test_the_grid_finds_where_variants_differ(ws, server, visit):
    second = {"status": "wrong", "words": "words, and more"}
    server.answer = lambda s: second.get(s.text, s.text) if s.body["model"] == "two" else s.text
    ws.dataset(*(case(x, methods=["contains"]) for x in ("same", "words", "status")))
    ws.eval("-m", "one", "-m", "two", "--html", "report.html").exits(1)
    page = visit()
    page.get_by_role("button", name="The variants disagree on 1 case").click()
    assert listed(page) == ["status"]
    assert page.locator("td.variant").all_text_contents() == ["passstatus", "failwrong"]
    page.get_by_label("Filter by difference").select_option("output")
    assert listed(page) == ["status", "words"]
    page.locator("td.variant.pass").first.click()
    assert 'found "status"' in page.locator(".detail").inner_text()
    page.locator(".detail").get_by_role("button", name="local/two").click()
    assert 'missing "status"' in page.locator(".detail").inner_text()


def test_what_is_selected_is_reported_and_can_be_restored(ws, visit):
    wrong = (case(f"c{n}", expected="yes", actual_output="no") for n in range(150))
    ws.dataset(case("right", actual_output="right"), *wrong)
    ws.eval("-p", "recorded", "--html", "report.html").exits(1)
    page = visit()
    draw = """(state) => renderReport(document.getElementById("report"),
        JSON.parse(document.getElementById("data").textContent),
        { state, onChange: (now) => { window.selected = now; } })"""
    page.evaluate(draw, {})
    page.locator("[data-group]").click()
    page.get_by_role("button", name="Show more").click()
    page.locator("[data-case=c149]").click()
    state = page.evaluate("window.selected")
    assert sorted(state) == ["group", "open"]
    page.evaluate(draw, state)
    assert page.get_by_role("status").inner_text() == "150 of 151 cases"
    assert page.locator("[aria-expanded=true]").all_inner_texts() == ["c149"]
    page.evaluate(draw, {"group": "gone", "tag": "gone", "open": "gone", "view": "9"})
    assert page.get_by_role("status").inner_text() == "151 of 151 cases"
