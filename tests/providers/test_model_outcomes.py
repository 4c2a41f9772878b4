"""How a model's call can end, and whether that concerns the call, the case or the run."""

import pytest
from support.judge import top_marks
from support.server import Raw, chat, error
from support.workspace import case, cases

from evalflow.providers.network import retries

NOT_RUDE = [{"method": "not_contains", "values": "rude"}]
BODIES = {
    "openai": chat,
    "anthropic": lambda text, reason: {
        "content": [{"type": "text", "text": text}],
        "stop_reason": reason,
    },
    "gemini": lambda text, reason: {
        "candidates": [{"content": {"parts": [{"text": text}]}, "finishReason": reason}]
    },
    "ollama": lambda text, reason: {"message": {"content": text}, "done_reason": reason},
}


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(retries, "_FIRST_WAIT", 0)


@pytest.fixture
def answered(ws, server):
    def run(reply, type="openai"):
        ws.configure({"type": type, "max_retries": 0})
        ws.dataset(case("a", methods=NOT_RUDE))
        server.answer = lambda _: reply
        return ws.eval("--no-cache")

    return run


@pytest.fixture
def second_case_meets(ws, server):
    def run(fault):
        ws.configure({"params": {"max_tokens": 5}})
        ws.dataset(*cases(3))
        server.answer = lambda s: fault if s.text == "case-1" else s.text
        return ws.eval("--concurrency", 1)

    return run


def statuses(ran):
    return [entry["status"] for entry in ran.report["cases"]]


@pytest.mark.parametrize("type", BODIES)
@pytest.mark.parametrize("text", ["", "You are"])
@pytest.mark.parametrize("reason", ["abort", "repetition", 7])
def test_an_aborted_or_unknown_finish_is_an_uncached_error(ws, answered, type, text, reason):
    assert f'"{reason}"' in answered(BODIES[type](text, reason), type).exits(2).only["error"]
    assert ws.json("cache", "stats").report["replies"] == 0


@pytest.mark.parametrize("type", BODIES)
def test_every_spelling_of_a_normal_stop_is_scored(answered, type):
    for reason in ["eos", "eos_token", "end_turn", "STOP", "stop_sequence", "COMPLETE", "", None]:
        assert answered(BODIES[type]("Hello", reason), type).exits(0).only["finish"] == "stop"


@pytest.mark.parametrize("type", BODIES)
def test_empty_text_is_an_answer_only_after_a_stated_stop(answered, type):
    answered(BODIES[type]("", "stop"), type).exits(0)
    answered(BODIES[type]("", None), type).exits(2, "no finish reason")


@pytest.mark.parametrize(
    ("reason", "native", "finish"),
    [
        ("model_length", None, "cut"),
        ("refusal", None, "refused"),
        ("guardrail_intervened", None, "blocked"),
        ("stop", "SAFETY", "blocked"),
        ("stop", "a_vendors_own_word", "stop"),
    ],
)
def test_another_vendors_reason_keeps_its_meaning(answered, reason, native, finish):
    reply = chat("Hello", reason)
    reply["choices"][0]["native_finish_reason"] = native
    assert answered(reply, "openrouter").only["finish"] == finish


def test_with_raw_outputs_off_the_text_before_an_unknown_finish_is_not_written(ws, server):
    ws.configure(storage={"store_raw_outputs": False})
    ws.dataset(case("a"))
    server.answer = lambda _: chat("zebra", "repetition")
    ws.cli("eval", "--json", "out.json", "--html", "out.html").exits(2)
    assert b"zebra" not in ws.everything_written()


def test_ollamas_unfinished_reply_is_not_scored(answered):
    answered({"message": {"content": "You are"}, "done": False}, "ollama").exits(2, "early")


@pytest.mark.parametrize(
    ("fault", "tokens"),
    [
        (chat("You are", "abort"), 20),
        (chat("You are", "error"), 20),
        (Raw("<html>Welcome</html>"), 10),
        ({"choices": []}, 10),
        ({"error": {"code": 502, "message": "upstream"}}, 10),
    ],
)
def test_an_unusable_200_is_retried_and_counted(ws, server, fault, tokens):
    ws.configure({"price": {"per_call": 1}})
    ws.dataset(case("a"))
    server.answer = lambda s: s.text if server.requests[1:] else fault
    usage = ws.eval().exits(0).report["usage"]["model"]
    assert (usage["calls"], usage["input_tokens"], usage["cost_usd"]) == (2, tokens, 2)


