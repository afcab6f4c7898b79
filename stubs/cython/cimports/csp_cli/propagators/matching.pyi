from csp_cli.propagators.matching import *
