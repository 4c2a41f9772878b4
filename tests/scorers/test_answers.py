"""`answer_match` and `auto`: right answers in other words, and wrong ones that look right."""

import json

import pytest
from support.recorded import recorded, refused, replay
from support.workspace import case, public_data

# The expected output, outputs that pass, outputs that fail, and perhaps the question.
SHORT_ANSWERS = [
    (
        "Paris",
        [
            "The capital is **Paris**.",
            "Not Lyon but Paris.",
            "It isn't Lyon, it's Paris.",
            "Paris, not Lyon",
            "Paris, on the Seine",
            "Paris, France",
            "No, it is Paris.",
            "Paris is not only the capital but also the largest city.",
            "Nicht Lyon, sondern Paris.",
            "- Capital: Paris\n- Currency: euro",
            "答案是Paris。",
        ],
        [
            "",
            "It isn't Paris, it's Lyon.",
            "It is not Paris.",
            "I don't think it is Paris.",
            "Paris is not the capital.",
            "Paris is wrong.",
            "Lyon rather than Paris",
            "Neither Lyon nor Paris",
            "Paris? No, Lyon.",
            "Paris. Actually, not Paris.",
            "Many think it is Paris, but it is Lyon.",
            "Ce n'est pas Paris.",
            "Paris n'est pas la capitale.",
            "Es ist nicht Paris.",
            "No es París, es Lyon.",
            "Non è Paris.",
            "Não é Paris.",
            "Paris değil.",
            "Paris, Lyon or Nice",
            "It could be Lyon, Paris, or Nice.",
            "Either Lyon or Paris.",
            "It is Paris or it is Lyon.",
            "Paris, Lyon, Nice",
            "Paris, Lyon and Nice",
            "Possible answers are Paris, Lyon, and Nice.",
            "Paris (or Lyon)",
            "Paris/Lyon",
            "Maybe Paris, maybe Lyon.",
            "Some options:\n- Paris\n- Lyon\n- Nice",
            "1. Lyon\n2. Paris",
            "Paris\nLyon\nNice",
            "A comparison",
        ],
    ),
    ("Austria", ["austria's"], ["Australia"]),
    ("Iran", [], ["Iraq"]),
    ("Iceland", [], ["Ireland"]),
    ("Niger", [], ["Nigeria"]),
    ("nitrate", ["nitrates"], ["nitrite"]),
    ("colour", ["colors"], []),
    ("Mississippi", ["Missisippi", "the Mississippi River"], []),
    ("male", [], ["female"]),
    ("legal", ["It is legal."], ["illegal", "It is not legal.", "non-legal"]),
    ("not legal", ["That is not legal.", "It isn't legal."], ["It is legal."]),
    ("Refunds are available.", [], ["Refunds are unavailable.", "Refunds are not available."]),
    ("Virginia", [], ["West Virginia"]),
    ("South Korea", ["South Korea, not North Korea"], ["North Korea", "Korea"]),
    ("Pacific Ocean", ["the Pacific"], ["Atlantic Ocean", "an ocean"]),
    ("Bank of England", [], ["Bank of America", "a bank", "England"]),
    ("New York Times", [], ["New York", "New York Post"]),
    ("carbon dioxide", [], ["carbon", "carbon monoxide"]),
    ("Henry VIII", ["Henry the Eighth", "Henry 8th"], ["Henry VII", "Henry", "Henry VII had 8"]),
    ("World War I", ["the First World War"], ["World War II"]),
    ("type 1", ["Type I", "type one"], ["type 2", "Type 2, in 1 of 10"], "Which type is it?"),
    ("Vitamin A", ["vitamin A."], ["Vitamin C", "a vitamin"]),
    ("C++", ["It is C++."], ["C", "C#"]),
    ("John Adams", ["Adams", "J. Adams", "Adams, John"], ["John", "Samuel Adams", "John Smith"]),
    ("Paris, France", ["Paris"], ["Paris, Texas", "France", "Lyon, France"]),
    ("red, green and blue", ["Blue, red, green"], ["red and green", "red, yellow and blue"]),
    ("Monday to Friday", ["Monday through Friday"], ["Friday to Monday", "Monday to Saturday"]),
    ("3-2", ["They won 3-2."], ["2-3"]),
    ("ada@example.org", ["Write to ada@example.org."], ["ada@example.com"]),
    (
        "30 days",
        ["Within thirty days.", "a 30-day window"],
        ["90 days", "30 weeks", "300 days", "30.5 days", "30-60 days", "30 or 60 days"],
    ),
    ("30 days", [], ["more than 30 days", "between 10 and 30 days", "30 days or 60 days"]),
    (
        "April 7, 2016",
        ["7th of April 2016", "2016-04-07", "Apr. 7, 2016", "2016年4月7日"],
        ["April 8, 2016", "May 7, 2016", "2016-07-04", "April 7, 2015", "2016"],
    ),
    ("April 7, 2016", ["In 2016."], ["In May 2016.", "April 8, 2016"], "When did it end?"),
    (
        "yes",
        ["Yes, it is.", "The answer is yes.", "True"],
        ["No.", "Yes and no.", "yes or no", "No, though some say yes.", "Yes? No."],
    ),
    ("no", ["No, never."], ["No idea.", "I do not know.", "Yes, no doubt."]),
    ("Yes, within 30 days", ["Yes, you have 30 days."], ["No, not within 30 days."]),
    ("B", ["B", "The answer is (B).", "B) Paris"], ["A", "A or B", "B, C"]),
    (
        "Paris",
        ["Paris is larger than Lyon."],
        ["Which is larger, Paris or Lyon?", "Lyon is larger than Paris.", "Paris or Lyon"],
        "Which is larger, Paris or Lyon?",
    ),
    ("Mount Everest", ["Everest"], ["Which mount is highest?"], "Which mount is highest?"),
    ("Venus", ["The planet that does not have a moon is Venus."], [], "Which has no moon?"),
    (
        "北京",
        ["中国的首都是北京。", "不是上海，而是北京。"],
        ["不是北京，是上海。", "北京不是首都。", "北京或上海", "北京、上海、广州", "南京"],
    ),
    (
        "京都",
        ["答えは京都です。"],
        ["京都ではありません。", "答えは東京都です。", "京都か大阪です。"],
    ),
    ("インド", ["インドです。"], ["インドネシアです。"]),
    ("3天", ["需要三天。"], ["需要十三天。"]),
    ("서울", ["수도는 서울입니다."], ["서울이 아닙니다."]),
    ("กรุงเทพ", ["เมืองหลวงคือกรุงเทพ"], ["ไม่ใช่กรุงเทพ"]),
    ("Москва", ["Это Москва."], ["Это не Москва."]),
    ("3 pm", ["3 p.m.", "At 3:00 PM.", "3pm"], ["3:30 pm", "2:03 pm", "3 a.m."]),
    ("3:30 pm", ["3:30 p.m."], ["3 pm", "3:45 pm"]),
    ("Python 3.10", ["Use Python 3.10."], ["Python 3.1", "Python 3.100"]),
    ("3.10 kg", ["3.1 kg"], []),
    ("02134", ["The code is 02134."], ["2134"]),
    ("5 mg daily", ["5 mg once daily"], ["5 mg twice daily", "5 mg three times daily"]),
    ("5 mg twice daily", ["Take 5 mg twice daily."], ["5 mg daily"]),
    ("30 days", ["30 calendar days"], ["30 business days", "over 30 days"]),
    ("30 business days", ["Within 30 business days."], ["30 days"]),
    ("The order has shipped", ["Your order was shipped."], ["The order will be shipped"]),
    ("The order will be shipped", [], ["The order has been shipped"]),
    ("Alice beat Bob", ["Yes, Alice beat Bob."], ["Bob beat Alice"]),
    ("Alice married Bob", ["Bob married Alice"], []),
    ("help@acme.com", ["help@acme.com. Thanks!"], ["help@acme.com.au", "no.help@acme.com"]),
    ("Canberra", ["Not Sydney but Canberra"], ["Anything but Canberra"]),
    (
        "30 days",
        ['{"answer": "30 days", "sources": ["14 days"]}', '{"window": "30 days"}'],
        [
            '{"answer": "14 days", "sources": ["Refunds take 30 days."]}',
            '{"reply": "14 days", "context": "Refunds take 30 days."}',
            '{"answer": null, "note": "30 days"}',
        ],
    ),
    (
        "42",
        ["There are 42 seats in 6 rows.", "42.0", '{"answer": 42, "sources": [7]}'],
        ["over 42", "42%", "Error 42: service unavailable", '{"answer": 7, "sources": [42]}'],
        "How many seats are there?",
    ),
    ("50", ["It is free for orders over 50 euros."], ["It costs over 50 euros."]),
    ("42", ["42%"], [], "What percentage passed?"),
    ("42", ["Error 42"], [], "Which error is it?"),
]
NUMBERS = [
    ("6", [], ["There are 42 seats in 6 rows."], "How many seats?"),
    ("6", ["There are 42 seats in 6 rows."], [], "How many rows?"),
    ("42", [], ["There are 42 seats in 6 rows."], "How many rows?"),
    (
        "42",
        ["It is 42.", "forty-two", "42, as of 2019.", "6 * 7 = 42", "42, not 41"],
        ["43", "-42", "not 42", "41 or 42", "- 41\n- 42", "40, 41, 42", "42 + 1 = 43"],
    ),
    ("42", [], ["First 42, then 8 more, so 50.", "6 * 7 = 41, not 42"]),
    ("1912", ["In 1912, with 28 nations."], ["In 1908, before 1912 and 1916."], "When?"),
]
LABELS = [
    ("not_spam", ["not_spam", "Not spam.", "Label: not-spam"], ["spam", "spam or not_spam"]),
    (
        "spam",
        ["This is spam.", "**Spam**"],
        ["not_spam", "not spam", "This is not spam.", "no spam"],
    ),
    ("card_arrival", ["card arrival"], ["card_linking", "card_arrival_late", "arrival"]),
    (
        "positive",
        ["Positive.", "The sentiment is positive.", "positive\n\nThe reviewer liked it."],
        [
            "positive or negative",
            "positive, negative",
            "positive\nnegative",
            "very positive",
            "Negative, despite a positive start.",
            "Negative. The first line is positive.",
            "I don't think it is positive.",
        ],
    ),
    ("billing", ["Billing."], ["billing_dispute", "Technical, though on billing"], "Is it down?"),
    ("1", ["1", "Class: 1"], ["10", "1.5", "-1", "0 or 1"]),
]


