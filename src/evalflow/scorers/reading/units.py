"""The units and currencies that are told apart. Any other word after a number is passed over."""

import re

from evalflow.scorers.reading.folding import UNSPACED

# The first of each group is its name. A plural in -s needs no entry.
# A name with a capital is that very unit. In lower case, "mb" may be MB or Mb.
_GROUPS = """
    µm μm micrometer micrometre micron | nm nanometer nanometre | mm millimeter millimetre мм 毫米
    | cm centimeter centimetre см 厘米 | m meter metre м 米 | km kilometer kilometre км 公里 千米
    | inch inches | ft foot feet | yd yard | mi mile | acre | ha hectare
    | mcg µg μg ug microgram | ng nanogram | mg milligram мг 毫克 | g gram г 克
    | kg kilo kilogram кг 千克 公斤 | pound lb £ gbp | oz ounce | ton tonne 吨 | iu | mmol
    | mol mole
    | ml milliliter millilitre мл 毫升 | dl | l liter litre л 升 | gal gallon | cup
    | tsp teaspoon | tbsp tablespoon | ms millisecond | s sec second sekunden segundo 秒
    | min minute minuten minuto минут 分钟 分 | h hr hour stunde stunden hora heure
    小时 時間
    | day tag tage tagen día jour дней 天 日 | week woche wochen semana semaine 周 週間
    | month monat monate monaten mes meses mois 个月 | year yr jahr jahre jahren año 年
    | °c celsius | °f fahrenheit | w watt | kw kilowatt | wh | kwh | v volt | hz hertz | khz
    | ghz | j joule | kj | kcal calorie | mph | kph kmh | am | pm | % percent | ‰
    | mw | mW milliwatt | MW megawatt | mwh | mv | mV millivolt | MV megavolt
    | mhz | MHz megahertz | mj | mJ millijoule | MJ megajoule | mpa | MPa megapascal
    | bit | byte | kb | KB kilobyte | Kb kbit kilobit | mb | MB megabyte | Mb mbit megabit
    | gb | GB gigabyte | Gb gbit gigabit | tb | TB terabyte | Tb tbit terabit
    | kib kibibyte | mib mebibyte | gib gibibyte | tib tebibyte
    | Kb/s kbps | Mb/s mbps | Gb/s gbps
    | $ usd dollar 美元 | ¢ cent | € eur euro 欧元 | ₹ inr rupee | yen jpy 円 日元 | yuan cny 元
"""
_NAMES = {word: group.split()[0] for group in _GROUPS.split("|") for word in group.split()}
# Symbols that are read by their case.
_BY_CASE = {name: name for name in _NAMES.values() if name != name.lower()}
_BY_CASE |= {symbol: symbol for symbol in ("mWh", "MWh", "mHz", "mPa")}
_BY_CASE |= {"kB": "KB", "KBps": "KB/s", "kBps": "KB/s", "MBps": "MB/s", "GBps": "GB/s"}
_BY_CASE |= {"mM": "millimolar", "μM": "micromolar", "nM": "nanomolar", "Nm": "newton-metre"}
_BY_CASE |= {"Mm": "megametre", "Mg": "megagram", "mS": "millisiemens"}
_UNSPACED = sorted((word for word in _NAMES if UNSPACED.match(word)), key=len, reverse=True)
_UNIT = rf"({'|'.join(_UNSPACED)}|[aApP]\.[mM]\b|°?[^\W\d_]+|[%‰$¢€£₹])(\^\{{?[23]\}}?|[23]\b)?"
_AFTER = re.compile(rf"[ -]{{0,2}}(degrees? |° (?=[CF]\b))?{_UNIT}(?:(?:/| per ){_UNIT})?")
_SAME_AS = {"km/h": "kph", "mi/h": "mph"}
# "5m" is also written for five minutes.
_MAY_BE_ONE = {"m", "min"}


def unit_of(currency: str, after: str) -> str | None:
    """The unit of a number, from the currency sign before it or the text after it."""
    if currency:
        return _NAMES.get(currency.strip().lower())
    match = _AFTER.match(re.sub(r"[ ·](\w+)\^\{?-(?:1|([23]))\}?", r"/\1\2", after))
    if not match:
        return None
    degrees, word, power, per_word, per_power = match.groups()
    name = _name(f"°{word}" if degrees and word in ("C", "F") else word, power)
    per = _name(per_word, per_power) if per_word else None
    # "500 mg per day" gives 500 mg, but "5 mg/kg" and "5 km/h" are other quantities.
    if name and per and (per not in ("day", "week", "month", "year") and name not in "$€₹"):
        return _SAME_AS.get(f"{name}/{per}", f"{name}/{per}")
    return name


def units_differ(one: str | None, other: str | None) -> bool:
    if not one or not other or {one, other} == _MAY_BE_ONE:
        return False
    return one != other and one != other.lower() and one.lower() != other


def _name(word: str, power: str | None) -> str | None:
    name = _BY_CASE.get(word) or _BY_CASE.get(word.removesuffix("s"))
    word = word.lower().replace(".", "")
    name = name or _NAMES.get(word) or _NAMES.get(word.removesuffix("s") if len(word) > 2 else "")
    return name and name + (f"^{power.strip('^{}')}" if power else "")
