from csp_cli.kernel.propagation.propagator import *
