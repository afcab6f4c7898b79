"""Writing a file so that it is never found half written."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from csp_cli.model.errors import ModelError


def write_whole(path: str | os.PathLike[str], text: str) -> None:
    """Write beside the file and then rename. A link, and the file's permissions, are kept."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".csp-{os.urandom(6).hex()}.tmp")
    try:
        if target.exists() and not target.is_file():  # A device or a pipe is not ours to replace.
            target.write_text(text, encoding="utf-8")
            return
        with draft.open("x", encoding="utf-8", errors="backslashreplace") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise ModelError(f"cannot write '{os.fspath(path)}': {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            draft.unlink()
