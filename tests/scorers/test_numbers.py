"""`numeric` and `check_facts` read the whole number, however it is written."""

import random
from decimal import Decimal

import pytest
from support.workspace import case

import evalflow
from evalflow.scorers.reading.numbers import read_numbers


def passes(output, expected, **options):
    return evalflow.score(output, {"method": "numeric", **options}, expected_output=expected).passed


@pytest.mark.parametrize(
    ("expected", "right", "wrong"),
    [
        ("3,5", "Es sind 3,50.", "7,5"),
        ("1 000", "1000", "2 000"),
        ("1\u202f234,5", "1.234,5", "9\u202f234,5"),
        ("25 m^2", "25 m²", "99 m^2"),
        ("25", "25 m2", "99 m^{25}"),
        ("9.8 m/s^2", "9.8 m s^-2", "1.6 m/s^2"),
        ("3.2 x 10^5", "320,000", "9.9 x 10^5"),
        ("3.2e-5", r"$3.2 \times 10^{-5}$", "3.2 × 10⁵"),
        (r"\frac{1}{4}", "0.25", r"\frac{3}{4}"),
        ("4", "4", r"\dfrac{3}{4}"),
        ("4", "8 / 2", "3 / 4"),
        ("2", r"\frac{4}{2}", r"\frac{1+\sqrt{5}}{2}"),
        ("-0.5", r"-\frac12", r"\frac{1}{2}"),
        ("1.5", "1 1/2 cups", "2½"),
        ("0.5", "½", r"1\frac{1}{2}"),
        ("70000", r"\boxed{70{,}000}", r"\boxed{7{,}000}"),
        ("7", r"So \boxed{7}. Check: 7 - 2 = 5", r"So \boxed{9}. Check: 9 - 2 = 7"),
        ("100000", "1,00,000", "10,00,000"),
        ("1000000", "1'000'000", "1'000"),
        ("5", "温度是5度", "温度是-5度"),
        ("-5", "零下5度", "5度"),
        ("5", "- 5", "\u20115"),
        ("5", "The answer—5", "minus 5"),
        ("-5", "−5", "5"),
        ("500", "₹500", "-₹500"),
        ("-500", "$-500", "$500"),
        ("500", "USD500", "-US$ 500"),
        ("5", "**5**", "-**5**"),
        ("5", "5.", "5 million"),
        ("2500000", "$2.5M", "2.5k"),
        ("120000000", "1億2000万円", "2000万円"),
        ("5", "5.0", "√5"),
        (r"2\sqrt{2}", "√8", r"3\sqrt{2}"),
        (r"\frac{\pi}{2}", "π/2", "2"),
        ("1024", "2^10", "2^11"),
        ("2", "2", "10²"),
        ("12", "١٢", "١٣"),
        ("3.5", "３．５", "٣٫٦"),
        ("2", "It gives 2 of CO2", "It gives 7 of CO2"),
        ("1", "It is 1 [4].", "It is 7 [1]."),
        ("0.1", "0.1 ± 0.02", "5 ± 0.1"),
        ("3:45", "At 3:45 pm", "9:45"),
        ("45", "45 minutes", "3:45"),
        ("10-12", "10 to 12", "2-12"),
        ("2026-01-05", "On 2026-01-05.", "2026-02-05"),
        ("5 feet 3 inches", "5 ft 3 in", "9 feet 3 inches"),
        ("x=3, y=5", "x = 3 and y = 5", "x=9, y=5"),
        ("3", "1 + 2 = 3", "2+3"),
        ("3", "3", "2 or 3"),
        ("She has 3 boxes of 4 eggs, so in all 12", "12", "4"),
        ("3 * 4 = 12\n#### 12", "12", "4"),
        ("500 mg", "500 mg per day", "Take 500 mcg."),
        ("5 mg", "5 milligrams", "5 mg/kg"),
        ("5 km/h", "5 km per hour", "5 mph"),
        ("5分钟", "需要5分钟左右", "5小时"),
        ("2500000", "2,5 Millionen Euro", "2,5 Milliarden"),
        ("5", "au moins 5", "5 млн"),
        ("5", r"\boxed{5} apples", r"$\boxed{5}$ million"),
        ("5", "5만큼", r"$5$ million"),
        ("3:45 AM", "3:45 a.m.", "3:45 PM"),
        ("April 15, 2024", "Apr 15, 2024", "March 15, 2024"),
        ("30 minutes", "After 2 hours, it takes 30 minutes", "2 hours 30 minutes"),
        ("20", "It rose from 10 to 20 days", "10–20 days"),
        ("12", "page 12", "about 10-12"),
        ("12", "Of pages 10-14, read 12", "pages 10 – 12"),
        ("12", "The fee went up from 10 to 12.", "It takes from 10 to 12."),
        ("12", "Round 11.6 to 12", "10 to 12"),
        ("12", "It has 10 rows and 12", "between 10 and 12"),
        ("12", "Send 10 boxes to 12", "10 days to 12 days"),
        ("12", "12%", "10%-12%"),
        ("12", "$12", "$10 to $12"),
        ("12", "Seite 12", "Seiten 10 bis 12"),
        ("12", "12天", "10天到12天"),
        ("10 through 12", "pages 10-12", "12"),
        ("500", "The fee ($500) is due.", "($500)"),
        ("500", "(500)", "The balance is ($500)."),
        ("500", "It is the fee ($500).", "Net income: **($500)**"),
        ("500", "Total = $(500)$", "Total = $(500)"),
        ("-500", "($500)", "The fee ($500) is due."),
        ("($1,200.50)", "-1200.5", "$1,200.50"),
        ("-2500000", "a result of (€2.5 million)", "a grant (€2.5 million)"),
        ("-500", "Balance: (500 USD)", "Balance: ($500 a year)"),
        ("3", "x = 3", "x = 2 or x = 3"),
        ("3", "3 days", "2 days or 3 days"),
        ("3", r"\boxed{x = 3}", r"\boxed{2} or \boxed{3}"),
        ("3", r"\boxed{3 \text{ cm}}", r"\boxed{2, 3}"),
        ("3", r"\boxed{3}", r"\boxed{x+3}"),
        ("42", "42 [1, 2] ([a](https://example.com/17))", "7【4:42†source】"),
        ("5 km", "5 kilometres", "5 m"),
        ("$5", "5 dollars", "€5"),
        ("20°C", "20 degrees Celsius", "20 °F"),
        ("12345678901234567890123456789012345", "12345678901234567890123456789012345", "1.2e34"),
    ],
)
def test_the_right_number_passes_and_its_near_miss_does_not(expected, right, wrong):
    assert passes(expected, expected)
    assert passes(right, expected)
    assert not passes(wrong, expected)


