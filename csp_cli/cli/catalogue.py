"""The example models that ship with the package."""

from difflib import get_close_matches
from importlib.resources import files
from typing import TextIO

from csp_cli.base.errors import ModelError

# Models, and scripts for the shell.
_SUFFIXES = (".csp", ".txt")


def show(name: str | None, out: TextIO) -> None:
    """Print one example, in colour on a terminal, or with no name, the list of them."""
    if name is None or not out.isatty():
        out.write(listing() if name is None else example_text(name))
        return
    from csp_cli.report.highlighting import highlighted
    from csp_cli.report.terminal.console import write_styled

    write_styled(out, highlighted(example_text(name)))


def listing() -> str:
    """A line for each example: its name, and the comment that it opens with."""
    width = max(map(len, examples()))
    return "".join(
        f"{name:{width}}  {text.splitlines()[0].lstrip('# ')}\n"
        for name, text in examples().items()
    )


def example_text(name: str) -> str:
    known = examples()
    if text := known.get(name.removesuffix(".csp")):
        return text
    near = get_close_matches(name.lower(), known, n=1)
    hint = f"did you mean '{near[0]}'?" if near else f"the examples are {', '.join(known)}"
    raise ModelError(f"there is no example named '{name}'", hint=hint)


def examples() -> dict[str, str]:
    return {
        file.name.rpartition(".")[0]: file.read_text(encoding="utf-8")
        for file in sorted(files("csp_cli.examples").iterdir(), key=lambda file: file.name[:-4])
        if file.name.endswith(_SUFFIXES)
    }