def wrongly_scored(ws, method, table, **fields):
    trials = [
        (expected, output, status, question[0] if question else "The input")
        for expected, right, wrong, *question in table
        for outputs, status in ((right, "pass"), (wrong, "fail"))
        for output in outputs
    ]
    entries = [
        case(f"c{at}", question, expected, [method], actual_output=output, **fields)
        for at, (expected, output, _, question) in enumerate(trials)
    ]
    results = replay(ws, *entries).cases
    return [trial for at, trial in enumerate(trials) if results[f"c{at}"]["status"] != trial[2]]


@pytest.mark.parametrize("method", ["answer_match", "auto"])
def test_short_answers(ws, method):
    assert wrongly_scored(ws, method, SHORT_ANSWERS) == []


def test_numbers(ws):
    assert wrongly_scored(ws, "auto", NUMBERS) == []


def test_labels(ws):
    assert wrongly_scored(ws, "auto", LABELS, task_type="classification") == []


def test_one_word_answers_in_a_file_of_rows_are_not_taken_for_labels(ws):
    ws.configure(eval={"default_methods": ["auto"]})
    ws.write(
        "rows.csv",
        """\
        input,expected_output,actual_output
        What is the capital of France?,Paris,Paris has been its capital for centuries.
        Add 9 and 9.,18,That makes 18 in all.
        How many seats?,42,There are 42 seats.
        How many seats now?,42,42.0
        """,
    )
    assert ws.eval("-d", "rows.csv", "-p", "recorded").exits(0).report["counts"]["pass"] == 4
    ws.cli("dataset", "import", "rows.csv", "-o", "own.json").exits(0)
    assert ws.eval("-d", "own.json", "-p", "recorded").exits(0).report["counts"]["pass"] == 4


