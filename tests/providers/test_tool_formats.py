"""Tools and attachments in each wire format. The vendor's SDK must send and read what we do."""

import asyncio
import base64
import json
import os

import anthropic
import groq
import ollama
import openai
import pytest
from google import genai
from support.server import Raw, chat, error
from support.vendors import claude, gemini, llama, output_message, response, text_block
from support.workspace import case

from evalflow import Case, ProviderError, Request, SetupError
from evalflow.providers.base import PROVIDERS
from evalflow.providers.receiving import receive
from evalflow.records import Attachment, Tool

SCHEMA = {"type": "object", "properties": {"city": {"type": "string"}}, "required": ["city"]}
WEATHER = Tool("weather", "The forecast.", SCHEMA, result="never sent")
DECLARED = {"name": "weather", "description": "The forecast.", "parameters": SCHEMA}
CITIES = [{"city": "Oslo"}, {"city": "Rome"}]
RESULTS = ["Snow", "Sun"]
QUESTION = {"role": "user", "content": "Hi"}
SIGNATURE = base64.b64encode(b"signed by the vendor").decode()
PNG, PDF = b"\x89PNG image", b"%PDF-1.4 file"


def encoded(data):
    return base64.b64encode(data).decode()


IMAGE = {"type": "image_url", "image_url": {"url": f"data:image/png;base64,{encoded(PNG)}"}}
FILE = {
    "type": "file",
    "file": {"filename": "a.pdf", "file_data": f"data:application/pdf;base64,{encoded(PDF)}"},
}


def entry(id, arguments, name="weather", **fields):
    function = {"name": name} if arguments is None else {"name": name, "arguments": arguments}
    return {"id": id, "type": "function", "function": function, **fields}


ENTRIES = [entry(f"id{n}", json.dumps(city)) for n, city in enumerate(CITIES)]
SIGNED_ENTRY = {**ENTRIES[0], "extra_content": {"google": {"thought_signature": SIGNATURE}}}
DETAILS = [{"type": "reasoning.encrypted", "data": SIGNATURE}]
ITEMS = [
    {"type": "function_call", "id": f"fc_{n}", "call_id": e["id"], **e["function"]}
    for n, e in enumerate(ENTRIES)
]
# Two parallel calls, with all that each vendor wants back.
CALLING = {
    "openai": chat(
        None, "tool_calls", tool_calls=[SIGNED_ENTRY, ENTRIES[1]], reasoning_content=SIGNATURE
    ),
    "azure": chat(None, "tool_calls", tool_calls=ENTRIES),
    "groq": chat(None, "tool_calls", tool_calls=ENTRIES, reasoning=SIGNATURE),
    "openrouter": chat(None, "tool_calls", tool_calls=ENTRIES, reasoning_details=DETAILS),
    "responses": response(
        {"type": "reasoning", "id": "rs_1", "summary": [], "encrypted_content": SIGNATURE}, *ITEMS
    ),
    "anthropic": claude(
        {"type": "thinking", "thinking": "Hmm.", "signature": SIGNATURE},
        {"type": "tool_use", "id": "id0", "name": "weather", "input": CITIES[0]},
        {"type": "redacted_thinking", "data": "hidden"},
        {"type": "tool_use", "id": "id1", "name": "weather", "input": CITIES[1]},
        stop="tool_use",
    ),
    "gemini": gemini(
        {"functionCall": {"name": "weather", "args": CITIES[0]}, "thoughtSignature": SIGNATURE},
        {"functionCall": {"name": "weather", "args": CITIES[1], "id": "id1"}},
    ),
    "ollama": llama(
        "",
        thinking=SIGNATURE,
        tool_calls=[{"function": {"name": "weather", "arguments": city}} for city in CITIES],
    ),
}
SAYING = {
    **dict.fromkeys(["openai", "azure", "groq", "openrouter"], chat("Done")),
    "responses": response(output_message("Done")),
    "anthropic": claude(text_block("Done")),
    "gemini": gemini({"text": "Done"}),
    "ollama": llama("Done"),
}


def options(name):
    if name == "responses":
        return {"type": "openai", "api": "responses"}
    return {"type": name, **({"api_version": "2024-10-21"} if name == "azure" else {})}