def test_the_decimal_mark_can_be_set_where_both_readings_fit():
    assert (passes("1.500", "1.5"), passes("1,500", "1500")) == (True, True)
    assert passes("1.500 €", "1500", decimal_mark=",")
    assert passes("1,500", "1,5", decimal_mark=",")
    assert not passes("1.500", "1,5", decimal_mark=",")


def test_a_json_number_is_not_read_with_a_decimal_comma():
    assert passes({"p": 12.375}, "12,375", decimal_mark=",", field="p")
    assert not passes({"p": 12.375}, "12375", decimal_mark=",", field="p")
    with pytest.raises(evalflow.SetupError, match="in two ways"):
        passes("1125", 1.125, decimal_mark=",")


@pytest.mark.parametrize("output", ["A: 2 or 3", "A: 2+3", "A: 2:30", "A: 2-3", "A: 2 to 3"])
def test_after_a_pattern_the_start_of_something_longer_is_not_the_answer(output):
    assert not passes(output, "2", pattern="A:(.*)")


def test_an_expected_value_that_cannot_be_worked_out_is_refused(ws):
    ws.dataset(case("a", expected=r"\frac{x}{4}", methods=["numeric"]))
    ws.eval().exits(2, "cannot work out")


@pytest.mark.parametrize(
    "output",
    ["1/0", "9^999999999^9", "√-1", "\\frac{" * 3000, "√" * 5000, "1e9999", "9" * 20_000, "0^0"],
    ids=lambda text: text[:12],
)
def test_what_cannot_be_worked_out_fails_and_raises_nothing(output):
    assert not passes(output, "1")


