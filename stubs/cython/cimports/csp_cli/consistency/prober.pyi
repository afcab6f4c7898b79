from csp_cli.consistency.prober import *
