"""Python to C++, by Cython."""

import contextlib
import gc
import re
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension

DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    # These three would make the build slower for nothing.
    "auto_pickle": False,
    "binding": False,
    "emit_code_comments": False,
}
# Cython's prefixes for argument parsing, its runtime, type slots, conversions and properties.
GLUE = "__pyx_pw_|__Pyx_|__pyx_tp_|__pyx_convert|__pyx_[gs]etprop"
# And for the bodies of `def` functions, which in these packages only set things up.
BODIES = "__pyx_pf_|__pyx_gb_"
PACKAGES_WITH_COLD_BODIES = ("csp_cli.propagators.", "csp_cli.search.")
# These make and call many small objects.
PACKAGES_WITH_HOT_GLUE = ("csp_cli.frontends.csp.syntax.", "csp_cli.frontends.csp.expansion.")


def translate(module: str, source: Path, folder: Path) -> Path:
    """The C++ file beside the source in `folder`, written again only if it is out of date."""
    target = folder / source.with_suffix(".cpp")
    before = target.exists() and target.stat().st_mtime_ns
    gc.disable()  # Collecting would take a quarter of Cython's time.
    try:
        with contextlib.chdir(folder):
            extension = Extension(module, [source.as_posix()], language="c++")
            cythonize([extension], quiet=True, compiler_directives=DIRECTIVES)
    finally:
        gc.enable()
    if target.stat().st_mtime_ns != before:
        marked = with_cold_code_marked(module, target.read_text(encoding="utf-8"))
        target.write_text(marked, encoding="utf-8")
    return target


def with_cold_code_marked(module: str, code: str) -> str:
    """Most of a module is glue, and optimising that would take most of the compiler's time."""
    if module.startswith(PACKAGES_WITH_HOT_GLUE):
        return code
    prefixes = f"{GLUE}|{BODIES}" if module.startswith(PACKAGES_WITH_COLD_BODIES) else GLUE
    declaration = rf"^static (?!CYTHON_(?:INLINE|SMALL))(?=[\w *]+?[ *](?:{prefixes})\w*\()"
    return re.sub(declaration, "static CSP_COLD ", code, flags=re.M)
