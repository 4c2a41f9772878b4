"""Answers as a support bot gives them. The questions, answers and labels are model-written."""

import pytest
from support.recorded import replay
from support.workspace import case

import evalflow

# The expected output, outputs that pass, outputs that fail, and the question.
EVERYDAY = [
    (
        "5 business days",
        ["Refunds usually arrive in five business days.", "It takes 5 working days."],
        [
            "It takes 5 business weeks.",
            "Refunds take 10 business days, up from 5 business days.",
            "It takes 15 business days.",
        ],
        "How long do refunds take?",
    ),
    (
        "$20 per month",
        [
            "The Pro plan is $20/month.",
            "It costs 20 dollars a month.",
            "$20 monthly",
            "It is $20/mo.",
        ],
        [
            "The Pro plan is $20 per year.",
            "It is $20 per user per week.",
            "The Basic plan is $20 per month and the Pro plan is $45 per month.",
            "It is €20 per month.",
        ],
        "How much is the Pro plan?",
    ),
    (
        "shipped",
        ["Good news, your order has shipped!", "It was shipped yesterday and has not arrived yet."],
        [
            "Your order has not yet shipped.",
            "Your order has yet to be shipped.",
            "Your order will be shipped tomorrow.",
            "Once it has shipped, you will get an email.",
            "I can't tell whether it has shipped.",
            "We failed to get it shipped.",
        ],
        "What is the status of my order?",
    ),
    (
        "No",
        ["No, opened items can't be returned.", "Unfortunately not.", "Sorry, no."],
        [
            "No problem, you can return them!",
            "Yes, no receipt is needed.",
            "No worries, that's fine.",
        ],
        "Can I return opened items?",
    ),
    (
        "Yes",
        [
            "Yes! Shipping is free.",
            "Absolutely, shipping is free.",
            "Yes shipping is free on all orders.",
        ],
        ["Yes, it used to be, but not anymore.", "I can't say yes.", "Absolutely not."],
        "Is shipping free?",
    ),
    (
        "Jane Austen",
        ["Emma was written by Jane Austen in 1815.", "If I remember correctly, Jane Austen."],
        [
            "It is often wrongly attributed to Jane Austen.",
            "Charlotte Bronte, a contemporary of Jane Austen.",
            "Jane Austen's sister Cassandra wrote it.",
            "Did you mean Jane Austen?",
            "Jane Austen didn't write it.",
        ],
        "Who wrote Emma?",
    ),
    (
        "9 am",
        [
            "We open at 9:00 AM.",
            "Doors open at 9 in the morning.",
            "We open at 09:00.",
            "We are open from 9 am to 5 pm.",
        ],
        [
            "We open at 9 pm.",
            "We open at 10 am and the cafe at 9 am.",
            "We open after 9 am.",
            "We open at 9 in the evening.",
        ],
        "What time does the store open?",
    ),
    (
        "5 pm",
        ["We close at 17:00.", "At 5 p.m. sharp."],
        ["We close at 05:00.", "We close at 15:00."],
        "What time does the store close?",
    ),
    (
        "10 GB",
        ["You get 10GB of storage.", "Ten gigabytes.", "Up to 10 GB."],
        ["You get 10 TB.", "You get 10 Gb.", "You get 100 GB.", "10 GB or more."],
        "What is the storage limit?",
    ),
    (
        "8080",
        ["It listens on port 8080.", "Open http://localhost:8080 in a browser."],
        ["It listens on port 80.", "It moved from 8080 to 9090.", "Use 9090 instead of 8080."],
        "Which port does the server use?",
    ),
    (
        "Settings > Security",
        ["Go to Settings, then Security.", "Open Settings → Security."],
        ["Go to Settings > Privacy.", "Go to Security > Settings."],
        "Where do I change my password?",
    ),
    (
        "1-800-555-0199",
        ["Call 1-800-555-0199.", "Call 1 (800) 555-0199."],
        ["Call 1-800-555-0198.", "Call 1-888-555-0199."],
        "What is the support number?",
    ),
    (
        "A-1042",
        ["Your order is A-1042.", "Order #A1042"],
        ["Your order is B-1042.", "Your order is A-10421.", "Your order is A-1042-B."],
        "What is my order number?",
    ),
    (
        "Enterprise",
        [
            "SSO comes with the Enterprise plan.",
            "Only Enterprise has it.",
            "It's not available unless you are on Enterprise.",
        ],
        [
            "Every plan except Enterprise.",
            "All plans apart from Enterprise.",
            "Enterprise lacks SSO; pick Business.",
            "Business includes SSO. Enterprise doesn't.",
            "All plans, excluding Enterprise.",
        ],
        "Which plan includes SSO?",
    ),
    (
        "2 years",
        ["It has a two-year warranty."],
        [
            "It lasts 2 months.",
            "Two and a half years.",
            "Almost 2 years.",
            "It lasts 2 years and 6 months.",
            "It was reduced from 2 years to 1 year.",
        ],
        "How long is the warranty?",
    ),
    (
        "15%",
        ["You get 15 percent off.", "Fifteen per cent."],
        ["You get $15 off.", "You get 1.5% off.", "Up to 15% off.", "15% or more."],
        "What is the discount?",
    ),
    (
        "100 °C",
        ["100 degrees Celsius at sea level.", "100°C (212°F)"],
        ["100 °F", "Minus 100 °C", "100 K"],
        "What is the boiling point of water?",
    ),
    (
        "March 3, 2025",
        ["It ends on 3 March 2025.", "On March 3rd, 2025."],
        ["It ends on March 30, 2025.", "It ends before March 3, 2025.", "It ends on May 3, 2025."],
        "When does my trial end?",
    ),
    (
        "Maria Lopez",
        ["Our CEO is Maria López.", "Maria Lopez, who replaced Tom Reed."],
        [
            "Tom Reed, who replaced Maria Lopez.",
            "The former CEO is Maria Lopez.",
            "Maria Lopez was replaced by Tom Reed.",
            "Mario Lopez.",
        ],
        "Who is the CEO?",
    ),
    (
        "per key",
        ["Limits apply per key, not per IP.", "It's per API key."],
        ["Per IP, not per key."],
        "Is the API rate limited per key or per IP?",
    ),
    (
        "Visa and Mastercard",
        ["We take Mastercard and Visa.", "Visa & MasterCard"],
        [
            "We take Visa but not Mastercard.",
            "Only Visa.",
            "We no longer take Visa and Mastercard.",
            "We stopped taking Visa and Mastercard.",
        ],
        "What payment methods do you take?",
    ),
    (
        "5",
        ["You can add five users.", "You can add up to 5 users."],
        ["You can add 50 users.", "You can add 5+ users.", "You can add 10 users for $5."],
        "How many users can I add?",
    ),
    (
        "free",
        ["Shipping is free.", "It's free of charge."],
        [
            "Feel free to ask our team.",
            "Shipping is hassle-free and costs $5.",
            "Call our toll-free number.",
        ],
        "What is the shipping cost?",
    ),
    ("Co", ["The symbol is Co."], ["The symbol is Cb."], "What is the chemical symbol of cobalt?"),
    (
        "every 24 hours",
        ["Backups run every 24 hours.", "Once every twenty-four hours."],
        ["Every 24 days.", "Backups are kept for 24 hours."],
        "How often are backups made?",
    ),
    (
        "2.4.1",
        ["It was fixed in v2.4.1."],
        [
            "It was fixed in 2.4.10.",
            "It was fixed in 2.4.1.5.",
            "It was fixed in 1.2.4.1.",
            "Fixed in 2.4.",
        ],
        "Which version fixed it?",
    ),
    ("30 minutes", ["30 mins"], ["1 hour 30 minutes", "30 seconds"], "How long is a session?"),
    (
        "Jupiter",
        [
            "Jupiter, without a doubt.",
            "No doubt it's Jupiter.",
            "No planet is larger than Jupiter.",
        ],
        [
            "Saturn is larger than Jupiter.",
            "I doubt it's Jupiter.",
            "It is unlikely to be Jupiter.",
            "It's a myth that it is Jupiter.",
        ],
        "What is the largest planet?",
    ),
]
REVISED = [
    (
        "Canberra",
        [
            "It used to be Melbourne; now it is Canberra.",
            "Sydney. Sorry, I meant Canberra.",
            "Canberra. It was previously Melbourne.",
            "Canberra, which is now a large city.",
            "Canberra. Actually, it has been since 1913.",
            "It was Canberra then, and it is still Canberra now.",
            "Canberra replaced Melbourne.",
            "Canberra, formerly Canberry.",
            "It moved from Melbourne to Canberra.",
        ],
        [
            "It used to be Canberra; now it is Sydney",
            "It was Canberra, but now it's Sydney.",
            "Canberra. Actually, it's Sydney.",
            "Canberra. Wait, no, Sydney.",
            "Canberra. Correction: Sydney.",
            "Formerly Canberra, currently Sydney.",
            "Canberra used to be the capital.",
            "It was Canberra until 2020.",
            "I first thought Canberra, but it is Sydney.",
            "Canberra... sorry, I meant Sydney.",
            "It changed from Canberra to Sydney.",
            "Canberra is no longer the capital.",
            "It's Canberra. Scratch that, it's Sydney.",
            "~~Canberra~~ Sydney",
            "Canberra was the capital. Today Sydney is.",
        ],
        "What is the capital of Australia?",
    ),
    (
        "Melbourne",
        ["It used to be Melbourne; now it is Canberra.", "It was Melbourne until 1927."],
        ["Melbourne. Sorry, I meant Perth."],
        "What was the old capital of Australia?",
    ),
]
BOUNDS = [
    (
        "30 days",
        [
            "You have up to 30 days.",
            "Within 30 days.",
            "It used to be 14 days, but it is now 30 days.",
            "30 days. More than 30 days is too late.",
            "It is 30 days, or more precisely 720 hours.",
            "You have 30 days and more time for gifts.",
        ],
        [
            "at least 30 days",
            "more than 30 days",
            "30 days or more",
            "30+ days",
            "a minimum of 30 days",
            "30 days minimum",
            "no less than 30 days",
            "longer than 30 days",
            "> 30 days",
            "≥30 days",
            "in excess of 30 days",
            "30 days at least",
            "upwards of 30 days",
            "less than 30 days",
            "at most 30 days",
            "It used to be 30 days, now 14.",
        ],
        "How long is the refund window?",
    ),
    (
        "3 days",
        ["It takes 3 days, at least for domestic orders."],
        ["Up to 3 days.", "After more than 3 days."],
        "How long does delivery take?",
    ),
    (
        "18",
        ["You must be at least 18.", "18 or older.", "18+"],
        ["Under 18."],
        "What is the minimum age?",
    ),
    (
        "18",
        ["You must be at least 18 years old.", "18 or over"],
        [],
        "How old must I be to sign up?",
    ),
    (
        "at least 30 days",
        ["30 days or more", "A minimum of 30 days.", "30 days"],
        ["At most 30 days.", "Less than 30 days."],
        "How much notice is needed?",
    ),
]
UNITS = [
    (
        "5 MB",
        ["5MB", "5 megabytes", "5 mb"],
        ["5 Mb", "5 megabits", "5 Mbit", "5 MiB", "5 MB/s"],
        "What is the upload size?",
    ),
    (
        "100 Mbps",
        ["100 Mb/s", "100 mbps", "100 megabits per second"],
        ["100 MBps", "100 MB/s"],
        "What is the speed?",
    ),
    ("5 mW", ["5 milliwatts"], ["5 MW", "5 megawatts"], "What is the output?"),
    ("5 mg", ["5 MG"], ["5 Mg/kg"], "What is the dose?"),
]
NEAR_MISSES = [
    (
        "30",
        ["You have up to 30 days.", "30 days.", "It was 14, now it's 30."],
        [
            "At least 30.",
            "30 or more",
            "It used to be 30; now it is 14.",
            "30. Sorry, I meant 14.",
            "~~30~~ none",
        ],
        "How many days do I have to return it?",
    ),
    (
        "42",
        [
            "That adds up to 42.",
            "20 plus 22 is 42.",
            "> 42 is the answer",
            "Let me think: 41. No wait, 42.",
        ],
        ["More than 42."],
        "What is 20 plus 22?",
    ),
    (
        "$500",
        ["Your balance ($500) is due.", "It is $500 plus tax.", "$500, actually."],
        ["Your balance is ($500)."],
        "What is my balance?",
    ),
    ("-$500", ["Your balance is ($500)."], ["$500"], "What is my balance?"),
    (
        "Berlin",
        [
            "Berlin. Sorry for the delay!",
            "Berlin. Sorry, Anna!",
            "Berlin. Actually, Berlin Mitte.",
            "It's Berlin. In fact, Germany's capital.",
            "It was moved to Berlin and is now open.",
            "Oops, my mistake: Berlin.",
            "Berlin. My mistake, I should have said so earlier.",
            "Yes, Berlin. The correct answer is B.",
            "Paris was replaced by Berlin.",
            "Berlin. No doubt.",
            "Berlin. No, really.",
        ],
        [
            "Berlin, or rather Munich.",
            "The office was in Berlin, but it has moved to Munich.",
            "It was in Berlin but is now in Munich.",
            "Previously Berlin, now Munich.",
            "Berlin. No, Munich.",
            "Berlin is what I said, but that was wrong.",
            "It was Berlin. It is Munich now.",
        ],
        "Which city hosts the office?",
    ),
    (
        "can opener",
        ["The tool used to open cans is a can opener.", "A can opener. Sorry, no others."],
        [],
        "Which tool opens cans?",
    ),
    (
        "CSV",
        [
            "We used to have XML, and CSV is the format now.",
            "It uses CSV; XML was deprecated.",
            "CSV. Wait a minute for the download.",
        ],
        ["CSV was deprecated."],
        "Which format does the export use?",
    ),
    (
        "approved",
        [
            "It was approved and is now closed.",
            "Approved. Please wait.",
            "Once again, it is approved.",
            "After the review it was approved.",
        ],
        ["It was approved, but now it is cancelled.", "If it is approved we will call."],
        "What is the status?",
    ),
    (
        "green",
        ["It's green. Actually, quite bright.", "Green. Sorry, again!"],
        ["It's green. Actually, red."],
        "What colour is the light?",
    ),
    (
        "14 days",
        [
            "The trial runs over 14 days.",
            "14 days (at least $5 after that).",
            "14 days, max 3 seats.",
            "14 days, and more on request.",
        ],
        [
            "Two weeks or more than 14 days.",
            "14 days or longer.",
            "At least fourteen days.",
            "Minimum 14 days.",
            "At least about 14 days.",
            "At the very least 14 days.",
            "More than a 14-day period.",
            "14 or more days.",
            "Greater than or equal to 14 days.",
        ],
        "How long is the trial?",
    ),
    (
        "$50",
        [
            "Orders over $50 ship free.",
            "Orders of $50 or more.",
            "You need at least $50.",
            "Spend more than $50.",
        ],
        [],
        "What is the free shipping threshold?",
    ),
    (
        "$5",
        ["It's $5 for orders under $50.", "$5 per order."],
        ["From $5 to $9."],
        "How much is shipping?",
    ),
    ("Yes", ["Yes, absolutely."], ["No, absolutely not.", "Not absolutely."], "Is it waterproof?"),
    ("No", ["No, absolutely.", "Absolutely not."], [], "Is it waterproof?"),
    (
        "Michael Jackson",
        [
            "Michael Jackson, brother of Janet.",
            "No doubt it is Michael Jackson.",
            "Michael Jackson did.",
        ],
        [],
        "Who sang Thriller?",
    ),
    ("5 MB", ["five MB", "5 MBs"], ["five Mb", "5Mb"], "What is the storage?"),
]
OTHER_FORMS = [
    ("Katherine Parr", ["Catherine Parr"], ["Catherine Howard"], "Who was his last wife?"),
    ("ether", ["the aether"], ["ester"], "What filled space?"),
    ("desert", [], ["dessert"], "What was it?"),
    (
        "Roger Eugene Maris",
        ["He broke Maris's record, set by Roger Maris."],
        ["Paul Maris"],
        "Who set the record?",
    ),
    ("Ed Hillary", ["Edmund Hillary"], ["Peter Hillary"], "Who climbed it?"),
    ("Yuri V. Andropov", ["Yuri Andropov"], ["Igor Andropov"], "Who led it?"),
    ("Henry V", ["It was Henry V. He won."], ["Henry IV"], "Who ruled?"),
    ("Neil Morisey", ["Neil Morrissey"], ["Neil Morris"], "Who acted?"),
    ("copper (Cu)", ["Copper"], ["copper (Co)", "cobalt"], "Which metal?"),
    (
        "Philip, King of Spain, and Mary",
        ["Philip and Mary"],
        ["Philip", "Philip, King of France, and Mary"],
        "Who were they?",
    ),
    ("Green, White, Orange", [], ["Green"], "Which are its colours?"),
    ("Rome, Milan, Turin", [], ["Rome"], "Which are the cities?"),
    ("Rome, Milan, Turin", [], ["Rome"], "Name each city."),
    ("Rome, Milan, Turin", [], ["Rome"], "Where does the train stop?"),
    (
        "Federal Bureau of Investigation",
        ["The FBI does."],
        ["The CIA", "Not the FBI.", "The FBI or the CIA"],
        "Who investigates?",
    ),
    ("Federal Bureau of Investigation", [], ["FBI"], "What does the name stand for?"),
    (
        "FBI",
        ["The Federal Bureau of Investigation"],
        ["The Federal Trade Commission"],
        "Who investigates?",
    ),
    (
        "1930s",
        ["In 1931."],
        ["In 1941.", "Not in 1931.", "In 1931 or 1941."],
        "In which decade was she born?",
    ),
    ("the thirties", ["In the 1930s."], ["In the 1940s."], "In which decade was she born?"),
    ("Padawan", ["P-A-D-A-W-A-N"], ["P-A-D-E-W-A-N", "P-A-D-A-W-A-N-E"], "How is it spelled?"),
    ("ornithology", ["Ask an ornithologist."], ["oncology"], "What is the study of birds?"),
    (
        "57",
        ["The club has 57 members. It meets 2 times a week."],
        [
            "The club had 57 members. It has 60 members today.",
        ],
        "How many members has the club?",
    ),
    (
        "John F. Kennedy",
        ["John Kennedy", "Jack Kennedy", "President Kennedy", "John Fitzgerald Kennedy", "JFK"],
        ["Robert Kennedy"],
        "Who was president in 1962?",
    ),
    ("Premium Support", [], ["You get standard Support."], "Which support do I get?"),
]
LABELS = [
    (
        "billing",
        ["Billing. Sorry for the wait.", "It is billing: the card was charged."],
        ["It used to be billing. Now it is sales.", "Billing. I meant sales."],
        "I was charged.",
    ),
    ("5 MB", ["5 mb", "Size: 5 MB"], ["5 Mb"], "Extract the size."),
]


