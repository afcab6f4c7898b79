from csp_cli.kernel.literals import *
