"""The units and currencies that are told apart. Any other word after a number is passed over."""

import re

# The first of each group is its name. A plural in -s needs no entry.
_GROUPS = """
    mm millimeter millimetre | cm centimeter centimetre | m meter metre | km kilometer kilometre
    | inch inches | ft foot feet | yd yard | mi mile
    | mg milligram | g gram | kg kilo kilogram | pound lb £ gbp | oz ounce
    | ml milliliter millilitre | l liter litre | gal gallon
    | ms millisecond | s sec second | min minute | h hr hour | day | week | month | year yr
    | °c celsius | °f fahrenheit | kb kilobyte | mb megabyte | gb gigabyte | tb terabyte
    | % percent | $ usd dollar | ¢ cent | € eur euro | ₹ inr rupee | ¥ jpy yen cny yuan
"""
_NAMES = {word: group.split()[0] for group in _GROUPS.split("|") for word in group.split()}
_AFTER = re.compile(
    r"[ -]?(?:degrees? |° (?=[CF]\b))?(°?[^\W\d_]+|[%$¢€£₹¥])(\^\{?[23]\}?|[23]\b)?"
)


def unit_of(currency: str, after: str) -> str | None:
    """The unit of a number, from the currency sign before it or the text after it."""
    if currency:
        return _NAMES.get(currency.strip().lower())
    match = _AFTER.match(after)
    if not match:
        return None
    word = match[1].lower()
    if word in ("c", "f") and match.start(1) > 1:
        word = f"°{word}"
    name = _NAMES.get(word) or (_NAMES.get(word.removesuffix("s")) if len(word) > 2 else None)
    return name and name + (f"^{match[2].strip('^{}')}" if match[2] else "")
