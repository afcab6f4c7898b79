from csp_cli.propagators.extensional.relation import *
