"""A number, a date or a time, as a person would have typed it in a cell."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction


def text_of(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case int() | float():
            # A spreadsheet keeps 15 digits, and the rest is noise from binary arithmetic.
            number = Decimal(f"{value:.15g}" if isinstance(value, float) else value)
            return f"{number:f}" if abs(number.adjusted()) < 30 else str(number)
        case Fraction():
            # One with no finite decimal stays a quotient, which is no number to a table.
            number = Decimal(value.numerator) / value.denominator
            return f"{number:f}" if number == value else str(value)
        case datetime():
            return f"{value.date()} {text_of(value.time())}".removesuffix(" 00:00")
        case time():
            since = datetime.combine(date.min, value) - datetime.min
            return text_of(since)
        case timedelta():
            minutes, seconds = divmod(abs(round(value.total_seconds())), 60)
            sign = "-" * (value.days < 0)
            return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")
    return str(value).strip()
