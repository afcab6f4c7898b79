"""When two texts are the same name."""

import re
import unicodedata
from collections.abc import Hashable, Sequence
from datetime import date
from functools import cached_property

from csp_cli.frontends.tables.dates import EITHER, dates_of, order_in
from csp_cli.frontends.tables.values import minutes_of

_JOINERS = "\u200c\u200d"


class TwoWays(Exception):
    """A text may be either of two names, or of two dates."""

    def __init__(self, message: str, hint: str) -> None:
        self.message, self.hint = message, hint


def name_in(text: str) -> str:
    """In NFC, on one line, and with nothing that is invisible or that a terminal would act on."""
    text = " ".join(text.split())
    if not text.isprintable():
        text = "".join(map(_harmless, text)).strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def header_in(text: str) -> str:
    """What is left of a header when case, spaces, hyphens and `_` are set aside."""
    return re.sub("[-_ ]", "_", name_in(text).casefold())


def meaning_of(name: str, order: str) -> Hashable:
    """What all the spellings of a name share: its day, its time of day, or its letters."""
    if len(days := dates_of(name, order)) == 1:
        return days[0]
    minutes = minutes_of(name)
    return name.casefold() if minutes is None else minutes


class NameIndex:
    """Names in order. An exact match wins, and otherwise letter case does not count."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self._places = {name: place for place, name in enumerate(names)}

    def spelled(self, text: str) -> list[int]:
        """The places of the names that differ from it at most in letter case."""
        if text in self._places:
            return [self._places[text]]
        return self._by_folded.get(text.casefold(), [])

    def find(self, name: str, order: str = EITHER) -> int | None:
        """Its place, where the dates round it are in that order. Raises TwoWays."""
        days = dates_of(name, order)
        found = self._by_meaning.get(days[0], []) if len(days) == 1 else []
        # 01/02 is not 01/02 if the two columns show that they are in different orders.
        if not found and not (len(days) == 1 and len(dates_of(name, self.order)) == 1):
            found = self.spelled(name) or self._by_meaning.get(meaning_of(name, order), [])
        if len(found) > 1:
            first, second = (self._names[place] for place in found[:2])
            message = f"'{name}' may be '{first}' or '{second}'"
            raise TwoWays(message, "write it in the letter case that the model has")
        if not found:
            self._refuse_possible_dates(name, days)
        return found[0] if found else None

    @cached_property
    def order(self) -> str:
        return order_in(self._names)

    @cached_property
    def _by_folded(self) -> dict[str, list[int]]:
        places: dict[str, list[int]] = {}
        for place, name in enumerate(self._names):
            places.setdefault(name.casefold(), []).append(place)
        return places

    @cached_property
    def _by_meaning(self) -> dict[Hashable, list[int]]:
        places: dict[Hashable, list[int]] = {}
        for place, name in enumerate(self._names):
            places.setdefault(meaning_of(name, self.order), []).append(place)
        return places

    @cached_property
    def _by_possible_date(self) -> dict[date, str]:
        return {day: name for name in self._names for day in dates_of(name, self.order)}

    def _refuse_possible_dates(self, name: str, days: list[date]) -> None:
        for day in days:
            if other := self._by_possible_date.get(day):
                raise two_ways_of_a_date(name if len(days) > 1 else other)


def two_ways_of_a_date(name: str) -> TwoWays:
    one, other = dates_of(name, EITHER)
    message = f"the date '{name}' can be read two ways: as {one} or as {other}"
    return TwoWays(message, "write dates with the year first, as those are")


def _harmless(character: str) -> str:
    if character.isprintable() or character in _JOINERS:
        return character
    return "" if unicodedata.category(character) == "Cf" else ascii(character)[1:-1]
