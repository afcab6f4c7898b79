"""The example models that ship with the package."""

from difflib import get_close_matches
from importlib.resources import files

from csp_cli.model.errors import ModelError

# Models, and scripts for the shell.
_SUFFIXES = (".csp", ".txt")


def listing() -> str:
    """A line for each example: its name, and the comment that it opens with."""
    examples = _examples()
    width = max(map(len, examples))
    return "".join(
        f"{name:{width}}  {text.splitlines()[0].lstrip('# ')}\n" for name, text in examples.items()
    )


def example_text(name: str) -> str:
    examples = _examples()
    if text := examples.get(name.removesuffix(".csp")):
        return text
    near = get_close_matches(name.lower(), examples, n=1)
    hint = f"did you mean '{near[0]}'?" if near else f"the examples are {', '.join(examples)}"
    raise ModelError(f"there is no example named '{name}'", hint=hint)


def _examples() -> dict[str, str]:
    return {
        file.name.rpartition(".")[0]: file.read_text(encoding="utf-8")
        for file in sorted(files("csp_cli.examples").iterdir(), key=lambda file: file.name[:-4])
        if file.name.endswith(_SUFFIXES)
    }
