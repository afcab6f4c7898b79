"""What a spreadsheet writes in a cell whose formula failed."""

import re
from typing import NamedTuple

# Each follows a `#`. Excel translates them, and saves the translation.
_BY_LANGUAGE = {
    "en": "N/A DIV/0! NAME? NULL! NUM! REF! VALUE! SPILL! CALC! FIELD! BLOCKED! CONNECT! BUSY!"
    " UNKNOWN! EXTERNAL! PYTHON! TIMEOUT! ERROR! GETTING_DATA",
    "cs": "NENÍ_K_DISPOZICI DĚLENÍ_NULOU! NÁZEV? ČÍSLO! ODKAZ! HODNOTA!",
    "da": "I/T DIVISION/0! NAVN? NUL! REFERENCE! VÆRDI! OVERLØB!",
    "de": "NV ZAHL! BEZUG! WERT! ÜBERLAUF! KALK! FELD! DATEN_ABRUFEN",
    "el": "Δ/Υ ΔΙΑΙΡ./0! ΟΝΟΜΑ? ΚΕΝΟ! ΑΡΙΘ! ΑΝΑΦ! ΤΙΜΗ!",
    "es": "N/D ¡DIV/0! ¿NOMBRE? ¡NULO! ¡NUM! ¡REF! ¡VALOR! ¡DESBORDAMIENTO! ¡CALC!",
    "fi": "PUUTTUU! JAKO/0! NIMI? TYHJÄ! LUKU! VIITTAUS! ARVO!",
    "fr": "NOM? NOMBRE! VALEUR! EPARS! PROPAGATION! CHAMP!",
    "hu": "HIÁNYZIK ZÉRÓOSZTÓ! NÉV? NULLA! SZÁM! HIV! ÉRTÉK!",
    "it": "NOME? NULLO! RIF! VALORE! ESPANSIONE!",
    "nl": "N/B DEEL/0! DELING.DOOR.0! NAAM? LEEG! GETAL! VERW! WAARDE! OVERLOOP!",
    "no": "VERDI! OVERFLYT!",
    "pl": "N/D! DZIEL/0! NAZWA? ZERO! LICZBA! ADR! ARG!",
    "pt": "NULO! NÚM! VALOR! DESPEJAR! TRANSPOSIÇÃO!",
    "ru": "Н/Д ДЕЛ/0! ИМЯ? ПУСТО! ЧИСЛО! ССЫЛКА! ЗНАЧ! ПЕРЕНОС!",
    "sv": "SAKNAS! NAMN? SKÄRNING! OGILTIGT! REFERENS! VÄRDEFEL!",
    "tr": "YOK SAYI/0! AD? BOŞ! SAYI! BAŞV! DEĞER!",
}
_KNOWN = frozenset(f"#{word}" for words in _BY_LANGUAGE.values() for word in words.split())
# LibreOffice numbers most of its errors.
_NUMBERED = re.compile(r"(?:Err|Error|Fehler|Fout|Errore|Erro) ?: ?5[0-9]{2}")
# A row of hashes stands for a number that its column is too narrow to show.
_SHAPE = re.compile(r"#{3,}|#[^\sa-z#]{2,30}[!?]|#[^\W\da-z]/[^\W\da-z]")
_FIRST_CELL = re.compile(r"[^,;\t|]*+")


class Fault(NamedTuple):
    """Why a cell cannot be read. It matters only if the cell is used."""

    message: str
    hint: str


def is_error_value(text: str) -> bool:
    if text.startswith("#"):
        return re.sub(r"\s(?=[!?])", "", text).upper() in _KNOWN  # French has `#VALEUR !`.
    return bool(_NUMBERED.fullmatch(text))


def is_shaped_like_error_value(text: str) -> bool:
    return bool(_SHAPE.fullmatch(text))


def begins_with_error_value(line: str) -> bool:
    first = _FIRST_CELL.match(line.lstrip())
    return bool(first and is_error_value(first[0].rstrip()))


def failed_formula(value: str) -> Fault:
    return Fault(
        f"this cell holds the spreadsheet error {value}",
        "mend the cell in the spreadsheet, and save the file again",
    )
