"""Compiles every module that imports from `cython.cimports`. The rest is in pyproject.toml.

CSP_CHECKED=1 makes the checked build, with bounds and overflow checks, that the tests use.
CSP_SANITIZED=1 makes that build under the address and undefined-behaviour sanitizers.
CSP_SKIP_KERNEL=1 compiles nothing, for an editable install that is built afterwards.
"""

import os
import platform
import shutil
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("CSP_CHECKED") == "1"
SANITIZED = os.environ.get("CSP_SANITIZED") == "1"
ASSERTIONS = ["-O1", "-DCSP_CHECKED=1", "-D_GLIBCXX_ASSERTIONS", "-fno-wrapv"]
# Each of these stops the process at the fault, where Cython's own checks could be swallowed.
CHECKS = [
    "-fsanitize=signed-integer-overflow,shift-exponent,integer-divide-by-zero,builtin",
    "-fsanitize-undefined-trap-on-error",
]
SANITIZERS = [
    "-fsanitize=address,undefined,float-cast-overflow",
    "-fno-sanitize-recover=all",
    "-D_GLIBCXX_SANITIZE_VECTOR",  # A vector's spare capacity is out of bounds too.
    "-fno-omit-frame-pointer",
    "-g1",
]
JOBS = os.cpu_count() or 1

NO_COMPILER = """
csp needs a C++ compiler to build its kernel, and '{compiler}' was not found. Install one:
  Debian, Ubuntu   sudo apt install g++
  Fedora           sudo dnf install gcc-c++
  macOS            xcode-select --install
"""


def require_compiler() -> None:
    if sys.platform == "win32":
        return  # setuptools finds MSVC itself, and says where to get it
    compiler = (os.environ.get("CXX") or sysconfig.get_config_var("CXX") or "c++").split()[0]
    if not shutil.which(compiler):
        sys.exit(NO_COMPILER.format(compiler=compiler))


def compiler_flags() -> list[str]:
    if sys.platform == "win32":
        return ["/std:c++17", "/utf-8"]  # MSVC would read the source in the local code page.
    flags = ["-std=c++17", "-g0", "-w", "-fvisibility=hidden"]
    if SANITIZED:
        flags += ASSERTIONS + SANITIZERS
    elif CHECKED:
        flags += ASSERTIONS + CHECKS
    else:
        flags.append("-O2")
    if sys.platform == "linux" and platform.machine() == "x86_64":
        flags.append("-mpopcnt")
    return flags


def extensions() -> list[Extension]:
    sources = sorted(Path("csp_cli").rglob("*.py"))
    return [
        Extension(
            ".".join(source.with_suffix("").parts),
            [source.as_posix()],
            language="c++",
            extra_compile_args=compiler_flags(),
            extra_link_args=SANITIZERS if SANITIZED else [],
        )
        for source in sources
        if "from cython.cimports" in source.read_text(encoding="utf-8")
    ]


class BuildKernel(build_ext):
    """Translates to C++ only when a build is wanted, so that an sdist needs no compiler."""

    def run(self) -> None:
        require_compiler()
        self.parallel = JOBS
        translated = cythonize(
            extensions(),
            build_dir="build/cython",
            # Workers that are spawned, not forked, would run this script again.
            nthreads=JOBS if sys.platform == "linux" and sys.version_info < (3, 14) else 0,
            quiet=True,
            compiler_directives={
                "language_level": 3,
                "infer_types": True,
                "auto_pickle": False,
                "binding": False,
            },
        )
        sources = {each.name: each.sources for each in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]
        super().run()


setup(
    packages=[
        *find_packages(include=["csp_cli*"]),
        "csp_cli.grammars",
        "csp_cli.examples",
        "csp_cli.flatzinc.mznlib",
    ],
    package_dir={"csp_cli.grammars": "grammars", "csp_cli.examples": "examples"},
    package_data={
        "csp_cli.grammars": ["*.lark"],
        "csp_cli.examples": ["*.csp", "*.txt"],
        "csp_cli.report.page": ["*.html", "*.css", "*.js"],
        "csp_cli.flatzinc": ["csp.msc"],
        "csp_cli.flatzinc.mznlib": ["*.mzn"],
        "": ["py.typed"],
    },
    ext_modules=[] if os.environ.get("CSP_SKIP_KERNEL") == "1" else extensions(),
    cmdclass={"build_ext": BuildKernel},
)
