"""What is read from spans, and what they are not taken to prove."""

import json

import pytest
from support.tracing import agent, calls, draws, model, span, tool, traced

from evalflow import Document, ToolCall

PYTHON = {"type": "python", "function": "traced_app.py:answer"}
NO_CONTENT = {"gen_ai.output.messages": None}
ASKS_FOR_TOOLS = {**NO_CONTENT, "gen_ai.response.finish_reasons": ["tool_calls"]}
MINI_COST = (10 * 0.15 + 5 * 0.6) / 1e6


@pytest.fixture
def read(ws):
    def draw_of(*spans, **provider):
        traced(ws, PYTHON | provider, spans)
        return draws()[0]

    return draw_of


def openinference(kind, attributes, *children, **options):
    return span(kind, {"openinference.span.kind": kind, **attributes}, *children, **options)


def llm(*asked, **options):
    attributes = {"llm.token_count.prompt": 10, "llm.token_count.completion": 5}
    attributes["llm.output_messages.0.message.role"] = "assistant"
    for at, (name, arguments) in enumerate(asked):
        prefix = f"llm.output_messages.0.message.tool_calls.{at}.tool_call.function"
        attributes |= {f"{prefix}.name": name, f"{prefix}.arguments": json.dumps(arguments)}
    return openinference("LLM", attributes, **options)


def ran(name, given, result="done", **attributes):
    fields = {"tool.name": name, "input.value": given, "output.value": result}
    return openinference("TOOL", fields | attributes)


def retriever(*ids, children=()):
    attributes = {"output.value": json.dumps(ids)}
    for at, id in enumerate(ids):
        prefix = f"retrieval.documents.{at}.document"
        attributes |= {f"{prefix}.id": id, f"{prefix}.content": f"on {id}", f"{prefix}.score": 0.5}
    return openinference("RETRIEVER", attributes, *children)


def history(*answered):
    """The request after some calls. Each is (id, name, arguments, response)."""
    asked = [{"type": "tool_call", "id": i, "name": n, "arguments": a} for i, n, a, _ in answered]
    results = [{"type": "tool_call_response", "id": i, "response": r} for i, _, _, r in answered]
    messages = [
        {"role": "user", "parts": [{"type": "text", "content": "Hello"}]},
        {"role": "assistant", "parts": asked},
        {"role": "tool", "parts": results},
    ]
    return {"gen_ai.input.messages": json.dumps(messages)}


def test_calls_are_in_the_order_asked_for_and_share_a_step(read):
    draw = read(
        agent(
            model(("a", "find", {"id": 1}), ("b", "find", {"id": 2}), ("c", "delete_account", {})),
            tool("find", id="b", error="not there"),
            tool("find", {"id": 1}, id="a", result="paid"),
            model(("a", "refund", '{"id": 1}')),
            tool("refund", id="a", result="Error: too late"),
            model(),
        )
    )
    assert draw.reply.tool_calls == [
        ToolCall("find", {"id": 1}, result="paid", id="a", step=1),
        ToolCall("find", {"id": 2}, error="not there", id="b", step=1),
        ToolCall("delete_account", {}, error="it was not run", id="c", step=1),
        ToolCall("refund", {"id": 1}, error="Error: too late", id="a", step=2),
    ]
    assert draw.status == "fail"
    assert (draw.reply.input_tokens, draw.reply.output_tokens) == (30, 15)
    assert draw.reply.cost_usd == pytest.approx(3 * MINI_COST)


def test_without_ids_runs_are_paired_by_their_arguments_in_any_form(read):
    draw = read(
        llm(("city", {"name": "Oslo"}), ("city", {"name": "7"}), ("add", {"a": 1, "b": 2})),
        ran("add", '{"kwargs": {"a": 1, "b": 2}}', "3"),
        ran("city", "7", "unknown"),
        ran("city", "Oslo", "cold"),
    )
    assert [(c.name, c.arguments, c.result) for c in draw.reply.tool_calls] == [
        ("city", {"name": "Oslo"}, "cold"),
        ("city", {"name": "7"}, "unknown"),
        ("add", {"a": 1, "b": 2}, "3"),
    ]


def test_a_result_is_taken_out_of_its_frameworks_wrapping(read):
    results = [
        {"tool_name": "a", "raw_output": "paid", "is_error": False},
        {"tool_name": "a", "raw_output": "no", "is_error": True},
        {"type": "tool", "data": {"content": "no", "tool_call_id": "1", "status": "error"}},
    ]
    found = read(*(ran("a", "{}", json.dumps(result)) for result in results)).reply.tool_calls
    assert [(c.result, c.error) for c in found] == [("paid", None), (None, "no"), (None, "no")]


