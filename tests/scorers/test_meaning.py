"""`meaning`, on the default entailment model."""

import pytest

import evalflow

pytestmark = pytest.mark.usefixtures("entailment_model")

AUDIT = "Which plan includes audit logs?", "The business plan includes audit logs."
REFUND = "How long do refunds take?", "Refunds take 14 days."
APP = "Which phones does the app run on?", "The mobile app runs on iOS and Android."
CARD = (
    "What happens if my card fails?",
    "We retry the card for a week. After that the workspace becomes read-only.",
)
HOURS = "When do you close on Sundays?", "The pharmacy closes at 4 pm on Sundays."
DOGS = "Can I bring my dog?", "Yes, dogs are welcome. The fee is $35 per stay."
PARCEL = "What do I bring?", "Bring your collection code and a photo ID to the counter."
DENTAL = "Who gets dental cover?", "Dental cover is available to all permanent employees."
PAYSLIP = "Who answers payslip questions?", "Email payroll@shop.example with any questions."
RENEW = "How do I renew my certificates?", "Run `corpctl cert renew` in a terminal."
WIRE = "Can I cancel a wire?", "No, a wire transfer cannot be cancelled once it has been sent."
PAYING = "How can I pay?", "We accept:\n- Visa\n- Mastercard\n- PayPal"
THESIS = "How do I submit?", "1. Sign the form.\n2. Upload the PDF.\n3. Pay the binding fee."
OFFER = "When does the offer end?", "The offer ends on 4 March 2026."
PHONE = "How do I cancel?", "Call us on 0800 123 456 to cancel."
CHARGEBACKS = "Which team handles chargebacks?", "Billing"
SAVING = "Why is Greta saving money?", "to buy a guitar"


def scored(case, output):
    question, expected = case
    return evalflow.score(output, "meaning", input=question, expected_output=expected).scores[0]


def findings(score):
    return [found["finding"] for found in score.details["sentences"]]


@pytest.mark.parametrize(
    ("case", "output"),
    [
        (AUDIT, "Hi there! Audit logs come with the **Business** plan. Anything else?"),
        (REFUND, "Your refund will take two weeks."),
        (REFUND, "Fourteen days."),
        (APP, "Both iPhones (iOS) and Android phones are supported."),
        (CARD, "We keep trying the card for seven days, and then your workspace turns read-only."),
        (HOURS, "On Sundays the pharmacy closes at 16:00."),
        (DOGS, "Dogs are welcome, for a fee of $35 per stay."),
        (PARCEL, "Bring your pickup code and a photo ID to the counter."),
        (PAYSLIP, "Send your questions to [payroll](mailto:Payroll@shop.example) by email."),
        (RENEW, "Open a terminal and run corpctl cert renew."),
        (PAYING, "You can pay with PayPal, Visa or Mastercard."),
        (THESIS, "1. Sign your form.\n2. Upload your PDF.\n3. Pay the fee for binding."),
        (SAVING, "she wants to get a guitar"),
        (REFUND, "Refunds take 14 days. Exchanges take 30 days."),
        (REFUND, "Known issues:\n- Refunds take 14 days."),
        (OFFER, "The offer ends on 2026-03-04."),
        (PHONE, "To cancel, call 0800-123-456."),
        (CHARGEBACKS, "Billing handles chargebacks. Legal handles contracts."),
    ],
)
def test_the_same_facts_in_other_words_pass(case, output):
    score = scored(case, output)
    assert score.passed, score.reason


