"""Compiles every module that imports from `cython.cimports`. The rest is in pyproject.toml.

CSP_SKIP_KERNEL=1 compiles nothing, for an editable install that is built afterwards.
"""

import os
import sys
from pathlib import Path

from setuptools import find_packages, setup

sys.path.insert(0, str(Path(__file__).parent))  # pip leaves the project off the path.

from buildtools.command import BuildKernel, extensions

setup(
    packages=[
        *find_packages(include=["csp_cli*"]),
        "csp_cli.grammars",
        "csp_cli.examples",
        *[f"csp_cli.examples.{each.parent.name}" for each in Path("examples").glob("*/*.csp")],
        "csp_cli.flatzinc.mznlib",
    ],
    package_dir={"csp_cli.grammars": "grammars", "csp_cli.examples": "examples"},
    package_data={
        "csp_cli.grammars": ["*.lark"],
        "csp_cli.examples": ["*.txt"],
        "csp_cli.report.page": ["*.html", "*.css", "*.js"],
        "csp_cli.report.files": ["*.css"],
        "csp_cli.flatzinc": ["csp.msc"],
        "csp_cli.flatzinc.mznlib": ["*.mzn"],
        "": ["py.typed", "*.csp", "*.csv"],
    },
    ext_modules=[] if os.environ.get("CSP_SKIP_KERNEL") == "1" else extensions(),
    cmdclass={"build_ext": BuildKernel},
)
