"""How the build joins a package's modules into one extension."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
COMPILED = "from cython.cimports.libc.math import sqrt\n"
JOIN = f"""
import sys; sys.path.insert(0, {str(ROOT)!r})
from pathlib import Path
from buildtools.joining import write_tree
print(*sorted(write_tree(Path("tree"))))
"""


def join(folder, **files):
    files = {"__init__.py": "", "pack/__init__.py": "import csp_cli.pack._compiled\n"} | {
        name.replace("__", "/").replace("_p", ".p"): text for name, text in files.items()
    }
    for name, text in files.items():
        (folder / "csp_cli" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "csp_cli" / name).write_text(text)
    return subprocess.run([sys.executable, "-c", JOIN], cwd=folder, capture_output=True, text=True)


def test_a_module_follows_what_it_imports_through_one_that_is_not_compiled(tmp_path):
    done = join(
        tmp_path,
        pack__a_py=COMPILED + "from csp_cli.pack.plain import between\nLATE = 1\n",
        pack__plain_py="from csp_cli.pack.z import EARLY\n",
        pack__z_py=COMPILED + "EARLY = 1\n",
        pack__z_pxd="cdef int shared\n",
        alone_py="from cython.cimports.csp_cli.pack.z import shared\n",
    )
    assert done.stdout.split() == ["csp_cli.alone", "csp_cli.pack._compiled"]
    tree = tmp_path / "tree/csp_cli"
    joined = (tree / "pack/_compiled.py").read_text()
    assert joined.index("EARLY = 1") < joined.index("import between") < joined.index("LATE = 1")
    assert "shared" in (tree / "pack/_compiled.pxd").read_text()
    assert "csp_cli.pack._compiled import shared" in (tree / "alone.py").read_text()


def test_two_meanings_of_one_name_are_refused(tmp_path):
    done = join(tmp_path, pack__a_py=COMPILED + "MOST = 1\n", pack__b_py=COMPILED + "MOST = 2\n")
    assert "'MOST' from csp_cli.pack.a" in done.stderr


def test_so_is_a_name_that_would_hide_a_builtin_from_the_others(tmp_path):
    done = join(tmp_path, pack__a_py="from cython.cimports.libc.math import pow\n")
    assert "'pow' from Python" in done.stderr