def grouped(digits, mark, size=3):
    head, groups = digits[:-3], [digits[-3:]]
    while head:
        head, groups = head[:-size], [head[-size:], *groups]
    return mark.join(groups)


def written(number, rng):
    """The number in a random one of the supported forms, and the decimal mark that it needs."""
    whole, _, decimals = f"{abs(number):f}".partition(".")
    group, size, point = rng.choice(
        [
            *[(mark, 3, ".") for mark in ("", ",", " ", "'", "’", "_", "{,}", r"\,", "\u00a0")],
            *[(mark, 3, ",") for mark in ("", ".", " ", "\u202f")],
            (",", 2, "."),
        ]
    )
    text = grouped(whole, group, size) + (point + decimals if decimals else "")
    digits, power = whole + decimals, len(decimals)
    text = rng.choice(
        [
            *[text] * 5,
            f"{int(digits)}e-{power}",
            f"{int(digits)} × 10^-{power}",
            rf"{int(digits)} \cdot 10^{{-{power}}}",
            f"{int(digits)}/{10**power}",
            rf"\frac{{{int(digits)}}}{{{10**power}}}",
        ]
    )
    text = text.translate(str.maketrans("0123456789", rng.choice(DIGITS)))
    sign = rng.choice("-−–‑－") if number < 0 else ""
    text = sign + rng.choice(["", "", "$", "₹", "€ "]) + text
    is_ambiguous = point == "," and (len(decimals) == 3 or not decimals)
    around = rng.choice(AROUND)
    if around == "({})" and text[0] in "$₹€":
        around = "The fee ({}) is due."  # By itself, ($5) is -5.
    return around.format(text), "," if is_ambiguous else None


DIGITS = ["0123456789"] * 6 + ["٠١٢٣٤٥٦٧٨٩", "०१२३४५६७८९", "０１２３４５６７８９"]
AROUND = [
    "{}",
    "It is {}.",
    "答案是{}。",
    r"$\boxed{{{}}}$",
    "**{}**",
    "({})",
    "{} m^2",
    "A: {} kg",
]


@pytest.mark.parametrize("seed", range(4))
def test_a_number_in_any_form_is_read_back(seed):
    rng = random.Random(seed)
    for _ in range(1500):
        digits = rng.randrange(1, 10 ** rng.randint(1, 12)) * rng.choice([1, -1])
        number = Decimal(digits).scaleb(-rng.randint(0, 4))
        text, mark = written(number, rng)
        assert [n.value for n in read_numbers(text, mark) if not n.is_aside] == [number], text


def test_a_different_number_never_passes(ws):
    rng, entries = random.Random(1), []
    while len(entries) < 1500:
        number = Decimal(rng.randrange(1, 10**7)).scaleb(-rng.randint(0, 2))
        tail = number % 10 ** rng.randint(0, 3)
        other = rng.choice([-number, number * 10, number / 1000, number + 1000, tail, number + 1])
        (expected, mark), (output, other_mark) = written(number, rng), written(other, rng)
        if other != number and mark is other_mark is None:
            name = f"case-{len(entries)}"
            entries.append(case(name, "q", expected, ["numeric"], actual_output=output))
    ws.dataset(*entries)
    assert ws.eval("-p", "recorded").exits(1).report["counts"]["fail"] == len(entries)


@pytest.mark.parametrize(
    ("expected", "right", "wrong"),
    [
        ("It weighs 3,5 kg.", "It weighs 3.5 kg.", "It weighs 5,3 kg."),
        ("It costs 1 000 euros.", "It costs a thousand euros.", "It costs 1 000 000 euros."),
        ("It is −5 degrees.", "It is -5 degrees.", "It is 5 degrees."),
        ("Add 1/2 a cup.", "Add ½ a cup.", "Add 2/1 a cup."),
    ],
)
def test_check_facts_reads_numbers_as_numeric_does(expected, right, wrong):
    method = {"method": "embedding_similarity", "check_facts": "fail", "threshold": 0.1}
    assert evalflow.score(right, method, expected_output=expected).passed
    assert not evalflow.score(wrong, method, expected_output=expected).passed
