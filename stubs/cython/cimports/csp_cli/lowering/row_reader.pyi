from csp_cli.lowering.row_reader import *
