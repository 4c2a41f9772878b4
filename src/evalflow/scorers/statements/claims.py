"""Which sentences state something. Only what is known to be a courtesy is left out."""

import re
from typing import NamedTuple

from evalflow.scorers.reading.folding import folded
from evalflow.scorers.reading.words import FILLER, word_set, words_of
from evalflow.scorers.statements.sentences import Sentence, ended, sentences_of

# A clause is a courtesy, or a remark about the answer, if it has one of the first words and
# nothing but these and the small words.
_COURTESY = word_set(
    """
    hi hello hey dear welcome morning afternoon evening thanks thank sure certainly absolutely
    course okay ok great good excellent wonderful lovely nice happy glad pleasure sorry apologies
    apologize apologise unfortunately sadly afraid understand appreciate hope help helps helpful
    assist assistance question questions hesitate feel let worries worry problem regards cheers
    sincerely luck enjoy wishes goodbye bye based according answer summary conclusion note however
    therefore overall additionally also here passage passages context anything
    """
)
_SMALL_WORDS = FILLER | word_set(
    """
    s m d ll re t don me us my and so if about out very much really truly just more any other
    further else again always all no such what how need needs like know ask asking asked reach
    reaching contact contacting getting get touch please free hear inconvenience trouble confusion
    frustration frustrating concern patience news day rest today best kind clarify clarifies clear
    clears things up explain information info details provided given above following document
    documents text sources steps short quick brief want anytime
    """
)
# Thanks, apologies, good wishes and offers of help may name any topic.
_PLEASANTRY = re.compile(
    r"""(?ix)
    (?:and\ )?(?:(?:i|we)(?:'m|'re|'d|\ am|\ are|\ would)?\ )?(?:be\ )?
    (?:(?:so|very|really|truly|terribly|completely|totally|many|sincerely)\ )?
    (?:
        (?:sorry|apologi[sz]e|apologies|thanks?(?:\ you)?(?:\ \w+\ much|\ again)?|grateful)
        \ (?:for|about|if|to\ (?:hear|see|learn))\b.*
        | (?:congrat\w+|well\ done|(?:good|best\ of)\ luck|all\ the\ best|take\ care|welcome)
        (?:\ (?:on|with|in|to|back|aboard)\b.*)?
        | (?:hope|wish(?:ing)?\ you|appreciate\ your?|(?:understand|know|can\ see)\ (?:how|why|your)
            |(?:happy|glad)\ (?:to\ (?:help|assist|hear)|you\ asked)
            |(?:let\ (?:me|us)\ know|tell\ me)\ (?:if|how|what|which|whether)
            |(?:feel\ free|don't\ hesitate)\ to\ (?:ask|reach\ out|get\ in\ touch))\b.*
        | (?:happy|safe|good)\ (?:\w+ing|travels|trip|journey|birthday|holidays)(?:\ to\ you)?
        | (?:enjoy\ (?:your|the)(?:\ new|\ next)?|have\ an?\ \w+)\ (?<!\bfree\ )\w+
        (?:\ (?:in|to)\ (?-i:[A-Z])\w+)?
        | (?:what\ an?|how|(?:that\ )?sounds|that\ must\ be)\ \w+
        | oh(?:\ no|\ dear)?|ah|oops
    )[\s.!,:]*
    """
)
_GREETING = re.compile(
    r"(?:Hi|Hello|Hey|Dear|Thanks|Thank you),? (?:[A-Z]\w+\.? ?){1,2}(?:[,!.]|$)"
)
_SOURCE = r"(?:passages?(?: \d)?|documents?|documentation|context|sources?|articles?|texts?)"
_NOT = r"(?: ?(?:do|does|did|could|can|am|was|are|'m|'re))?(?: not|n't|not|'t)"
_DOES_NOT_KNOW = re.compile(
    rf"""(?ix)
    \b(?:i|we){_NOT.replace(" ", "[ ]")}[ ](?:\w+[ ]){{0,2}}?
        (?:know|sure|certain|find|say|tell|answer|confirm|determine)\b
    | \b(?:i|we)(?:{_NOT.replace(" ", "[ ]")}[ ](?:have|see)|[ ]have[ ]no)[ ](?:\w+[ ]){{0,3}}?
        (?:info|information|details|idea|answer|anything)\b
    | \b(?:i[ ]am[ ]|i'm[ ]|^)unable[ ]to[ ](?:answer|find|say|tell|determine|provide)\b
    | \b{_SOURCE.replace(" ", "[ ]")}(?:[ ]provided)?{_NOT.replace(" ", "[ ]")}[ ](?:\w+ly[ ])?
        (?:say|mention|state|specify|provide|contain|cover|give|include|address|list)\b
    | \bthere(?:[ ]is|'s)[ ]no[ ](?:\w+[ ])?(?:information|mention)\b
    | \bnot[ ](?:\w+[ ]){{1,3}}(?:in|from|on)[ ]the[ ](?:\w+[ ])?{_SOURCE.replace(" ", "[ ]")}\b
    """
)
_ATTRIBUTION = re.compile(
    rf"(?i)^(?:the )?(?:provided |given )?{_SOURCE} (?:also )?"
    r"(?:mention|state|say|suggest|indicate|note|explain)s? that "
)
# After this word, the model expects a contrast and no longer sees a contradiction.
_BUT = re.compile(r"(?i)^(?:but|yet),? ")
# Where a sentence turns to another statement.
_TURN = re.compile(
    r"\s*(?:;|—|\s[–-]\s|,? but\b|, (?:and|so|yet|however|although|though|which)\b),?\s*"
)
_PAUSE = re.compile(r"(?<=[,:!])\s+")
_CLAUSE_END = re.compile(
    r"(?i)\s*[;:]\s+|,\s+(?=\S+ \S+ )|\s(?=(?:but|even|unless|although|though|whereas|except)\b)"
)
_YES_OR_NO = re.compile(r"(?i)(yes|no)[,.!;:]+")
_ASKS_YES_OR_NO = re.compile(
    r"(?i)(?:^|[.!] )(?P<verb>do|does|did|is|are|was|can|will) "
    r"(?:(?P<who>i|we|you|it|they|there) )?(?P<rest>[^.!?]+)\?$"
)
# A question in form only.
_RHETORICAL = re.compile(r"(?i)^did you know,? (?:that )?(.+)\?$|^(.+), (?:ok|okay|right)\?$")
_POINTS_BACK = re.compile(r"(?i)(?:it|its|they|their|he|she|his|her)\b")


