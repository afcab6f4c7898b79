from csp_cli.propagators.extensional.rowset import *
