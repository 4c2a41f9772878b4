"""Negative amounts as accountants write them: ($500)."""

import re

_SIGN = r"(?:[A-Z]{0,2}[$¢-¥₠-⃀]|USD|EUR|GBP|JPY|CNY|INR|CHF|CAD|AUD)"
_AMOUNT = r"\d[\d,.' ]{0,30}(?:[kKMB]|bn|thousand|million|billion)?"
# Only where no remark in brackets could stand. "The fee ($500) is due" is 500.
_NEGATIVE = re.compile(
    r"(?P<lead>(?:\A|[:=|]|\b(?i:is|are|was|were|be|of|equals)\b)[\s*_`\"']{0,8})"
    rf"(?:\( ?(?P<inside>{_SIGN} ?{_AMOUNT}|{_AMOUNT} ?{_SIGN}) ?\)"
    rf"|(?P<sign>{_SIGN}) ?\((?P<amount>{_AMOUNT})\))"
    # Brackets in a sum only group, and LaTeX puts its formulas between dollar signs.
    r"(?! ?[-+*/×] ?[\d($]|[$^])"
)


def with_accounting_signs(text: str) -> str:
    """With a minus sign in place of the brackets of each negative amount."""

    def signed(found: re.Match[str]) -> str:
        amount = found["inside"] or found["sign"] + found["amount"]
        return f"{found['lead']} -{amount}"

    return _NEGATIVE.sub(signed, text) if "(" in text else text
