"""Bounds such as "at least 30" and "30 or more", which are not the number itself."""

from evalflow.scorers.answers import vocabulary as words
from evalflow.scorers.answers.tokens import Token

_MORE = ("more", "greater", "longer", "higher", "larger", "bigger", "older")
_LESS = ("less", "fewer", "shorter", "lower", "smaller", "younger")
# This gives an allowance as often as an estimate, so more questions accept it than accept "<=".
_UP_TO = "up to"


def _phrases(bounds: dict[str, list[str]]) -> dict[tuple[str, ...], str]:
    return {tuple(text.split()): bound for bound, texts in bounds.items() for text in texts}


def _negated(phrases: list[str]) -> list[str]:
    return [f"{no} {phrase}" for no in ("no", "not") for phrase in phrases]


_OVER = [*(f"{word} than" for word in _MORE), "over", "above", "exceeding", "in excess of"]
_UNDER = [*(f"{word} than" for word in _LESS), "under", "below"]
_BEFORE = _phrases(
    {
        ">": [*_OVER, "upwards of", "exceeds", "mehr als", "plus de", "mas de"],
        "<": [*_UNDER, "almost", "weniger als", "moins de", "menos de"],
        ">=": [
            *_negated(_UNDER),
            "at least",
            "at the very least",
            "minimum of",
            "minimum",
            "mindestens",
            "au moins",
            "al menos",
            "greater than or equal to",
        ],
        "<=": [
            *_negated(_OVER),
            "at most",
            "maximum of",
            "maximum",
            "less than or equal to",
            "hochstens",
            "au plus",
        ],
        _UP_TO: ["up to", "bis zu"],
    }
)
_AFTER = _phrases(
    {
        ">=": [
            *(f"{link} {word}" for link in ("or", "and") for word in (*_MORE, "over", "above")),
            *("and up", "at least", "at minimum", "at a minimum", "minimum", "plus"),
        ],
        "<=": [
            *(f"{link} {word}" for link in ("or", "and") for word in (*_LESS, "under", "below")),
            *("at most", "at the most", "maximum", "max"),
        ],
    }
)
_SIGNS = {">=": ">=", "<=": "<=", "≥": ">=", "≤": "<=", ">": ">", "<": "<"}
_LONGEST = 5
_FILLERS = ("a", "an", "about", "around", "roughly")
# "It adds up to 30" gives the very number.
_VERBS_WITH_UP = ("went", "gone", "add", "adds", "added", "sum", "sums", "rounds", "rounded")


def mark_bounds(tokens: list[Token]) -> list[Token]:
    """Moves each bound from its words to its number, so that all its wordings are the same."""
    dropped: set[int] = set()
    for at, token in enumerate(tokens):
        if not token.is_number:
            continue
        before, after = _words_before(tokens, at), _words_after(tokens, at)
        if before:
            token.bound = _BEFORE[_phrase(tokens, before)]
            token.is_threshold = _is_a_threshold(tokens, before)
            first = tokens[before.start]
            token.gap, token.starts_sentence = first.gap, first.starts_sentence
            dropped.update(range(before.start, at))
        elif after:
            token.bound = _AFTER[_phrase(tokens, after)]
            token.is_threshold = _is_a_threshold(tokens, range(at, at))
            dropped.update(after)
        else:
            token.bound = _sign_of(tokens, at)
    return [token for at, token in enumerate(tokens) if at not in dropped]


def _phrase(tokens: list[Token], span: range) -> tuple[str, ...]:
    is_whole = all(tokens[at].is_joined for at in span[1:])
    return tuple(tokens[at].word for at in span) if is_whole else ()


def _words_before(tokens: list[Token], at: int) -> range | None:
    if not tokens[at].is_joined:
        return None
    end = at - 1 if at and tokens[at - 1].word in _FILLERS and tokens[at - 1].is_joined else at
    for start in range(max(0, end - _LONGEST), end):
        phrase = _phrase(tokens, range(start, end))
        # "Over 2019" and "up to 2019" are about a year, but "over 2000 people" is not.
        is_a_year = tokens[at].is_year and not _is_followed(tokens, at + 1)
        if phrase in _BEFORE and not (is_a_year and (len(phrase) == 1 or phrase[0] == "up")):
            if phrase[0] == "up" and tokens[start - 1].word in _VERBS_WITH_UP:
                return None
            return range(start, end)
    return None


def _words_after(tokens: list[Token], at: int) -> range | None:
    """Right after the number, or after what it counts, as in "30 business days or more"."""
    for start in range(at + 1, min(at + 4, len(tokens))):
        if tokens[start].starts_sentence or tokens[start].is_number:
            break
        for end in range(min(start + _LONGEST, len(tokens) - 1), start, -1):
            phrase = _phrase(tokens, range(start, end))
            if phrase not in _AFTER:
                continue
            # Not "30 days and more time" or "30 days, at least for members".
            is_plain_or = phrase[0] == "or" and tokens[start].is_joined
            is_last = not tokens[end].is_joined
            if is_last or (is_plain_or and tokens[end].word != "than"):
                return range(start, end)
        if not tokens[start].is_joined or not tokens[start].is_content:
            break
    return None


def _is_followed(tokens: list[Token], at: int) -> bool:
    return tokens[at].is_joined and tokens[at].is_content


def _sign_of(tokens: list[Token], at: int) -> str:
    after = tokens[at + 1]
    if after.gap.startswith("+") and not after.is_number:
        return ">="
    gap = tokens[at].gap
    sign = _SIGNS.get(gap.strip(" (:"), "")
    # Not the end of a tag, a step of a menu or one side of a comparison.
    if at and sign == ">" and (gap[0] == ">" or tokens[at - 1].is_capital):
        return ""
    if not at and gap == "> " and len(tokens) > 3:
        return ""  # A quotation in Markdown.
    return "" if at and tokens[at - 1].is_number else sign


def _is_a_threshold(tokens: list[Token], bound: range) -> bool:
    """ "Free for orders over 50" gives a threshold, where "it takes over 50" gives an estimate."""
    lead = [token.word for token in tokens[max(0, bound.start - 3) : bound.start]]
    if lead[::2] in (["for", "of"], ["on", "of"]):
        return True
    if len(bound) != 1 or not lead or tokens[bound.start].word not in words.THRESHOLDS:
        return False
    noun = tokens[bound.start - 1]
    is_noun = noun.is_content and noun.word not in words.BEFORE_AN_AMOUNT
    return is_noun and tokens[bound.start].is_joined


def changed_bound(wanted: Token, found: Token, context: set[str]) -> str | None:
    """How the bounds of two equal numbers differ. `context` has the words of the question."""
    ours, theirs = (token.bound.replace(_UP_TO, "<=") for token in (wanted, found))
    if ours == theirs:
        return None
    if ours and theirs:
        return "the bound differs"
    if _is_asked_for(wanted.bound or found.bound, context):
        return None
    if ours:
        return "the bound is missing"
    return None if found.is_threshold else "it has the number only as a bound"


def _is_asked_for(bound: str, context: set[str]) -> bool:
    """`context` has the question's own bounds too."""
    if bound[0] == ">":
        return bool({bound, "threshold"} & context) or (
            bound == ">=" and bool(context & words.ASKS_FOR_LEAST)
        )
    if bound in context or (bound != "<" and context & words.ASKS_FOR_MOST):
        return True
    return bound == _UP_TO and bool(context & words.ASKS_FOR_ALLOWANCE)
