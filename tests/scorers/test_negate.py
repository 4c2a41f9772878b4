import pytest
from support.server import chat
from support.workspace import case

import evalflow


def negated(method, **options):
    return {"method": method, "negate": True, **options}


@pytest.mark.parametrize(
    ("output", "method", "expected", "status"),
    [
        ("abc", negated("regex", patterns=r"\d"), "", "pass"),
        ("ab1", negated("regex", patterns=r"\d"), "", "fail"),
        ("Lyon", negated("exact_match"), ["Paris", "Nice"], "pass"),
        ("Nice", negated("exact_match"), ["Paris", "Nice"], "fail"),
        ("Nice", negated("not_contains", values="{{expected_output}}"), ["Paris", "Nice"], "pass"),
        ("a", negated("contains", values=["a", "b"], require_all=True), "", "pass"),
        ("abcx", negated("similar", threshold=0.75), "abcd", "fail"),
        ("abcx", negated("similar", threshold=0.76), "abcd", "pass"),
        ("41", negated("auto"), "42", "pass"),
        ("42", negated("auto"), "42", "fail"),
        ('{"a": "y"}', negated("exact_match", field="a"), "x", "pass"),
        ('{"b": "y"}', negated("exact_match", field="a"), "x", "fail"),
        ('{"b": "y"}', negated("exact_match", field="a", threshold=0), "x", "fail"),
        ('{"b": ""}', negated("contains", values="{{output.b}}"), "", "fail"),
        ("x", negated("regex"), "", "unscored"),
        ("x", negated("none"), "", "unscored"),
    ],
)
def test_it_passes_only_what_was_checked_and_failed(output, method, expected, status):
    assert evalflow.score(output, method, expected_output=expected).status == status


def test_the_veto_of_a_text_that_cannot_be_read_stays_a_failure():
    assert not evalflow.score("...", negated("context_overlap"), context="Paris is big").passed


def test_a_function_can_be_negated():
    assert evalflow.score("x", negated(lambda output: False)).passed
    assert not evalflow.score("x", negated(lambda output: True)).passed


def test_a_refusal_fails_and_an_unreadable_judge_is_an_error(ws, server):
    ws.configure()
    ws.dataset(
        case("refused", methods=[negated("contains", values="zzz")]),
        case("judged", methods=[negated("llm_judge")]),
    )
    server.answer = lambda seen: (
        chat(None, refusal="No.") if seen.text == "refused" else "no verdict here"
    )
    cases = ws.eval().exits(2).cases
    assert (cases["refused"]["status"], cases["judged"]["status"]) == ("fail", "error")


def test_a_plugin_keeps_its_own_options_of_these_names(ws):
    ws.write(
        "own.py",
        """
        import evalflow

        @evalflow.scorer
        def own_words(trial, negate: bool = False, transform: str = ""):
            return negate and transform == "upper"
        """,
    )
    ws.configure(plugins=["own.py"])
    ws.dataset(case("a", methods=[negated("own_words", transform="upper")]))
    assert ws.eval().exits(0).only["scores"][0]["reason"] == 'the plugin "own_words" gave 1'