def provider(name, **more):
    fields = options(name) | more
    return PROVIDERS.find(fields.pop("type")).model_validate(fields)


@pytest.fixture(autouse=True)
def keys(ws):
    for vendor in ("OPENAI", "AZURE_OPENAI", "GROQ", "OPENROUTER", "ANTHROPIC", "GEMINI"):
        os.environ[f"{vendor}_API_KEY"] = "key-for-this-test"


@pytest.fixture
def send(server):
    def run(name, answer, messages=(QUESTION,), tools=(WEATHER,), **params):
        async def call():
            model = provider(name)
            try:
                request = Request(list(messages), "m", params, tools=list(tools))
                return await receive(model.send, request)
            finally:
                await model.close()

        server.answer = answer if callable(answer) else lambda _: answer
        return asyncio.run(call())

    return run


# Each of these makes two requests as its SDK's manual does, and returns the calls that it read.
def by_chat_sdk(client, content):
    tools = [{"type": "function", "function": DECLARED}]
    talk = [{"role": "user", "content": content}]
    said = client.chat.completions.create(model="m", messages=talk, tools=tools).choices[0].message
    talk.append(said)
    for call, result in zip(said.tool_calls, RESULTS, strict=True):
        talk.append({"role": "tool", "tool_call_id": call.id, "content": result})
    client.chat.completions.create(model="m", messages=talk, tools=tools)
    return [(call.function.name, json.loads(call.function.arguments)) for call in said.tool_calls]


def by_responses(_):
    client = openai.OpenAI()
    fixed = {"model": "m", "tools": [{"type": "function", **DECLARED}], "store": False}
    fixed["include"] = ["reasoning.encrypted_content"]
    content = [
        {"type": "input_text", "text": "Hi"},
        {"type": "input_image", "image_url": IMAGE["image_url"]["url"], "detail": "auto"},
        {"type": "input_file", "filename": "a.pdf", "file_data": FILE["file"]["file_data"]},
    ]
    talk = [{"role": "user", "content": content}]
    output = client.responses.create(input=talk, **fixed).output
    calls = [item for item in output if item.type == "function_call"]
    talk += output
    for call, result in zip(calls, RESULTS, strict=True):
        talk.append({"type": "function_call_output", "call_id": call.call_id, "output": result})
    client.responses.create(input=talk, **fixed)
    return [(call.name, json.loads(call.arguments)) for call in calls]


def by_anthropic(_):
    client = anthropic.Anthropic()
    tool = {"name": "weather", "description": "The forecast.", "input_schema": SCHEMA}
    fixed = {"model": "m", "max_tokens": 8192, "tools": [tool]}
    content = [text_block("Hi")] + [
        {"type": kind, "source": {"type": "base64", "media_type": media, "data": encoded(data)}}
        for kind, media, data in [("image", "image/png", PNG), ("document", "application/pdf", PDF)]
    ]
    talk = [{"role": "user", "content": content}]
    blocks = client.messages.create(messages=talk, **fixed).content
    calls = [block for block in blocks if block.type == "tool_use"]
    results = [
        {"type": "tool_result", "tool_use_id": call.id, "content": result}
        for call, result in zip(calls, RESULTS, strict=True)
    ]
    talk += [{"role": "assistant", "content": blocks}, {"role": "user", "content": results}]
    client.messages.create(messages=talk, **fixed)
    return [(call.name, call.input) for call in calls]


def by_gemini(_):
    part = genai.types.Part
    tool = {"name": "weather", "description": "The forecast.", "parameters_json_schema": SCHEMA}
    fixed = {"model": "m", "config": {"tools": [{"function_declarations": [tool]}]}}
    files = [(PNG, "image/png"), (PDF, "application/pdf")]
    parts = [part(text="Hi"), *(part.from_bytes(data=d, mime_type=m) for d, m in files)]
    talk = [genai.types.Content(role="user", parts=parts)]
    with genai.Client(http_options={"api_version": "v1beta"}) as client:
        reply = client.models.generate_content(contents=talk, **fixed)
        results = [
            part(function_response={"id": c.id, "name": c.name, "response": {"output": result}})
            for c, result in zip(reply.function_calls, RESULTS, strict=True)
        ]
        talk += [reply.candidates[0].content, genai.types.Content(role="user", parts=results)]
        client.models.generate_content(contents=talk, **fixed)
    return [(call.name, call.args) for call in reply.function_calls]


