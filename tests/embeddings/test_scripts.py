import itertools
import unicodedata

import pytest
import yaml
from support.tiny_model import WORDS, tiny_model
from support.workspace import REPOSITORY, case

import evalflow
from evalflow.options import RunOptions
from evalflow.planning.planner import make_plan
from evalflow.planning.scoring_models import unreadable_expected_outputs
from evalflow.planning.suite import load_suite
from evalflow.project.loading import load_project

SENTENCES = yaml.safe_load((REPOSITORY / "benchmarks/unrelated_sentences.yaml").read_text("utf-8"))
READ = [
    "English",
    "German",
    "French",
    "Spanish",
    "Polish",
    "Czech",
    "Turkish",
    "Finnish",
    "Swahili",
]
REFUND, WEATHER = SENTENCES["Korean"][:2]
MEANS = "embedding_similarity"
PLUGIN = """
import evalflow

@evalflow.scorer(threshold=0.7)
async def alike(trial):
    return await trial.similarity(trial.output, trial.expected_output)

@evalflow.scorer(threshold=0.7)
async def by_hand(trial):
    (one,), (other,) = await trial.embed([trial.output]), await trial.embed([trial.expected_output])
    return min(1, max(0, sum(a * b for a, b in zip(one, other))))
"""


def statuses(ws, pairs, method=MEANS, **sections):
    ws.configure(providers={"logged": {"type": "recorded"}}, **sections)
    ws.dataset(
        *(
            case(f"p{index}", expected=expected, methods=[method], actual_output=output)
            for index, (expected, output) in enumerate(pairs)
        )
    )
    return [entry["status"] for entry in ws.eval().report["cases"]]


@pytest.mark.parametrize("language", sorted(set(SENTENCES) - {"Digits"}))
def test_unrelated_sentences_never_pass(ws, language):
    found = statuses(ws, itertools.combinations(SENTENCES[language], 2))
    assert set(found) == {"fail" if language in READ else "error"}


def test_the_error_names_a_multilingual_model_also_when_the_vectors_are_cached(ws):
    ws.dataset(case("a", WEATHER, REFUND, [MEANS]))
    for flags in ([], ["--offline"]):
        ws.cli("eval", *flags).exits(2, "cannot tell Hangul texts apart", "paraphrase-multilingual")
        assert ws.json("cache", "stats").report["vectors"] == 2


@pytest.mark.parametrize(
    ("expected", "output"),
    [
        ("Refunds are possible within thirty days.", REFUND),
        ("ᎣᏏᏲ ᏙᎯᏧ", "ᏩᏙ ᎤᎵᎮᎵᏍᏗ"),
        ("𝐫𝐞𝐟𝐮𝐧𝐝𝐬 𝐚𝐫𝐞 𝐟𝐢𝐧𝐞", "𝐬𝐮𝐧𝐧𝐲 𝐰𝐞𝐚𝐭𝐡𝐞𝐫"),
        ("١٢٣٤", "٤٣٢١"),
        ("👍", "👎"),
        ("The Korean word for it is 환불", "The Korean word for it is 날씨"),
        ('{"status": "ok", "answer": "可以退款"}', '{"status": "ok", "answer": "天气很好"}'),
        tuple(unicodedata.normalize("NFD", text) for text in SENTENCES["Vietnamese"][:2]),
    ],
)
def test_a_comparison_that_rests_on_unreadable_text_is_an_error(expected, output):
    with pytest.raises(evalflow.CaseError, match="multilingual"):
        evalflow.score(output, MEANS, expected_output=expected)


@pytest.mark.parametrize(
    ("expected", "output"),
    [
        (REFUND, REFUND),
        (REFUND, f" {REFUND}\n"),
        ("👍", "👍"),
        ([WEATHER, REFUND], REFUND),
        ([REFUND, "Refunds take thirty days."], "A refund takes thirty days."),
        ("Please ask 김민수 about your refund.", "Ask 김민수 about the refund."),
        ("Please ask Nguyễn about your refund.", "Ask Nguyen about your refund."),
        ("Your order has shipped.", "Your order has shipped! 🎉"),
        ("Your order has shipped today 📦", "Your order was shipped today 🎉"),
        ("The angle α is 30° – “roughly”.", "The angle θ is roughly 30°."),
        ("1,000", "1000"),
        ("42", "42."),
        ("1234", " 1234"),
    ],
)
def test_near_misses_still_pass(expected, output):
    assert evalflow.score(output, MEANS, expected_output=expected).passed


