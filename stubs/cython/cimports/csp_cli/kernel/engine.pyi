from csp_cli.kernel.engine import *