def test_two_right_answers_side_by_side_are_not_guesses(ws):
    entry = recorded("a", "auto", expected=["Mumbai", "Bombay"], output="Mumbai or Bombay")
    assert replay(ws, entry).only["status"] == "pass"


def test_a_long_output_is_read_at_both_ends(ws):
    filler = "Lyon is not it, or so, 1, 2. " * 40_000
    ran = replay(
        ws,
        recorded("end", "auto", expected="Paris", output=f"{filler}It is Paris."),
        recorded("denied", "auto", expected="Paris", output=f"{filler}It is not Paris."),
    )
    assert [entry["status"] for entry in ran.cases.values()] == ["pass", "fail"]
    assert "10,000 characters were read" in ran.cases["end"]["scores"][0]["reason"]


LONG = "Refunds are accepted within 30 days of the day on which the order was delivered."


def test_the_score_names_what_auto_picked(ws):
    ws.configure(embedding={"model": "builtin"})
    expected = {"json_match": '{"a": 1}', "numeric": "4", "answer_match": "Paris"}
    expected["embedding_similarity"] = LONG
    ran = replay(
        ws,
        *(
            recorded(id.replace("_", "-"), "auto", expected=e, output=e)
            for id, e in expected.items()
        ),
    )
    for id, entry in ran.exits(0).cases.items():
        (score,), method = entry["scores"], id.replace("-", "_")
        assert (score["name"], score["method"]) == ("auto", method)
        assert score["reason"].startswith(f"{method}, for ")


