from csp_cli.flatzinc.scanner import *
