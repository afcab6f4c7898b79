from csp_cli.flatzinc.symbols import *
