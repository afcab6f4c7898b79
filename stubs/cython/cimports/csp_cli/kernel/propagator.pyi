from csp_cli.kernel.propagator import *
