"""Each vendor's own SDK talks to the same server: it must send and read what we do."""

import os

import anthropic
import groq
import ollama
import openai
import pytest
from google import genai
from support.server import Raw, chat, error
from support.vendors import claude, gemini, llama, text_block
from support.workspace import case

KEY = "key-for-this-test"
TALK = [{"role": "system", "content": "Be brief."}, {"role": "user", "content": "Hi"}]
VARIABLES = {
    "openai": "OPENAI_API_KEY",
    "azure": "AZURE_OPENAI_API_KEY",
    "groq": "GROQ_API_KEY",
    "openrouter": "OPENROUTER_API_KEY",
    "anthropic": "ANTHROPIC_API_KEY",
    "gemini": "GEMINI_API_KEY",
    "ollama": "OLLAMA_API_KEY",
}


@pytest.fixture
def ask(ws, server):
    def run(provider, reply, methods=("exact_match",), **options):
        os.environ[VARIABLES[provider]] = KEY
        server.answer = reply if callable(reply) else lambda _: reply
        ws.prompt("Be brief.")
        ws.configure(
            providers={provider: {"default_model": "m", "max_retries": 0, **options}},
            eval={"prompt": "assistant"},
        )
        ws.dataset(case("a", "Hi", "Hello there", methods))
        return ws.eval()

    return run


def by_chat_sdk(client, cap="max_completion_tokens"):
    reply = client.chat.completions.create(
        model="m", messages=TALK, temperature=0.5, stop=["END"], **{cap: 9}
    )
    return (
        reply.choices[0].message.content,
        reply.usage.prompt_tokens,
        reply.usage.completion_tokens,
    )


def by_anthropic():
    reply = anthropic.Anthropic().messages.create(
        model="m",
        system="Be brief.",
        messages=TALK[1:],
        max_tokens=9,
        stop_sequences=["END"],
        extra_body={"temperature": 0.5},
    )
    usage = reply.usage
    sent = usage.input_tokens + usage.cache_read_input_tokens + usage.cache_creation_input_tokens
    return (
        "".join(block.text for block in reply.content if block.type == "text"),
        sent,
        usage.output_tokens,
    )


def by_gemini():
    settings = {
        "system_instruction": "Be brief.",
        "max_output_tokens": 9,
        "temperature": 0.5,
        "stop_sequences": ["END"],
    }
    with genai.Client(http_options={"api_version": "v1beta"}) as client:
        reply = client.models.generate_content(model="m", contents="Hi", config=settings)
    usage = reply.usage_metadata
    return (
        reply.text,
        usage.prompt_token_count,
        usage.candidates_token_count + usage.thoughts_token_count,
    )


def by_ollama():
    reply = ollama.Client().chat(
        "m", TALK, options={"num_predict": 9, "temperature": 0.5, "stop": ["END"]}
    )
    return reply.message.content, reply.prompt_eval_count, reply.eval_count


HELLO = chat("Hello there", reasoning="Hmm.")
SDKS = {
    "openai": (HELLO, {}, lambda: by_chat_sdk(openai.OpenAI(), "max_tokens")),
    "azure": (
        HELLO,
        {"api_version": "2024-10-21"},
        lambda: by_chat_sdk(openai.AzureOpenAI(api_version="2024-10-21")),
    ),
    "groq": (HELLO, {}, lambda: by_chat_sdk(groq.Groq())),
    "openrouter": (
        HELLO,
        {},
        lambda: by_chat_sdk(
            openai.OpenAI(base_url=os.environ["OPENROUTER_BASE_URL"], api_key=KEY), "max_tokens"
        ),
    ),
    "anthropic": (
        claude(
            {"type": "thinking", "thinking": "Hmm.", "signature": "s"},
            text_block("Hello"),
            text_block(" there"),
        ),
        {},
        by_anthropic,
    ),
    "gemini": (
        gemini({"text": "Hmm.", "thought": True}, {"text": "Hello"}, {"text": " there"}),
        {},
        by_gemini,
    ),
    "ollama": (llama("Hello there", thinking="Hmm."), {}, by_ollama),
}


