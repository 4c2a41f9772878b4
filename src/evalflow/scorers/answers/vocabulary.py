"""The words that `answer_match` knows, in the form that they have as tokens."""

import functools
import re
import unicodedata

from evalflow.scorers.reading.folding import composed
from evalflow.scorers.reading.number_words import read_number_words
from evalflow.scorers.reading.words import FILLER


def plain(word: str) -> str:
    """Without the accents of Latin letters. In other scripts a mark makes another letter."""
    if word.isascii():
        return word
    return composed(re.sub(r"(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFD", word)))


def _words(text: str) -> frozenset[str]:
    return frozenset(map(plain, text.split()))


def _pairs(text: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in text.split())


@functools.lru_cache(maxsize=4096)
def is_number_word(word: str) -> bool:
    return word.isalpha() and bool(read_number_words(word))


MONTHS = re.findall(
    r"\w+", "january february march april may june july august september october november december"
)
ORDINALS = _pairs(
    "first=one second=two third=three fourth=four fifth=five sixth=six seventh=seven eighth=eight "
    "ninth=nine tenth=ten eleventh=eleven twelfth=twelve thirteenth=thirteen fourteenth=fourteen "
    "fifteenth=fifteen sixteenth=sixteen seventeenth=seventeen eighteenth=eighteen "
    "nineteenth=nineteen twentieth=twenty thirtieth=thirty"
)
SAME_AS = {month[:3]: month for month in MONTHS} | _pairs(
    "sept=september st=saint mt=mount bce=bc ce=ad grey=gray junior=jr senior=sr doctor=dr"
)
NICKNAMES = _pairs(
    "bill=william billy=william bob=robert bobby=robert dick=richard jim=james jimmy=james "
    "jack=john johnny=john ted=edward teddy=theodore tony=anthony mike=michael mick=michael "
    "joe=joseph tom=thomas tommy=thomas andy=andrew dave=david steve=stephen chuck=charles "
    "harry=henry larry=lawrence liz=elizabeth betty=elizabeth kate=catherine maggie=margaret"
)
SMALL_WORDS = (FILLER - {"may"}) | _words(
    "and as from into per his her their he she they him them who which what but so also about "
    "around approximately roughly nearly"
)
TITLES = _words("mr mrs ms dr saint mount sen gen prof vs")
# Words that say what kind of thing a name is. An answer may leave them out, but not change them.
KINDS = TITLES | _words(
    "sir lord lady king queen prince princess president senator general captain emperor pope "
    "river lake sea ocean gulf bay mountain mountains island islands desert city town county "
    "state province region area metropolitan district street company corporation inc ltd fc "
    "club team band group language family century ad jr early mid late gospel book "
    "village tree republic empire dynasty tribe people brothers hotel airport stadium "
    "theatre sign colour color game sport animal bird fish dog breed plant fruit flower gland bone "
    "battle treaty isle cape strait duke earl admiral colonel professor dame reverend planet "
    "national international party association award magazine newspaper"
)
RIVAL_KINDS = [
    _words(group)
    for group in (
        "king queen prince princess",
        "mr mrs",
        "lord lady",
        "early mid late",
        "city county state",
        "river lake sea ocean gulf bay mount island desert street",
    )
]
REMARKS = _words("sure ok okay certainly absolutely well hmm hello hi thanks right easy sorry")
ROLES = _words("actor actress author writer singer composer director painter artist poet minister")
PARTICLES = _words("van von de da di del der la le bin al")
# Words that make another thing of a name, as in "West Virginia". They are never optional.
QUALIFIERS = _words(
    "north south east west northern southern eastern western new upper lower equatorial vice "
    "non anti left right"
)

