"""SmolLM2-135M on llama.cpp. It is too weak to judge well: it proves the wire and the parsing."""

import pytest
from support.models import smollm2
from support.recorded import scored

pytestmark = pytest.mark.models


@pytest.fixture(scope="module")
def provider():
    with smollm2() as url:
        yield {"base_url": url, "default_model": "smollm2"}


@pytest.mark.parametrize("method", ["faithfulness", "context_recall", "answer_relevance"])
def test_a_real_judge_gives_a_score(ws, provider, method):
    params = {"temperature": 0, "max_tokens": 600, "repeat_penalty": 1.3}
    ws.configure(provider, judge={"provider": "local", "params": params})
    answer = "Paris is the capital of France."
    entry = scored(ws, method, output=answer, expected=answer, actual_documents=[answer])
    assert entry["error"] is None
    (score,) = entry["scores"]
    assert 0 <= score["score"] <= 1
    if method != "answer_relevance":
        verdicts = [claim["supported"] for claim in score["details"]["claims"]]
        assert score["score"] == sum(verdicts) / len(verdicts)
