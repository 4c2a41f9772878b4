"""Times of day and periods, each in one form."""

import re

_HOUR = re.compile(r"(?i)(?<=\d)(?::00)? ?([ap])\.?m\b(?:\.(?!\s+(?-i:[A-Z])))?")
_PART_OF_DAY = re.compile(r"(?i)(?<=\d)(?: o'clock)? in the (morning|afternoon|evening)\b")
_TWELVE_HOURS = re.compile(r"(?i)\b(\d\d?)(:\d\d)? ?([ap])\.?m\b")
# "5:00" may be in the afternoon, but "05:00" and "17:00" leave no doubt.
_TWENTY_FOUR_HOURS = re.compile(r"(?i)(?<![\d:])(0\d|1[3-9]|2[0-3])(:[0-5]\d)(?![\d:]| ?[ap]\.?m)")
_PERIODS = {
    "hourly": "hour",
    "daily": "day",
    "weekly": "week",
    "monthly": "month",
    "yearly": "year",
    "annually": "year",
    "/mo": "month",
    "/yr": "year",
}
_PERIOD = re.compile(rf"(\d(?: ?[^\W\d]+)??(?: once| twice| \w+ times)?) ?({'|'.join(_PERIODS)})\b")


def with_plain_times(text: str) -> str:
    """With "3 pm" for "3:00 p.m.", and "$5 per month" for "$5 monthly"."""
    text = _PART_OF_DAY.sub(lambda m: " am" if m[1].lower() == "morning" else " pm", text)
    text = _PERIOD.sub(lambda m: f"{m[1]} per {_PERIODS[m[2]]}", text)
    return _HOUR.sub(r" \1m", text)


def on_the_same_clock(output: str, expected: str) -> str:
    """The output, with its times on the clock that the expected answer uses."""
    if _TWELVE_HOURS.search(expected):
        return _TWENTY_FOUR_HOURS.sub(_in_twelve_hours, output)
    if _TWENTY_FOUR_HOURS.search(expected):
        return _TWELVE_HOURS.sub(_in_twenty_four_hours, output)
    return output


def _in_twelve_hours(time: re.Match[str]) -> str:
    hour = int(time[1])
    return f"{hour % 12 or 12}{time[2]} {'am' if hour < 12 else 'pm'}"


def _in_twenty_four_hours(time: re.Match[str]) -> str:
    hour = int(time[1]) % 12 + (12 if time[3].lower() == "p" else 0)
    return f"{hour:02}{time[2] or ':00'}"