def test_a_changed_number_fails_a_long_text(ws):
    ws.configure(embedding={"model": "builtin"})
    entry = recorded("a", "auto", expected=LONG, output=LONG.replace("30", "90"))
    assert replay(ws, entry).only["status"] == "fail"


def test_only_a_long_text_depends_on_the_embedding_model(ws, server):
    short = recorded("short", "auto", expected="Paris", output="Paris")
    ws.configure(embedding={"model": "builtin"})
    ws.dataset(short)
    ws.cli("eval", "-p", "recorded", "--save-baseline").exits(0)
    ws.configure(
        embedding={"provider": "nowhere", "model": "other"}, eval={"default_provider": "recorded"}
    )
    ws.cli("doctor").exits(0, "is up to date")
    ws.dataset(short, recorded("long", "auto", expected=LONG, output=LONG))
    ws.cli("eval").exits(2, "nowhere")


def test_auto_needs_an_expected_output(ws):
    refused(ws, "auto", "auto", "expected")


def test_doctor_suggests_auto_once_and_stays_green(ws):
    ws.configure(embedding={"model": "builtin"})
    ws.dataset(*(case(f"c{n}", f"Question {n}?", "Paris", methods=[]) for n in range(3)))
    assert ws.cli("doctor", "--strict").exits(0, "3 cases").text.count("[auto]") == 1
    ws.dataset(case("a", "Where?", "Paris", ["embedding_similarity"]), case("b", "How?", LONG, []))
    assert "auto" not in ws.cli("doctor", "--strict").exits(0).text.replace(str(ws.root), "")


def agreement(ws, path):
    (found,) = ws.json("calibrate", path, "--method", "auto").exits(0).report["methods"]
    return found


def test_auto_agrees_with_people_on_evouna(ws):
    path = public_data("evouna/answers.jsonl")
    wrong = sum(not json.loads(line)["label"] for line in path.read_bytes().splitlines())
    ws.configure(embedding={"model": "builtin"})
    found = agreement(ws, path)
    assert found["accuracy"] >= 0.95
    assert found["false_passes"] <= 0.06 * wrong


def test_auto_agrees_with_people_on_nq301(ws):
    rows = map(json.loads, public_data("nq301/nq301.jsonl").read_bytes().splitlines())
    entries = [
        case(f"c{at}", r["question"], r["gold"], [], actual_output=r["answer"], label=r["human"])
        for at, r in enumerate(rows)
    ]
    ws.configure(embedding={"model": "builtin"})
    ws.dataset(*entries)
    assert agreement(ws, "evals/dataset.json")["accuracy"] >= 0.79