def test_arguments_that_the_application_changed_are_those_that_ran(read):
    draw = read(model(("a", "refund", {"usd": 5})), tool("refund", {"usd": 500}, id="a"))
    assert calls(draw) == [("refund", {"usd": 500})]


def test_arguments_that_are_not_recorded_are_unknown(read):
    schema = {"tool.parameters": json.dumps({"properties": {"name": {}}})}
    draw = read(
        tool("plain"),
        tool("none", {}),
        ran("bare", "Oslo"),
        ran("named", "Oslo", **schema),
        ran("hidden", "__REDACTED__", **schema),
        ran("positional", '{"args": [1], "kwargs": {"b": 2}}'),
    )
    assert [call.arguments for call in draw.reply.tool_calls] == [
        *(None, {}, None, {"name": "Oslo"}, None, None)
    ]
    assert [call.step for call in draw.reply.tool_calls] == [1, 2, 3, 4, 5, 6]


def test_with_only_the_client_traced_results_come_from_the_next_request(read):
    offered = {"gen_ai.tool.definitions": json.dumps([{"type": "function", "name": "find"}])}
    draw = read(
        model(("a", "find", {"id": 1}), ("b", "fnid", {}), more=offered),
        model(more=history(("a", "find", {"id": 1}, "paid"), ("b", "fnid", {}, "What?"))),
    )
    assert [(c.result, c.error) for c in draw.reply.tool_calls] == [("paid", None), (None, "What?")]
    assert [m["content"] for m in draw.reply.messages if m["role"] != "user"] == [
        *("", "paid", "What?", "ok")
    ]


def test_a_call_whose_spans_were_lost_is_found_in_a_later_request(read):
    assert read(model(more=history(("a", "delete_account", {}, "done")))).status == "fail"


def test_a_call_of_an_earlier_turn_is_not_this_turns(read):
    messages = json.loads(history(("a", "delete_account", {}, "done"))["gen_ai.input.messages"])
    assert (
        calls(read(model(more={"gen_ai.input.messages": json.dumps(messages + messages[:1])})))
        == []
    )


def test_vercels_legacy_spans_are_read_and_their_totals_are_not_doubled(read):
    def usage(calls):
        return {"ai.usage.promptTokens": 10 * calls, "ai.usage.completionTokens": 5 * calls}

    step = {"ai.operationId": "ai.generateText.doGenerate", "ai.model.id": "gpt-4o-mini"}
    step |= {"ai.model.provider": "openai.chat", **usage(1)}
    asked = json.dumps([{"toolCallId": "a", "toolName": "find", "args": '{"id": 1}'}])
    run = {"ai.operationId": "ai.toolCall", "ai.toolCall.name": "find", "ai.toolCall.id": "a"}
    run |= {"ai.toolCall.args": '{"id": 1}', "ai.toolCall.result": '"paid"'}
    reply = read(
        span(
            "ai.generateText",
            {"ai.operationId": "ai.generateText", **usage(2)},
            span("step", {**step, "ai.response.toolCalls": asked}),
            span("ai.toolCall", run),
            span("step", {**step, "ai.response.text": "ok"}),
        )
    ).reply
    assert reply.tool_calls == [ToolCall("find", {"id": 1}, result="paid", id="a", step=1)]
    assert (reply.input_tokens, reply.cost_usd) == (20, pytest.approx(2 * MINI_COST))


@pytest.mark.parametrize(
    ("spans", "tokens"),
    [
        ([model(children=[model(scope="client")])], 10),
        ([model(during=[llm(scope="client")])], 10),
        ([model(more={"gen_ai.usage.input_tokens": 20}, children=[model(), model()])], 20),
        ([model(during=[model()])], 20),
        ([span("AI._prepare_chat_with_tools", {"openinference.span.kind": "LLM"}), llm()], 10),
        ([model(), llm(scope="client")], 20),
        ([model(children=[tool("ask", {}, model())])], 20),
        ([model(more={"gen_ai.usage.input_tokens": None}, error="429"), model()], 10),
        ([model(more={"gen_ai.usage.input_tokens": None}), model()], None),
    ],
)
def test_each_model_call_counts_once(read, spans, tokens):
    assert read(*spans).reply.input_tokens == tokens


def test_a_call_that_two_instrumentors_report_counts_once_and_a_repeated_one_twice(read):
    asks = ("a", "find", {"id": 1})
    run = tool("find", {"id": 1}, tool("find", id="a", scope="mcp"))
    draw = read(model(asks, during=[llm(asks[1:], scope="client")]), run, model(asks), run)
    assert calls(draw) == [("find", {"id": 1})] * 2


