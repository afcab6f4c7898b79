"""The `build_ext` command."""

import multiprocessing
import os
import shutil
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from setuptools import Extension
from setuptools.command.build_ext import build_ext

from buildtools import flags
from buildtools.joining import write_tree
from buildtools.progress import Progress
from buildtools.sources import extension_sources
from buildtools.translation import translate

JOBS = os.cpu_count() or 1
TREE = Path("build/cython")
COMMON_HEADER = Path("buildtools/common.h")


def extensions() -> list[Extension]:
    return [
        Extension(name, [each.as_posix() for each in sources], language="c++")
        for name, sources in extension_sources().items()
    ]


class BuildKernel(build_ext):
    """Translates to C++ only when a build is wanted, so that an sdist needs no compiler."""

    def run(self) -> None:
        flags.require_compiler()
        self.parallel = JOBS
        progress, translated = Progress("Translating to C++", len(self.extensions)), {}
        for module, target in _translations():
            translated[module] = target
            progress.advance()
        for extension in self.extensions:
            extension.sources = [translated[extension.name].as_posix()]
        super().run()

    def build_extensions(self) -> None:
        options = flags.compiler_flags()
        if flags.is_gcc():
            options += ["-include", self._precompile_header(options)]
        for extension in self.extensions:
            extension.extra_compile_args, extension.extra_link_args = options, flags.linker_flags()
        self._progress = Progress("Compiling the kernel", len(self.extensions))
        super().build_extensions()

    def build_extension(self, extension: Extension) -> None:
        super().build_extension(extension)
        self._progress.advance()

    def _precompile_header(self, options: list[str]) -> str:
        """GCC reads the header itself if the precompiled one does not suit its flags."""
        header = Path(self.build_temp, COMMON_HEADER.name)
        precompiled = header.with_suffix(".h.gch")
        if not precompiled.exists() or precompiled.stat().st_mtime < COMMON_HEADER.stat().st_mtime:
            header.parent.mkdir(parents=True, exist_ok=True)
            # It goes through setuptools as a source, so that it gets the very same flags.
            source = shutil.copy(COMMON_HEADER, header.with_suffix(".cpp"))
            shutil.copy(COMMON_HEADER, header)
            [made] = self.compiler.compile(
                [str(source)],
                output_dir=self.build_temp,
                extra_preargs=["-x", "c++-header"],
                extra_postargs=options,
            )
            Path(made).replace(precompiled)
        return str(header)


def _translations() -> Iterator[tuple[str, Path]]:
    modules, work = write_tree(TREE), partial(translate, folder=TREE)
    if sys.platform != "linux":  # A worker that is spawned would run setup.py again.
        yield from zip(modules, map(work, modules, modules.values()), strict=True)
        return
    with ProcessPoolExecutor(JOBS, multiprocessing.get_context("fork")) as pool:
        yield from zip(modules, pool.map(work, modules, modules.values()), strict=True)
