from csp_cli.propagators.slack import *
