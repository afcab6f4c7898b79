"""The colours in which names are shown."""

from collections.abc import Sequence
from colorsys import hls_to_rgb

_FIRST = [
    "FFE9A8",
    "B9DDF5",
    "CDBFEA",
    "EDEDED",
    "BFE6C3",
    "F8C7BC",
    "F5C6E3",
    "B5E8E3",
    "E3D3B8",
    "DDEBA9",
]
_GOLDEN_ANGLE = 0.381966
_NAMED = {
    "red": "#F2766B", "green": "#6BCB77", "blue": "#6FA8FF", "yellow": "#F7DC4D",
    "orange": "#FFA94D", "purple": "#B98AF0", "violet": "#CBA0F5", "pink": "#FFA8CC",
    "brown": "#C0906A", "cyan": "#66DDE6", "magenta": "#F07AE0", "white": "#FFFFFF",
    "grey": "#B8B8B8", "gray": "#B8B8B8", "black": "#858585", "ivory": "#FFFFE8",
    "gold": "#E8C04A", "silver": "#D4D4D8", "teal": "#4FBDB0", "indigo": "#9090F0",
}  # fmt: skip


def colour_of(number: int) -> str:
    """A steady, light one for a number from 1, on which black text can be read."""
    if 1 <= number <= len(_FIRST):
        return "#" + _FIRST[number - 1]
    parts = hls_to_rgb(number * _GOLDEN_ANGLE % 1, 0.78 + 0.05 * (number % 3), 0.6)
    return "#" + "".join([f"{round(255 * each):02X}" for each in parts])


def named_colours(names: Sequence[str]) -> list[str] | None:
    """If each name is that of a colour, a shade of it on which black text can be read."""
    colours = [_NAMED.get(each.lower(), "") for each in names]
    return colours if colours and all(colours) else None
