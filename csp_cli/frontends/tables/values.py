"""The numbers and truth values that a cell's text can stand for."""

import re
import unicodedata
from fractions import Fraction

from csp_cli.model.expressions import Number

_SIGNS = str.maketrans("−–\xa0\u202f\u2009’", "--   '")
_EXPONENT = r"(?P<exponent>[eE][-+]?[0-9]{1,4})?"
# Digits go in threes, or as in India, in twos before the last three.
_GROUPED = (
    r"[1-9][0-9]{{0,2}}(?P<mark>[{mark} '])[0-9]{{3}}(?:(?P=mark)[0-9]{{3}})*+"
    r"|[1-9][0-9]?(?:,[0-9]{{2}}(?=,))++,[0-9]{{3}}"
)
_NUMERALS = {
    decimal_sign: re.compile(
        rf"(?P<sign>[-+]?)(?={re.escape(decimal_sign)}?[0-9])"
        rf"(?P<whole>[0-9]*+|{_GROUPED.format(mark=mark)})"
        rf"(?:{re.escape(decimal_sign)}(?P<part>[0-9]++))?{_EXPONENT}"
    )
    for decimal_sign, mark in (".,", ",.")
}
_CLOCK = re.compile(
    r"(?P<minus>-?)(?P<hours>[0-9]{1,6}):(?P<minutes>[0-5][0-9])(?::(?P<seconds>[0-5][0-9]))?"
    r"(?:\s?(?P<half>[aApP])\.?[mM]\.?)?"
)
_WITH_UNIT = re.compile(
    r"(?P<sign>[-+−])?(?P<before>[^-+−\w.,])(?P<rest>.+)|(?P<numeral>.+)(?P<after>[^\w.,])"
)
# A spreadsheet saves them in its own language.
_TRUE = (
    "true wahr vrai verdadero vero verdadeiro waar sant sand sann tosi prawda pravda igaz истина"
)
_FALSE = "false falsch faux falso onwaar falskt falsk usann epätosi fałsz nepravda hamis ложь"
_TRUTHS = dict.fromkeys(_TRUE.split(), True) | dict.fromkeys(_FALSE.split(), False)


def truth_of(text: str) -> bool | None:
    return _TRUTHS.get(text.lower())


def minutes_of(text: str) -> Number | None:
    """A time of day, or a length of time, such as `09:30`."""
    match = ":" in text and _CLOCK.fullmatch(text)
    if not match or (match["half"] and not 1 <= int(match["hours"]) <= 12):
        return None
    hours = int(match["hours"])
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"] in "pP")
    minutes = 60 * hours + int(match["minutes"]) + Fraction(int(match["seconds"] or 0), 60)
    return simplest(-minutes if match["minus"] else minutes)


def without_unit(text: str) -> tuple[str, str]:
    """The numeral, and one `%` or currency sign that stands beside it."""
    match = None if text[:1].isdigit() and text[-1].isdigit() else _WITH_UNIT.fullmatch(text)
    unit = match and (match["before"] or match["after"])
    if not match or not unit or not (match["after"] == "%" or unicodedata.category(unit) == "Sc"):
        return text, ""
    return (match["sign"] or "") + (match["rest"] or match["numeral"]).strip(), unit


def simplest(number: Fraction) -> Number:
    return number.numerator if number.denominator == 1 else number


def readings_of(text: str) -> dict[str, Number]:
    """The number that it is under each decimal sign, point or comma, that makes it one."""
    text = text.translate(_SIGNS)
    readings = {sign: _number(text, sign) for sign in _NUMERALS}
    return {sign: number for sign, number in readings.items() if number is not None}


def _number(text: str, decimal_sign: str) -> Number | None:
    match = _NUMERALS[decimal_sign].fullmatch(text)
    if match is None or decimal_sign in match["whole"]:
        return None
    whole = re.sub("[^0-9]", "", match["whole"]) or "0"
    try:
        number = Fraction(f"{match['sign']}{whole}.{match['part'] or 0}{match['exponent'] or ''}")
    except ValueError:  # more digits than Python reads
        return None
    return simplest(number)
