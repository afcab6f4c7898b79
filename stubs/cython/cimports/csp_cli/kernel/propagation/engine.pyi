from csp_cli.kernel.propagation.engine import *