# These deny the rest of their clause.
NEGATIONS = _words(
    "not never neither nor cannot isnt wasnt nicht kein keine keinen weder pas jamais não nunca "
    "niet geen inte ikke nie не ни ليس ليست لا không bukan tidak δεν"
)
# These deny only the words right after them.
NEAR_NEGATIONS = _words("no non without except unlike ni")
COPULAS = _words("is are was were ist sind war est es é è")
NEGATIONS_AFTER = _words("wrong incorrect değil değildir नहीं falsch faux")
CLAUSE_STARTS = _words(
    "but however although though because since while whereas until and so which who when "
    "sondern aber mais sino pero mas ma maar а но"
)
BELIEFS = _words(
    "think thinks thought believe believed assume assumed sure certain know say said claim guess "
    "true whether if confirm"
)
OR = _words("or oder ou или oppure veya atau hoặc أو या lub eller")
THRESHOLDS = _words("over under above below exceeding")
# With one of these, a question asks for a bound.
ASKS_FOR_LEAST = _words(
    "least minimum min lowest smallest shortest youngest must need needed needs require required "
    "requires requirement qualify eligible threshold"
)
ASKS_FOR_MOST = _words(
    "most maximum max limit limits limited cap highest largest longest allowed allowance quota"
)
ASKS_FOR_ALLOWANCE = _words(
    "can may have get allow allows window deadline period policy capacity hold holds support "
    "supports include includes included"
)
PAST = _words(
    "was were did had used former formerly previous previously original originally old earlier "
    "before first once ancient"
)
NUMBERED = _words("step page section chapter figure table line item") | frozenset(MONTHS)
TOTALS = _words("total altogether overall more")
RELATIONS = _words(
    "sister brother son daughter wife husband father mother cousin friend contemporary rival "
    "student pupil colleague assistant"
)
BEFORE_AN_AMOUNT = _words(
    "take takes took cost costs hold holds last lasts lasted weigh weighs need needs contain "
    "contains include includes get got just well slightly little bit probably usually"
)
# Before "but", these deny what follows it.
ANYTHING = _words("anything anyone anybody anywhere everything everyone everybody everywhere")
# With one of these in the question, a bare number may be a percentage, or an error's code.
SHARES = _words("percent percentage cent rate share proportion fraction probability chance")
ABOUT_ERRORS = _words("error errno code status http")
ABOUT_DEADLINES = _words(
    "before after can may must should need deadline cutoff due until by latest"
)
MONEY = _words("$ € ₹ dollar dollars euro euros rupee rupees cent cents money")
FREQUENCIES = _words("twice thrice times")
OTHER_MEASURES = FREQUENCIES | _words("business working trading light nautical square cubic")
AUXILIARIES = _words("will shall to be been has have had was were already soon just now")
# These say the same with their two sides swapped.
MUTUAL = _words("married marries met meets equals borders vs versus v plus times x")
ALIAS_LEADS = _words("precisely specifically namely known called aka referred termed")
HEDGES = _words("maybe perhaps possibly could might vielleicht quizás")
YES = _words("yes true correct yeah yep ja oui sí sim да evet tak はい 是 是的 对 네 예")
NO = _words("no false incorrect nope nein non não нет nee hayır nie いいえ 否 不 不是 不对 아니요")

# For scripts without spaces: what may stand right before or after an answer.
DENIED_BEFORE = re.compile(
    r"(?:不是|并非|並非|不在|不叫|不会是|不可能是|没有|沒有|而非|ไม่ใช่)[^是但而]{0,4}$|[不非没未无ไ]ม?่?$"
)
DENIED_AFTER = re.compile(
    r".{0,3}?(?:で[はも]?な[いくか]|で[はも]ありません|じゃな|じゃありません|아니|아닙|아닌|아님)"
    r"|并?不是|並?不是|并非|不对|是错"
)
OR_BEFORE = re.compile(
    r"(?:或者?是?|还是|還是|または|あるいは|もしくは|또는|혹은|หรือ)$|[^\u3040-\u309f]か$"
)
OR_AFTER = re.compile(r"或|还是|還是|または|あるいは|もしくは|か[^\u3040-\u309f]|또는|혹은|หรือ")