def credentials(seen):
    names = ("authorization", "api-key", "x-api-key", "x-goog-api-key")
    return {name: seen.headers[name] for name in names if name in seen.headers}


@pytest.mark.parametrize("provider", SDKS)
def test_we_send_and_read_what_the_vendors_sdk_does(ask, server, provider):
    reply, options, by_sdk = SDKS[provider]
    ran = ask(
        provider, reply, params={"max_tokens": 9, "temperature": 0.5, "stop": "END"}, **options
    ).exits(0)
    usage = ran.report["usage"]["model"]
    assert (
        (ran.only["output"], usage["input_tokens"], usage["output_tokens"])
        == by_sdk()
        == ("Hello there", 10, 5)
    )
    assert ran.only["thinking"] == "Hmm."
    ours, theirs = server.requests
    if provider == "gemini":
        del theirs.body["systemInstruction"]["role"]
    if provider == "ollama":
        del theirs.body["tools"]
        theirs.body |= {"truncate": False, "shift": False}
    assert (ours.path, ours.body) == (theirs.path, theirs.body)
    if provider == "anthropic":
        # The SDK moved to Bearer and to a version that refuses temperature; the API takes both.
        assert (credentials(ours), ours.headers["anthropic-version"]) == (
            {"x-api-key": KEY},
            "2023-06-01",
        )
    else:
        assert credentials(ours).items() <= credentials(theirs).items()
        assert credentials(ours)


@pytest.mark.parametrize("provider", ["anthropic", "gemini", "ollama"])
def test_structured_output_is_asked_for_as_the_sdk_asks(ask, server, provider):
    reply = {
        "anthropic": claude(text_block("1")),
        "gemini": gemini({"text": "1"}),
        "ollama": llama("1"),
    }[provider]
    ask(provider, reply, ["llm_judge"]).exits(0)
    ours = server.requests[-1].body
    if provider == "anthropic":
        anthropic.Anthropic().messages.create(
            model="m", messages=TALK[1:], max_tokens=9, output_config=ours["output_config"]
        )
        key, schema = "output_config", ours["output_config"]["format"]["schema"]
    elif provider == "gemini":
        key, schema = "generationConfig", ours["generationConfig"]["responseJsonSchema"]
        with genai.Client(http_options={"api_version": "v1beta"}) as client:
            client.models.generate_content(
                model="m",
                contents="Hi",
                config={"response_mime_type": "application/json", "response_json_schema": schema},
            )
    else:
        key, schema = "format", ours["format"]
        ollama.Client().chat("m", TALK, format=schema)
    assert server.requests[-1].body[key] == ours[key]
    assert schema["required"] == ["explanation", "score"]


@pytest.mark.parametrize("provider", ["openai", "gemini", "ollama"])
def test_embeddings_through_a_provider_match_the_sdk_and_are_cached(ws, server, provider):
    vectors = [[1.0, 0.0], [3.0, 4.0]]
    server.answer = lambda _: {
        "openai": {
            "object": "list",
            "data": [{"index": i, "embedding": vectors[i]} for i in (1, 0)],
        },
        "gemini": {"embeddings": [{"values": vector} for vector in vectors]},
        "ollama": {"embeddings": vectors},
    }[provider]
    os.environ[VARIABLES[provider]] = KEY
    ws.configure(
        providers={"logged": {"type": "recorded"}}, embedding={"provider": provider, "model": "e"}
    )
    ws.dataset(case("a", expected="two", methods=["embedding_similarity"], actual_output="one"))
    ws.eval("--offline").exits(2, "not cached")
    assert ws.eval().only["score"] == ws.eval("--offline").only["score"] == pytest.approx(0.6)
    if provider == "openai":
        openai.OpenAI().embeddings.create(model="e", input=["one", "two"], encoding_format="float")
    elif provider == "ollama":
        ollama.Client().embed("e", ["one", "two"], truncate=False)
    else:
        with genai.Client(http_options={"api_version": "v1beta"}) as client:
            client.models.embed_content(model="e", contents=["one", "two"])
        for request in server.requests[1].body["requests"]:
            del request["content"]["role"]
    ours, theirs = server.requests
    assert (ours.path, ours.body) == (theirs.path, theirs.body)


