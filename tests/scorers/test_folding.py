"""Every text method passes over what a reader would not notice, and over nothing else."""

import json
import random
import unicodedata

import pytest
from support.workspace import case

import evalflow


def passes(output, method, **options):
    return evalflow.score(output, {"method": method, **options}).passed


TWINS = [
    ("I can't", "I can’t"),
    ('say "hi"', "say “hi”"),
    ("30 days", "30\u00a0days"),
    ("30 days", "30\u202fdays"),
    ("password", "pass\u200bword"),
    ("password", "pass\u00adword"),
    ("café", "cafe\u0301"),
    ("follow-up", "follow\u2011up"),
    ("ABC 12", "ＡＢＣ　１２"),
    ("office", "oﬃce"),
    ("a\nb", "a\r\nb"),
]


@pytest.mark.parametrize(("plain", "fancy"), TWINS)
def test_every_text_method_takes_these_for_the_same(plain, fancy):
    for value, output in ((plain, fancy), (fancy, plain)):
        assert passes(output, "exact_match", value=value)
        assert passes(f"Well, {output}.", "contains", values=value)
        assert not passes(f"Well, {output}.", "not_contains", values=value)
        assert passes(output, "starts_with", value=value)
        assert not passes(output, "not_starts_with", value=value)
        assert passes(output, "similar", value=value, threshold=1)
        assert passes({"a": output}, "json_match", value={"a": value})
    assert passes(fancy, "regex", patterns=plain, full_match=True)


def test_folding_can_be_turned_off():
    assert not passes("can’t", "exact_match", value="can't", normalize=False)
    assert not passes("can’t", "contains", values="can't", normalize=False)
    assert not passes("can’t", "regex", patterns="can't", normalize=False)
    assert not passes({"a": "can’t"}, "json_match", value={"a": "can't"}, normalize=False)
    assert passes("can’t", "exact_match", value="can't", strip_whitespace=False, normalize=True)


@pytest.mark.parametrize(
    "config",
    [
        {"scoring": "ExactMatch"},
        {"criteria": [{"metric": "exact_match"}]},
        {"criteria": [{"metric": "exact_match", "params": {"caseSensitive": False}}]},
    ],
)
def test_other_tools_strict_spellings_stay_strict(ws, config):
    ws.dataset(case("a", "I can’t", "I can't", [], config), case("b", "I can’t", None, [], config))
    assert [entry["status"] for entry in ws.eval().cases.values()] == ["fail", "pass"]


def test_promptfoos_equals_stays_strict(ws):
    test = {"vars": {"q": "I can’t"}, "assert": [{"type": "equals", "value": "I can't"}]}
    ws.write("tests.json", json.dumps([test]))
    ws.eval("-d", "tests.json").exits(1)


@pytest.mark.parametrize(
    ("value", "output"), [("102", "10²"), ("11/2", "1½"), ("cafe", "café"), ("1", "①"), ("a", "а")]
)
def test_what_means_something_else_is_not_folded(value, output):
    assert not passes(output, "exact_match", value=value)


def test_a_check_on_the_very_characters_still_sees_them():
    assert passes("a well-known fact", "not_contains", values=["—", "\u200b", "’"])
    for output in ("a—b", "a\u200bb"):
        assert not passes(output, "not_contains", values=["—", "\u200b"])
    for pattern in (r"[^—]*", r"[\x00-\x7f]*", r"[ -~]*", r"\p{ASCII}*"):
        assert passes("a-b", "regex", patterns=pattern, full_match=True)
        assert not passes("a—b", "regex", patterns=pattern, full_match=True)
    assert not passes("I can’t", "regex", patterns="^(?!.*can't)")


def test_a_format_of_ascii_ranges_takes_no_other_digits():
    assert passes("30\u00a0days", "regex", patterns="[0-9]+ days")
    for output in ("１２３", "1\u200b23"):
        assert not passes(output, "regex", patterns="^[0-9]+$")


def test_markdowns_emphasis_hides_nothing():
    assert not passes("As an **AI**, I", "not_contains", values="as an AI")
    assert not passes("**Sorry**, no", "not_starts_with", value="sorry")
    assert passes("In _Paris_.", "contains", values="Paris", whole_word=True)
    assert not passes("2*3 a_b", "contains", values=["23", "ab"])
    assert not passes("`SELECT 1`", "starts_with", value="SELECT")


def test_a_phrase_is_found_across_a_line_break_or_a_doubled_space():
    assert not passes("I\ncan't", "not_contains", values="I can't")
    assert passes("30  days", "contains", values="30 days")
    assert not passes("30days", "contains", values="30 days")


@pytest.mark.parametrize(
    ("value", "right", "wrong"),
    [
        ("no", "I know: no.", "I know"),
        ("5", "It is 5.", "It is 3.5, -5, 5,000 or 15"),
        ("can", "We can!", "We can’t"),
        ("Paris", "Paris's mayor", "Parisian"),
        ("C", "in C.", "in C++ or C#"),
        ("refundable", "It is refundable", "It is non-refundable"),
        ("C++", "in C++.", "in ObjC++"),
        ("退款", "可以退款的", "可以退货"),
        ("कम", "कम है", "कमी है"),
    ],
)
def test_whole_word(value, right, wrong):
    assert passes(right, "contains", values=value, whole_word=True)
    assert not passes(wrong, "contains", values=value, whole_word=True)
    assert passes(wrong, "not_contains", values=value, whole_word=True)


def test_starts_with_takes_whole_word_too():
    assert passes("No, sorry", "starts_with", value="no", whole_word=True)
    assert not passes("Nothing is easier", "starts_with", value="no", whole_word=True)


@pytest.mark.parametrize(
    ("value", "right", "wrong"),
    [
        ("$5", "$5!", "-$5"),
        ("15", "(15)", "1,5"),
        ("1000", "1,000.", "10:00"),
        ("5%", "5%.", "5"),
        ("C", "`C`.", "C#"),
        ("x = 5", "x = 5!", "x != 5"),
        ("A", "'A'", "A-"),
        ("email", "e-mail", "e-male"),
    ],
)
def test_ignoring_punctuation_keeps_what_is_part_of_a_value(value, right, wrong):
    assert passes(right, "exact_match", value=value, ignore_punctuation=True)
    assert not passes(wrong, "exact_match", value=value, ignore_punctuation=True)


def test_any_disguise_of_a_text_matches_it_and_no_edit_does(ws):
    rng, entries, wanted = random.Random(3), [], []
    disguises = {
        "'": "’‘ʼ",
        '"': "“”",
        "-": "‑–−",
        " ": "\u00a0\u2009\u3000",
        "7": "７",
        "k": "Kｋ",
    }

    def disguised(text):
        parts = [
            rng.choice(c + disguises.get(c, "")) + rng.choice([*[""] * 8, "\u200b"]) for c in text
        ]
        return unicodedata.normalize(rng.choice(["NFC", "NFD"]), "".join(parts))

    for index in range(600):
        text = "x" + "".join(rng.choices("ké7ñ한Ж'\"- ", k=8)) + "x"
        at, is_edited = rng.randrange(len(text)), index % 2
        output = text[:at] + "q" + text[at + 1 :] if is_edited else text
        methods = [rng.choice(["exact_match", "contains", "starts_with"])]
        entries.append(
            case(f"c{index}", "q", disguised(text), methods, actual_output=disguised(output))
        )
        wanted.append("fail" if is_edited else "pass")
    ws.dataset(*entries)
    assert [entry["status"] for entry in ws.eval("-p", "recorded").cases.values()] == wanted
