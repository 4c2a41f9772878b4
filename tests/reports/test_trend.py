import json
import re

from support.workspace import case


def trends(ws, *command):
    ws.cli(*command, "--html", "r.html")
    data = re.search(r'type="application/json"[^>]*>(.*?)</script>', ws.read("r.html"), re.DOTALL)
    views = json.loads(data[1])["views"]
    return [[(point["label"], point["status"]) for point in view["trend"]] for view in views]


def test_each_variant_has_a_trend_of_its_own_runs(ws, server):
    ws.dataset(case("a"))
    server.answer = lambda seen: seen.text if seen.body["model"] == "good" else "wrong"
    command = ["eval", "-m", "bad", "-m", "good"]
    ws.cli(*command).exits(1)
    bad, good = [("local/bad", "fail")] * 2, [("local/good", "pass")] * 2
    assert trends(ws, *command) == [bad, good]
    assert trends(ws, "report", "latest") == [good]


def test_a_prompts_trend_goes_on_over_versions_unless_they_are_compared(ws):
    ws.dataset(case("a"))
    ws.prompt("Be brief.")
    ws.cli("eval", "--prompt", "assistant").exits(0)
    ws.cli("prompt", "bump", "assistant").exits(0)
    first, second = [(f"local/m, assistant@{version}", "pass") for version in (1, 2)]
    assert trends(ws, "eval", "--prompt", "assistant") == [[first, second]]
    both = ["--prompt", "assistant@1", "--prompt", "assistant@2"]
    assert trends(ws, "eval", *both) == [[first], [second]]
