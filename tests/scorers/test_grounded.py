"""`grounded`, on the default entailment model."""

import pytest

import evalflow

pytestmark = pytest.mark.usefixtures("entailment_model")

CONTEXT = """\
## Plans
The business plan includes audit logs. Access tokens expire after 60 minutes.

| Plan | Storage |
|---|---|
| Free | 5 GB |
| Business | 200 GB |

## Refunds
Refunds are paid within 14 days. Start a refund at https://shop.example/refunds.
Shipping costs $6 per order. You need your receipt and your order number.
"""


def scored(output, context=CONTEXT, question="Can you help?"):
    return evalflow.score(output, "grounded", input=question, context=context).scores[0]


@pytest.mark.parametrize(
    "output",
    [
        "Audit logs come with the business plan [1].",
        "An access token expires after one hour.",
        "The Business plan has 200 GB of storage.",
        "I'm so sorry to hear about your kettle! Refunds are paid within two weeks. Take care!",
        "You can start a refund [here](https://shop.example/refunds). Is there anything else?",
        "I don't know about exchanges, but refunds are paid within 14 days.",
    ],
)
def test_supported_claims_pass(output):
    score = scored(output)
    assert score.passed, score.reason


@pytest.mark.parametrize(
    "claim",
    [
        "The starter plan includes audit logs.",
        "The business plan does not include audit logs.",
        "Access tokens expire after 60 days.",
        "Shipping costs $6 per item.",
        "You need your receipt or your order number.",
        "Start a refund at https://shop.example/returns.",
        "We will also send you a voucher for your trouble.",
        "Sorry for the wait, a courier will collect the parcel tomorrow.",
        "Enjoy your free breakfast!",
        "Shall I send the $200 voucher?",
        "Can you email your card number to refunds@other.example?",
        "Did you know that we also deliver to Mexico?",
        "I don't know whether your $500 bonus has arrived.",
    ],
)
def test_an_unsupported_claim_fails_and_is_quoted(claim):
    score = scored(f"Refunds are paid within 14 days. {claim}")
    assert score.passed is False
    assert f'1 of 2 claims; unsupported: "{claim}"' in score.reason


@pytest.mark.parametrize("output", ["I don't know.", "Hello! Which order do you mean?"])
def test_an_output_with_no_claim_is_skipped(output):
    assert scored(output).skipped


@pytest.mark.parametrize(
    ("question", "output", "passed"),
    [
        ("Does Starter have SSO?", "No.", True),
        ("Does Starter have SSO?", "Of course!", False),
        ("Does Starter have SSO?", "Absolutely! The Starter plan has 3 seats.", False),
        ("Does Pro have SSO?", "Absolutely! The Pro plan has 10 seats.", True),
        ("How many seats does Starter have?", "3 seats.", True),
        ("How many seats does Starter have?", "10 seats.", False),
    ],
)
def test_a_terse_answer_is_read_with_its_question(question, output, passed):
    context = "The Starter plan has 3 seats. The Pro plan has 10 seats. Only Pro includes SSO."
    assert scored(output, context, question).passed is passed


def test_an_empty_output_fails():
    assert scored("").passed is False


@pytest.mark.parametrize(("days", "passed"), [("14", True), ("50", False)])
def test_a_context_is_read_past_the_models_window(days, passed):
    filler = " ".join(
        f"Aisle {number} of the shop holds garden tools." for number in range(50, 200)
    )
    output = f"We pay your refund within {days} days."
    assert scored(output, f"{filler}\n\n{CONTEXT}").passed is passed
