"""The solver configuration that tells MiniZinc where fzn-csp and its library are."""

import json
import os
import shutil
import sys
import sysconfig
import zlib
from pathlib import Path

from csp_cli.base.errors import ModelError
from csp_cli.base.files import user_folder, write_whole

_PACKAGED = Path(__file__).with_name("csp.msc")


def configuration_path() -> Path:
    """The packaged one finds fzn-csp only on the PATH, so a copy that names it is cached."""
    text = _configuration()
    try:
        folder = user_folder("XDG_CACHE_HOME", ".cache")
        path = folder / f"csp-{zlib.crc32(text.encode()):08x}.msc"
        write_whole(path, text)
    except (OSError, RuntimeError, ModelError):
        return _PACKAGED
    return path


def install() -> Path:
    """Put it where MiniZinc and its IDE look for the user's solvers."""
    home = Path(os.environ["APPDATA"], "MiniZinc") if os.name == "nt" else Path.home() / ".minizinc"
    (home / "solvers").mkdir(parents=True, exist_ok=True)
    write_whole(home / "solvers/csp.msc", _configuration())
    return home / "solvers/csp.msc"


def _configuration() -> str:
    settings = json.loads(_PACKAGED.read_text(encoding="utf-8"))
    folders = [str(Path(sys.argv[0]).resolve().parent), sysconfig.get_path("scripts")]
    found = shutil.which("fzn-csp", path=os.pathsep.join(folders)) or shutil.which("fzn-csp")
    settings["executable"] = found or settings["executable"]
    settings["mznlib"] = str(_PACKAGED.with_name(settings["mznlib"]).resolve())
    return json.dumps(settings, indent=2) + "\n"
