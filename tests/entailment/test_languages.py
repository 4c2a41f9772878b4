"""An English model gives odds for any text. They must not be believed."""

import pytest
from support.entailing import EXPECTED, LOGGED, RIGHT, logged, statuses

import evalflow
from evalflow.entailment import MULTILINGUAL_MODEL

pytestmark = pytest.mark.usefixtures("entailment_model")
FOREIGN = {
    "German": "Das Geschäft öffnet am Montag schon früh und schließt erst am Abend.",
    "Spanish": "La tienda abre temprano los lunes y cierra por la noche.",
    "Russian": "Магазин открывается рано утром в понедельник.",
    "Chinese": "商店星期一很早就开门，晚上才关门。",
}


@pytest.mark.parametrize("text", FOREIGN.values(), ids=FOREIGN)
def test_a_language_that_the_model_cannot_read_is_an_error_that_names_a_fix(ws, text):
    ws.configure(providers=LOGGED)
    ws.dataset(
        logged("expected-output", text, expected=text),
        logged("output", text),
        logged("context", RIGHT, "grounded", context=text),
        logged("grounded-output", text, "grounded"),
        logged("negated", text, {"method": "meaning", "negate": True}),
        logged("english", RIGHT),
    )
    ran = ws.eval().exits(2, "cannot read the language", MULTILINGUAL_MODEL)
    assert statuses(ran) == dict.fromkeys(ran.cases, "error") | {"english": "pass"}
    assert "language of the expected output" in ran.cases["expected-output"]["error"]
    assert "language of the context" in ran.cases["context"]["error"]


def test_auto_does_not_pass_a_sentence_that_the_model_cannot_read(ws):
    ws.configure(providers=LOGGED, entailment={"model": "default"})
    ws.dataset(
        logged("a", FOREIGN["German"].replace("Montag", "Freitag"), "auto", FOREIGN["German"])
    )
    assert ws.eval().exits(2, MULTILINGUAL_MODEL).only["status"] == "error"


def test_score_raises_for_a_language_that_the_model_cannot_read():
    with pytest.raises(evalflow.CaseError, match="cannot read the language of the output"):
        evalflow.score(FOREIGN["German"], "meaning", expected_output=EXPECTED)


def test_foreign_names_in_english_are_read():
    expected = "Jürgen Müller runs the office in Düsseldorf."
    output = "The office in Düsseldorf is run by Jürgen Müller."
    assert evalflow.score(output, "meaning", expected_output=expected).passed


@pytest.mark.parametrize(
    "text",
    [
        "Friedrich Nietzsche wrote Also Sprach Zarathustra.",
        "Jürgen Müller runs Café Größenwahn in Düsseldorf.",
        "𝐓𝐡𝐞 𝐬𝐡𝐨𝐩 𝐢𝐬 𝐨𝐩𝐞𝐧 𝐨𝐧 𝐌𝐨𝐧𝐝𝐚𝐲.",
    ],
)
def test_english_that_is_mostly_foreign_names_or_styled_letters_is_read(text):
    assert evalflow.score(text, "meaning", expected_output=text).passed


def test_a_forbidden_answer_that_the_model_cannot_read_does_not_pass_beside_a_short_one():
    forbidden, method = ["London", FOREIGN["German"]], {"method": "meaning", "negate": True}
    with pytest.raises(evalflow.CaseError, match="cannot read the language of the output"):
        evalflow.score(FOREIGN["German"], method, expected_output=forbidden)
