from csp_cli.propagators.rowset import *