@pytest.mark.parametrize(
    ("expected", "output"),
    [
        ("1234", "4321"),
        ("30", "300"),
        ("-15", "15"),
        (REFUND, " "),
        ("Αλέξανδρος Παπαδόπουλος likes black cats", "Αλέξανδρος Παπαδόπουλος was fired today"),
        ("Great 🎉🎊🥳🎈🎁🎂", "Cancelled 🎉🎊🥳🎈🎁🎂"),
    ],
)
def test_shared_digits_names_and_emoji_earn_no_pass(expected, output):
    assert evalflow.score(output, MEANS, expected_output=expected).status == "fail"


@pytest.mark.parametrize(("replies", "status"), [([REFUND, WEATHER], "error"), ([REFUND], "pass")])
def test_consistency_needs_readable_or_identical_replies(ws, server, replies, status):
    replies = itertools.cycle(replies)
    server.answer = lambda _: next(replies)
    ws.dataset(case("a", methods=[{"method": "consistency", "runs": 2, "threshold": 0.7}]))
    assert ws.eval().only["status"] == status


@pytest.mark.parametrize(("method", "identical"), [("alike", "pass"), ("by_hand", "error")])
def test_plugins_get_the_same_error(ws, method, identical):
    ws.write("mine.py", PLUGIN)
    pairs = [(REFUND, WEATHER), (REFUND, REFUND), ("Ask 김민수 today", "Ask 김민수 today")]
    assert statuses(ws, pairs, method, plugins=["mine.py"]) == ["error", identical, "pass"]


@pytest.mark.parametrize(
    ("filler", "known"),
    [
        ([], "error"),
        ([chr(0xAC00 + index) + "요" for index in range(1000)], "pass"),
        ([f"w{index}" for index in range(100_000)], "pass"),
    ],
    ids=["english", "korean", "multilingual"],
)
def test_another_models_vocabulary_decides_what_it_reads(ws, filler, known):
    for name, data in tiny_model([*WORDS, "환불", "가능", *filler]).items():
        ws.write(f"model/{name}", data)
    pairs = [
        ("환불 가능", "환불"),
        ("날씨", "공원"),
        ("a" * 101, "b" * 101),
        ("red cat", "red dog"),
    ]
    found = statuses(ws, pairs, embedding={"model": "model"})
    assert found == [known, "error", "error", "pass"]


def test_a_providers_model_is_trusted_with_any_script(ws, server):
    server.answer = lambda seen: {
        "data": [{"index": i, "embedding": [1, 0]} for i in range(len(seen.body["input"]))]
    }
    providers = {"api": {"type": "openai", "base_url": f"{server.url}/v1", "default_model": "m"}}
    ws.configure(providers=providers, embedding={"provider": "api", "model": "e"})
    assert evalflow.score(WEATHER, MEANS, expected_output=REFUND).passed


def test_unreadable_expected_outputs_are_found_before_any_call(ws, server):
    ws.dataset(
        case("english", methods=[MEANS]),
        case("exact", expected=REFUND),
        case("korean", expected=REFUND, methods=[MEANS]),
    )
    suite = load_suite(load_project(None), RunOptions())
    plan = make_plan(suite, RunOptions())
    (warning,) = unreadable_expected_outputs(suite, range(3), plan.scoring_models, plan.engines)
    assert "1 case" in warning.cause and '"korean"' in warning.cause
    assert not server.requests


@pytest.mark.parametrize(
    ("model", "tamil"), [("paraphrase-multilingual-MiniLM-L12-v2", "error"), ("other", "pass")]
)
def test_a_script_that_a_known_model_has_not_learned_is_an_error(ws, model, tamil):
    filler = [f"w{index}" for index in range(100_000)]
    for name, data in tiny_model([*WORDS, "환불", "가능", "மழை", "பணம்", *filler]).items():
        ws.write(f"{model}/{name}", data)
    pairs = [("환불 가능", "환불"), ("மழை பணம்", "மழை")]
    assert statuses(ws, pairs, embedding={"model": model}) == ["pass", tamil]
