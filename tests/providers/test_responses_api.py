"""OpenAI's Responses API, held against OpenAI's SDK on the same server."""

import math
import os

import openai
import pytest
from support.server import chat, error
from support.vendors import output_message, response
from support.workspace import case, cases

from evalflow.providers.network import retries

NOT_RUDE = [{"method": "not_contains", "values": "rude"}]
THOUGHT = {"type": "reasoning", "id": "rs_1", "summary": [{"type": "summary_text", "text": "Hmm."}]}


@pytest.fixture
def ask(ws, server, monkeypatch):
    monkeypatch.setattr(retries, "_FIRST_WAIT", 0)

    def run(reply, methods=NOT_RUDE, **options):
        server.answer = reply if callable(reply) else lambda _: reply
        ws.prompt("Be brief.")
        ws.configure(
            {"api": "responses", "max_retries": 1, **options}, eval={"prompt": "assistant"}
        )
        ws.dataset(case("a", "Hi", "Hello", methods))
        return ws.eval()

    return run


@pytest.mark.parametrize("version", [None, "2025-04-01-preview"])
def test_we_send_and_read_what_the_sdk_does(ask, server, version):
    os.environ["OPENAI_API_KEY"] = os.environ["AZURE_OPENAI_API_KEY"] = "key-for-this-test"
    shape = {"name": "n", "schema": {"type": "object"}}
    params = {
        "max_tokens": 90,
        "temperature": 0.5,
        "reasoning_effort": "low",
        "reasoning": {"summary": "auto"},
        "verbosity": "low",
        "response_format": {"type": "json_schema", "json_schema": shape},
    }
    azure = {"type": "azure", "api_version": version, "base_url": server.url} if version else {}
    ran = ask(response(THOUGHT, output_message("Hello")), params=params, **azure).exits(0)
    client = openai.AzureOpenAI(api_version=version) if version else openai.OpenAI()
    read = client.responses.create(
        model="m",
        input=[{"role": "system", "content": "Be brief."}, {"role": "user", "content": "Hi"}],
        store=False,
        max_output_tokens=90,
        temperature=0.5,
        reasoning={"effort": "low", "summary": "auto"},
        text={"verbosity": "low", "format": {"type": "json_schema", **shape}},
    )
    ours, theirs = server.requests
    assert (ours.path, ours.body) == (theirs.path, theirs.body)
    assert (ran.only["output"], ran.only["thinking"]) == (read.output_text, "Hmm.")
    usage = ran.report["usage"]["model"]
    assert (usage["input_tokens"], usage["output_tokens"]) == (10, read.usage.output_tokens)


def test_cached_tokens_have_their_own_price(ask):
    price = {"input": 1e6, "cached_input": 1e5, "cache_write": 2e6}
    ran = ask(response(output_message("Hello")), price=price)
    assert ran.report["usage"]["model"]["cost_usd"] == pytest.approx(5 + 0.4 + 2)


def test_commentary_is_not_part_of_the_final_answer(ask):
    said = output_message("Let me see.", phase="commentary"), output_message("Hello")
    assert ask(response(*said), ["exact_match"]).exits(0).only["thinking"] == "Let me see."


def incomplete(reason, *items):
    return response(*items, status="incomplete", incomplete_details={"reason": reason})


def failed(code):
    return response(output_message("Hel"), status="failed", error={"code": code, "message": code})


REFUSAL = output_message("", content=[{"type": "refusal", "refusal": "I cannot."}])


@pytest.mark.parametrize(
    ("reply", "finish", "code"),
    [
        (incomplete("max_output_tokens", output_message("Hel")), "cut", 0),
        (response(output_message("Hel", status="incomplete")), "cut", 0),
        (incomplete("content_filter", output_message("Hel")), "blocked", 1),
        (failed("bio_policy"), "blocked", 1),
        (response(REFUSAL), "refused", 1),
    ],
)
def test_how_a_response_ended_is_marked(ask, reply, finish, code):
    assert ask(reply).exits(code).only["finish"] == finish


@pytest.mark.parametrize(
    ("reply", "said", "calls"),
    [
        (incomplete("max_output_tokens", THOUGHT), "params.max_tokens", 1),
        (incomplete("steered", output_message("Hel")), "steered", 1),
        (response(output_message("Hel"), status="incomplete"), "incomplete", 1),
        (response(output_message("Hel"), status="in_progress"), "in_progress", 1),
        (response(output_message("Hel"), status="end"), "not a normal stop", 1),
        (response(THOUGHT), "no content", 1),
        (failed("invalid_image"), "invalid_image", 1),
        (failed("server_error"), "server_error", 2),
        (response(output_message("Hel"), status="failed"), "early", 2),
        (response(output_message("Hel"), status="cancelled"), "early", 2),
        (chat("Hello"), "not in openai's format", 2),
    ],
)
def test_anything_but_a_completed_answer_is_an_error(ask, server, reply, said, calls):
    assert said in ask(reply).exits(2).only["error"]
    assert len(server.requests) == calls


def test_a_reply_that_used_the_whole_cap_is_cut_though_the_server_says_completed(ask):
    for cap, finish in [(5, "cut"), (6, "stop")]:
        ran = ask(response(output_message("Hel")), params={"max_tokens": cap})
        assert ran.only["finish"] == finish


def test_an_earlier_answer_names_its_type_as_llama_cpp_demands(ws, server):
    server.answer = lambda _: response(output_message("Hello"))
    ws.configure({"api": "responses"})
    talk = [{"role": role, "content": "Hi"} for role in ("user", "assistant", "user")]
    ws.dataset(case("a", talk, "Hello"))
    ws.eval().exits(0)
    assert server.requests[0].body["input"][1] == {"type": "message", **talk[1]}


def test_a_refused_parameter_stops_the_run_under_its_new_name_too(ask):
    ran = ask(error(400, "Unsupported", param="reasoning.effort"), params={"reasoning_effort": "x"})
    assert "stopped" in ran.exits(2, "reasoning.effort").rules


def test_a_judge_gets_its_schema_and_is_weighed_by_logprobs(ask, server):
    def answer(seen):
        if "text" not in seen.body:
            return response(output_message("Hello"))
        odds = [{"token": t, "logprob": math.log(0.5)} for t in ("4", "5")]
        tokens = [
            {"token": '{"explanation": "Fine.", "score": ', "logprob": 0},
            {**odds[1], "top_logprobs": odds},
            {"token": "}", "logprob": 0},
        ]
        return response(output_message("".join(t["token"] for t in tokens), tokens))

    ran = ask(answer, ["g_eval"]).exits(0)
    asked = server.requests[-1].body
    assert asked["text"]["format"].keys() == {"type", "name", "schema", "strict"}
    assert (asked["include"], asked["top_logprobs"]) == (["message.output_text.logprobs"], 10)
    assert "logprobs" not in asked
    assert ran.only["score"] == pytest.approx(0.9)


def test_the_cache_follows_the_api(ws, server):
    server.answer = lambda s: s.text if "messages" in s.body else response(output_message("case-0"))
    ws.dataset(*cases(1))
    for options, calls in [({}, 1), ({"api": "chat"}, 0), ({"api": "responses"}, 1)]:
        ws.configure(options)
        ws.eval().exits(0)
        assert len(server.take()) == calls


@pytest.mark.parametrize("type", ["groq", "openrouter", "anthropic"])
def test_other_types_refuse_the_option(ws, type):
    ws.configure({"type": type, "api": "responses"})
    ws.dataset(case("a"))
    ws.cli("eval").exits(2, 'provider "local"', "api")
