"""Charts as SVG, for the page of a solution. They have no script, and so print as they look."""

from collections.abc import Iterator, Sequence
from html import escape

from csp_cli.model.results import Milestone
from csp_cli.report.charts import Charts, Packing, Task, course_of, ticks
from csp_cli.report.colours import colour_of
from csp_cli.report.text import display_width

_WIDTH, _ROW, _LOAD, _LETTER = 1100, 26, 40, 7.2  # in pixels


def gantt(charts: Charts) -> str:
    first, last = charts.times()
    left = 14 + _LETTER * min(max([display_width(each.title) for each in charts.lanes]), 24)
    scale = (_WIDTH - left - 60) / (last - first)
    colours: dict[str, int] = {}
    parts, top = [], 22.0

    def x(time: float) -> float:
        return left + (time - first) * scale

    for lane in charts.lanes:
        parts.append(_line(0, top, _WIDTH, top, "rule"))
        parts.append(_text(0, top + 21, _fitted(lane.title, left - 8), "name"))
        parts.append(_text(_WIDTH, top + 21, lane.use(last - first), "muted end"))
        top += 4
        for row in lane.rows():
            for task in row:
                colour = colour_of(colours.setdefault(task.name, len(colours) + 1))
                parts.append(
                    _box(
                        x(task.start),
                        top,
                        x(task.end) - x(task.start),
                        _ROW - 2,
                        colour,
                        task.name,
                        _about(task),
                    )
                )
            top += _ROW
        if lane.capacity:
            top += _LOAD + 4
            parts.append(_text(left - 8, top - _LOAD + 10, f"{lane.capacity}", "muted end"))
            parts.append(_text(left - 8, top, "load", "muted end"))
            loads = lane.loads()
            corners = [
                f"{x(time):.1f},{top - _LOAD * load / lane.capacity:.1f}"
                for *span, load in loads
                for time in span
            ]
            ends = [f"{x(time):.1f},{top}" for time in (loads[-1][1], loads[0][0])]
            parts.append(f'<polygon class="load" points="{" ".join(corners + ends)}"/>')
            parts.append(_line(left, top - _LOAD, x(last), top - _LOAD, "bound"))
        top += 3
    times = [time for time in ticks(first, last, 16) if time == round(time)]
    axis = [
        _line(x(t), 18, x(t), top, "rule") + _text(x(t), 12, f"{t:.0f}", "muted middle")
        for t in times
    ]
    return _svg(_WIDTH, top + 2, "Gantt chart", [*axis, *parts], "wide")


def rectangles(packing: Packing) -> str:
    frame = packing.frame()
    scale = min(700 / frame.width, 420 / frame.height)
    width, height = frame.width * scale, frame.height * scale
    parts = [f'<rect class="frame" width="{width:.1f}" height="{height:.1f}"/>']
    for number, (x, y, across, up, name) in enumerate(packing.rectangles, 1):
        corner = (x - frame.x) * scale, height - (y + up - frame.y) * scale
        about = f"{name}: {across} × {up} at {x}, {y}"
        parts.append(_box(*corner, across * scale, up * scale, colour_of(number), name, about))
    return _svg(width, height, packing.title, parts)


def course(history: Sequence[Milestone]) -> str:
    """Empty if the objective and its bound never moved."""
    rank, points = course_of(history)
    numbers = [each for _, *pair in points for each in pair if each is not None]
    if not numbers or min(numbers) == max(numbers):
        return ""
    low, high, end = min(numbers), max(numbers), points[-1][0] or 1e-3
    left, right, top, bottom = 70, 600, 30, 190

    def x(seconds: float) -> float:
        return left + (right - left) * seconds / end

    def y(number: float) -> float:
        return bottom - (bottom - top) * (number - low) / (high - low)

    def steps(series: int) -> Iterator[str]:
        known = [(each[0], number) for each in points if (number := each[series]) is not None]
        for at, (seconds, number) in enumerate(known):
            yield (
                f"H{x(seconds):.1f}V{y(number):.1f}" if at else f"M{x(seconds):.1f},{y(number):.1f}"
            )

    parts = [
        _line(left, y(n), right, y(n), "rule") + _text(left - 6, y(n) + 4, f"{n:,.8g}", "muted end")
        for n in ticks(low, high, 5)
    ]
    parts += [_text(x(t), bottom + 20, f"{t:.4g} s", "muted middle") for t in ticks(0, end, 6)]
    for series, kind, at in (2, "bound", left + 190), (1, "objective", left):
        name = f"objective, term {rank + 1}" if series == 1 and rank else kind
        parts.append(f'<path class="{kind}" d="{"".join(steps(series))}"/>')
        parts.append(_line(at, 10, at + 24, 10, kind) + _text(at + 30, 14, name, "muted"))
    return _svg(right + 30, bottom + 26, "The objective and its bound over time", parts)


def _about(task: Task) -> str:
    return f"{task.name}: {task.start} to {task.end}" + f", demand {task.demand}" * (
        task.demand > 1
    )


def _svg(width: float, height: float, title: str, parts: list[str], kind: str = "") -> str:
    size = f'viewBox="-1 -1 {width + 2:.0f} {height + 2:.0f}" width="{width + 2:.0f}"'
    opening = f'<svg class="{kind}" role="img" aria-label="{escape(title)}" {size}>'
    return f'<div class="scroller">{opening}{"".join(parts)}</svg></div>'


def _box(
    x: float, y: float, width: float, height: float, colour: str, name: str, about: str
) -> str:
    shape = f'x="{x:.1f}" y="{y:.1f}" width="{max(width, 1):.1f}" height="{height:.1f}"'
    label = _fitted(name, width - 3) if height >= 12 else ""
    return (
        f'<g><title>{escape(about)}</title><rect class="box" {shape} rx="2" fill="{colour}"/>'
        f"{_text(x + width / 2, y + height / 2 + 4, label, 'inside middle')}</g>"
    )


def _fitted(text: str, width: float) -> str:
    room = int(width / (_LETTER - 0.6))
    if display_width(text) <= room:
        return text
    text = text[: max(room, 0)]
    while text and display_width(text) >= room:
        text = text[:-1]
    return text and text + "…"


def _line(x1: float, y1: float, x2: float, y2: float, kind: str) -> str:
    return f'<path class="{kind}" d="M{x1:.1f},{y1:.1f}L{x2:.1f},{y2:.1f}"/>'


def _text(x: float, y: float, text: str, kind: str) -> str:
    return f'<text class="{kind}" x="{x:.1f}" y="{y:.1f}">{escape(text)}</text>'
