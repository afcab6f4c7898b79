from csp_cli.kernel.reasons import *