def test_azures_v1_form_and_its_token(ask, server):
    os.environ["AZURE_OPENAI_AD_TOKEN"] = "entra-token"
    ask("azure", HELLO).exits(0)
    assert (server.requests[0].path, credentials(server.requests[0])) == (
        "/openai/v1/chat/completions",
        {"authorization": "Bearer entra-token"},
    )


@pytest.mark.parametrize("version", ["v1", "beta"])
def test_geminis_api_version_follows_the_environment_as_the_sdks_does(ask, server, version):
    os.environ["GOOGLE_GENAI_API_VERSION"] = version
    ask("gemini", gemini({"text": "Hello there"})).exits(0)
    with genai.Client() as client:
        client.models.generate_content(model="m", contents="Hi")
    assert server.requests[0].path == server.requests[1].path


def test_ollama_host_may_lack_a_scheme(ask, server):
    os.environ["OLLAMA_HOST"] = server.url.removeprefix("http://")
    ask("ollama", llama("Hello there")).exits(0)


@pytest.mark.parametrize(
    "reply",
    [
        chat("<think>Hello?</think>\n\nHello there"),
        chat("Hello?</think>Hello there"),
        chat("<think></think><think>Hello?</think>Hello there"),
        chat("Hello there", reasoning_content="Hello?"),
        chat([text_block("Hello"), text_block(" there")], reasoning="Hello?"),
    ],
)
def test_thinking_is_stored_apart_and_never_scored(ask, reply):
    only = ask("openai", reply).exits(0).only
    assert (only["output"], only["thinking"]) == ("Hello there", "Hello?")


@pytest.mark.parametrize(
    ("provider", "reply"),
    [
        ("openai", chat(None, "length")),
        ("openai", chat("<think>Hello there", "length")),
        ("anthropic", claude({"type": "thinking", "thinking": ""}, stop="max_tokens")),
        ("gemini", {"candidates": [{"finishReason": "MAX_TOKENS"}]}),
        ("ollama", llama("", "length", thinking="Hmm")),
    ],
)
def test_a_reply_cut_before_any_answer_is_an_uncached_error(ws, ask, provider, reply):
    assert f"providers.{provider}.params.max_tokens" in ask(provider, reply).exits(2).only["error"]
    assert ws.json("cache", "stats").report["replies"] == 0


def test_an_answer_that_mentions_the_tag_is_whole(ask):
    text = "Hello there. The tag </think> ends it."
    assert ask("openai", chat(text)).only["output"] == text


def test_an_answer_cut_midway_is_scored_and_marked(ask):
    assert (
        ask("openai", chat("Hello there, and", "length"), ["contains"])
        .exits(0, "token limit")
        .only["finish"]
        == "cut"
    )


@pytest.mark.parametrize(
    ("provider", "reply", "finish"),
    [
        ("openai", chat(None, refusal="I cannot."), "refused"),
        ("azure", chat(None, "content_filter"), "blocked"),
        ("azure", error(400, "Filtered", code="content_filter"), "blocked"),
        ("openrouter", error(403, "Flagged", code=403, metadata={"flagged_input": "x"}), "blocked"),
        ("anthropic", claude(stop="refusal"), "refused"),
        ("gemini", {"promptFeedback": {"blockReason": "SAFETY"}}, "blocked"),
        ("gemini", gemini(finish="RECITATION"), "blocked"),
    ],
)
def test_a_refusal_or_a_block_fails_the_case_as_such(ask, provider, reply, finish):
    only = (
        ask(provider, reply, [{"method": "not_contains", "values": "rude"}]).exits(1, finish).only
    )
    assert (only["status"], only["finish"]) == ("fail", finish)


