"""The C++ compiler, and what it is told for each kind of build.

CSP_CHECKED=1 makes the checked build, with bounds and overflow checks, that the tests use.
CSP_SANITIZED=1 makes that build under the address and undefined-behaviour sanitizers.
"""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from functools import cache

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
# Cython marks a module's set-up code with the first macro, and `translation` marks other code that
# is seldom run with the second.
LITTLE_OPTIMISATION = [
    '-DCYTHON_SMALL_CODE=__attribute__((cold,optimize("O0")))',
    '-DCSP_COLD=__attribute__((optimize("Og")))',
]

NO_COMPILER = """
csp needs a C++ compiler to build its kernel, and '{compiler}' was not found. Install one:
  Debian, Ubuntu   sudo apt install g++
  Fedora           sudo dnf install gcc-c++
  macOS            xcode-select --install
"""


def compiler_command() -> list[str]:
    return (os.environ.get("CXX") or sysconfig.get_config_var("CXX") or "c++").split()


def require_compiler() -> None:
    # On Windows setuptools finds MSVC itself, and says where to get it.
    if sys.platform != "win32" and not shutil.which(compiler := compiler_command()[0]):
        sys.exit(NO_COMPILER.format(compiler=compiler))


@cache
def is_gcc() -> bool:
    if sys.platform == "win32":
        return False
    asking = [*compiler_command(), "--version"]
    return "Free Software" in subprocess.run(asking, capture_output=True, text=True).stdout


def compiler_flags() -> list[str]:
    if sys.platform == "win32":
        # MSVC would read the source in the local code page.
        return ["/std:c++17", "/utf-8", "/DCSP_COLD="]
    flags = ["-std=c++17", "-g0", "-w", "-pipe", "-fvisibility=hidden"]
    flags += LITTLE_OPTIMISATION if is_gcc() else ["-DCSP_COLD="]
    if SANITIZED:
        flags += ASSERTIONS + SANITIZERS
    elif CHECKED:
        flags += ASSERTIONS + CHECKS
    else:
        flags.append("-O2")
    if sys.platform == "linux" and platform.machine() == "x86_64":
        flags.append("-mpopcnt")
    return flags


def linker_flags() -> list[str]:
    return SANITIZERS if SANITIZED else []
