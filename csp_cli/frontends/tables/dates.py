"""The days that a text can stand for."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import lru_cache

DAY_FIRST, MONTH_FIRST, EITHER = "day first", "month first", ""

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    spelling: number
    for number, month in enumerate(_MONTHS.split(), 1)
    for spelling in (month, month[:3])
} | {"sept": 9}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*+\.?,? )?"
_MIDNIGHT = r"(?:[ t](?:0?0:00(?::00(?:\.0++)?)?z?|12:00(?::00)? am))?"
_DAY, _YEAR = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?", r"(?P<year>[0-9]{4}|[0-9]{2})"
_FORMS = [
    re.compile(_WEEKDAY + each + _MIDNIGHT)
    for each in (
        r"(?P<year>[0-9]{4})([-/.])(?P<month>[0-9]{1,2})\2(?P<day>[0-9]{1,2})",
        rf"(?P<day>[0-9]{{1,2}})([-/]|\. ?)(?P<either>[0-9]{{1,2}})\2{_YEAR}",
        rf"{_DAY}\.?[- /](?P<month>[a-z]++)\.?,?[- /]{_YEAR}",
        rf"(?P<month>[a-z]++)\.? {_DAY},? {_YEAR}",
    )
]
_TWO_NUMBERS = re.compile("[0-9][^0-9]++[0-9]")
_LONGEST = 50


def date_readings(text: str) -> dict[str, date]:
    """By the order that each assumes. One that needs no order is under EITHER."""
    return _readings(text) if len(text) <= _LONGEST and _TWO_NUMBERS.search(text) else {}


@lru_cache(maxsize=2**16)
def _readings(text: str) -> dict[str, date]:
    match = next(filter(None, [f.fullmatch(text.lower()) for f in _FORMS]), None)
    if not match:
        return {}
    parts = match.groupdict()
    year, day = int(parts["year"]) + 2000 * (len(parts["year"]) == 2), int(parts["day"])
    if "either" in parts:
        other = int(parts["either"])
        ways = {DAY_FIRST: (other, day), MONTH_FIRST: (day, other)}
        ways = {EITHER: (day, day)} if day == other else ways
    else:
        month = parts["month"]
        ways = {EITHER: (int(month) if month.isdigit() else _MONTH_NUMBERS.get(month, 0), day)}
    readings = {}
    for order, (month_number, day_number) in ways.items():
        with suppress(ValueError):
            readings[order] = date(year, month_number, day_number)
    return readings


def order_in(texts: Iterable[str]) -> str:
    """The one order that some of a column's dates need, or else EITHER."""
    needed = {next(iter(each)) for each in map(date_readings, set(texts)) if len(each) == 1}
    needed.discard(EITHER)
    return needed.pop() if len(needed) == 1 else EITHER


def dates_of(text: str, order: str) -> list[date]:
    """None, one, or two if the text can be read two ways."""
    readings = date_readings(text)
    return [readings[order]] if order in readings else list(readings.values())
