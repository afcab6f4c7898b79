"""The `csp` command. Only this package knows Click, handles signals or exits."""

import gc
import os
import sys
from typing import NoReturn

from csp_cli.cli.exits import Exit


def main() -> NoReturn:
    # Dask and HiGHS load NumPy, whose idle threads would spin on the cores that the search needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        # Loading Click is much of a short run, and Ctrl-C meanwhile must not show a traceback.
        gc.disable()  # Importing makes no garbage.
        from csp_cli.cli import app, streams

        gc.freeze()
        gc.enable()
        streams.prepare()
        status = app.run(sys.argv[1:])
        streams.drop_unwritable_output()
    except KeyboardInterrupt:
        status = Exit.INTERRUPTED
    gc.freeze()  # Skips the collections at exit, which are a tenth of a short run.
    sys.exit(status)
