"""Lengths of time on the command line, such as 7d."""

import datetime
import re

from evalflow.errors import SetupError


def days_in(window: str) -> float:
    match = re.fullmatch(r"([0-9]{1,4})([mhdw])", window.strip().lower())
    if not match:
        raise SetupError(f'"{window}" is not a length of time', "Write it like 30m, 24h, 7d or 2w.")
    return int(match[1]) * {"m": 1 / 1440, "h": 1 / 24, "d": 1, "w": 7}[match[2]]


def time_ago(window: str) -> str:
    then = datetime.datetime.now(datetime.UTC) - datetime.timedelta(days=days_in(window))
    return then.isoformat(timespec="seconds")
