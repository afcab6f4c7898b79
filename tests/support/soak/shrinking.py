"""Cutting a failure down to a small model."""

import re

_SIMPLER = [
    (r" \+ \([^()]*\) \* \([^()]*\)", ""),
    (r"\([^()]*\) \* \([^()]*\) \+ ", ""),
    (r"(?<![\w\]])\(([^()]*)\)", "1"),
    (r"\w+\([^()]*\)|\[[^][]*\]\[[^][]*\]", "1"),
    (r", (?:\[[^][]*\]|\(?-?\w+\)?)", ""),
    (r"(?<![\w.])(\d+)\d\b", r"\1"),
]


def shrunk(text, setting, fails):
    """A model and a setting that still fail, and from which no one piece can be taken."""
    is_smaller = True
    while is_smaller:
        candidates = _smaller(text, setting)
        found = next((each for each in candidates if fails(*each)), None)
        is_smaller, (text, setting) = bool(found), found or (text, setting)
    return text, setting


def _smaller(text, setting):
    yield from ((text, [each for each in setting if each != name]) for name in setting)
    lines = text.split("\n")
    for size in sorted({len(lines) // 2, len(lines) // 8, 1} - {0}, reverse=True):
        for at in range(0, len(lines), size):
            yield "\n".join(lines[:at] + lines[at + size :]), setting
    for pattern, replacement in _SIMPLER:
        for match in re.finditer(pattern, text):
            yield text[: match.start()] + match.expand(replacement) + text[match.end() :], setting
