"""Make the README's picture from real output: python docs/make_picture.py"""

import io
import os
import re
import subprocess
import sys
from pathlib import Path

from rich.console import Console
from rich.terminal_theme import TerminalTheme
from rich.text import Text

HERE = Path(__file__).parent
WIDTH = 88
THEME = TerminalTheme(
    (30, 33, 39),
    (220, 223, 228),
    [
        (30, 33, 39), (224, 108, 117), (152, 195, 121), (229, 192, 123),
        (97, 175, 239), (198, 120, 221), (86, 182, 194), (220, 223, 228),
    ],
)  # fmt: skip


def output_of(command: str) -> list[Text]:
    """The lines that a terminal would show."""
    inherited = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    printed = subprocess.run(
        [sys.executable, "-m", "csp_cli", command, "zebra.csp", "--format", "rich"],
        cwd=HERE.parent / "examples",
        env={**inherited, "FORCE_COLOR": "1", "TERM": "xterm", "COLUMNS": str(WIDTH)},
        capture_output=True,
        encoding="utf-8",
        check=True,
    ).stdout
    return [Text.from_ansi(line) for line in printed.splitlines()]


def prompt(command: str) -> Text:
    return Text.assemble(("$ ", "green"), (f"csp {command} zebra.csp", "bold"))


def picture() -> str:
    trace, gap = output_of("trace"), Text("...", "dim")
    hall = next(i for i, line in enumerate(trace) if "need those" in line.plain)
    guess = next(i for i, line in enumerate(trace) if line.plain.startswith(">"))
    lines = [prompt("solve"), *output_of("solve"), Text(), prompt("trace"), gap]
    lines += [*trace[hall : hall + 3], gap, *trace[guess - 2 : guess + 2], gap]
    console = Console(file=io.StringIO(), record=True, width=WIDTH)
    console.print(*lines, sep="\n")
    svg = console.export_svg(title="csp", theme=THEME, unique_id="zebra")
    # Rich's template fetches a font, and names its own site.
    svg = re.sub(r"\s*(@font-face \{.*?\}|<!--.*?-->)", "", svg, flags=re.S)
    return svg.replace("Fira Code", '"DejaVu Sans Mono", Menlo, Consolas')


if __name__ == "__main__":
    (HERE / "zebra.svg").write_text(picture(), encoding="utf-8")