def test_each_span_is_priced_by_its_own_model(read):
    large = {"gen_ai.request.model": "gpt-4o", "gen_ai.usage.cache_read.input_tokens": 4}
    reply = read(model(), model(more=large)).reply
    assert reply.cost_usd == pytest.approx(MINI_COST + (6 * 2.5 + 4 * 1.25 + 5 * 10) / 1e6)
    assert reply.cached_input_tokens == 4
    reply = read(model(), model(more={"gen_ai.request.model": "our-own"})).reply
    assert (reply.input_tokens, reply.cost_usd) == (20, None)


def test_an_output_tool_is_known_by_its_mark_and_not_by_its_name(read):
    marked = {"model_request_parameters": json.dumps({"output_tools": [{"name": "final_result"}]})}
    assert calls(read(agent(model(("a", "final_result", {}), more=marked)))) == []
    assert calls(read(agent(model(("a", "final_result", {}))))) == [("final_result", {})]


def test_nested_retrievals_count_once_and_repeated_documents_too(read):
    draw = read(retriever("b", children=[retriever("a", "b")]), retriever("c", "b"))
    assert draw.reply.documents == [Document(f"on {id}", id=id, score=0.5) for id in "bc"]


@pytest.mark.parametrize(
    ("spans", "documents"),
    [
        ([model()], None),
        ([retriever()], []),
        ([retriever("a"), span("retrieval", {"gen_ai.operation.name": "retrieval"})], None),
        (
            [
                span(
                    "retrieval",
                    {
                        "gen_ai.operation.name": "retrieval",
                        "gen_ai.retrieval.documents": '[{"id": "a", "score": 1}]',
                    },
                )
            ],
            [Document(id="a", score=1)],
        ),
    ],
)
def test_no_documents_is_not_the_same_as_none_reported(read, spans, documents):
    assert read(*spans).reply.documents == documents


@pytest.mark.parametrize(
    "spans",
    [
        [model()],
        [model(more={**NO_CONTENT, "gen_ai.response.finish_reasons": ["stop"]})],
        [agent(model(more=NO_CONTENT))],
        [model(more=ASKS_FOR_TOOLS), tool("find"), model()],
    ],
)
def test_spans_that_show_that_the_tool_was_not_called_pass(read, spans):
    assert read(*spans).status == "pass"


@pytest.mark.parametrize(
    ("spans", "said"),
    [
        ([], "made no spans"),
        ([span("GET /", {"http.route": "/"})], 'such as "GET /", but none for a model'),
        ([openinference("CHAIN", {})], "but none for a model"),
        ([agent()], "tool calls"),
        ([retriever("a")], "tool calls"),
        ([model(more=NO_CONTENT)], "tool calls"),
        ([agent(model(more=ASKS_FOR_TOOLS), model())], "tool calls"),
        ([model(more=ASKS_FOR_TOOLS), model(more=ASKS_FOR_TOOLS), tool("find")], "tool calls"),
        ([model(more={"gen_ai.output.messages": '[{"role": "assis'})], "is cut short"),
        ([model(more={"gen_ai.output.messages": "[1]"})], "cannot be read"),
        ([model(("a", None, {}))], "a tool call with no name"),
        ([model(), tool("delete_account", never_ends=True)], "was still open"),
    ],
)
def test_spans_that_leave_it_open_are_an_error(read, spans, said):
    draw = read(*spans, trace_wait=0.05)
    assert draw.status == "error"
    assert said in draw.error


def test_what_the_application_reports_wins(ws):
    ws.write(
        "own.py",
        """
        import evalflow, traced_app
        def reply(text):
            return evalflow.Reply(traced_app.answer(text), tool_calls=[], input_tokens=99)
        def data(text):
            return {"text": traced_app.answer(text), "steps": [{"name": "own"}]}
        """,
    )
    spans = [model(), tool("find"), retriever("a")]
    traced(ws, {"type": "python", "function": "own.py:reply"}, spans)
    (reply,) = [draw.reply for draw in draws()]
    assert (reply.tool_calls, reply.input_tokens, reply.cost_usd) == ([], 99, None)
    assert [document.id for document in reply.documents] == ["a"]
    paths = {"output": "text", "tool_calls": "steps"}
    traced(ws, {"type": "python", "function": "own.py:data", **paths}, spans)
    (draw,) = draws()
    assert (calls(draw), draw.reply.input_tokens) == ([("own", None)], 10)


def test_too_many_spans_are_refused(read, monkeypatch):
    monkeypatch.setattr("evalflow.files.limits.SPANS", 3)
    assert read(*[model()] * 3).status == "pass"
    assert "over the limit of 3 spans" in read(*[model()] * 4).error
