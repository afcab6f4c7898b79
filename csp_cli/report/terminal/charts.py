"""Charts in characters. Each can be read without colour."""

from collections.abc import Iterator, Sequence
from string import ascii_letters, digits

from rich.cells import set_cell_size
from rich.text import Text

from csp_cli.model.results import Milestone
from csp_cli.report.charts import Charts, Lane, Packing, Task, course_of, ticks
from csp_cli.report.colours import colour_of
from csp_cli.report.terminal.console import INDEX, NAME
from csp_cli.report.text import display_width

_BLOCKS = " ▁▂▃▄▅▆▇█"
_MARKS = ascii_letters[26:] + ascii_letters[:26] + digits
_NARROWEST, _WIDEST_TITLE, _TALLEST_PACKING, _HEIGHT_OF_COURSE = 40, 20, 20, 7
_SECONDS_WORTH_A_COURSE = 1


def chart_lines(charts: Charts, history: Sequence[Milestone], width: int) -> Iterator[Text]:
    if width < _NARROWEST:
        return
    if charts.lanes:
        yield from _gantt(charts, width)
    for title, stops in charts.tours:
        yield Text.assemble(
            (f"{title}: ", NAME), " → ".join([s.replace(" ", "\xa0") for s in stops])
        )
    for packing in charts.packings:
        yield from _rectangles(packing, width)
    if history and history[-1].seconds >= _SECONDS_WORTH_A_COURSE:
        yield from _course(history, width)


def _gantt(charts: Charts, width: int) -> Iterator[Text]:
    first, last = charts.times()
    margin = min(
        max([display_width(each.title) for each in charts.lanes]), _WIDEST_TITLE, width // 4
    )
    room = width - margin - len(" │" + "│ 100%")
    room = min(room, 8 * (last - first))
    colours: dict[str, int] = {}

    def column(time: float) -> int:
        return round((time - first) * room / (last - first))

    def bars(row: list[Task]) -> Text:
        line = Text()
        for task in row:
            begin = max(min(column(task.start), room - 1), line.cell_len)
            size = min(max(column(task.end) - begin, 1), room - begin)
            style = f"black on {colour_of(colours.setdefault(task.name, len(colours) + 1))}"
            line.append(" " * (begin - line.cell_len))
            line.append(_bar(task.name, size), style)
        return line

    for lane in charts.lanes:
        rows = list(map(bars, lane.rows()))
        if lane.capacity:
            rows.append(
                Text(
                    _load(lane, [first + (at + 0.5) * (last - first) / room for at in range(room)]),
                    INDEX,
                )
            )
        for at, row in enumerate(rows):
            is_load = bool(lane.capacity) and at == len(rows) - 1
            title = f"of {lane.capacity}".rjust(margin) if is_load else "" if at else lane.title
            row.pad_right(room - row.cell_len)
            use = f" {lane.use(last - first):>4}" * (at == len(rows) - 1)
            yield Text.assemble(
                (set_cell_size(title, margin), INDEX if is_load else NAME),
                (" │", INDEX),
                row,
                (f"│{use}", INDEX),
            )
    axis = ""
    for time in ticks(first, last, room // (max(len(str(last)), len(str(first))) + 4)):
        if (
            time == round(time)
            and column(time) >= len(axis)
            and column(time) + len(f"╵{time:.0f}") <= room + 6
        ):
            axis = axis.ljust(column(time)) + f"╵{time:.0f} "
    yield Text(" " * (margin + 2) + axis.rstrip(), INDEX)


def _bar(name: str, size: int) -> str:
    if size < 1:
        return ""
    return "▏" + set_cell_size(name + "·" * size, size - 1)


def _load(lane: Lane, times: list[float]) -> str:
    stretches = lane.loads()
    levels = [next((load for start, end, load in stretches if start <= t < end), 0) for t in times]
    return "".join([_BLOCKS[-(-8 * level // (lane.capacity or 1))] for level in levels])


def _rectangles(packing: Packing, width: int) -> Iterator[Text]:
    frame = packing.frame()
    # A character is about twice as tall as it is wide.
    scale = min(_TALLEST_PACKING / frame.height, (width - 2) / (2 * frame.width), 1)
    columns, rows = max(int(2 * frame.width * scale), 1), max(int(frame.height * scale), 1)
    yield Text(f"{packing.title}: {frame.width} × {frame.height}", NAME)
    numbered = list(enumerate(packing.rectangles))
    for row in reversed(range(rows)):
        y, line = frame.y + (row + 0.5) * frame.height / rows, Text("│", INDEX)
        crossed = [(at, each) for at, each in numbered if each.y <= y < each.y + each.height]
        for column in range(columns):
            x = frame.x + (column + 0.5) * frame.width / columns
            at = next((at for at, each in crossed if each.x <= x < each.x + each.width), None)
            if at is None:
                line.append("·")
            else:
                line.append(_MARKS[at % len(_MARKS)], f"not dim black on {colour_of(at + 1)}")
        yield line.append("│")
    if len(numbered) <= len(_MARKS):
        yield Text(", ".join([f"{_MARKS[at]}\xa0{each.name}" for at, each in numbered]), INDEX)


def _course(history: Sequence[Milestone], width: int) -> Iterator[Text]:
    rank, course = course_of(history)
    numbers = [each for _, *pair in course for each in pair if each is not None]
    if not numbers or min(numbers) == max(numbers):
        return
    low, high, end = min(numbers), max(numbers), course[-1][0]
    labels = {0: f"{high:,.6g}", _HEIGHT_OF_COURSE - 1: f"{low:,.6g}"}
    margin = max(map(len, labels.values()))
    room = min(width - margin - 2, 60)
    grid = [[" "] * room for _ in range(_HEIGHT_OF_COURSE)]
    for column in range(room):
        past = [each for each in course if each[0] <= end * (column + 1) / room + 1e-9]
        for number, mark in zip(past[-1][:0:-1], "·━", strict=True) if past else ():
            if number is not None:
                grid[round((high - number) / (high - low) * (_HEIGHT_OF_COURSE - 1))][column] = mark
    for at, row in enumerate(grid):
        yield Text.assemble((f"{labels.get(at, ''):>{margin}} │", INDEX), "".join(row).rstrip())
    legend = f"━ objective{f', term {rank + 1}' if rank else ''}  · bound"
    yield Text(" " * (margin + 2) + legend + f"{end:,.1f} s".rjust(room - len(legend)), INDEX)
