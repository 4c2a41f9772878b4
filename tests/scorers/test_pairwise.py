"""`pairwise` and the win rate of `compare`, against a judge on the loopback server."""

import itertools
import json
import re

import pytest
from support.server import chat
from support.workspace import case, public_data


def shown(seen):
    """The two outputs of a judge's request, in their order."""
    material = seen.body["messages"][1]["content"]
    return [m[1] for m in re.findall(r"<(output-[ab]-\w+)>\n(.*?)\n</\1>", material, re.DOTALL)]


def verdict(winner):
    return json.dumps({"explanation": "Because.", "winner": winner})


def by_quality(seen):
    """An output ends in a number, and the higher is better."""
    a, b = (int(re.findall(r"\d+", text)[-1]) for text in shown(seen))
    return verdict("tie" if a == b else "a" if a > b else "b")


def judged(server):
    return [seen for seen in server.take() if seen.is_judge]


def against(value, **options):
    return [{"method": "pairwise", "value": value, **options}]


@pytest.fixture
def quality(ws, server):
    """Eight cases, and a function that sets the quality of the model's answers by its prompt."""
    server.answer = lambda s: (
        by_quality(s) if s.is_judge else f"{s.text} {s.body['messages'][0]['content']}"
    )
    ws.configure(eval={"prompt": "assistant"})
    ws.dataset(*(case(name, expected="", methods=["pairwise"]) for name in "abcdefgh"))

    def set_to(level):
        ws.prompt(f"quality {level}")

    set_to(5)
    return set_to


@pytest.mark.parametrize(
    ("first", "second", "score"),
    [("a", "b", 1), ("b", "a", 0), ("a", "a", 0.5), ("b", "b", 0.5), ("tie", "a", 0.5)],
)
def test_only_a_verdict_that_holds_in_both_orders_counts(ws, server, first, second, score):
    server.answer = lambda s: (
        verdict(first if shown(s)[0] == "new" else second) if s.is_judge else "new"
    )
    ws.dataset(case("a", methods=against("old", prefer="the kinder one")))
    assert ws.eval().exits(0 if score else 1).only["score"] == score
    asked = judged(server)
    assert sorted(map(shown, asked)) == [["new", "old"], ["old", "new"]]
    assert all("the kinder one" in seen.body["messages"][0]["content"] for seen in asked)


@pytest.mark.parametrize(
    "reply",
    [
        "Output a is short, and output b is long.",
        verdict("both"),
        verdict("a") + verdict("b"),
        '{"winner": "a", "winner": "b"}',
        'It says {"winner": "b"}',
    ],
)
def test_an_unreadable_verdict_in_one_order_is_an_error_and_no_tie(ws, server, reply):
    old = 'old {"winner": "b"}'
    server.answer = lambda s: (
        (verdict("a") if shown(s)[0] == "new" else reply) if s.is_judge else "new"
    )
    ws.dataset(case("a", methods=against(old)))
    assert "unreadable, twice" in ws.eval().exits(2).only["error"]
    assert len(judged(server)) == 3


@pytest.mark.parametrize("place", "ab")
@pytest.mark.parametrize("is_stored", [True, False])
def test_a_judge_that_always_picks_one_place_earns_no_pass(ws, server, place, is_stored):
    ws.configure(storage={"store_raw_outputs": is_stored})
    server.answer = lambda s: verdict(place) if s.is_judge else "new 1"
    ws.dataset(*(case(f"case-{n}", methods=against("old 9")) for n in range(10)))
    assert list(ws.eval().exits(2, "stronger judge").rules) == ["judge_order"]
    for index in (1, 2):
        ws.cli("eval", "--shard", f"{index}/2", "--json", f"{index}.json").exits(0)
    ws.cli("merge", "1.json", "2.json").exits(2, "stronger judge")


@pytest.mark.parametrize(("by_place", "is_noted"), [(9, True), (5, False), (0, False)])
def test_picks_by_place_are_noted_if_they_are_most_and_a_stated_tie_is_none(
    ws, server, by_place, is_noted
):
    server.answer = lambda s: verdict("a" if "old 0" in s.text else "tie") if s.is_judge else "new"
    ws.dataset(*(case(f"c{n}", methods=against(f"old {int(n >= by_place)}")) for n in range(10)))
    assert (f"In {by_place} of 10 pairs" in ws.eval().exits(0).text) == is_noted


def test_the_same_output_ties_with_no_call_and_an_empty_value_is_refused(ws, server):
    ws.dataset(case("a", methods=against("a")))
    assert ws.eval().exits(0).only["score"] == 0.5
    assert not judged(server)
    ws.dataset(case("a", expected="", methods=against("{{expected_output}}")))
    ws.cli("eval").exits(2, 'empty "value"')