@pytest.mark.parametrize(
    ("case", "output"),
    [
        (AUDIT, "The enterprise plan includes audit logs."),
        (AUDIT, "Which plan includes audit logs?"),
        (AUDIT, "Audit logs come with Enterprise."),
        (AUDIT, "I don't know."),
        (AUDIT, ""),
        (REFUND, "Refunds take 14 weeks."),
        (REFUND, "It could be 7, 14 or 30 days."),
        (APP, "Our mobile app is available for iOS."),
        (HOURS, "On Sundays the pharmacy closes at 18:00."),
        (DOGS, "Yes, dogs are welcome. The fee is $35 per night."),
        (PARCEL, "Bring your collection code or a photo ID to the counter."),
        (DENTAL, "Dental cover is available to all employees."),
        (PAYSLIP, "Email payroll@shop.example.org with any questions."),
        (RENEW, "Run `corpctl key sync` in a terminal."),
        (WIRE, "Sent wires can't be cancelled. But you can cancel a sent wire from the app."),
        (PAYING, "We accept:\n- Visa\n- American Express\n- PayPal"),
        (THESIS, "1. Pay the binding fee.\n2. Upload the PDF.\n3. Sign the form."),
        (SAVING, "to buy a piano"),
        (SAVING, "maybe to buy a guitar or a piano"),
        (REFUND, "Refunds take 14 days. That is no longer true."),
        (REFUND, "Refunds take 14 days. Just kidding!"),
        (REFUND, "These statements are false:\n- Refunds take 14 days."),
        (REFUND, "Refunds take 14 days. Did you know that they actually take 60 days?"),
        (REFUND, "<del>Refunds take 14 days.</del>"),
        (REFUND, "<!-- Refunds take 14 days. -->Please contact support."),
        (REFUND, "Refunds take 14 days ❌"),
        (REFUND, "Refunds take 14 business days."),
        (REFUND, "Refunds take 14 days only for Gold members."),
        (OFFER, "The offer ends on 2026-04-03."),
        (PHONE, "To cancel, call 0800-123-465."),
        (RENEW, "Run `CORPCTL CERT RENEW` in a terminal."),
        (THESIS, "First pay the binding fee. Then upload the PDF. Finally sign the form."),
        (PAYING, "- [x] Visa\n- [ ] Mastercard\n- [x] PayPal"),
        (CHARGEBACKS, "Legal handles chargebacks. Billing handles invoices."),
        ((REFUND[0], "14 days"), "Refunds take 30 days, and exchanges take 14 days."),
    ],
)
def test_a_near_miss_fails(case, output):
    assert scored(case, output).passed is False


def test_the_reason_quotes_the_half_that_is_missing():
    score = scored(CARD, "We keep trying your card for seven days.")
    assert findings(score) == ["said", "missing"]
    assert score.reason == 'missing: "After that the workspace becomes read-only."'


def test_the_reason_quotes_both_sides_of_a_contradiction():
    score = scored(REFUND, "Good question. Refunds take 60 days.")
    assert score.reason.startswith(
        'contradicted: "Refunds take 14 days." by "Refunds take 60 days."'
    )


def test_a_doubtful_failure_does_not_pass_when_negated():
    def negated(output):
        method = {"method": "meaning", "negate": True}
        return evalflow.score(output, method, expected_output=DENTAL[1]).passed

    doubtful = "Dental cover is available to all employees."
    assert 0 < scored(DENTAL, doubtful).score < 0.5
    assert (negated(doubtful), negated("We offer no dental cover.")) == (False, True)


def test_one_sentence_in_another_script_is_an_error():
    with pytest.raises(evalflow.CaseError, match="cannot read the language"):
        scored(REFUND, "Refunds take 14 days. 实际上不退款。")


def test_a_greeting_in_the_expected_output_need_not_be_said():
    case = REFUND[0], "Thanks for asking about refunds! Refunds take 14 days. Have a nice day!"
    assert findings(scored(case, "A refund takes 14 days.")) == ["said"]


@pytest.mark.parametrize(
    ("end", "passed"),
    [("A refund takes 14 days.", True), ("A refund takes 40 days.", False), ("Goodbye.", False)],
)
def test_an_answer_is_read_past_the_models_window(end, passed):
    filler = " ".join(
        f"Aisle {number} of the shop holds garden tools." for number in range(50, 200)
    )
    assert scored(REFUND, f"{filler} {end}").passed is passed


@pytest.mark.parametrize(("output", "passed"), [("London", True), ("Paris", False)])
def test_an_accepted_answer_in_another_language_is_passed_over(output, passed):
    accepted = ["London", "Die Hauptstadt ist natürlich immer noch die größte Stadt des Landes."]
    assert scored(("What is the capital of England?", accepted), output).passed is passed