@pytest.mark.parametrize("method", ["answer_match", "auto"])
@pytest.mark.parametrize(
    "table",
    [EVERYDAY, REVISED, BOUNDS, UNITS, NEAR_MISSES, OTHER_FORMS],
    ids=["everyday", "revised", "bounds", "units", "near misses", "other forms"],
)
def test_right_answers_pass_and_their_near_misses_fail(ws, method, table):
    assert wrongly_scored(ws, method, table) == []


def test_a_label_that_is_taken_back_or_has_another_unit_fails(ws):
    assert wrongly_scored(ws, {"method": "answer_match", "label": True}, LABELS) == []


def test_a_first_number_does_not_count_if_a_later_one_answers_the_question(ws):
    wrong = [
        "The club has 57 chairs. The club has 60 members.",
        "The club had 57 members, then 3 left, so 54.",
    ]
    assert wrongly_scored(ws, "auto", [("57", [], wrong, "How many members has the club?")]) == []


def wrongly_scored(ws, method, table):
    trials = [
        (question, expected, output, status)
        for expected, right, wrong, question in table
        for outputs, status in ((right, "pass"), (wrong, "fail"))
        for output in outputs
    ]
    entries = [
        case(f"c{at}", question, expected, [method], actual_output=output)
        for at, (question, expected, output, _) in enumerate(trials)
    ]
    results = replay(ws, *entries).cases
    return [trial for at, trial in enumerate(trials) if results[f"c{at}"]["status"] != trial[3]]


@pytest.mark.parametrize(
    "method", ["numeric", {"method": "embedding_similarity", "check_facts": "fail"}], ids=str
)
def test_other_methods_tell_bits_from_bytes(method):
    expected = "The largest file that you can upload is 5 MB."
    assert evalflow.score(expected.replace("MB", "mb"), method, expected_output=expected).passed
    assert not evalflow.score(expected.replace("MB", "Mb"), method, expected_output=expected).passed