def by_ollama(_):
    tools = [{"type": "function", "function": DECLARED}]
    talk = [{**QUESTION, "images": [PNG]}]
    said = ollama.Client().chat("m", talk, tools=tools).message
    talk += [said, *({"role": "tool", "tool_name": "weather", "content": r} for r in RESULTS)]
    ollama.Client().chat("m", talk, tools=tools)
    return [(call.function.name, call.function.arguments) for call in said.tool_calls]


SDKS = {
    "openai": lambda content: by_chat_sdk(openai.OpenAI(), content),
    "azure": lambda content: by_chat_sdk(openai.AzureOpenAI(api_version="2024-10-21"), content),
    "groq": lambda content: by_chat_sdk(groq.Groq(), content),
    "openrouter": lambda content: by_chat_sdk(
        openai.OpenAI(base_url=os.environ["OPENROUTER_BASE_URL"]), content
    ),
    "responses": by_responses,
    "anthropic": by_anthropic,
    "gemini": by_gemini,
    "ollama": by_ollama,
}


@pytest.mark.parametrize("name", SDKS)
def test_attachments_calls_and_results_are_sent_and_read_as_the_sdk_does(send, server, name):
    content = [text_block("Hi"), IMAGE, *([] if name in ("groq", "ollama") else [FILE])]
    talk = [{"role": "user", "content": content}]
    reply = send(name, CALLING[name], talk)
    assert (reply.text, reply.finish) == ("", "stop")
    talk += json.loads(json.dumps(reply.messages))
    for call, result in zip(reply.tool_calls, RESULTS, strict=True):
        talk.append({"role": "tool", "tool_call_id": call.id, "name": call.name, "content": result})
    send(name, CALLING[name], talk)
    ours = [seen for seen in server.take() if seen.path != "/api/show"]
    read = [(call.name, call.arguments) for call in reply.tool_calls]
    assert read == SDKS[name](content) == [("weather", city) for city in CITIES]
    for our, their in zip(ours, server.requests, strict=True):
        if name == "gemini":
            assert their.body.pop("generationConfig", {}) == {}
            # The API takes each name in either spelling, and the SDK mixes them.
            text = json.dumps(their.body).replace("mime_type", "mimeType")
            their.body = json.loads(text.replace("parameters_json_schema", "parametersJsonSchema"))
        if name == "ollama":
            their.body |= {"truncate": False, "shift": False}
            their.body["messages"] = [{"content": "", **m} for m in their.body["messages"]]
        assert (our.path, our.body) == (their.path, their.body)
    assert name == "azure" or SIGNATURE in json.dumps(ours[1].body)


@pytest.mark.parametrize("name", SDKS)
def test_no_call_is_an_empty_list_only_if_tools_were_offered(send, server, name):
    assert send(name, SAYING[name], tools=[]).tool_calls is None
    assert "tools" not in server.requests[0].body
    reply = send(name, SAYING[name])
    assert (reply.text, reply.tool_calls, reply.messages) == ("Done", [], None)


@pytest.mark.parametrize("name", SDKS)
def test_tools_under_params_are_offered_beside_the_cases(server, name):
    async def ask(tools):
        model = provider(name)
        reply = await model.send(Request([QUESTION], "m", {"tools": [{"own": 1}]}, tools=tools))
        await model.close()
        return reply.tool_calls, server.take()[0].body["tools"]

    server.answer = lambda _: SAYING[name]
    assert asyncio.run(ask([])) == ([], [{"own": 1}])
    own, _ = asyncio.run(ask([WEATHER]))[1]
    assert own == {"own": 1}


def test_a_tool_with_no_parameters_gets_a_valid_schema_and_strict_only_where_it_exists(
    send, server
):
    for name in ("openai", "anthropic", "ollama"):
        send(name, SAYING[name], tools=[Tool("now", strict=True)])
    for_openai, for_anthropic, for_ollama = (seen.body["tools"][0] for seen in server.requests)
    empty = {"type": "object", "properties": {}}
    closed = {**empty, "additionalProperties": False}
    assert for_openai["function"] == {"name": "now", "parameters": closed, "strict": True}
    assert for_anthropic == {"name": "now", "input_schema": closed, "strict": True}
    assert for_ollama["function"] == {"name": "now", "parameters": empty}


