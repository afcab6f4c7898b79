from csp_cli.consistency.support_matrix import *