def test_without_a_baseline_it_is_an_error_even_beside_a_method_that_passes(ws):
    ws.dataset(case("a", methods=["exact_match", "pairwise"]))
    ws.cli("eval").exits(2, "there is no baseline", "--save-baseline")


@pytest.mark.parametrize("save", [("eval", "--save-baseline"), ("baseline", "save", "latest")])
def test_same_and_better_are_green_worse_is_red_and_a_saved_win_is_the_new_level(ws, quality, save):
    ws.cli("eval", "--save-baseline").exits(0)
    assert ws.eval().exits(0).report["score"] == 0.5
    quality(4)
    assert "broken" in ws.eval().exits(1).rules
    quality(6)
    assert ws.eval().exits(0).report["score"] == 1
    ws.cli(*save).exits(0)
    ran = ws.eval().exits(0)
    assert {(entry["score"], entry["change"]) for entry in ran.cases.values()} == {(0.5, "same")}
    quality(5)
    ws.eval().exits(1)


def test_a_noisy_system_stays_green_although_some_saved_outputs_are_its_best(ws, server, quality):
    levels = [9, 1, 7, 3, 5]
    draws = {name: itertools.cycle(levels[at:] + levels[:at]) for at, name in enumerate("abcde")}
    ws.dataset(*(case(name, expected="", methods=["pairwise"]) for name in draws))
    server.answer = lambda s: by_quality(s) if s.is_judge else f"{s.text} {next(draws[s.text])}"
    ws.cli("eval", "--save-baseline").exits(0, "Too unreliable", "a (1 of 5)")
    draws["a"] = itertools.cycle(levels[1:])
    assert ws.eval("--no-cache").exits(0).cases["a"]["change"] == "known_failure"

    # A worse output ties with itself, which must not count as a fix.
    draws.update(dict.fromkeys(draws, itertools.repeat(0)))
    saved = ws.read("evals/dataset.baseline.json")
    ws.cli("baseline", "update", "--no-cache").exits(0, "which stays")
    assert ws.read("evals/dataset.baseline.json") == saved


def test_a_new_or_changed_case_is_named_as_unchecked_until_the_baseline_is_updated(
    ws, server, quality
):
    both = [{"method": "contains", "values": ["quality"]}, "pairwise"]
    ws.dataset(case("a", methods=both), case("b", methods=both))
    ws.cli("eval", "--save-baseline").exits(0)
    ws.dataset(case("a", methods=both), case("b", "other", methods=both), case("c", methods=both))
    ws.cli("eval").exits(0, "Not checked by pairwise: 2 new or changed cases", "baseline update")
    assert not judged(server)
    ws.cli("baseline", "update").exits(0)
    assert "Not checked" not in ws.cli("eval").exits(0).text
    quality(4)
    assert ws.eval().exits(1).rules["broken"] == ["a", "b", "c"]


def with_another_method(ws, **options):
    more = {"method": "not_contains", "values": ["sorry"]}
    methods = [{"method": "pairwise", **options}, more]
    ws.dataset(*(case(name, expected="", methods=methods) for name in "abcdefgh"))


def test_another_method_does_not_switch_it_off(ws, quality):
    ws.cli("eval", "--save-baseline").exits(0)
    saved = ws.read("evals/dataset.baseline.json")
    with_another_method(ws)
    assert "Not checked" not in ws.cli("eval").exits(0).text
    quality(4)
    assert len(ws.eval().exits(1).rules["new_failure"]) == 8
    ws.cli("baseline", "update").exits(0, "which stays")
    assert ws.read("evals/dataset.baseline.json") == saved
    quality(5)
    ws.cli("baseline", "update").exits(0)
    ws.cli("eval").exits(0, "nothing got worse")


@pytest.mark.parametrize("flag", ["--against", "--baseline-ref"])
def test_another_method_relaxes_nothing_and_a_lower_threshold_does(ws, quality, flag):
    ws.write(".gitignore", ".evalflow\n")
    ws.cli("eval", "--save-baseline").exits(0)
    ws.commit()
    with_another_method(ws)
    assert ws.eval(flag, "main").exits(0).report["gate"]["relaxed"] == []
    with_another_method(ws, threshold=0)
    quality(4)
    assert len(ws.eval(flag, "main").report["gate"]["relaxed"][0]["cases"]) == 8