def calling(*entries):
    return {"role": "assistant", "content": "", "tool_calls": list(entries)}


# Missing, repeated and unusable ids, results out of order, and a call with no result.
UNTIDY = [
    QUESTION,
    calling(entry(None, None, "now"), entry(None, "{oops")),
    {"role": "tool", "name": "weather", "content": "no such city", "is_error": True},
    {"role": "tool", "content": "noon"},
    calling(entry("x", '{"city": "Oslo"}')),
    {"role": "tool", "tool_call_id": "x", "content": "Snow"},
    calling(entry("x", '{"city": "Rome"}'), entry("functions.now:0", "", "now")),
    {"role": "tool", "tool_call_id": "x", "content": "Sun"},
]
IDS = ["call00001", "call00002", "x", "call00004", "call00005"]
ANSWERS = ["noon", "Error: no such city", "Snow", "Sun", "(no result)"]


def test_an_untidy_history_becomes_a_valid_request_for_openai(send, server):
    send("openai", SAYING["openai"], UNTIDY)
    send("responses", SAYING["responses"], UNTIDY)
    messages, items = server.requests[0].body["messages"], server.requests[1].body["input"]
    entries = [entry for message in messages for entry in message.get("tool_calls", [])]
    assert entries[:2] == [entry(IDS[0], "{}", "now"), entry(IDS[1], "{oops")]
    assert [e["id"] for e in entries] == [i["call_id"] for i in items if "name" in i] == IDS
    pairs = list(zip(IDS, ANSWERS, strict=True))
    assert [m for m in messages if m["role"] == "tool"] == [
        {"role": "tool", "tool_call_id": id, "content": answer} for id, answer in pairs
    ]
    assert [(item["call_id"], item["output"]) for item in items if "output" in item] == pairs


def test_an_untidy_history_becomes_a_valid_request_for_anthropic(send, server):
    send("anthropic", SAYING["anthropic"], UNTIDY)
    turns = [message["content"] for message in server.requests[0].body["messages"][1:]]
    assert [block["id"] for turn in turns[::2] for block in turn] == IDS
    assert [block["input"] for block in turns[0]] == [{}, {"invalid_json": "{oops"}]
    assert turns[1] == [
        {"type": "tool_result", "tool_use_id": IDS[0], "content": "noon"},
        {"type": "tool_result", "tool_use_id": IDS[1], "content": "no such city", "is_error": True},
    ]


def test_an_untidy_history_becomes_a_valid_request_for_gemini(send, server):
    send("gemini", SAYING["gemini"], UNTIDY)
    turns = [content["parts"] for content in server.requests[0].body["contents"][1:]]
    stand_in = "skip_thought_signature_validator"
    signatures = [[part.get("thoughtSignature") for part in turn] for turn in turns[::2]]
    assert signatures == [[stand_in, None], [stand_in], [stand_in, None]]
    assert [part["functionResponse"] for part in turns[1]] == [
        {"name": "now", "response": {"output": "noon"}},
        {"name": "weather", "response": {"error": "no such city"}},
    ]


def test_only_googles_compatible_api_gets_a_stand_in_signature():
    def body(**address):  # It is only built, and never sent.
        return json.dumps(provider("openai", **address).build(Request(UNTIDY, "m"))[1])

    assert "skip_thought" in body(
        base_url="https://generativelanguage.googleapis.com/v1beta/openai"
    )
    assert "extra_content" not in body()


@pytest.mark.parametrize("name", SDKS)
def test_one_vendors_data_never_goes_to_another(send, server, name):
    source = "gemini" if name == "anthropic" else "anthropic"
    send(name, SAYING[name], [QUESTION, *send(source, CALLING[source]).messages])
    sent = json.dumps(server.requests[1].body)
    assert "Rome" in sent
    assert SIGNATURE not in sent
    assert "native" not in sent


def test_a_result_that_answers_no_call_is_refused_before_any_call():
    history = [QUESTION, calling(ENTRIES[0]), {"role": "tool", "tool_call_id": "z", "content": ""}]
    with pytest.raises(SetupError, match="answers no earlier tool call"):
        provider("openai").check_case(Case("a", history))


