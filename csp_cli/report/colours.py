"""A steady, light colour for each name, on which black text can be read."""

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


def colour_of(number: int) -> str:
    """Such as "#FFE9A8". Numbers count from 1."""
    if 1 <= number <= len(_FIRST):
        return "#" + _FIRST[number - 1]
    parts = hls_to_rgb(number * _GOLDEN_ANGLE % 1, 0.78 + 0.05 * (number % 3), 0.6)
    return "#" + "".join([f"{round(255 * each):02X}" for each in parts])
