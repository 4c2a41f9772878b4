"""Whether two numbers are the ends of a range."""

import re

from evalflow.scorers.reading.numbers import Number

_DASH = re.compile(r" ?[-~〜] ?|--|\.\.\.?|[到至]|から")
_WORD = re.compile(r" (?:to|through|thru|bis|à|hasta|até|до) ")
_UNIT = re.compile(r" ?(?:%|°?[^\W\d]+?)(?=[ \-~〜到至]|から)")
_BETWEEN = re.compile(r"(?i)\b(?:between|zwischen|entre)(?: \w+)? \Z")
_AND = re.compile(r" (?:and|und|et|y|e) ")
# "It rose from 10 to 12" ends at 12.
_CHANGE = re.compile(
    r"(?i)\b(?:r[io]se[ns]?|f[ae]ll(?:s|en)?|gr[eo]w[ns]?|went|up|down|cuts?|now|brings?|brought"
    r"|(?:in|de)creas\w+|(?:chang|mov|rais|reduc|lower|dropp|jump|climb|extend|switch|updat"
    r"|upgrad|shorten|improv|doubl|declin|round|simplifi|convert)(?:ed|es|e|s|ing)?)\b"
)
# "Pages 10-12" lists places, and ends at 12. It is no estimate.
_PLACES = re.compile(r"(?i)\b(?:pages|pp\.) ?\Z")


def is_a_range(first: Number, second: Number) -> bool:
    """As "10-12", "10% to 12%" and "between 10 and 12"."""
    if second.gap == "-" and _PLACES.search(first.gap):
        return False
    links = [second.gap]
    if first.unit and (unit := _UNIT.match(second.gap)):
        links.append(second.gap[unit.end() :])
    lead = re.split(r"[.;!?]\s|\n", first.gap[-80:])[-1]
    if any(map(_WORD.fullmatch, links)):
        return not _CHANGE.search(lead)
    if any(map(_AND.fullmatch, links)):
        return bool(_BETWEEN.search(lead))
    return any(map(_DASH.fullmatch, links))
