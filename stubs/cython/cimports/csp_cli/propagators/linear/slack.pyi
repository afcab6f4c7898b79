from csp_cli.propagators.linear.slack import *