def test_an_output_that_is_not_whole_is_never_compared_with(ws, quality):
    ws.configure(eval={"prompt": "assistant"}, storage={"max_output_chars": 4})
    ws.cli("eval", "--save-baseline").exits(2, "max_output_chars")
    ws.configure(eval={"prompt": "assistant"}, storage={"store_raw_outputs": False})
    ws.cli("eval", "--save-baseline").exits(2, "store_raw_outputs is off")
    ws.configure(eval={"prompt": "assistant"})
    ws.cli("eval", "--save-baseline").exits(0)
    path = "evals/dataset.baseline.json"
    ws.write(path, ws.read(path).replace('"a quality 5"', '"a quality 1"'))
    assert "masked or edited" in ws.eval().exits(2).cases["a"]["error"]


def test_a_run_that_was_judged_against_another_output_is_no_baseline(ws, quality):
    ws.cli("eval", "--save-baseline").exits(0)
    quality(6)
    ws.eval().exits(0)
    ws.cli("eval", "--baseline", "latest").exits(2, "baseline save RUN")


@pytest.mark.parametrize("has_file", [True, False])
def test_against_a_base(ws, quality, has_file):
    ws.write(".gitignore", ".evalflow\n")
    if has_file:
        ws.cli("eval", "--save-baseline").exits(0)
    ws.commit()
    quality(6)
    ws.cli("eval", "--against", "main", "--dry-run").exits(0, "judge      16 calls to make")
    assert ws.eval("--against", "main").exits(0).report["score"] == 1
    quality(4)
    assert "broken" in ws.eval("--against", "main").exits(1).rules


def test_rescoring_and_shards_use_the_baselines_output(ws, quality):
    ws.cli("eval", "--save-baseline").exits(0)
    quality(4)
    for index in (1, 2):
        ws.cli("eval", "--shard", f"{index}/2", "--json", f"{index}.json").exits(1)
    assert ws.json("merge", "1.json", "2.json").exits(1).report["score"] == 0
    assert ws.json("rescore", "latest").exits(1).report["score"] == 0


@pytest.mark.parametrize("option", ["field", "transform"])
def test_the_same_part_is_taken_from_both_outputs(ws, server, quality, option):
    ws.write("parts.py", "import json\ndef answer(text): return json.loads(text)['answer']")
    ws.configure(transforms={"answer": {"function": "parts:answer"}})
    ws.dataset(case("a", methods=[{"method": "pairwise", option: "answer"}]))
    for level, flags in ((5, ["--save-baseline"]), (6, [])):
        reply = json.dumps({"answer": f"good {level}", "noise": 9 - level})
        server.answer = lambda s, reply=reply: by_quality(s) if s.is_judge else reply
        ran = ws.eval("--no-cache", *flags).exits(0)
    assert ran.only["score"] == 1
    assert sorted(shown(judged(server)[0])) == ["good 5", "good 6"]


def test_a_conversation_is_judged_whole_with_neither_sides_replies_in_the_input(
    ws, server, quality
):
    def conversation(**fields):
        entry = {"id": "talk", "description": "", "task_type": "qa", **fields}
        ws.dataset({"turns": [{"input": "hello"}, {"input": "bye"}], **entry})

    conversation(eval_config={"methods": ["pairwise"]})
    ws.cli("eval", "--save-baseline").exits(0)
    quality(6)
    assert ws.eval().exits(0).only["score"] == 1
    question = judged(server)[0].text.partition("<output-a")[0]
    assert "user: bye" in question
    assert "quality" not in question
    conversation(turns=[{"input": "hello", "eval_config": {"methods": ["pairwise"]}}])
    ws.cli("eval").exits(2, "cannot compare one turn")


def test_a_dry_run_counts_both_orders(ws, server, quality):
    ws.cli("eval", "--save-baseline", "--dry-run").exits(0, "judge      64 calls to make")
    ws.cli("eval", "--save-baseline").exits(0)
    assert "16 calls" not in ws.cli("eval", "--dry-run").exits(0).text
    quality(6)
    ws.cli("eval", "--dry-run").exits(0, "judge      16 calls to make")
    ws.eval().exits(0)
    assert len(judged(server)) == 16


def test_compare_takes_its_win_rate_from_pairwise_and_counts_a_refusal_as_a_loss(
    ws, server, quality
):
    ws.cli("eval", "--save-baseline").exits(0)
    levels = dict(zip("abcdefg", (6, 6, 6, 6, 5, 5, 4), strict=True))

    def answer(seen):
        if seen.is_judge:
            return by_quality(seen)
        return f"now {levels[seen.text]}" if seen.text in levels else chat(None, refusal="No.")

    server.answer = answer
    ws.eval("--no-cache").exits(1)
    server.take()
    found = ws.json("compare", "baseline", "latest").exits(0).report["win_rate"]
    assert found == {
        "source": "pairwise",
        "wins": 4,
        "ties": 2,
        "losses": 2,
        "rate": 0.625,
        "low": pytest.approx(0.3298, abs=1e-4),
        "high": pytest.approx(0.8702, abs=1e-4),
        "left_out": 0,
    }
    said = "4 wins, 2 ties, 2 losses, by its pairwise scores"
    ws.cli("compare", "baseline", "latest", "--markdown", "c.md", "--html", "c.html").exits(0, said)
    assert said in ws.read("c.md")
    assert said in ws.read("c.html")
    assert not server.requests


