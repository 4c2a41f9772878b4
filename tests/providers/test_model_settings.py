"""A model provider's name, address, headers, time limit and price."""

import asyncio
import os
from types import SimpleNamespace

import anthropic
import pytest
from genai_prices import Usage, calc_price
from support.server import chat
from support.workspace import case

from evalflow.providers.network import transport


@pytest.fixture(autouse=True)
def one_case(ws):
    ws.dataset(case("a"))


def claude(**usage):
    return {"content": [{"type": "text", "text": "a"}], "stop_reason": "end_turn", "usage": usage}


def test_the_default_model_is_filled_in_from_the_environment(ws, server):
    ws.configure({"default_model": "${CHOSEN_MODEL}"})
    ws.eval().exits(2, "evalflow.yaml:", "`default_model`", "CHOSEN_MODEL is not set")
    ws.eval("-m", "named").exits(0)
    for name in ("small", "large", "small"):
        os.environ["CHOSEN_MODEL"] = name
        ws.eval().exits(0)
    assert [seen.body["model"] for seen in server.requests] == ["named", "small", "large"]


@pytest.mark.parametrize(
    ("options", "address", "path"),
    [
        ({}, "/v1?tenant=a", "/v1/chat/completions?tenant=a"),
        ({}, "/v1/?tenant=a&to=b/", "/v1/chat/completions?tenant=a&to=b/"),
        ({"type": "anthropic"}, "/v1?tenant=a", "/v1/messages?tenant=a"),
        ({"type": "gemini"}, "?tenant=a", "/v1beta/models/m:generateContent?tenant=a"),
        ({"type": "ollama"}, "?tenant=a", "/api/chat?tenant=a"),
        (
            {"type": "azure", "api_version": "2024-10-21"},
            "/openai?api-version=old&tenant=a",
            "/openai/deployments/m/chat/completions?tenant=a&api-version=2024-10-21",
        ),
    ],
)
def test_the_query_of_an_address_comes_after_the_path(ws, server, options, address, path):
    ws.configure({**options, "base_url": server.url + address, "max_retries": 0})
    server.answer = lambda _: "a"
    ws.eval()
    assert server.requests[0].path == path


def test_the_query_is_kept_from_the_environment_and_is_part_of_the_cache_key(ws, server):
    ws.configure(providers={"groq": {}})
    for tenant in "aab":
        os.environ["GROQ_BASE_URL"] = f"{server.url}?tenant={tenant}"
        ws.eval().exits(0)
    assert [seen.path for seen in server.requests] == [
        f"/openai/v1/chat/completions?tenant={tenant}" for tenant in "ab"
    ]


def test_a_reference_in_a_models_header_or_address_is_refused(ws, server):
    ws.configure({"headers": {"X-User": "{{vars.user}}"}})
    ws.eval().exits(2, "evalflow.yaml:", '"X-User" header holds a {{reference}}', "${NAME}")
    ws.configure({"base_url": server.url + "/{{vars.user}}/v1"})
    ws.eval().exits(2, "`base_url` holds a {{reference}}")
    assert not server.requests
    ws.configure({"headers": {"X-Meta": '{"team": {"id": 1}}'}})
    ws.eval().exits(0)


def test_anthropic_is_given_as_long_as_its_sdk_gives_it(ws, server, monkeypatch):
    limits = []

    def timeout(seconds):
        limits.append(seconds)
        return asyncio.timeout(seconds)

    monkeypatch.setattr(transport, "asyncio", SimpleNamespace(timeout=timeout))
    server.answer = lambda _: claude()
    for options in ({}, {"timeout": 30}):
        ws.configure({"type": "anthropic", **options})
        ws.eval("--no-cache").exits(0)
    assert limits == [anthropic.DEFAULT_TIMEOUT.read, 30]


@pytest.mark.parametrize("written", [2000, 50_000])
def test_cache_writes_have_their_listed_price(ws, server, written):
    model = "claude-sonnet-5-5"
    ws.configure({"type": "anthropic", "default_model": model})
    server.answer = lambda _: claude(
        input_tokens=10,
        cache_read_input_tokens=100,
        cache_creation_input_tokens=written,
        output_tokens=5,
    )
    usage = {"input_tokens": 110 + written, "cache_read_tokens": 100, "output_tokens": 5}
    listed = calc_price(Usage(**usage, cache_write_tokens=written), model).total_price
    assert listed > calc_price(Usage(**usage), model).total_price
    assert ws.eval().exits(0).report["cost_usd"] == pytest.approx(float(listed))


@pytest.mark.parametrize(("rates", "cost"), [({"cache_write": 3e6}, 18), ({}, 10)])
def test_cache_writes_have_the_configured_price_or_else_that_of_input(ws, server, rates, cost):
    reply = chat("a")
    reply["usage"]["prompt_tokens_details"] = {"cache_write_tokens": 4}
    server.answer = lambda _: reply
    ws.configure({"price": {"input": 1e6, **rates}})
    assert ws.eval().exits(0).report["cost_usd"] == pytest.approx(cost)


def test_a_gemini_model_has_one_price_under_both_of_its_names(ws, server):
    server.answer = lambda _: {
        "candidates": [{"content": {"parts": [{"text": "a"}]}, "finishReason": "STOP"}],
        "usageMetadata": {"promptTokenCount": 1000, "candidatesTokenCount": 100},
    }
    ws.configure({"type": "gemini"})
    bare, prefixed = (
        ws.eval("-m", f"{prefix}gemini-3.5-flash-lite").exits(0).report["cost_usd"]
        for prefix in ("", "models/")
    )
    assert prefixed == bare > 0


@pytest.mark.parametrize(
    ("type", "model", "code"),
    [
        ("openrouter", "v/m:nitro", 0),
        ("openrouter", "v/m:floor", 0),
        ("openrouter", "v/n:free:nitro", 0),
        ("openrouter", "v/m:free", 2),
        ("openrouter", "v/m:nitrous", 2),
        ("openrouter", "v/typo:nitro", 2),
        ("openai", "v/m:nitro", 2),
        ("openai", "gemini", 0),
        ("openai", "llama", 0),
    ],
)
def test_doctor_knows_a_model_under_the_name_that_is_listed(ws, server, type, model, code):
    listed = ["v/m", "v/n:free", "models/gemini", "llama:latest"]
    server.answer = lambda _: {"data": [{"id": name} for name in listed]}
    ws.configure({"type": type, "default_model": model})
    ws.cli("doctor", "--check-providers").exits(code)
