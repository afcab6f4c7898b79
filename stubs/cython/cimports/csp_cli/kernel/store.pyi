from csp_cli.kernel.store import *
