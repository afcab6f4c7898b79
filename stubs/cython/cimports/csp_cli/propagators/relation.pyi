from csp_cli.propagators.relation import *