def test_missing_and_repeated_ids_are_made_unique_in_the_conversation(send):
    answer = chat(
        "", None, tool_calls=[entry(None, "{oops"), entry("a", None), entry("a", {"n": 1})]
    )
    first = send("openai", answer)
    assert (first.finish, [c.arguments for c in first.tool_calls]) == (
        "stop",
        ["{oops", {}, {"n": 1}],
    )
    assert send("openai", answer).tool_calls == first.tool_calls
    second = send("openai", answer, [QUESTION, *first.messages])
    assert len({call.id for call in first.tool_calls + second.tool_calls}) == 6


def test_marked_thinking_goes_back_to_the_model_but_is_not_in_the_transcript(send, server):
    reply = send("openai", chat("<think>Hmm.</think>", tool_calls=ENTRIES))
    assert (reply.text, reply.finish, reply.messages[0]["content"]) == ("", "stop", "")
    send("openai", "Done", [QUESTION, *reply.messages])
    assert server.requests[1].body["messages"][1]["content"] == "<think>Hmm.</think>"


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("openai", chat(None, "length", tool_calls=[entry("a", '{"city": "Os')])),
        ("responses", response(*ITEMS, incomplete_details={"reason": "max_output_tokens"})),
        ("anthropic", {**CALLING["anthropic"], "stop_reason": "max_tokens"}),
        ("gemini", gemini({"functionCall": {"name": "weather"}}, finish="MAX_TOKENS")),
        ("ollama", {**CALLING["ollama"], "done_reason": "length"}),
    ],
)
def test_a_call_at_the_token_limit_is_cut(send, name, answer):
    reply = send(name, answer)
    assert (reply.finish, reply.tool_calls[0].name) == ("cut", "weather")


SEARCHED = gemini({"text": "Done"})
SEARCHED["candidates"][0]["groundingMetadata"] = {"webSearchQueries": ["snow"]}
SEARCH = {"type": "server_tool_use", "id": "s", "name": "web_search", "input": {"query": "snow"}}
SEARCH_ITEM = {"type": "web_search_call", "id": "s", "action": {"query": "snow"}}


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("anthropic", claude(SEARCH, text_block("Done"))),
        ("responses", response(SEARCH_ITEM, output_message("Done"))),
        ("gemini", SEARCHED),
    ],
)
def test_a_tool_that_the_vendor_ran_is_reported_and_wants_no_result(send, name, answer):
    reply = send(name, answer)
    assert [call.arguments for call in reply.tool_calls] == [{"query": "snow"}]
    assert (reply.text, reply.messages[0]["tool_calls"]) == ("Done", [])


def malformed(**fields):
    return {"candidates": [{"finishReason": "MALFORMED_FUNCTION_CALL", **fields}]}


BROKEN = "print(default_api.weather(city=))"
REJECTED = [
    ("gemini", malformed(finishMessage=f"Malformed function call: {BROKEN}"), [BROKEN]),
    ("gemini", malformed(), []),
    ("groq", error(400, "Failed", code="tool_use_failed", failed_generation=BROKEN), [BROKEN]),
    ("groq", error(400, "Failed", code="tool_use_failed"), []),
]


@pytest.mark.parametrize(("name", "answer", "arguments"), REJECTED)
def test_a_call_that_the_server_rejects_keeps_what_the_model_wrote(send, name, answer, arguments):
    reply = send(name, answer)
    calls = reply.tool_calls and [(call.name, call.arguments) for call in reply.tool_calls]
    assert (reply.finish, calls) == ("refused", [("weather", a) for a in arguments] or None)


def test_reasoning_that_a_model_cannot_encrypt_is_not_asked_for_or_sent_back(send, server):
    refusal = error(400, "Encrypted content is not supported with this model.", param="include")
    plain = response({"type": "reasoning", "id": "rs_1", "summary": []}, *ITEMS)
    reply = send("responses", lambda seen: refusal if "include" in seen.body else plain)
    send("responses", SAYING["responses"], [QUESTION, *reply.messages])
    items = server.requests[-1].body["input"]
    assert [item.get("name") for item in items[1:3]] == ["weather", "weather"]
    assert not any("id" in item for item in items)


