"""The example models that ship with the package."""

from difflib import get_close_matches
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import TextIO

from csp_cli.base.errors import ModelError
from csp_cli.base.files import write_whole
from csp_cli.report.text import printable

# Models, and scripts for the shell.
_SUFFIXES = (".csp", ".txt")


def show(name: str | None, out: TextIO, err: TextIO) -> None:
    """Print one example, in colour on a terminal, or with no name, the list of them."""
    if name is not None and len(example_files(name)) > 1:
        err.write(f"note: it reads data files; 'csp example {name} --to FOLDER' writes them all\n")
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
        f"{name:{width}}  {example_text(name).splitlines()[0].lstrip('# ')}\n"
        for name in examples()
    )


def write(name: str, folder: str, out: TextIO) -> None:
    """Write an example's files, unless that would lose what one of them now holds."""
    paths = {Path(folder, file): text for file, text in example_files(name).items()}
    try:
        for path, text in paths.items():
            if path.exists() and path.read_text(encoding="utf-8", errors="replace") != text:
                raise ModelError(f"'{path}' is there already", hint="name another folder")
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ModelError(f"cannot write to '{folder}': {error.strerror}") from None
    for path, text in paths.items():
        write_whole(path, text)
        out.write(f"{printable(str(path))}\n")


def example_text(name: str) -> str:
    return next(iter(example_files(name).values()))


def example_files(name: str) -> dict[str, str]:
    """By file name: the model, and then its data."""
    known = examples()
    if entry := known.get(name.removesuffix(".csp")):
        own = [each for each in entry.iterdir() if each.is_file()] if entry.is_dir() else [entry]
        own.sort(key=lambda file: (not file.name.endswith(".csp"), file.name))
        return {file.name: file.read_text(encoding="utf-8") for file in own}
    near = get_close_matches(name.lower(), known, n=1)
    hint = f"did you mean '{near[0]}'?" if near else f"the examples are {', '.join(known)}"
    raise ModelError(f"there is no example named '{name}'", hint=hint)


def examples() -> dict[str, Traversable]:
    """Each one's file, or its folder if it has data."""
    entries = {
        each.name.partition(".")[0]: each
        for each in files("csp_cli.examples").iterdir()
        if each.name.endswith(_SUFFIXES) or (each.is_dir() and not each.name.startswith("_"))
    }
    return dict(sorted(entries.items()))
