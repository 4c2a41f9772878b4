"""The builtin model does not pass two texts only because they are in one language.

The sentences are model-written.
"""

import itertools

import pytest
import yaml
from support.recorded import recorded, replay
from support.workspace import REPOSITORY, case

import evalflow

SENTENCES = yaml.safe_load((REPOSITORY / "benchmarks/unrelated_sentences.yaml").read_text("utf-8"))
MEANS = {"method": "embedding_similarity", "threshold": 0.5}


def halves(language):
    texts = [" ".join(three) for three in itertools.combinations(SENTENCES[language], 3)]
    return list(zip(texts[:10], reversed(texts[10:]), strict=True))


def test_long_unrelated_texts_fail_even_a_low_threshold(ws):
    languages = ["Turkish", "Polish", "Czech", "Finnish", "Swahili", "Spanish", "German", "French"]
    pairs = [pair for language in languages for pair in halves(language)]
    entries = [recorded(f"c{n}", MEANS, expected=a, output=b) for n, (a, b) in enumerate(pairs)]
    assert replay(ws, *entries).report["counts"]["fail"] == len(pairs)


def test_the_reason_says_why_the_score_is_low():
    one, other = halves("Turkish")[0]
    (score,) = evalflow.score(one, MEANS, expected_output=other).scores
    assert "multilingual model" in score.reason


@pytest.mark.parametrize(
    ("expected", "output"),
    [
        ("İade otuz gün içinde yapılabilir.", "Otuz gün içinde iade yapabilirsiniz."),
        ("Otwórz ustawienia, aby zmienić hasło.", "Hasło można zmienić w ustawieniach."),
        ("Çok az", "çok az"),
        ("Delivery delayed", "Shipment delay"),
        ("The café is closed.", "That café has shut."),
    ],
)
def test_related_texts_and_english_synonyms_still_pass(expected, output):
    assert evalflow.score(output, MEANS, expected_output=expected).passed


def test_unrelated_replies_are_not_consistent(ws, server):
    replies = itertools.cycle(halves("Turkish")[0])
    server.answer = lambda _: next(replies)
    ws.dataset(case("a", methods=[{"method": "consistency", "runs": 2, "threshold": 0.5}]))
    assert ws.eval().only["status"] == "fail"