@pytest.mark.parametrize(
    ("name", "answer", "what"),
    [
        ("ollama", Raw({"error": "library/m:latest does not support tools"}, 400), "tools"),
        ("groq", error(400, "`tool calling` is not supported with this model"), "tools"),
        ("gemini", error(400, "Function calling is not enabled for models/m"), "tools"),
        ("openai", error(500, "tools param requires --jinja flag"), "tools"),
        ("openrouter", error(404, "No endpoints found that support tool use."), "tools"),
        ("openrouter", error(404, "No endpoints found that support image input"), "this kind"),
        ("openai", error(500, "image input is not supported - hint: mmproj"), "this kind"),
        ("openai", error(400, "image_url is only supported by certain models."), "this kind"),
        ("responses", error(400, "'input_file' is not supported by llamacpp"), "this kind"),
        ("groq", error(400, "messages[0].content must be a string"), "this kind"),
        ("ollama", {"capabilities": ["completion", "tools"]}, "images"),
    ],
)
def test_a_lack_of_support_is_a_clear_error_of_that_case(send, name, answer, what):
    content = "Hi" if what == "tools" else [IMAGE]
    with pytest.raises(ProviderError, match=f"or its server does not support {what}") as raised:
        send(name, answer, [{"role": "user", "content": content}])
    assert not raised.value.retry
    assert not raised.value.fatal


def test_an_unknown_model_still_stops_a_run_with_tools(send):
    with pytest.raises(ProviderError, match="no such model") as raised:
        send("openai", error(404, "The model does not exist"))
    assert raised.value.fatal


@pytest.mark.parametrize(
    ("name", "media_type"),
    [("groq", "application/pdf"), ("ollama", "application/pdf"), ("gemini", "image/gif")],
)
def test_an_attachment_that_a_provider_cannot_take_is_refused(send, server, name, media_type):
    scanned = Case("a", "Hi", attachments=(Attachment("files/scan", media_type, "0"),))
    provider("anthropic").check_case(scanned)
    with pytest.raises(SetupError, match=f'"files/scan" is a .* {name} cannot take'):
        provider(name).check_case(scanned)
    part = {"type": "file", "file": {"file_data": f"data:{media_type};base64,AAAA"}}
    with pytest.raises(ProviderError, match="cannot take"):
        send(name, SAYING[name], [{"role": "user", "content": [part]}])
    assert all(seen.path == "/api/show" for seen in server.requests)


def configure(ws, name, **fields):
    ws.write("evals/dot.png", b"\x89PNG\r\n\x1a\n dot")
    ws.write("evals/a.pdf", PDF)
    ws.configure(providers={"vendor": {**options(name), "default_model": "m"}})
    ws.dataset(case("a", "Hi", "Done", tools=[{**DECLARED, "result": "Snow"}], **fields))


@pytest.mark.parametrize("name", SDKS)
def test_a_run_answers_the_calls_and_carries_signatures_back_even_from_the_cache(ws, server, name):
    configure(ws, name, attachments=["dot.png"])
    server.answer = lambda s: error(400) if "Snow" in json.dumps(s.body) else CALLING[name]
    ws.eval().exits(2)
    server.take()
    server.answer = lambda _: SAYING[name]
    assert ws.eval().exits(0).only["output"] == "Done"
    (second,) = (json.dumps(seen.body) for seen in server.take() if seen.path != "/api/show")
    assert second.count("Snow") == 2
    assert encoded((ws.root / "evals/dot.png").read_bytes()) in second
    assert name == "azure" or SIGNATURE in second
    ws.eval("--offline").exits(0)


@pytest.mark.parametrize(("name", "answer", "arguments"), REJECTED)
def test_a_rejected_call_fails_its_case_whatever_the_method(ws, server, name, answer, arguments):
    configure(ws, name, methods=[{"method": "not_contains", "values": "rude"}])
    server.answer = lambda _: answer
    ran = ws.eval().exits(1, "rejected the model's tool call")
    assert "stopped" not in ran.rules


def test_a_run_with_a_pdf_for_ollama_makes_no_call(ws, server):
    configure(ws, "ollama", attachments=["a.pdf"])
    ws.cli("eval").exits(2, '"a.pdf" is a PDF')
    assert not server.requests