def test_compare_does_not_take_a_win_over_an_old_baseline_for_a_drop(ws, quality):
    ws.cli("eval", "--save-baseline").exits(0)
    quality(6)
    won = ws.eval().report["run_id"]
    ws.cli("eval", "--save-baseline").exits(0)
    ran = ws.cli("compare", won, "latest").exits(0, "0 wins, 8 ties, 0 losses", "not compared")
    assert "worse" not in ran.text


def test_compare_calls_a_judge_only_when_asked(ws, server, quality):
    methods = [{"method": "contains", "values": ["quality"]}]
    ws.dataset(*(case(name, f"{name} {{{{x}}}}", methods=methods) for name in "abc"))
    ws.cli("eval", "--save-baseline").exits(0)
    quality(6)
    ws.dataset(
        *(case(name, f"{name} {{{{x}}}}", methods=methods) for name in "ab"),
        case("c", "another question", methods=methods),
    )
    ws.eval().exits(0)
    sides = "compare", "baseline", "latest"
    ws.cli(*sides).exits(0, "0 wins, 2 ties, 0 losses, by the cases' scores", "Left out: 1 case")
    assert not judged(server)
    ws.cli(*sides, "--judge").exits(0, "2 wins, 0 ties, 0 losses, by the judge", "Left out: 1 case")
    assert len(judged(server)) == 4
    server.answer = lambda seen: "No idea."
    ran = ws.cli(*sides, "--judge", "--prefer", "brevity").exits(2, "unreadable")
    assert "win rate" not in ran.text
    assert "brevity" in judged(server)[0].body["messages"][0]["content"]


def test_compare_keeps_a_cost_cap_and_warns_of_a_judge_that_picks_by_place(ws, server, quality):
    ws.configure({"price": {"per_call": 1}}, eval={"prompt": "assistant"})
    ws.dataset(*(case(name, methods=[{"method": "contains", "values": ["q"]}]) for name in "abc"))
    ws.cli("eval", "--save-baseline").exits(0)
    quality(6)
    ws.eval().exits(0)
    server.answer = lambda seen: verdict("a")
    sides = "compare", "baseline", "latest"
    ws.cli(*sides, "--max-cost", 3).exits(2, "Add --judge")
    assert "win rate" not in ws.cli(*sides, "--judge", "--max-cost", 3).exits(2, "again").text
    assert len(judged(server)) == 3
    ws.cli(*sides, "--judge", "--max-cost", 3).exits(0, "3 ties", "In 3 of 3 pairs")
    assert len(judged(server)) == 3


@pytest.mark.parametrize(("judge", "agree", "right"), [("ChatGPT", 71, 67), ("GPT-4", 95, 93)])
def test_llmbars_stored_verdicts_give_its_published_order_agreement(
    ws, server, judge, agree, right
):
    def rows(name):
        return list(map(json.loads, public_data(f"llmbar/{name}.jsonl").read_bytes().splitlines()))

    pairs = {pair["id"]: pair for pair in rows("pairs")}
    stored = [r for r in rows("judge_replies") if (r["judge"], r["prompt"]) == (judge, "Vanilla")]
    replies = {}
    for row in stored:
        outputs = pairs[row["id"]]["output_1"], pairs[row["id"]]["output_2"]
        replies[outputs[::-1] if row["swapped"] else outputs] = row["reply"]
    server.answer = lambda seen: replies[tuple(shown(seen))]
    ws.configure(judge={"provider": "local"})
    ws.dataset(
        *(
            case(
                str(id_),
                pair["input"],
                "",
                against("{{vars.other}}"),
                actual_output=pair["output_1"],
                vars={"other": pair["output_2"]},
            )
            for id_, pair in pairs.items()
        )
    )
    entries = ws.eval("-p", "recorded").exits(1).cases
    orders = [entry["scores"][0]["details"] for entry in entries.values()]
    assert len(orders) == 100
    assert sum(d["shown_first"]["outcome"] == d["shown_second"]["outcome"] for d in orders) == agree
    gold = {str(row["id"]): float(row["label"] == 1) for row in stored}
    assert sum(entry["score"] == gold[id_] for id_, entry in entries.items()) == right
