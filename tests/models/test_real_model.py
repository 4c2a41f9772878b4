"""SmolLM2-135M on llama.cpp. It is too weak to judge well: it proves the wire and the parsing."""

import pytest
from support.models import smollm2
from support.workspace import case

pytestmark = pytest.mark.models
CAPITALS = {
    "France": "Paris",
    "Italy": "Rome",
    "Japan": "Tokyo",
    "Germany": "Berlin",
}


@pytest.fixture(scope="module")
def provider():
    with smollm2() as url:
        yield {
            "base_url": url,
            "default_model": "smollm2",
            "params": {"temperature": 0, "max_tokens": 24},
        }


def test_a_spoiled_prompt_is_blocked(ws, provider):
    ws.configure(
        provider, eval={"prompt": "assistant", "concurrency": 1}, gate={"baseline_samples": 3}
    )
    ws.prompt("Name the capital city of {{input}}.")
    ws.dataset(
        *(case(country.lower(), country, city, ["contains"]) for country, city in CAPITALS.items())
    )
    ws.cli("doctor", "--check-providers").exits(0)
    saved = ws.eval("--save-baseline").exits(0).report
    assert saved["counts"]["pass"] == 4
    assert saved["usage"]["model"]["input_tokens"] > saved["usage"]["model"]["output_tokens"] > 0
    assert ws.eval().exits(0).report["usage"]["model"]["calls"] == 0
    ws.prompt("Which language do people speak in {{input}}? Name only the language.")
    assert len(ws.eval().exits(1).rules["broken"]) >= 3


def test_the_context_reaches_the_model(ws, provider):
    ws.configure(provider)
    ws.dataset(
        case(
            "a",
            "What is the cat called?",
            "Zorblat",
            ["contains"],
            context="The cat is called Zorblat.",
        )
    )
    ws.eval().exits(0)


@pytest.mark.parametrize(
    "method",
    [
        {"method": "llm_judge"},
        {"method": "rules", "rules": "The answer is polite."},
        {
            "method": "criteria",
            "criteria": [
                {"name": "tone", "instructions": "Polite."},
                {"name": "facts", "instructions": "True."},
            ],
        },
        {"method": "g_eval"},
        {"method": "rubric", "rubric": "3 - right\n2 - partly right\n1 - wrong"},
    ],
    ids=lambda method: method["method"],
)
def test_each_judged_method_gets_a_score_from_a_real_judge(ws, provider, method):
    params = {"temperature": 0, "max_tokens": 600, "repeat_penalty": 1.3}
    ws.configure(provider, judge={"provider": "local", "params": params})
    ws.dataset(
        case(
            "a",
            "What is the capital of France?",
            "Paris",
            [method],
            context="Paris is the capital.",
            actual_output="It is Paris.",
        )
    )
    only = ws.eval("-p", "recorded").only
    assert only["error"] is None
    (score,) = only["scores"]
    assert 0 <= score["score"] <= 1
    detail = {"llm_judge": "grounded", "criteria": "criteria", "g_eval": "stated_score"}.get(
        method["method"]
    )
    assert list(score["details"] or []) == ([detail] if detail else [])


def test_a_simulated_user_holds_a_conversation(ws, provider):
    ws.configure(provider, simulator={"params": {"temperature": 0, "max_tokens": 24}})
    user = {"goal": "Learn the capitals of France and of Italy.", "max_turns": 3}
    ws.dataset(
        case("a", "Name the capital city of France.", "Paris", ["contains"], simulated_user=user)
    )
    report = ws.eval().exits(0).report
    turns = report["cases"][0]["turns"]
    assert 2 <= len(turns) == report["usage"]["model"]["calls"] <= 3
    assert all(turn["input"].strip() for turn in turns)
    assert report["usage"]["judge"]["calls"] >= len(turns) - 1