class Claim(NamedTuple):
    # The sentence as it stands in the text.
    written: str
    # What it states, without its courtesies.
    text: str
    # What it needs before it to be understood: its list's lead, or the sentence that "it" is in.
    before: str = ""

    @property
    def whole(self) -> str:
        return f"{self.before} {self.text}".lstrip()

    @property
    def is_yes_or_no(self) -> bool:
        return bool(_YES_OR_NO.fullmatch(self.text))


def yes_or_no(text: str) -> str:
    """The word that a text opens with after its courtesies, if that is "yes" or "no"."""
    claims = claims_of(sentences_of(text[:300]), with_unknowns=True)
    opening = claims and _YES_OR_NO.match(claims[0].text)
    return opening[1].lower() if opening else ""


def as_statement(question: str) -> str:
    """Roughly what a yes to the question says, or "" if it asks for no yes or no."""
    asked = _ASKS_YES_OR_NO.search(question)
    if not asked or " or " in asked["rest"]:
        return ""
    verb = "" if asked["verb"].lower().startswith("d") else f" {asked['verb'].lower()}"
    text = f"{asked['who']}{verb} {asked['rest']}." if asked["who"] else f"{asked['rest']}."
    return text[0].upper() + text[1:]


def without_greeting(text: str) -> str:
    """From its first sentence that states something, if it has one."""
    if re.search(r"[.!]\s", text) and (claims := claims_of(sentences_of(text), with_unknowns=True)):
        lead = text[: text.find(claims[0].written)]
        return text.removeprefix(lead) if _is_courtesy(lead) else text
    return text


def claims_of(sentences: list[Sentence], *, with_unknowns: bool = False) -> list[Claim]:
    """Greetings and questions state nothing. Nor does "I don't know", unless `with_unknowns`."""
    claims: list[Claim] = []
    subject = ""
    for sentence in sentences:
        if sentence.is_lead or not (text := _stated(sentence.plain, with_unknowns)):
            continue
        if _POINTS_BACK.match(text) and subject:
            claims.append(Claim(sentence.written, text, subject))
        else:
            claims.append(Claim(sentence.written, text, _stated(sentence.lead, with_unknowns)))
            subject = text
    return claims


def clauses_of(sentence: str) -> list[str]:
    """Those of three words or more, if it has several."""
    clauses = [clause.strip(" ,.!") for clause in _CLAUSE_END.split(sentence)]
    return [clause for clause in clauses if len(clause.split()) > 2] if len(clauses) > 1 else []


def _stated(sentence: str, with_unknowns: bool) -> str:
    sentence = folded(sentence.replace("—", "; "))
    sentence = _RHETORICAL.sub(r"\1\2.", sentence)
    if greeting := _GREETING.match(sentence):
        sentence = sentence[greeting.end() :]
    clauses = _TURN.split(sentence.strip())
    if sentence.rstrip("\"') ").endswith("?"):
        clauses.pop()
    kept = [
        stated
        for clause in clauses
        if with_unknowns or not _DOES_NOT_KNOW.search(clause)
        if (stated := _without_courtesies(clause))
    ]
    is_whole = kept == clauses and not sentence.rstrip("\"') ").endswith("?")
    text = sentence.strip() if is_whole else "; ".join(kept)
    if len(kept) == len(clauses) > 1 and kept[1:] == clauses[1:] and "?" not in sentence:
        text = sentence[sentence.find(kept[0]) :]
    text = ended(_ATTRIBUTION.sub("", _BUT.sub("", text)))
    return text[:1].upper() + text[1:]


def _without_courtesies(clause: str) -> str:
    phrases = _PAUSE.split(clause)
    if _is_courtesy(clause):
        return ""
    while phrases and _is_courtesy(phrases[0]):
        phrases.pop(0)
    return " ".join(phrases)


def _is_courtesy(text: str) -> bool:
    if _PLEASANTRY.fullmatch(text) and not re.search(r"\d|[,:!] *\w", text):
        return True
    words = set(words_of(text))
    if words & {"passage", "passages"}:
        words = {word for word in words if not (word.isdecimal() and len(word) == 1)}
    return not words or (bool(words & _COURTESY) and words - _COURTESY <= _SMALL_WORDS)