FLAGGED = "Invalid prompt: your prompt was flagged as potentially violating our usage policy."


@pytest.mark.parametrize(
    "fault",
    [
        error(403, "Request blocked: prompt injection patterns detected", code=403),
        error(403, "No", metadata={"error_type": "permission_denied", "patterns": ["limit: 0"]}),
        error(403, "No", code=403, metadata={"error_type": "refusal"}),
        error(403, "No", code=403, metadata={"error_type": "content_policy_violation"}),
        {"error": {"code": 403, "message": "No", "metadata": {"error_type": "refusal"}}},
        error(400, FLAGGED, code="invalid_prompt"),
        error(400, "Provider returned error", code=400, metadata={"raw": FLAGGED}),
        error(400, "Output blocked by content filtering policy", type="invalid_request_error"),
    ],
)
def test_a_filter_or_a_guardrail_blocks_that_case_alone(second_case_meets, fault):
    ran = second_case_meets(fault).exits(1)
    assert (statuses(ran), ran.cases["case-1"]["finish"]) == (["pass", "fail", "pass"], "blocked")


RAN_OUT = (
    "Could not finish the message because max_tokens or model output limit was reached. "
    "Please try again with higher max_tokens."
)
BAD_JSON = error(400, "Failed to generate JSON", code="json_validate_failed")


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        (error(400, RAN_OUT), "Raise `max_tokens`"),
        (error(400, "max_tokens", metadata={"error_type": "max_tokens_exceeded"}), "cut off"),
        (error(429, "Request too large for m: Limit 300, Requested 400."), "Shorten the case"),
        (error(400, "Empty content", code="invalid_prompt"), "Empty content"),
        (
            error(400, "max_tokens", code="json_validate_failed", failed_generation="limit: 0"),
            "output was not valid",
        ),
    ],
)
def test_a_fault_in_one_cases_content_is_its_error_with_no_retry(
    second_case_meets, server, fault, said
):
    ran = second_case_meets(fault).exits(2, said)
    assert (statuses(ran), len(server.requests)) == (["pass", "error", "pass"], 3)


@pytest.mark.parametrize(
    "fault",
    [
        error(403, "This key may not", metadata={"error_type": "permission_denied"}),
        error(403, "Your resource has been temporarily blocked under our content policy."),
        Raw("<html>Request blocked. A content filter is on this network.</html>", 403),
        error(404, "No endpoints available matching your guardrail restrictions"),
        error(400, "max_tokens is too large: 5. This model supports at most 4 completion tokens"),
    ],
)
def test_what_only_looks_like_one_cases_fault_stops_the_run(second_case_meets, fault):
    assert "stopped" in second_case_meets(fault).exits(2).rules


def test_an_ordinary_rate_limit_is_still_retried(second_case_meets, server):
    second_case_meets(error(429, "Rate limit reached: Limit 300, Used 250, Requested 99.")).exits(2)
    assert sum(seen.text == "case-1" for seen in server.requests) == 5


@pytest.mark.parametrize("method", ["llm_judge", "g_eval"])
@pytest.mark.parametrize("fault", [BAD_JSON, error(400, "Over the context length")])
def test_one_bad_generation_turns_structured_output_off_for_that_call_alone(
    ws, server, method, fault
):
    def answer(seen):
        if not seen.is_judge:
            return seen.text
        if "response_format" not in seen.body:
            return "10/10"
        return fault if "case-0" in seen.text else top_marks(seen)

    server.answer = answer
    ws.configure({"type": "groq"})
    ws.dataset(*(case(f"case-{i}", methods=[method]) for i in range(12)))
    ws.eval("--concurrency", 1).exits(0)
    plain = [s for s in server.requests if s.is_judge and "response_format" not in s.body]
    assert ["case-0" in seen.text for seen in plain] == [True]


def test_a_blocked_embedding_is_that_cases_error(ws, server):
    ws.configure(embedding={"provider": "local", "model": "e"})
    ws.dataset(case("a", expected="b", methods=["embedding_similarity"]))
    server.answer = lambda s: error(400, code="content_filter") if "input" in s.body else s.text
    assert "safety filter" in ws.eval().exits(2).only["error"]
