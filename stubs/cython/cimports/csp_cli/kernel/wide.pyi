from csp_cli.kernel.wide import *