@pytest.mark.parametrize(
    ("provider", "reply"),
    [
        ("openai", chat(None)),
        ("openai", chat(5)),
        ("openai", chat([])),
        ("openai", chat([{"type": "thinking", "thinking": "Hmm"}])),
        ("openai", chat(None, "tool_calls", tool_calls=[{}])),
        ("openai", chat("", "tool_calls", tool_calls=[])),
        ("openai", {"choices": []}),
        ("openai", Raw("[1]")),
        ("openai", Raw("<html>Welcome</html>")),
        (
            "openrouter",
            {"choices": [{"error": {"code": 502, "message": "x"}, "message": {"content": "Hel"}}]},
        ),
        ("gemini", gemini(finish="OTHER")),
        ("gemini", gemini()),
        ("gemini", {}),
        ("anthropic", {}),
        ("anthropic", claude()),
        ("openai", chat("<think>never closed")),
        ("ollama", llama("", thinking="Hmm")),
        ("ollama", llama("", tool_calls=[{}])),
        ("ollama", {"error": "runner crashed"}),
    ],
)
def test_a_reply_without_an_answer_is_an_error_not_an_empty_text(ask, provider, reply):
    assert (
        ask(provider, reply, [{"method": "not_contains", "values": "rude"}]).exits(2).only["status"]
        == "error"
    )


def test_max_tokens_is_renamed_where_a_server_asks_for_it(ask, server):
    refusal = error(
        400,
        "Use 'max_completion_tokens' instead.",
        param="max_tokens",
        code="unsupported_parameter",
    )
    ask(
        "openai", lambda s: refusal if "max_tokens" in s.body else HELLO, params={"max_tokens": 9}
    ).exits(0)
    assert server.requests[-1].body["max_completion_tokens"] == 9


@pytest.mark.parametrize("provider", VARIABLES)
def test_doctor_checks_key_and_model_without_generating(ws, server, provider):
    os.environ[VARIABLES[provider]] = KEY
    ws.configure(providers={provider: {"default_model": "m"}})
    ws.dataset(case("a"))
    server.answer = lambda _: {"data": [{"id": "m"}, {"id": "n"}]}
    ws.cli("doctor").exits(0)
    assert not server.requests
    ws.cli("doctor", "--check-providers").exits(0, f"{provider}/m: the key")
    assert all(seen.method == "GET" or seen.path == "/api/show" for seen in server.requests)
    server.answer = lambda _: error(401)
    ws.cli("doctor", "--check-providers").exits(2, "the key was refused", VARIABLES[provider])
    server.answer = lambda s: (
        {"data": [{"id": "x"}, {"id": "y"}]} if s.path.endswith(("/models", "/key")) else error(404)
    )
    ws.cli("doctor", "--check-providers").exits(0 if provider == "azure" else 2)


def test_the_cache_follows_a_routing_header_but_not_a_credential(ws, server, monkeypatch):
    ws.configure({"headers": {"x-route": "${ROUTE}", "x-token": "${GATE_TOKEN}"}})
    ws.dataset(case("a"))
    for route, token, calls in [("blue", "t-one", 1), ("blue", "t-two", 0), ("green", "t-two", 1)]:
        monkeypatch.setenv("ROUTE", route)
        monkeypatch.setenv("GATE_TOKEN", token)
        ws.eval().exits(0)
        assert len(server.take()) == calls
    monkeypatch.delenv("GATE_TOKEN")
    ws.eval("--offline").exits(0)


def test_the_cache_follows_azures_api_version(ws, server):
    ws.dataset(case("a"))
    for version, calls in [("2024-10-21", 1), ("2024-10-21", 0), ("2025-04-01-preview", 1)]:
        ws.configure({"type": "azure", "api_version": version})
        ws.eval().exits(0)
        assert len(server.take()) == calls
