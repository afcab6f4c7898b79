from csp_cli.kernel.propagation.literals import *
